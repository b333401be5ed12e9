package machine

import (
	"math/bits"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// A job is a frame as the team sees it.
type job Machine

func (j *job) Do(worker, lo, hi int) {
	m := (*Machine)(j)
	c := &m.workers[worker]
	if c.serial != m.serial {
		m.start(c)
	}
	for ; lo < hi && !m.failed.Load(); lo += kernel.Lanes {
		if c.failure.Reason != nil || !m.block(c, lo, min(hi-lo, kernel.Lanes)) {
			c.failedAt = lo
			m.failed.Store(true)
		}
	}
}

func channels(b *engine.Buffer) [4][]float64 { return [...][]float64{b.R, b.G, b.B, b.A} }

// block renders n pixels.
func (m *Machine) block(c *frameWorker, lo, n int) bool {
	p, out := m.code, channels(m.frame.Out)
	for i, r := range p.kept {
		c.registers[r] = &m.kept[lo/kernel.Lanes*len(p.kept)+i]
	}
	for i := range c.axes {
		c.fetchAxis(&c.axes[i], m.Kernels, lo, n)
	}
	for source := graph.I; source < graph.Sources; source++ {
		if r := p.inputs[source]; r != 0 && (m.stale || p.everyFrameInputs[source]) {
			c.registers[r] = m.input(source, &c.spare[source], lo, n)
		}
	}
	for i, r := range p.color {
		c.registers[r] = &c.spare[int(graph.Sources)+i]
		if n == kernel.Lanes {
			c.registers[r] = (*kernel.Column)(out[i][lo:])
		}
	}
	// Fuel is not saved up, so that an endless loop late in a large frame is stopped as soon as an early one.
	c.fuel = min(c.fuel, m.fuelFor(0)) + m.fuelFor(n) - m.fuelFor(0)
	live := &firstLanes[n]
	if m.stale && !c.run(c.perPosition, live, n) || !c.run(c.perPixel, live, n) {
		return false
	}
	if n < kernel.Lanes {
		for i, r := range p.color {
			copy(out[i][lo:], c.registers[r][:n])
		}
	}
	if m.frame.Out.Translucent && len(p.color) < len(out) {
		for i := range n {
			m.frame.Out.A[lo+i] = 1
		}
	}
	m.noteSetters(c, lo, live)
	c.translucent = c.translucent || overlap(live, c.registers[p.translucent].Mask())
	if keeps := c.registers[p.keeps].Mask(); overlap(live, keeps) {
		m.keepDrawn(lo, live, keeps)
	}
	return true
}

func (m *Machine) input(source graph.Source, spare *kernel.Column, lo, n int) *kernel.Column {
	switch all := m.columns[source]; {
	case source == graph.I:
		for i, count := range m.counting[:n] {
			spare[i] = count + float64(lo)
		}
	case n < kernel.Lanes:
		copy(spare[:n], all[lo:])
	default:
		return (*kernel.Column)(all[lo:])
	}
	return spare
}

func (m *Machine) keepDrawn(lo int, live, keeps *kernel.Mask) {
	out, drawn := m.frame.Out, m.frame.Drawn
	for w, word := range live {
		for word &= keeps[w]; word != 0; word &= word - 1 {
			i := lo + 64*w + bits.TrailingZeros64(word)
			out.R[i], out.G[i], out.B[i], out.A[i] = 0, 0, 0, 1
			if drawn != nil {
				out.R[i], out.G[i], out.B[i] = drawn.R[i], drawn.G[i], drawn.B[i]
			}
			if out.Translucent {
				out.A[i] = drawn.A[i]
			}
		}
	}
}
