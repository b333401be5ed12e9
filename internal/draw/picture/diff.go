package picture

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
)

const panelWidth = 384

// HeatTitle explains the colours of [Heat].
const HeatTitle = "difference: blue slight, red clear, yellow large"

// A Diff draws two runs of frames and their difference side by side, in bounded memory.
type Diff struct {
	lines [2]*timeline // expected and actual, as in each pair here
	peaks []float32    // the largest ΔE in each cell of a timeline, so that one wrong pixel still shows

	lights      [2]*colorspace.Light
	added       int
	worstFrame  int64
	worstLights [2]*colorspace.Light
	worstDeltaE []float32
}

// NewDiff starts a picture of a number of frames.
func NewDiff(pixels, frames int) *Diff {
	d := &Diff{}
	for side := range d.lines {
		d.lines[side] = newTimeline(pixels, frames, panelWidth)
		d.lights[side], d.worstLights[side] = colorspace.NewLight(pixels), colorspace.NewLight(pixels)
	}
	d.peaks = make([]float32, len(d.lines[0].sums))
	return d
}

// A Pair is one frame of both runs.
type Pair struct {
	Number int64
	// Fill writes the light of both. It is called only if the frame is drawn.
	Fill   func(expected, actual *colorspace.Light)
	DeltaE []float32 // for each pixel; nil if nothing changed
	Worst  bool      // no frame so far differs more
}

// Add takes the next frame.
func (d *Diff) Add(pair Pair) {
	place, line := d.added, d.lines[0]
	d.added++
	if pair.DeltaE == nil && place > 0 && line.row(place) == line.row(place-1) {
		return // one good frame is enough for a row
	}
	pair.Fill(d.lights[0], d.lights[1])
	for side, light := range d.lights {
		d.lines[side].add(place, pair.Number, light)
	}
	if pair.DeltaE == nil {
		return
	}
	line.each(place, func(cell, first, end int) {
		d.peaks[cell] = max(d.peaks[cell], slices.Max(pair.DeltaE[first:end]))
	})
	if pair.Worst {
		d.lights, d.worstLights = d.worstLights, d.lights
		d.worstFrame, d.worstDeltaE = pair.Number, append(d.worstDeltaE[:0], pair.DeltaE...)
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

// Heat fills dst with the colour that stands for each pixel's difference.
func Heat(dst *colorspace.Light, deltaE []float32) {
	for i, difference := range deltaE {
		color := heat(difference)
		dst.R[i], dst.G[i], dst.B[i] = color[0], color[1], color[2]
	}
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
	difference := line.paint(func(cell int) rgb { return heat(d.peaks[cell]) })
	panels := []*image.RGBA{line.image(), d.lines[1].image(), difference}
	for n, title := range []string{"expected", "actual", HeatTitle} {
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
	line.labelTime(page, top, func(frame int64) string { return strconv.FormatInt(frame, 10) })
	return page.save(path)
}

func (d *Diff) drawWorst(l *layout.Layout) []*image.RGBA {
	stage, difference := NewStage(l, panelWidth, panelWidth), colorspace.NewLight(l.Len())
	Heat(difference, d.worstDeltaE)
	return []*image.RGBA{stage.Draw(d.worstLights[0]), stage.Draw(d.worstLights[1]), stage.Draw(difference)}
}
