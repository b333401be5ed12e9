package colorspace

import (
	"slices"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
	"github.com/lumen-lights/lumen/output"
)

// A picture is a frame on its way through the pipeline.
type picture struct {
	number     int64
	light      *Light
	brightness float64
}

// A worker holds the planes in which one core converts a block.
type worker struct {
	now, before, between, rest, mixed buffer
	white                             [kernel.MaxPixels]float32
	levels                            [maxChannels][kernel.MaxPixels]uint32

	drives [maxChannels][kernel.MaxPixels]float32 // from a palette

	// These are for pickDots.
	peaks   [kernel.MaxPixels]uint32
	gains   [maxChannels * kernel.MaxPixels]float32
	weights [maxChannels * kernel.MaxPixels]uint16
	dots    [maxChannels * kernel.MaxPixels]uint8
}

type buffer [3][kernel.MaxPixels]float32

func (b *buffer) first(n int) kernel.RGB { return kernel.RGB{R: b[0][:n], G: b[1][:n], B: b[2][:n]} }

// planes holds a block's light, by plane or by channel.
type planes [maxChannels][]float32

// convert fills a block's part of each subframe, on the way from one picture to the next.
func (w *worker) convert(b *block, before, now picture, dst []output.Frame) {
	s := b.stage
	to := b.read(now.light, &w.now)
	from, moving := to, s.interpolates() && before.light != nil
	if moving {
		from = b.gather(before.light, &w.before)
		cutToBlack(&from, &to)
	}
	u := update{block: b}
	for sub := range dst {
		u.brightness = now.brightness
		if moving && sub < len(dst)-1 {
			share := float32(sub+1) / float32(len(dst))
			u.drive = w.separate(b, w.blend(&from, &to, share))
			if now.brightness > 0 {
				u.brightness = before.brightness + float64((now.brightness-before.brightness)*float64(share))
			}
		} else if moving || sub == 0 {
			u.drive = w.separate(b, to)
		}
		u.thresholds = s.pattern.from(now.number*int64(len(dst))+int64(sub), b.start)
		b.draws[sub] = w.pickCodes(&u, &dst[sub])
	}
}

func (b *block) read(light *Light, spare *buffer) kernel.RGB {
	if !b.direct {
		return b.gather(light, spare)
	}
	lo, hi := int(b.pixels[0]), int(b.pixels[0])+len(b.pixels)
	return kernel.RGB{R: light.R[lo:hi], G: light.G[lo:hi], B: light.B[lo:hi]}
}

func (b *block) gather(light *Light, into *buffer) kernel.RGB {
	n := len(b.pixels)
	for c, src := range [...][]float32{light.R, light.G, light.B} {
		dst := into[c][:n]
		if b.direct {
			copy(dst, src[b.pixels[0]:])
			continue
		}
		for i, pixel := range b.pixels {
			dst[i] = src[pixel]
		}
		clear(into[c][n:padded(n)])
	}
	return into.first(padded(n))
}

// cutToBlack keeps interpolation from lighting a pixel in a frame in which it is black.
func cutToBlack(from, to *kernel.RGB) {
	for i, r := range to.R {
		if r == 0 && to.G[i] == 0 && to.B[i] == 0 {
			from.R[i], from.G[i], from.B[i] = 0, 0, 0
		}
	}
}

func (w *worker) blend(from, to *kernel.RGB, share float32) kernel.RGB {
	between := w.between.first(len(to.R))
	kernel.Blend(between.R, from.R, to.R, share)
	kernel.Blend(between.G, from.G, to.G, share)
	kernel.Blend(between.B, from.B, to.B, share)
	return between
}

// separate returns how much of its light for white each channel gives for the colours.
func (w *worker) separate(b *block, colors kernel.RGB) (byChannel planes) {
	s, n := b.stage, len(colors.R)
	if s.palette != nil {
		return s.palette.separate(b, colors, &w.drives)
	}
	if slices.Contains(s.planes, white) {
		if len(s.planes) == 1 {
			kernel.Luminance(w.white[:n], &colors)
		} else {
			rest := w.rest.first(n)
			s.whiteLED.Extract(w.white[:n], &rest, &colors)
			colors = rest
		}
	}
	if b.mixer.Matrices != nil {
		mixed := w.mixed.first(n)
		b.mixer.Mix(&mixed, &colors)
		colors = mixed
	}
	byPlane := planes{red: colors.R, green: colors.G, blue: colors.B, white: w.white[:n]}
	for c, plane := range s.planes {
		byChannel[c] = byPlane[plane]
	}
	return byChannel
}
