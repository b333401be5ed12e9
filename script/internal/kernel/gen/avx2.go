//go:build generate

package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2 is the target for amd64. A group is four lanes.
type avx2 struct {
	pool map[[4]uint64]operand.Mem

	n, lane, operands reg.GPVirtual
	labels            int

	first, groups int                   // the groups that are being written, counted from lane
	pointers      map[int]reg.GPVirtual // by field
	scalars       map[int]vector        // by field
	masks         map[int]vector        // by field, the bits of all the lanes of a step
	held          map[[4]uint64]vector  // the constants that the pass keeps in registers
	spare         int                   // how many more of those there is room for
	setUp         []func()              // what loads all those before the loop
}

func (t *avx2) write(r routine) {
	build.TEXT(r.name, attr.NOSPLIT, "func(n int, o *struct{})")
	build.Doc(r.doc)
	t.n, t.lane, t.operands, t.labels = build.GP64(), build.GP64(), build.GP64(), 0
	build.Load(build.Param("n"), t.n)
	build.Load(build.Param("o"), t.operands)
	var setUps []func()
	for _, p := range r.passes {
		setUps = append(setUps, t.writePass(p, r.givesMask))
	}
	build.VZEROUPPER()
	build.RET()
	for _, write := range setUps {
		write()
	}
}

func (t *avx2) startPass(groups, spare int) {
	t.groups, t.spare, t.setUp, t.masks = groups, spare, nil, map[int]vector{}
	t.pointers, t.scalars, t.held = map[int]reg.GPVirtual{}, map[int]vector{}, map[[4]uint64]vector{}
}

// writePass writes a loop. What that keeps in registers is known only afterwards, so the code that loads them comes
// later: the result writes it.
func (t *avx2) writePass(p pass, givesMask bool) (writeSetUp func()) {
	step := stride
	if p.long {
		step = 4 * p.groups
	}
	t.startPass(p.groups, p.spare)
	start, next := t.label(), t.label()
	build.XORL(t.lane.As32(), t.lane.As32())
	build.JMP(operand.LabelRef(start))
	build.Label(next)
	for t.first = 0; 4*t.first < step; t.first += t.groups {
		for i, result := range p.results() {
			t.store(resultFields[i], t.loaded(result), givesMask)
		}
	}
	build.ADDQ(operand.U8(step), t.lane)
	build.CMPQ(t.lane, t.n)
	build.JL(operand.LabelRef(next))
	loads := t.setUp
	return func() {
		build.Label(start)
		for _, load := range loads {
			load()
		}
		build.JMP(operand.LabelRef(next))
	}
}

func (t *avx2) store(field int, v vector, isMask bool) {
	switch {
	case !isMask:
		for i, to := range t.column(field) {
			build.VMOVUPD(v.group(i), to)
		}
	case t.groups == 4:
		build.MOVW(laneBits(v).As16(), t.maskAt(t.pointer(field), t.first/2))
	default:
		build.MOVB(laneBits(v).As8(), t.maskAt(t.pointer(field), t.first/2))
	}
}

// pointer returns the address of the column or table in a field of the Operands.
func (t *avx2) pointer(field int) reg.GPVirtual {
	if t.pointers[field] == nil {
		p := build.GP64()
		t.pointers[field], t.setUp = p, append(t.setUp, func() {
			build.MOVQ(operand.Mem{Base: t.operands, Disp: field}, p)
			if field != tableField {
				build.MOVQ(operand.Mem{Base: p}, p)
			}
		})
	}
	return t.pointers[field]
}

func (t *avx2) column(field int) (v vector) {
	for i := range t.groups {
		v = append(v, operand.Mem{Base: t.pointer(field), Index: t.lane, Scale: 8, Disp: 32 * (t.first + i)})
	}
	return v
}

func (t *avx2) scalar(field int) vector {
	return t.broadcast(field, operand.Mem{Base: t.pointer(field)})
}

func (t *avx2) parameter(i int) vector {
	field := parametersField + 8*i
	return t.broadcast(field, operand.Mem{Base: t.operands, Disp: field})
}

func (t *avx2) broadcast(field int, from operand.Mem) vector {
	if t.scalars[field] == nil {
		y := build.YMM()
		t.scalars[field], t.setUp = vector{y}, append(t.setUp, func() { build.VBROADCASTSD(from, y) })
	}
	return t.scalars[field]
}

func (t *avx2) constant(low, high uint64) vector { return t.words([4]uint64{low, high, low, high}) }

func (t *avx2) words(w [4]uint64) vector {
	if t.held[w] != nil {
		return t.held[w]
	}
	if _, ok := t.pool[w]; !ok {
		t.pool[w] = build.GLOBL(fmt.Sprint("constant", len(t.pool)), attr.RODATA|attr.NOPTR)
		for i, word := range w {
			build.DATA(8*i, operand.U64(word))
		}
	}
	if len(t.held) >= t.spare {
		return vector{t.pool[w]}
	}
	y := build.YMM()
	t.held[w], t.setUp = vector{y}, append(t.setUp, func() { build.VMOVUPD(t.pool[w], y) })
	return t.held[w]
}

// maskAt returns the address of the byte of a mask that the current lane is in.
func (t *avx2) maskAt(base reg.Register, offset int) operand.Mem {
	index := build.GP64()
	build.MOVQ(t.lane, index)
	build.SHRQ(operand.U8(3), index)
	return operand.Mem{Base: base, Index: index, Scale: 1, Disp: offset}
}

// mask moves each lane's bit to the top of that lane, which is all that blend reads.
func (t *avx2) mask(field int) (v vector) {
	if t.first == 0 {
		all := build.YMM()
		build.VPBROADCASTD(t.maskAt(t.pointer(field), 0), all)
		t.masks[field] = vector{all}
	}
	for i := range t.groups {
		top := uint64(63 - 4*(t.first+i))
		v = append(v, t.binary(doShiftLeftBy, t.masks[field], t.words([4]uint64{top, top - 1, top - 2, top - 3}))...)
	}
	return v
}

func (t *avx2) leave(mask vector) {
	skip := t.label()
	t.skipUnlessAny(mask, skip)
	for i := range mask {
		// A product moves the four bits to their place in a word: a shift would need the register CL.
		bits, word, place := topBits(mask[i]), build.GP64(), build.GP64()
		build.LEAQ(operand.Mem{Base: t.lane, Disp: 4 * (t.first + i)}, word)
		build.XORL(place.As32(), place.As32())
		build.BTSQ(word, place)
		build.IMULQ(bits.As64(), place)
		build.SHRQ(operand.U8(6), word)
		build.ORQ(place, operand.Mem{Base: t.operands, Index: word, Scale: 8, Disp: redoField})
	}
	build.Label(skip)
}

func (t *avx2) skipUnlessAny(mask vector, label string) {
	all := mask[:1]
	for i := 1; i < len(mask); i++ {
		all = or(all, mask[i:i+1])
	}
	build.VTESTPD(all[0], all[0])
	build.JZ(operand.LabelRef(label))
}

func (t *avx2) either(mask vector, rare, usual func() vector) vector {
	otherwise, end := t.label(), t.label()
	t.skipUnlessAny(mask, otherwise)
	first := rare()
	result := each(func(i int, dst operand.Op) { build.VMOVAPD(first[i], dst) }, first)
	build.JMP(operand.LabelRef(end))
	build.Label(otherwise)
	for i, group := range usual() {
		build.VMOVAPD(group, result[i])
	}
	build.Label(end)
	return result
}

func (t *avx2) label() string {
	t.labels++
	return fmt.Sprint("label", t.labels)
}
