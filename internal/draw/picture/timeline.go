package picture

import (
	"fmt"
	"image"
	"math"
	"strconv"

	"github.com/lumen-lights/lumen/colorspace"
)

const (
	mostRows     = 720
	fewestRows   = 240 // of image pixels
	timeAxisSize = 9 * letterWidth
)

// A timeline has pixels across and time downwards. Where there are more than fit, a cell holds the mean of several,
// so its memory is bounded.
type timeline struct {
	pixels, frames int
	columns, rows  int
	width, height  int // of its image
	sums           []rgb
	counts         []float32
	numbers        []int64 // of the first frame in each row
}

func newTimeline(pixels, frames, width int) *timeline {
	t := &timeline{
		pixels: pixels, frames: frames, columns: min(pixels, width), rows: min(frames, mostRows), width: width,
	}
	t.height = t.rows * ((fewestRows + t.rows - 1) / t.rows)
	t.sums, t.counts = make([]rgb, t.columns*t.rows), make([]float32, t.columns*t.rows)
	return t
}

// share returns n*to/from, which would overflow a 32-bit int on the way.
func share(n, from, to int) int { return int(int64(n) * int64(to) / int64(from)) }

func (t *timeline) row(frame int) int { return share(frame, t.frames, t.rows) }

// each visits the cells of a frame (from 0), with the pixels that fall into them.
func (t *timeline) each(frame int, visit func(cell, first, end int)) {
	start := t.row(frame) * t.columns
	for column := range t.columns {
		visit(start+column, share(column, t.columns, t.pixels), share(column+1, t.columns, t.pixels))
	}
}

func (t *timeline) add(place int, number int64, light *colorspace.Light) {
	if t.row(place) == len(t.numbers) {
		t.numbers = append(t.numbers, number)
	}
	t.each(place, func(cell, first, end int) {
		sum := t.sums[cell]
		for i := first; i < end; i++ {
			sum = rgb{sum[0] + light.R[i], sum[1] + light.G[i], sum[2] + light.B[i]}
		}
		t.sums[cell] = sum
		t.counts[cell] += float32(end - first)
	})
}

func (t *timeline) image() *image.RGBA {
	return t.paint(func(cell int) rgb {
		sum, count := t.sums[cell], max(t.counts[cell], 1)
		return rgb{sum[0] / count, sum[1] / count, sum[2] / count}
	})
}

func (t *timeline) paint(colorOf func(cell int) rgb) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, t.width, t.height))
	for y := range t.height {
		for x := range t.width {
			cell := share(y, t.height, t.rows)*t.columns + share(x, t.width, t.columns)
			put(img.Pix[img.PixOffset(x, y):], colorOf(cell))
		}
	}
	return img
}

// Time spells the time of a frame in at most eight letters.
func Time(frame int64, fps int) string {
	seconds := frame / int64(fps)
	switch {
	case seconds < 100:
		return strconv.FormatFloat(math.Round(float64(frame)/float64(fps)*100)/100, 'f', -1, 64) + "s"
	case seconds < 100*3600:
		return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	return fmt.Sprintf("%dd%02dh", seconds/(24*3600), seconds/3600%24)
}

// labelPixels writes the line below a timeline whose top left is at x, y.
func (t *timeline) labelPixels(c canvas, x, y int) {
	last := strconv.Itoa(t.pixels)
	c.text("pixel 1", x, y+t.height)
	c.text(last, x+t.width-len(last)*letterWidth, y+t.height)
}

// labelTime writes down the left edge. The function name is given frame numbers.
func (t *timeline) labelTime(c canvas, y int, name func(frame int64) string) {
	marks := min(t.frames, t.height/(3*lineHeight))
	for mark := range marks {
		frame := share(mark, marks, t.frames)
		c.text(fmt.Sprintf("%8.8s", name(t.numbers[t.row(frame)])), 2, y+share(frame, t.frames, t.height)-3)
	}
}
