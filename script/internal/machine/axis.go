package machine

import (
	"math"
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// On a grid x repeats from row to row, and y stays the same along each. What depends on only one of them, and on the
// time, is worked out for one row or one column of the grid.
const (
	maxAxis      = 8192
	leastSharing = 4 // pixels to a place on an axis
	leastRun     = 16
)

// Positions is a layout as a machine sees it.
type Positions struct {
	pixels  int
	columns [graph.Sources][]float64
	axes    []*axis
}

// sources has bit s set for each graph.Source s.
type sources uint16

// An axis is a short list of places that has the value of some sources for every pixel.
type axis struct {
	sources sources
	length  int
	columns [graph.Sources][]float64 // filled up to whole blocks
	// Either pixel i has place i modulo period, or each place serves the pixels up to the next one's start.
	period int
	starts []int
}

// NewPositions looks for regularity in the sources from graph.X on.
func NewPositions(columns [graph.Sources][]float64) *Positions {
	p := &Positions{pixels: len(columns[graph.X]), columns: columns}
	for _, a := range []*axis{p.repeating(), p.stepping()} {
		if a.sources != 0 {
			p.axes = append(p.axes, a)
		}
	}
	return p
}

// First returns a source's value for the first pixel.
func (p *Positions) First(s graph.Source) float64 { return p.columns[s][0] }

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

func hasPeriod(column []float64, period int) bool {
	return slices.EqualFunc(column[period:], column[:len(column)-period], sameBits)
}

// repeating returns the axis of the source with the longest period that is of use.
func (p *Positions) repeating() *axis {
	a := &axis{}
	for _, column := range p.columns[graph.X:] {
		tries := 4
		for period := 1; period <= min(maxAxis, p.pixels/leastSharing) && tries > 0; period++ {
			if !sameBits(column[period], column[0]) {
				continue
			}
			// Blocks start at multiples of the greatest common divisor, and each needs all its places in a row.
			length := period + kernel.Lanes - min(period&-period, kernel.Lanes)
			tries--
			if hasPeriod(column, period) {
				if period > a.period && length*leastSharing <= p.pixels {
					a.period, a.length = period, length
				}
				break
			}
		}
	}
	for s := graph.X; s < graph.Sources && a.period > 0; s++ {
		if hasPeriod(p.columns[s], a.period) {
			a.sources |= 1 << s
			a.columns[s] = make([]float64, blocks(a.length)*kernel.Lanes)
			copy(a.columns[s], p.columns[s])
		}
	}
	return a
}

// stepping returns the axis of the sources that seldom change from one pixel to the next.
func (p *Positions) stepping() *axis {
	a, most := &axis{starts: []int{0}}, min(maxAxis, p.pixels/leastRun)
	for s := graph.X; s < graph.Sources && p.pixels >= kernel.Lanes; s++ {
		starts := slices.Clone(a.starts)
		for i := 1; i < p.pixels && len(starts) <= 2*most; i++ {
			if !sameBits(p.columns[s][i], p.columns[s][i-1]) {
				starts = append(starts, i)
			}
		}
		complete := len(starts) <= 2*most
		slices.Sort(starts)
		starts = slices.Compact(starts)
		if complete && len(starts) <= most {
			a.sources, a.starts = a.sources|1<<s, starts
		}
	}
	a.length = len(a.starts)
	for s := graph.X; s < graph.Sources; s++ {
		if a.sources>>s&1 != 0 {
			a.columns[s] = make([]float64, blocks(a.length)*kernel.Lanes)
			for place, start := range a.starts {
				a.columns[s][place] = p.columns[s][start]
			}
		}
	}
	a.starts = append(a.starts, p.pixels)
	return a
}

// An axisCode is the part of a program that runs along an axis.
type axisCode struct {
	*axis
	effects, results []*graph.Node
	code             []instruction
	registers        []register // of the results
}

// An axisRun is an axisCode that is bound to a worker.
type axisRun struct {
	*axisCode
	steps  []step
	values [][]float64                                 // by result and place
	spread [][kernel.Lanes + kernel.FillStride]float64 // by result, for an axis without a period
}

func (w *worker) bindAxis(plan *axisCode) axisRun {
	a := axisRun{axisCode: plan, steps: w.bind(plan.code)}
	for range plan.results {
		a.values = append(a.values, make([]float64, blocks(a.length)*kernel.Lanes))
	}
	if a.period == 0 {
		a.spread = make([][kernel.Lanes + kernel.FillStride]float64, len(plan.results))
	}
	return a
}

// runAxis works out the results for every place.
func (w *worker) runAxis(a *axisRun, inputs *[graph.Sources]register) bool {
	for lo := 0; lo < a.length; lo += kernel.Lanes {
		for s, column := range a.columns {
			if column != nil && inputs[s] != 0 {
				w.registers[inputs[s]] = (*kernel.Column)(column[lo:])
			}
		}
		for i, r := range a.registers {
			w.registers[r] = (*kernel.Column)(a.values[i][lo:])
		}
		if n := min(a.length-lo, kernel.Lanes); !w.run(a.steps, &firstLanes[n], n) {
			return false
		}
	}
	return true
}

// fetchAxis puts the results for n pixels in their registers.
func (w *worker) fetchAxis(a *axisRun, kernels *kernel.Set, lo, n int) {
	if a.period > 0 {
		for i, r := range a.registers {
			w.registers[r] = (*kernel.Column)(a.values[i][lo%a.period:])
		}
		return
	}
	first, _ := slices.BinarySearch(a.starts, lo+1)
	for i, r := range a.registers {
		w.registers[r] = (*kernel.Column)(a.spread[i][:])
		for next, from := first, 0; from < n; next++ {
			to := min(a.starts[next]-lo, n)
			// What is filled beyond this place's pixels is overwritten by the next.
			kernels.Fill(a.spread[i][from:][:(to-from+kernel.FillStride-1)&-kernel.FillStride], a.values[i][next-1])
			from = to
		}
	}
}
