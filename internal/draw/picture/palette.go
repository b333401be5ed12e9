package picture

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"
)

const (
	paletteSize = 255 // and one entry that is transparent
	binBits     = 6   // of each channel
	// unseen is the squared distance, in sRGB bytes, up to which a pixel is left as the last frame had it.
	unseen = 40
)

// A quantizer gives each frame a palette of its own: a fixed one turns a glow into rings.
type quantizer struct {
	binOf   []int32 // by colour: 1 + its place in bins, or 0
	nearest []int16 // by colour: 1 + its palette entry, or 0
	bins    []bin
	shown   [][3]float32 // by pixel, after the last frame
}

// A bin gathers nearly equal colours.
type bin struct {
	color  [3]float32 // the sum, and then the mean
	weight float32
}

func colorKey(r, g, b uint8) int {
	const drop = 8 - binBits
	return int(r>>drop)<<(2*binBits) | int(g>>drop)<<binBits | int(b>>drop)
}

// reduce returns the next frame, transparent where the last one will do.
func (q *quantizer) reduce(img *image.RGBA) *image.Paletted {
	out, first := image.NewPaletted(img.Rect, nil), q.shown == nil
	if first {
		q.binOf, q.nearest = make([]int32, 1<<(3*binBits)), make([]int16, 1<<(3*binBits))
		q.shown = make([][3]float32, len(out.Pix))
	}
	q.count(img)
	colors := cut(q.bins)
	for _, c := range colors {
		out.Palette = append(out.Palette, color.RGBA{uint8(c[0] + 0.5), uint8(c[1] + 0.5), uint8(c[2] + 0.5), 0xff})
	}
	out.Palette = append(out.Palette, color.RGBA{})
	// An ordered pattern stands still from frame to frame, where diffused error would crawl.
	pattern := [4]int{-2, 1, 2, -1}
	clear(q.nearest)
	for i := range out.Pix {
		pix, offset := img.Pix[4*i:], pattern[i/out.Stride%2*2+i%out.Stride%2]
		nudged := func(v uint8) uint8 { return uint8(min(int(v)+offset*min(int(v), 16)/16, 255)) }
		r, g, b := nudged(pix[0]), nudged(pix[1]), nudged(pix[2])
		wanted, entry := [3]float32{float32(r), float32(g), float32(b)}, &q.nearest[colorKey(r, g, b)]
		if *entry == 0 {
			*entry = 1 + nearest(colors, wanted)
		}
		if best := colors[*entry-1]; first || distance(q.shown[i], wanted) > distance(best, wanted)+unseen {
			out.Pix[i], q.shown[i] = uint8(*entry-1), best
		} else {
			out.Pix[i] = uint8(len(colors))
		}
	}
	return out
}

func (q *quantizer) count(img *image.RGBA) {
	clear(q.binOf)
	q.bins = q.bins[:0]
	for pix := range slices.Chunk(img.Pix, 4) {
		place := &q.binOf[colorKey(pix[0], pix[1], pix[2])]
		if *place == 0 {
			q.bins = append(q.bins, bin{})
			*place = int32(len(q.bins))
		}
		b := &q.bins[*place-1]
		b.color = [3]float32{b.color[0] + float32(pix[0]), b.color[1] + float32(pix[1]), b.color[2] + float32(pix[2])}
		b.weight++
	}
	for i, b := range q.bins {
		mean := [3]float32{b.color[0] / b.weight, b.color[1] / b.weight, b.color[2] / b.weight}
		// The root keeps a wide dark background from taking the entries that small bright lamps need.
		q.bins[i] = bin{mean, float32(math.Sqrt(float64(b.weight)))}
	}
}

// A cluster is the colours that one palette entry stands for.
type cluster struct {
	bins   []bin
	mean   [3]float32
	widest int     // the channel that varies most
	spread float32 // along it
}

func newCluster(bins []bin) cluster {
	c, total := cluster{bins: bins}, float32(0)
	for _, b := range bins {
		total += b.weight
		for channel, value := range b.color {
			c.mean[channel] += (value - c.mean[channel]) * b.weight / total
		}
	}
	for channel, mean := range c.mean {
		var spread float32
		for _, b := range bins {
			spread += b.weight * (b.color[channel] - mean) * (b.color[channel] - mean)
		}
		if spread > c.spread && len(bins) > 1 {
			c.widest, c.spread = channel, spread
		}
	}
	return c
}

// cut splits the cluster that varies most at its mean, until the palette is full.
func cut(bins []bin) [][3]float32 {
	clusters := []cluster{newCluster(bins)}
	for len(clusters) < paletteSize {
		slices.SortFunc(clusters, func(a, b cluster) int { return cmp.Compare(b.spread, a.spread) })
		worst, below := clusters[0], 0
		for i, b := range worst.bins {
			if b.color[worst.widest] < worst.mean[worst.widest] {
				worst.bins[i], worst.bins[below] = worst.bins[below], b
				below++
			}
		}
		if worst.spread == 0 || below == 0 || below == len(worst.bins) {
			break
		}
		clusters[0] = newCluster(worst.bins[:below])
		clusters = append(clusters, newCluster(worst.bins[below:]))
	}
	colors := make([][3]float32, len(clusters))
	for i, c := range clusters {
		colors[i] = c.mean
	}
	return colors
}

func nearest(colors [][3]float32, to [3]float32) int16 {
	best, least := 0, float32(math.MaxFloat32)
	for i, c := range colors {
		if d := distance(c, to); d < least {
			best, least = i, d
		}
	}
	return int16(best)
}

// distance is squared.
func distance(from, to [3]float32) float32 {
	r, g, b := from[0]-to[0], from[1]-to[1], from[2]-to[2]
	return r*r + g*g + b*b
}
