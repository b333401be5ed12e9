package machine

import (
	"math/bits"

	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// A lane numbers a place in a column. Taking it modulo kernel.Lanes changes nothing, but saves a bounds check.
type lane = uint16

// A loop is a loopCode that is bound to a worker.
type loop struct {
	*loopCode
	before, round, after []step

	origin   [kernel.Lanes]lane // the lane outside the loop that each lane inside stands for
	inOrder  [kernel.Lanes]lane
	leaving  [kernel.Lanes]lane
	movingUp [kernel.Lanes]lane

	inPlace []kernel.Operands // by result, for its kernel
}

func (w *worker) bindLoop(plan *loopCode) *loop {
	l := &loop{loopCode: plan, before: w.bind(plan.before), round: w.bind(plan.round), after: w.bind(plan.after)}
	for i := range l.inOrder {
		l.inOrder[i] = lane(i)
	}
	for _, result := range plan.results {
		operands := kernel.Operands{Out: &w.registers[result.to]}
		operands.In[0], operands.In[1] = &w.registers[plan.leavers], &w.registers[result.from]
		operands.In[2] = operands.Out
		l.inPlace = append(l.inPlace, operands)
	}
	return l
}

// repeat runs a loop that at least one live lane enters.
func (w *worker) repeat(l *loop, enter, live *kernel.Mask, n int) bool {
	w.run(l.before, live, n)
	var inside kernel.Mask
	and(&inside, live, enter)
	isInOrder := true
	for count := countLanes(&inside); ; w.swapCarried(l) {
		// Lanes that have left run on in vain, until there are enough of them to be worth moving the others.
		if l.diverges && n-count >= max(n*3/4, kernel.Stride) {
			if isInOrder {
				l.origin, isInOrder = l.inOrder, false
			}
			w.compact(l, &inside, count, n)
			n, inside = count, firstLanes[count]
		}
		w.fuel -= l.fuelOfRound(int64(count) * w.weight)
		if w.fuel < 0 {
			return w.fail(l.Reason, 0)
		}
		if !w.run(l.round, &inside, n) {
			return false
		}
		again := w.registers[l.again].Mask()
		if allOf(&inside, again, n) {
			continue
		}
		if !l.diverges {
			return w.run(l.after, live, n)
		}
		if isInOrder {
			count -= w.selectResults(l, &inside, again, n)
		} else {
			leaving := list(&l.leaving, &inside, again, 0, n)
			w.storeResults(l, leaving)
			count -= len(leaving)
		}
		if count == 0 {
			return true
		}
		and(&inside, &inside, again)
	}
}

// Fuel is counted in additions of one lane. An instruction of the interpreter takes as long as some hundreds of those,
// so a loop that it would let pass is not handed to it, and one that has no end is handed over as soon as it would be
// stopped there.
const fuelPerStep = 32

// fuelOfRound is never more than the interpreter's steps are worth, since a round may have costly built-ins.
func (l *loopCode) fuelOfRound(lanes int64) int64 {
	const leastLanes, leastInterpreted = 64, 16 // fewer take as long
	asInterpreted := int64(l.Steps+1) * fuelPerStep * max(lanes, leastInterpreted)
	return min(l.cost*max(lanes, leastLanes), asInterpreted)
}

func countLanes(m *kernel.Mask) (count int) {
	for _, word := range m {
		count += bits.OnesCount64(word)
	}
	return count
}

// list returns the lanes that are in one mask but not in the other. They are all between lo and hi.
func list(space *[kernel.Lanes]lane, in, notIn *kernel.Mask, lo, hi int) []lane {
	var count uint
	for first := uint(lo) &^ 63; first < uint(hi); first += 64 {
		for word := in[first%kernel.Lanes/64] &^ notIn[first%kernel.Lanes/64]; word != 0; word &= word - 1 {
			space[count%kernel.Lanes] = lane(first + uint(bits.TrailingZeros64(word)))
			count++
		}
	}
	return space[:count]
}

func (w *worker) swapCarried(l *loop) {
	for _, c := range l.carried {
		w.registers[c.to], w.registers[c.from] = w.registers[c.from], w.registers[c.to]
	}
}

// selectResults is storeResults for as long as no lane has moved. It returns how many leave.
func (w *worker) selectResults(l *loop, inside, again *kernel.Mask, n int) int {
	leavers := w.registers[l.leavers].Mask()
	not(leavers, again)
	and(leavers, leavers, inside)
	for i, result := range l.results {
		result.selectInto(n, &l.inPlace[i])
	}
	return countLanes(leavers)
}

// storeResults hands the results of the lanes that leave to the lanes outside the loop.
func (w *worker) storeResults(l *loop, leaving []lane) {
	for _, result := range l.results {
		to, from := w.registers[result.to], w.registers[result.from]
		var pick lane
		if result.isColumn {
			pick = kernel.Lanes - 1
		}
		for _, i := range leaving {
			to[l.origin[i%kernel.Lanes]%kernel.Lanes] = from[i&pick%kernel.Lanes]
		}
	}
}

// compact moves the last of the count lanes that are inside into the places of those that have left.
// So a pixel costs about its own number of rounds, and not that of the slowest in its column.
func (w *worker) compact(l *loop, inside *kernel.Mask, count, n int) {
	to := list(&l.leaving, &firstLanes[count], inside, 0, count)
	from := list(&l.movingUp, inside, &firstLanes[count], count, n)
	moveLanes(&l.origin, to, from)
	for _, r := range l.columns {
		moveLanes((*[kernel.Lanes]float64)(w.registers[r]), to, from)
	}
	for _, r := range l.masks {
		m := w.registers[r].Mask()
		for i, hole := range to {
			m[hole/64] ^= (m[hole/64]>>(hole%64) ^ m[from[i]/64]>>(from[i]%64)) & 1 << (hole % 64)
		}
	}
}

func moveLanes[T lane | float64](column *[kernel.Lanes]T, to, from []lane) {
	for i, hole := range to[:len(from)] {
		column[hole%kernel.Lanes] = column[from[i]%kernel.Lanes]
	}
}
