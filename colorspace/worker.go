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
	var drive planes
	for sub := range dst {
		brightness := now.brightness
		if moving && sub < len(dst)-1 {
			share := float32(sub+1) / float32(len(dst))
			drive = w.separate(b, w.blend(&from, &to, share))
			if brightness > 0 {
				brightness = before.brightness + float64((brightness-before.brightness)*float64(share))
			}
		} else if moving || sub == 0 {
			drive = w.separate(b, to)
		}
		thresholds := s.pattern.from(now.number*int64(len(dst))+int64(sub), b.start)
		if s.ladder.steps > 0 && !s.picksDots() {
			b.draws[sub] = w.quantize(b, &drive, brightness, thresholds, &dst[sub])
		} else {
			b.draws[sub] = b.search(&drive, brightness, thresholds, &dst[sub])
		}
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
	if slices.Contains(s.planes, white) {
		if len(s.planes) == 1 {
			luminance(w.white[:n], &colors)
		} else {
			rest := w.rest.first(n)
			extractWhite(w.white[:n], &rest, &colors, s.whiteLED)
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

// luminance uses the weights of ITU-R BT.709, arranged so that a grey keeps its value exactly.
func luminance(dst []float32, colors *kernel.RGB) {
	for i, g := range colors.G {
		dst[i] = g + float32(0.2126*(colors.R[i]-g)) + float32(0.0722*(colors.B[i]-g))
	}
}

// extractWhite gives the white LED as much of each colour as it can take, and leaves the rest to the other three.
func extractWhite(white []float32, rest, colors *kernel.RGB, led [3]float32) {
	perR, perG, perB := 1/led[red], 1/led[green], 1/led[blue]
	for i := range white {
		r, g, b := colors.R[i], colors.G[i], colors.B[i]
		w := min(r*perR, g*perG, b*perB, 1)
		white[i] = w
		rest.R[i] = max(r-float32(w*led[red]), 0)
		rest.G[i] = max(g-float32(w*led[green]), 0)
		rest.B[i] = max(b-float32(w*led[blue]), 0)
	}
}

// quantize picks the levels of a chip with even steps.
func (w *worker) quantize(b *block, drive *planes, brightness float64, thresholds []float32, dst *output.Frame) (total draw) {
	s := b.stage
	channel := kernel.Channel{
		Thresholds: thresholds,
		Scale:      float32(brightness * float64(s.ladder.steps)),
		Limit:      b.limit,
		Skip:       uint32(s.ladder.skip),
	}
	var levels [maxChannels][]uint32
	full := float64(s.ladder.steps * s.fullWeight)
	for c, fullMA := range s.fullMA {
		levels[c] = w.levels[c][:]
		channel.Light, channel.Gain, channel.Weight, channel.Levels = drive[c], b.gains[c], b.weights[c], levels[c]
		asked, delivered := channel.Quantize()
		total.asked += asked * fullMA / full
		total.delivered += delivered * fullMA / full
	}
	lo, hi := b.start*len(s.planes), (b.start+len(b.pixels))*len(s.planes)
	kernel.Interleave(dst.Levels[lo:hi], levels[:len(s.planes)])
	if b.dots != nil {
		copy(dst.Dots[lo:hi], b.dots)
	}
	return total
}

// search picks the codes of any chip from its tables, and a current for each pixel where that is wanted.
func (b *block) search(drive *planes, brightness float64, thresholds []float32, dst *output.Frame) (total draw) {
	s := b.stage
	channels, currents, picksDots := len(s.planes), s.opts.Chip.Dot, s.picksDots()
	for i := range b.pixels {
		var duties [maxChannels]float64
		for c := range channels {
			duties[c] = float64(clamp(float64(drive[c][i])) * float64(b.gains[c][i]) * brightness)
		}
		at := (b.start + i) * channels
		picked := 0
		if picksDots {
			allowed := currents[:int(b.dots[i*channels])+1]
			picked = pickDot(allowed, max(duties[0], duties[1], duties[2], duties[3])*float64(b.limit))
		}
		for c, fullMA := range s.fullMA {
			duty, steady, current := duties[c]*float64(b.limit), 1.0, 1.0
			if b.dots != nil {
				code := b.dots[i*channels+c]
				steady = currents[code]
				if picksDots && picked != int(code) {
					code = uint8(picked)
					duty = min(duty*steady/currents[code], 1)
				}
				dst.Dots[at+c], current = code, currents[code]
			}
			level := s.ladder.pick(duty, thresholds[i])
			dst.Levels[at+c] = uint16(level)
			total.asked += float64(duties[c] * steady * fullMA)
			total.delivered += float64(s.ladder.duty[level] * current * fullMA)
		}
	}
	return total
}

// pickDot returns the lowest of the currents that can give a share of the highest. Black keeps the highest.
func pickDot(currents []float64, share float64) int {
	last := len(currents) - 1
	if light := share * currents[last]; light > 0 {
		return ceiling(currents, light)
	}
	return last
}

// clamp limits v to 0..1. NaN gives 0.
func clamp(v float64) float64 {
	if v > 1 {
		return 1
	}
	if v > 0 {
		return v
	}
	return 0
}
