package neon

import (
	"fmt"
	"slices"
	"strings"
)

const loadLatency = 4

// LoadAt returns the vector at an offset past an address.
func (f *Func) LoadAt(address *Reg, offset int) *Reg {
	return f.load(fmt.Sprintf("FMOVQ %d(R%%d), F%%d", offset), address)
}

func (f *Func) load(text string, address *Reg) *Reg {
	regs := []*Reg{address, new(Reg)}
	f.emit(instruction{kind: load, text: text, regs: regs, reads: regs[:1], writes: regs[1:], latency: loadLatency})
	return regs[1]
}

// newBlock returns consecutive registers, and their list in Go's syntax.
func newBlock(count int) (block []*Reg, list string) {
	block = make([]*Reg, count)
	for i := range block {
		block[i] = &Reg{block: block}
	}
	return block, "[V%d.D2" + strings.Repeat(", V%d.D2", count-1) + "]"
}

// LoadNext returns up to four vectors from an address, which it moves past them.
func (f *Func) LoadNext(address *Reg, count int) []*Reg {
	block, list := newBlock(count)
	regs := append([]*Reg{address}, block...)
	f.emit(instruction{kind: load, text: fmt.Sprintf("VLD1.P %d(R%%d), %s", 16*count, list), regs: regs,
		reads: []*Reg{address}, writes: regs, latency: loadLatency + count})
	return slices.Clone(block)
}

// StoreNext writes up to four vectors at an address, which it moves past them.
func (f *Func) StoreNext(address *Reg, vectors ...*Reg) {
	block, list := newBlock(len(vectors))
	if slices.Equal(vectors, vectors[0].block) {
		block = vectors
	} else {
		for i, v := range vectors {
			f.Move(block[i], v)
		}
	}
	f.store(fmt.Sprintf("VST1.P %s, %d(R%%d)", list, 16*len(block)), address, block...)
}

// LoadNextByte returns the byte at an address in all bytes of a vector, and moves the address past it.
func (f *Func) LoadNextByte(address *Reg) *Reg {
	regs := []*Reg{address, new(Reg)}
	f.emit(instruction{kind: load, text: "VLD1R.P 1(R%d), [V%d.B16]", regs: regs, reads: regs[:1], writes: regs,
		latency: loadLatency})
	return regs[1]
}

// StoreNextByte writes the first byte of a vector at an address, which it moves past that.
func (f *Func) StoreNextByte(address, vector *Reg) {
	f.store("VST1.P V%d.B[0], 1(R%d)", address, vector)
}

func (f *Func) store(text string, address *Reg, vectors ...*Reg) {
	regs := append(slices.Clone(vectors), address)
	f.emit(instruction{kind: store, text: text, regs: regs, reads: regs, writes: []*Reg{address}, latency: 1})
}

// LoadIndexed returns the vector at the sum of two general registers.
func (f *Func) LoadIndexed(address, offset *Reg) *Reg {
	r := new(Reg)
	f.emit(instruction{kind: load, word: 0x3ce06800, text: "ldr q%d, [x%d, x%d]", regs: []*Reg{r, address, offset},
		reads: []*Reg{address, offset}, writes: []*Reg{r}, latency: loadLatency})
	return r
}

// Broadcast returns the element at an offset past an address in every lane. The shape is S4 or D2.
func (f *Func) Broadcast(shape string, address *Reg, offset int) *Reg {
	if offset != 0 {
		address = f.General(fmt.Sprintf("ADD $%d, R%%d, R%%d", offset), address)
	}
	return f.load("VLD1R (R%d), [V%d."+shape+"]", address)
}

// Lane returns a lane of a vector, such as D[1], in a general register.
func (f *Func) Lane(vector *Reg, lane string) *Reg {
	return f.General("VMOV V%d."+lane+", R%d", vector)
}
