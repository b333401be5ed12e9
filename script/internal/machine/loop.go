package machine

import (
	"math/bits"

	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// A loop is a loopPlan that is bound to a worker.
type loop struct {
	*loopPlan
	before, round, after []step

	origin  [kernel.Lanes]uint8 // the lane outside the loop that each lane inside stands for
	leaving [kernel.Lanes]uint8
	filling [kernel.Lanes]uint8 // the lanes that take their places
}

// repeat runs a loop that at least one of n lanes enters.
func (w *worker) repeat(l *loop, enter *kernel.Mask, n int) bool {
	w.run(l.before, n)
	if l.diverges {
		for lane := range l.origin {
			l.origin[lane] = uint8(lane)
		}
		n = w.closeRanks(l, l.without(enter, n), enter, n)
	}
	for {
		// A few lanes take as long as a stride of them.
		if w.fuel -= int64(l.Steps+1) * max(int64(n)*w.weight, kernel.Stride); w.fuel < 0 {
			return w.fail(l.Reason, 0)
		}
		if !w.run(l.round, n) {
			return false
		}
		again := *w.registers[l.again].Mask()
		if !l.diverges && again[0] == 0 {
			return w.run(l.after, n)
		}
		var leaving []uint8
		if l.diverges {
			leaving = l.without(&again, n)
			if w.handOver(l, leaving); len(leaving) == n {
				return true
			}
		}
		for _, c := range l.carried {
			w.registers[c.to], w.registers[c.from] = w.registers[c.from], w.registers[c.to]
		}
		if len(leaving) > 0 {
			n = w.closeRanks(l, leaving, &again, n)
		}
	}
}

// without lists the lanes below n that are not in m.
func (l *loop) without(m *kernel.Mask, n int) []uint8 {
	count := 0
	for i, word := range firstLanes(n) {
		for word &^= m[i]; word != 0; word &= word - 1 {
			l.leaving[count] = uint8(64*i + bits.TrailingZeros64(word))
			count++
		}
	}
	return l.leaving[:count]
}

func (w *worker) handOver(l *loop, leaving []uint8) {
	for _, result := range l.results {
		to, from := w.registers[result.to], w.registers[result.from]
		var pick uint8
		if result.isColumn {
			pick = kernel.Lanes - 1
		}
		for _, lane := range leaving {
			to[l.origin[lane]] = from[lane&pick]
		}
	}
}

// closeRanks moves the last lanes that stay into the places of those that leave, and returns how many stay.
// So a pixel costs its own number of rounds, and not that of the slowest in its column.
func (w *worker) closeRanks(l *loop, leaving []uint8, stay *kernel.Mask, n int) int {
	remaining, moves := n-len(leaving), 0
	for lane := remaining; lane < n; lane++ {
		l.filling[moves] = uint8(lane)
		moves += int(bitOf(stay, uint8(lane)))
	}
	holes, filling := leaving[:moves], l.filling[:moves]
	for i, hole := range holes {
		l.origin[hole] = l.origin[filling[i]]
	}
	for _, r := range l.columns {
		column := w.registers[r]
		for i, hole := range holes {
			column[hole] = column[filling[i]]
		}
	}
	for _, r := range l.masks {
		m := w.registers[r].Mask()
		for i, hole := range holes {
			m[hole/64] ^= (bitOf(m, hole) ^ bitOf(m, filling[i])) << (hole % 64)
		}
	}
	return remaining
}
