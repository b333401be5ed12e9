package engine

import (
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/parallel"
	"github.com/lumen-lights/lumen/internal/base/portable"
)

// wipeEdge is the width of a wipe's soft edge, as a share of the layout.
const wipeEdge = 0.125

// A Transition says how one stack replaces another, in linear light. The zero value is a cut.
type Transition struct {
	Duration time.Duration
	// Along makes it a wipe and not a cross-fade. It holds a position from 0 to 1 for each pixel, such as a
	// layout's X; the new stack comes in from 0, or from 1 if Reverse is set.
	Along   []float64
	Reverse bool
}

// A Mixer plays one stack, or two while it changes between them, and keeps spacer pixels dark.
type Mixer struct {
	layout   *layout.Layout
	current  *Stack
	leaving  *Stack // also nil during a transition from a still picture
	changing bool
	start    float64
	crossing crossing
	still    *colorspace.Light
	team     *parallel.Team
}

// NewMixer returns a mixer that plays first. All its stacks must have as many pixels as the layout.
func NewMixer(on *layout.Layout, first *Stack) *Mixer {
	return &Mixer{layout: on, current: first, team: parallel.NewTeam()}
}

// Change starts a transition at the time start, on the scale of Tick.T. If one is under way, the new one starts
// from the mixed picture of that moment.
func (m *Mixer) Change(next *Stack, how Transition, start float64) {
	if how.Duration > 0 && m.crossing.result == nil {
		m.crossing.result = colorspace.NewLight(m.layout.Len())
	}
	switch {
	case how.Duration <= 0:
		m.leaving = nil
	case !m.changing:
		m.leaving, m.crossing.from = m.current, nil
	case m.crossing.from != nil && m.crossing.to != nil:
		if m.still == nil {
			m.still = colorspace.NewLight(m.layout.Len())
		}
		m.still, m.crossing.result = m.crossing.result, m.still
		m.leaving, m.crossing.from = nil, m.still
	}
	m.current, m.start, m.changing = next, start, how.Duration > 0
	m.crossing.Transition, m.crossing.to = how, nil
}

// Uses tells whether the mixer will still render a stack. Once it does not, the stack's shows can be closed.
func (m *Mixer) Uses(s *Stack) bool { return s == m.current || s == m.leaving }

// Render returns the light of one frame, which is valid until the next call.
func (m *Mixer) Render(tick Tick) *colorspace.Light {
	light := m.current.Render(tick)
	if m.changing {
		light = m.cross(tick, light)
	}
	for _, index := range m.layout.Dark {
		light.R[index], light.G[index], light.B[index] = 0, 0, 0
	}
	return light
}

func (m *Mixer) cross(tick Tick, to *colorspace.Light) *colorspace.Light {
	c := &m.crossing
	c.progress = (tick.T - m.start) / c.Duration.Seconds()
	if c.progress >= 1 || c.progress < -1 { // the latter after a step of the clock
		m.changing, m.leaving, c.from, c.to = false, nil, nil, nil
		return to
	}
	c.to = to
	if m.leaving != nil {
		c.from = m.leaving.Render(tick)
	}
	m.team.Run(c, to.Len(), pieceSize)
	return c.result
}

// A crossing is one frame of a transition.
type crossing struct {
	Transition
	progress         float64
	from, to, result *colorspace.Light
}

func (c *crossing) Do(_, lo, hi int) {
	share := float32(portable.Unit(c.progress))
	front := float64(c.progress * (1 + wipeEdge))
	for i := lo; i < hi; i++ {
		if c.Along != nil {
			position := portable.Unit(c.Along[i])
			if c.Reverse {
				position = 1 - position
			}
			share = float32(portable.Unit((front - position) / wipeEdge))
		}
		c.result.R[i] = mix(c.from.R[i], c.to.R[i], share)
		c.result.G[i] = mix(c.from.G[i], c.to.G[i], share)
		c.result.B[i] = mix(c.from.B[i], c.to.B[i], share)
	}
}
