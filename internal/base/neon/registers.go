package neon

import (
	"math"
	"slices"
)

const (
	vectorRegisters  = 32
	generalRegisters = 18 // R18 belongs to the operating system
)

// lifetimes sets first and last of every register, and returns the registers in order of first.
func (f *Func) lifetimes() (regs []*Reg) {
	seen := map[*Reg]bool{}
	for i, in := range f.code {
		for _, r := range in.regs {
			if !seen[r] {
				seen[r], r.first, regs = true, i, append(regs, r)
			}
			r.last = i
		}
	}
	for _, loop := range f.loops {
		head, tail := slices.Index(f.code, loop[0]), slices.Index(f.code, loop[1])
		for _, r := range regs {
			if r.first < head && r.last > head {
				r.last = max(r.last, tail)
			}
		}
	}
	return regs
}

// mergeMoves drops each move whose source is not needed afterwards, by making its two registers one.
func (f *Func) mergeMoves() {
	for i, in := range f.code {
		if in.kind != move {
			continue
		}
		dst, src := in.regs[0].root(), in.regs[1].root()
		if dst.first != i || src.last != i || dst.block != nil && src.block != nil {
			continue
		}
		src.last, dst.merged = dst.last, src
		if dst.block != nil {
			src.block = dst.block
		}
	}
}

func (r *Reg) root() *Reg {
	for r.merged != nil {
		r = r.merged
	}
	return r
}

// assignRegisters reports false if there are too few.
func (f *Func) assignRegisters() bool {
	vectors, generals := make(bank, vectorRegisters), make(bank, generalRegisters)
	regs, assigned := f.lifetimes(), map[*Reg]bool{}
	f.mergeMoves()
	for _, r := range regs {
		if r.merged != nil || assigned[r] {
			continue
		}
		from, block := vectors, []*Reg{r}
		if r.general {
			from = generals
		}
		if r.block != nil {
			block = nil
			for _, member := range r.block {
				block, assigned[member.root()] = append(block, member.root()), true
			}
		}
		if !from.assign(block) {
			return false
		}
	}
	for _, r := range regs {
		r.number = r.root().number
	}
	f.code = slices.DeleteFunc(f.code, func(in *instruction) bool {
		return in.kind == move && in.regs[0].number == in.regs[1].number
	})
	return true
}

// A bank has the last instruction that needs each of its registers, counted from 1.
type bank []int

// assign takes the consecutive registers that have been free for longest, which leaves the most freedom to reorder.
func (b bank) assign(block []*Reg) bool {
	best, bestIdle := 0, -1
	for start := range len(b) - len(block) + 1 {
		idle := math.MaxInt
		for i, r := range block {
			idle = min(idle, r.first+1-b[start+i])
		}
		if idle > bestIdle {
			best, bestIdle = start, idle
		}
	}
	for i, r := range block {
		r.number = best + i
		b[r.number] = max(r.last, r.first+1) + 1 // a result that nothing reads is still written
	}
	return bestIdle >= 0
}
