// Package machine runs a compiled pixel function over a layout, a column of pixels at a time.
//
// It works out each node of the graph as seldom as it can: once a frame, once for each position, along an axis of a
// grid, or for each pixel of each frame. It fuses operations into kernels, skips what no pixel of a column needs, and
// shares the columns among the cores. Once it has settled, a frame allocates nothing.
package machine

import (
	"math"
	"sync/atomic"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/parallel"
	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// A Frame is what a program reads and writes.
type Frame struct {
	Pixel *lua.LFunction
	Time  float64
	Seed  noise.Random
	// Drawn is what a pixel that returns nothing keeps, or nil for black.
	Drawn *engine.Buffer
	Out   *engine.Buffer
}

// A Failure tells why a frame must be interpreted.
type Failure struct {
	Reason *graph.Reason
	Blamed lua.LValue // the function that a call reached, if that is the reason
}

// Options tell what a machine runs on.
type Options struct {
	*Positions
	VM      *lua51.VM // takes the stores
	Kernels *kernel.Set
	Team    *parallel.Team
	// The interpreter's budget: Steps in a frame, and StepsPerPixel more for each pixel.
	Steps, StepsPerPixel int64
}

// A Machine runs one program.
type Machine struct {
	Options
	program  *graph.Program
	code     *executable
	workers  []frameWorker
	grain    int
	counting *kernel.Column // 1, 2, 3, …

	kept     []kernel.Column // those of the first block of pixels, then those of the next
	watches  []watch
	volatile []*graph.Node
	stale    bool // kept must be filled

	setters []int     // the pixels that were the last to set a store
	values  []float64 // by store

	frame  *Frame
	serial uint64
	failed atomic.Bool
}

// A frameWorker is a worker with its part in the current frame.
type frameWorker struct {
	*worker
	serial      uint64
	failedAt    int
	translucent bool
	setters     []int // by store, the number of the last pixel that set it, or 0
	// The sources and colours are read and written where they are. A block that is not full goes through these.
	spare *[graph.Sources + 4]kernel.Column
}

// A watch is a value that the kept columns depend on.
type watch struct {
	bits  uint64
	score int
}

// Each change of a watched value adds scoreOfChange, and each frame takes 1. Beyond maxScore the value is volatile,
// and nothing that depends on it is kept any more.
const (
	scoreOfChange = 8
	maxScore      = 2 * scoreOfChange
)

// New plans a program.
func New(program *graph.Program, opts Options) *Machine {
	m := &Machine{Options: opts, program: program, counting: new(kernel.Column)}
	m.values = make([]float64, len(program.Stores))
	for lane := range m.counting {
		m.counting[lane] = float64(lane + 1)
	}
	m.replan()
	return m
}

func blocks(pixels int) int { return (pixels + kernel.Lanes - 1) / kernel.Lanes }

func (m *Machine) replan() {
	const worthWakingACore = 800_000 // additions
	m.code = planProgram(m.program, m.volatile, m.Kernels, m.Positions)
	m.grain = kernel.Lanes * blocks(int(worthWakingACore/(m.code.cost+8))+1)
	m.workers = make([]frameWorker, min(m.Team.Size(), (m.pixels-1)/m.grain+1))
	for i := range m.workers {
		w := newWorker(m.code, heap.New(m.program.Constants, m.Kernels.Gather))
		m.workers[i] = frameWorker{worker: w, spare: new([graph.Sources + 4]kernel.Column)}
		m.workers[i].setters = make([]int, len(m.program.Stores))
	}
	if size := blocks(m.pixels) * len(m.code.kept); size != len(m.kept) {
		m.kept = nil // so that the collector can take the old ones first
		m.kept = make([]kernel.Column, size)
	}
	m.watches, m.stale = make([]watch, len(m.code.watched)), true
}

// Check does only the part of a frame that is shared by many pixels.
func (m *Machine) Check(frame *Frame) Failure {
	m.frame = frame
	m.serial++
	m.start(&m.workers[0])
	return m.workers[0].failure
}

// Run renders a frame. After a failure the colours are nonsense.
func (m *Machine) Run(frame *Frame) (failure Failure) {
	failure = m.Check(frame)
	if failure.Reason != nil {
		return failure
	}
	if m.watch() {
		m.replan()
		return m.Run(frame)
	}
	frame.Out.Translucent = frame.Drawn != nil && frame.Drawn.Translucent
	m.failed.Store(false)
	m.Team.Run((*job)(m), m.pixels, m.grain)
	first := m.pixels
	for i := range m.workers {
		if c := &m.workers[i]; c.serial == m.serial {
			frame.Out.Translucent = frame.Out.Translucent || c.translucent
			if c.failure.Reason != nil && c.failedAt < first {
				failure, first = c.failure, c.failedAt
			}
		}
	}
	m.stale = m.stale && failure.Reason != nil
	if failure.Reason == nil && len(m.code.stores) > 0 {
		m.store()
	}
	return failure
}

// Draws returns how many random numbers each pixel has taken in a frame that has succeeded.
func (m *Machine) Draws() uint64 { return uint64(m.workers[0].registers[m.code.draws][0]) }

// Objects returns how many tables and other objects one core has had to look up in the latest frame.
func (m *Machine) Objects() int { return m.workers[0].heap.Len() }

// watch notes which values have changed, and reports whether one has become volatile.
func (m *Machine) watch() bool {
	known, filled := len(m.volatile), !m.stale
	for i, value := range m.code.watched {
		w, bits := &m.watches[i], math.Float64bits(m.workers[0].registers[value.at][0])
		w.score = max(w.score-1, 0)
		if bits != w.bits && filled {
			w.score += scoreOfChange
			m.stale = true
		}
		w.bits = bits
		if w.score > maxScore {
			m.volatile = append(m.volatile, value.node)
		}
	}
	return len(m.volatile) > known
}

// start does the part of the frame that is shared by many pixels. Each worker does it for itself.
func (m *Machine) start(c *frameWorker) {
	c.serial, c.failure, c.failedAt, c.translucent = m.serial, Failure{}, 0, false
	clear(c.setters)
	c.heap.Reset(m.pixels / len(m.workers))
	c.registers[m.code.inputs[graph.Function]][0] = c.heap.Box(m.frame.Pixel)
	c.registers[m.code.inputs[graph.Time]][0] = m.frame.Time
	c.registers[m.code.inputs[graph.Seed]][0] = math.Float64frombits(uint64(m.frame.Seed))
	c.weight, c.fuel = int64(m.pixels), m.fuelFor(m.pixels)
	ok := c.run(c.perFrame, &firstLanes[1], 1)
	for i := 0; ok && i < len(c.axes); i++ {
		c.weight = int64(m.pixels / c.axes[i].length)
		ok = c.runAxis(&c.axes[i], &m.code.inputs)
	}
	c.weight, c.fuel = 1, m.fuelFor(0)
}

func (m *Machine) fuelFor(pixels int) int64 {
	return (m.Steps + m.StepsPerPixel*int64(pixels)) * fuelPerStep
}
