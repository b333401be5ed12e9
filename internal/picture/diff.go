package picture

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/recording"
)

const panelWidth = 384

// A Diff draws two recordings and their difference side by side, in bounded memory.
type Diff struct {
	headers [2]*recording.Header // expected and actual, as in each pair here
	lines   [2]*timeline
	lights  [2]*colorspace.Light
	peaks   []float32 // the largest ΔE in each cell of a timeline, so that one wrong pixel still shows
	added   int

	worstFrame  int64
	worstLights [2]*colorspace.Light
	worstDeltaE []float32
}

// NewDiff starts a picture of recordings that are comparable.
func NewDiff(expected, actual *recording.Header) *Diff {
	d := &Diff{headers: [2]*recording.Header{expected, actual}}
	for side := range d.headers {
		d.lines[side] = newTimeline(expected.Pixels, min(expected.Frames, actual.Frames), panelWidth)
		d.lights[side], d.worstLights[side] = colorspace.NewLight(expected.Pixels), colorspace.NewLight(expected.Pixels)
	}
	d.peaks = make([]float32, len(d.lines[0].sums))
	return d
}

// Add takes the frames that c has just compared, and whether it found them changed.
func (d *Diff) Add(expected, actual *recording.Frame, c *recording.Comparison, changed bool) {
	place, line := d.added, d.lines[0]
	d.added++
	if !changed && place > 0 && line.row(place) == line.row(place-1) {
		return // one good frame is enough for a row
	}
	for side, frame := range [2]*recording.Frame{expected, actual} {
		d.headers[side].Light(frame, d.lights[side])
		d.lines[side].add(place, d.lights[side])
	}
	if !changed {
		return
	}
	line.each(place, func(cell, first, end int) { d.peaks[cell] = max(d.peaks[cell], slices.Max(c.DeltaE[first:end])) })
	if c.Worst() == expected.Number {
		d.lights, d.worstLights = d.worstLights, d.lights
		d.worstFrame, d.worstDeltaE = expected.Number, append(d.worstDeltaE[:0], c.DeltaE...)
	}
}

// Changed tells whether there is any difference to see.
func (d *Diff) Changed() bool { return d.worstDeltaE != nil }

// heat is black for no change, and runs from blue for the least through red to yellow at a ΔE of 50.
func heat(deltaE float32) rgb {
	if deltaE == 0 {
		return rgb{}
	}
	t := float32(math.Sqrt(float64(min(deltaE/50, 1))))
	return rgb{min(0.03+2*t, 1), 0.05 + 0.9*max(2*t-1, 0), max(0.9-2*t, 0)}
}

// Save writes a PNG. Given a layout that is more than a line, it also shows the worst frame in place.
func (d *Diff) Save(path string, l *layout.Layout) error {
	line, top := d.lines[0], lineHeight+gutter
	var shots []*image.RGBA
	if l != nil && l.Shape().Dimensions > 1 && d.Changed() {
		shots = d.drawWorst(l)
		top += shots[0].Rect.Dy() + gutter
	}
	page := newCanvas(timeAxisSize+3*(panelWidth+gutter), top+line.height+lineHeight)
	panels := []*image.RGBA{line.image(), d.lines[1].image(), line.paint(func(cell int) rgb { return heat(d.peaks[cell]) })}
	for n, title := range []string{"expected", "actual", "difference: blue slight, red clear, yellow large"} {
		x := timeAxisSize + n*(panelWidth+gutter)
		page.text(title, x, gutter/2)
		page.paste(panels[n], x, top)
		line.labelPixels(page, x, top)
		if shots != nil {
			page.paste(shots[n], x+(panelWidth-shots[n].Rect.Dx())/2, lineHeight+gutter)
		}
	}
	page.text(fmt.Sprintf("%8s", "frame"), 2, gutter/2)
	if shots != nil {
		page.text(fmt.Sprintf("%8d", d.worstFrame), 2, lineHeight+gutter)
	}
	line.labelTime(page, top, func(place int) string { return strconv.FormatInt(d.headers[0].First+int64(place), 10) })
	return page.save(path)
}

func (d *Diff) drawWorst(l *layout.Layout) []*image.RGBA {
	stage, difference := NewStage(l, panelWidth, panelWidth), colorspace.NewLight(l.Len())
	for i, deltaE := range d.worstDeltaE {
		color := heat(deltaE)
		difference.R[i], difference.G[i], difference.B[i] = color[0], color[1], color[2]
	}
	return []*image.RGBA{stage.Draw(d.worstLights[0]), stage.Draw(d.worstLights[1]), stage.Draw(difference)}
}
