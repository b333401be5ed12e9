// Package flash applies the general and the red flash limit of WCAG 2.3.1 to an install's light. A [Meter] measures,
// and a [Limiter] holds light within the limits. Both give the same bits on every CPU, and allocate nothing in a frame.
//
// A flash is a pair of opposing changes, so each has one rise, or one change to red. Those are what is counted.
// Going dark is therefore never what breaks a limit, and a limiter never has to delay it.
package flash

import (
	"math"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/internal/config"
)

// A Reading has the highest share of a field of view that flashes more than three times a second. A share is 0 in a
// frame in which no such flash begins.
type Reading struct{ General, Red float64 }

// Highest returns the higher of the two shares.
func (r Reading) Highest() float64 { return max(r.General, r.Red) }

// A Meter watches one run of frames.
type Meter struct {
	fps    int64
	fields *fields

	begun         bool
	first, latest int64
	pixels, trial []pixel
	general, red  tally
}

type pixel struct {
	swing    swing
	redSwing redSwing
}

// NewMeter returns a meter for the layout, the rate and the field of view of a config.
func NewMeter(cfg *config.Config) *Meter {
	n := cfg.Layout.Len()
	return &Meter{
		fps: int64(cfg.FPS), fields: newFields(cfg), pixels: make([]pixel, n), trial: make([]pixel, n),
		general: newTally(n, cfg.FPS), red: newTally(n, cfg.FPS),
	}
}

// Add takes a frame, whose light is dimmed by the gains of [colorspace.Pipeline.Gains]. Frames may be skipped. After a
// gap of over a second, or a step back, the meter starts afresh.
func (m *Meter) Add(frame int64, light *colorspace.Light, gains []float32) Reading {
	reading := m.try(frame, light, gains)
	m.accept(frame)
	return reading
}

func emitted(light *colorspace.Light, gains []float32, i int) rgb {
	gain := gains[i]
	return rgb{
		float32(portable.Unit(light.R[i]) * gain), float32(portable.Unit(light.G[i]) * gain),
		float32(portable.Unit(light.B[i]) * gain),
	}
}

func (m *Meter) continues(frame int64) bool {
	return m.begun && frame >= m.latest && frame-m.latest <= m.fps
}

// try returns what a frame would read. It counts only once it is accepted.
func (m *Meter) try(frame int64, light *colorspace.Light, gains []float32) Reading {
	m.general.begin()
	m.red.begin()
	if !m.continues(frame) {
		for i := range m.trial {
			color := emitted(light, gains, i)
			m.trial[i] = pixel{
				swing{lowest: color.luminance(), unsure: true},
				redSwing{extreme: color.chromaticity(), red: color.isRed()},
			}
		}
		return Reading{}
	}
	// A rise that was under way at the start is seen late, and would make three flashes a second look like more.
	justBegun := frame-m.first <= m.fps/(2*mostFlashes)
	rest := uint16(m.fps / mostFlashes)
	for i, before := range m.pixels {
		color, after := emitted(light, gains, i), &m.trial[i]
		var moved move
		var turnedRed bool
		after.swing, moved = before.swing.next(color.luminance(), rest)
		after.redSwing, turnedRed = before.redSwing.next(color, uint16(m.fps))
		if moved == rose && (!justBegun || !before.swing.unsure) {
			m.general.note(frame, int32(i))
		} else if moved == roseAgain {
			m.general.renewed = append(m.general.renewed, int32(i))
		}
		if turnedRed {
			m.red.note(frame, int32(i))
		}
	}
	return Reading{General: m.general.share(frame, m.fields), Red: m.red.share(frame, m.fields)}
}

// accept makes the latest try count.
func (m *Meter) accept(frame int64) {
	if !m.continues(frame) {
		m.begun, m.first = true, frame
		m.general.forget()
		m.red.forget()
	}
	m.general.accept(frame)
	m.red.accept(frame)
	m.latest, m.pixels, m.trial = frame, m.trial, m.pixels
}

// A tally counts one kind of flash in every pixel.
type tally struct {
	fps    int64
	starts [][mostFlashes]int64 // by pixel: the frames in which its latest flashes began, oldest first
	until  []int64              // by pixel: it counts as flashing before this frame

	// These list pixels in the frame that is being tried.
	beginning []int32 // they begin a flash
	excess    []int32 // and it is one too many
	renewed   []int32 // their latest flash begins anew
}

func newTally(pixels, fps int) tally {
	return tally{
		fps: int64(fps), starts: make([][mostFlashes]int64, pixels), until: make([]int64, pixels),
		beginning: make([]int32, 0, pixels), excess: make([]int32, 0, pixels), renewed: make([]int32, 0, pixels),
	}
}

func (t *tally) forget() {
	const longAgo = math.MinInt64 / 2
	for i := range t.starts {
		t.starts[i], t.until[i] = [mostFlashes]int64{longAgo, longAgo, longAgo}, longAgo
	}
}

func (t *tally) begin() {
	t.beginning, t.excess, t.renewed = t.beginning[:0], t.excess[:0], t.renewed[:0]
}

func (t *tally) note(frame int64, pixel int32) {
	t.beginning = append(t.beginning, pixel)
	// One frame is allowed for rounding. Four whole flashes within a second still begin closer together than this.
	if frame-t.starts[pixel][0] < t.fps-1 {
		t.excess = append(t.excess, pixel)
	}
}

func (t *tally) share(frame int64, in *fields) float64 {
	if len(t.excess) == 0 {
		return 0
	}
	in.clear()
	for pixel, until := range t.until {
		if frame < until {
			in.add(int32(pixel))
		}
	}
	for _, pixel := range t.excess {
		if frame >= t.until[pixel] {
			in.add(pixel)
		}
	}
	return in.highestShare()
}

func (t *tally) accept(frame int64) {
	for _, pixel := range t.excess {
		// It counts at least until its next flash is due, so that pixels which flash out of step add up.
		t.until[pixel] = max(t.starts[pixel][0]+t.fps, frame+t.fps/mostFlashes+1)
	}
	for _, pixel := range t.beginning {
		starts := &t.starts[pixel]
		*starts = [mostFlashes]int64{starts[1], starts[2], frame}
	}
	for _, pixel := range t.renewed {
		t.starts[pixel][mostFlashes-1] = frame
	}
}
