//go:build generate

package main

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/internal/base/neon"
)

// arm64 is the target for NEON. A group is two lanes.
type arm64 struct {
	file neon.File
	f    *neon.Func

	groups    int
	operands  *neon.Reg
	remaining *neon.Reg            // lanes, from the current ones on
	fixed     map[string]*neon.Reg // what is loaded before the loop
}

// write works on as many groups at once as the registers allow. Four make a byte of a mask.
func (t *arm64) write(r routine) {
	for t.groups = 4; t.groups > 0; t.groups /= 2 {
		if t.file.Add(r.name, 16, func(f *neon.Func) { t.writePasses(f, r) }) {
			return
		}
		if r.givesMask {
			break
		}
	}
	log.Fatal(r.name, " needs too many registers")
}

func (t *arm64) writePasses(f *neon.Func, r routine) {
	t.f, t.operands = f, f.Argument("o", 8)
	for _, p := range r.passes {
		t.remaining, t.fixed = f.Argument("n", 0), map[string]*neon.Reg{}
		f.Loop(t.remaining, 2*t.groups, func() {
			for i, result := range p.results() {
				if r.givesMask {
					f.StoreNextByte(t.cursor(outField), t.laneBits(result))
				} else {
					f.StoreNext(t.cursor(resultFields[i]), t.registers(result)...)
				}
			}
		})
	}
}

func register(v vector, group int) *neon.Reg { return v.group(group).(*neon.Reg) }

func (t *arm64) registers(v vector) (regs []*neon.Reg) {
	for group := range t.groups {
		regs = append(regs, register(v, group))
	}
	return regs
}

// laneBits returns a bit for each lane of a mask, in the first byte of a vector.
func (t *arm64) laneBits(mask vector) *neon.Reg {
	groups := t.registers(mask)
	pair := func(i int) *neon.Reg { return t.f.Op("uzp1.4s", groups[i%t.groups], groups[(i+1)%t.groups]) }
	var weights [2]uint64
	for lane := range 2 * t.groups {
		weights[lane/4] |= 1 << lane << (lane % 4 * 16)
	}
	narrow := t.f.Op("uzp1.8h", pair(0), pair(2))
	return t.f.Op("addv", t.f.Op("and.16b", narrow, t.f.Constant(weights[0], weights[1])))
}

func (t *arm64) pointer(field int) *neon.Reg { return t.f.Field(t.f.Field(t.operands, field), 0) }

// cursor returns an address that starts at the column or mask of a field, for one load or store to move along.
func (t *arm64) cursor(field int) *neon.Reg {
	return t.f.BeforeLoop(func() *neon.Reg { return t.pointer(field) })
}

func (t *arm64) once(name string, load func() *neon.Reg) *neon.Reg {
	if t.fixed[name] == nil {
		t.fixed[name] = t.f.BeforeLoop(load)
	}
	return t.fixed[name]
}

func (t *arm64) column(field int) (v vector) {
	for _, r := range t.f.LoadNext(t.cursor(field), t.groups) {
		v = append(v, r)
	}
	return v
}

func (t *arm64) mask(field int) (v vector) {
	if t.groups != 4 {
		log.Fatal("a kernel that reads a mask needs too many registers")
	}
	all := t.f.LoadNextByte(t.cursor(field))
	for group := range t.groups {
		v = append(v, t.f.Op("cmtst.2d", all, t.f.Constant(1<<(2*group), 2<<(2*group))))
	}
	return v
}

func (t *arm64) scalar(field int) vector {
	load := func() *neon.Reg { return t.f.Broadcast("D2", t.pointer(field), 0) }
	return vector{t.once(fmt.Sprint("scalar ", field), load)}
}

func (t *arm64) parameter(i int) vector {
	load := func() *neon.Reg { return t.f.Broadcast("D2", t.operands, parametersField+8*i) }
	return vector{t.once(fmt.Sprint("parameter ", i), load)}
}

func (t *arm64) constant(low, high uint64) vector { return vector{t.f.Constant(low, high)} }
func (t *arm64) loaded(v vector) vector           { return v }
func (t *arm64) spilled(v vector) vector          { return v }

func (t *arm64) op(name string, operands ...vector) (v vector) {
	for group := range groupsOf(operands...) {
		var regs []*neon.Reg
		for _, operand := range operands {
			regs = append(regs, register(operand, group))
		}
		v = append(v, t.f.Op(name, regs...))
	}
	return v
}

func (t *arm64) unary(p primitive, a vector) vector {
	return t.op(map[primitive]string{
		doAbs: "fabs.2d", doFloor: "frintm.2d", doCeil: "frintp.2d", doSqrt: "fsqrt.2d", doNegative: "cmlt",
	}[p], a)
}

func (t *arm64) binary(p primitive, a, b vector) vector {
	switch p {
	case doLesser:
		return blend(less(b, a), b, a)
	case doGreater:
		return blend(less(a, b), b, a)
	case doLess:
		return t.op("fcmgt.2d", b, a)
	case doLessEq:
		return t.op("fcmge.2d", b, a)
	case doNotLess:
		return t.op("mvn.16b", less(a, b))
	case doUnless:
		return t.op("bic.16b", b, a)
	case doShiftRightBy:
		return shiftLeftBy(a, t.op("neg.2d", b))
	}
	return t.op(map[primitive]string{
		doAdd: "fadd.2d", doSub: "fsub.2d", doMul: "fmul.2d", doDiv: "fdiv.2d", doAtMost: "fminnm.2d",
		doAtLeast: "fmaxnm.2d", doEqual: "fcmeq.2d", doSame: "cmeq.2d", doAnd: "and.16b", doOr: "orr.16b",
		doXor: "eor.16b", doAddInts: "add.2d", doSubInts: "sub.2d", doMulHalves: "mul.4s", doShiftLeftBy: "ushl.2d",
		doPickBytes: "tbl",
	}[p], a, b)
}

func (t *arm64) shift(a vector, partBits, count int) (v vector) {
	for group := range a {
		v = append(v, t.f.Shift(map[int]string{32: "S4", 64: "D2"}[partBits], register(a, group), count))
	}
	return v
}

// mulInts adds up the products of halves, since NEON has no wider one.
func (t *arm64) mulInts(a vector, factor uint64) (v vector) {
	cross := shiftLeft(t.op("uaddlp", mulHalves(a, integer(factor>>32|factor<<32))), 32)
	low, lowFactor := t.op("xtn", a), register(integer(factor&lowHalf|factor<<32), 0)
	for group := range a {
		v = append(v, t.f.Update("umlal", register(cross, group), register(low, group), lowFactor))
	}
	return v
}

func (t *arm64) blend(mask, yes, no vector) (v vector) {
	for group := range groupsOf(mask, yes, no) {
		v = append(v, t.f.Update("bsl.16b", register(mask, group), register(yes, group), register(no, group)))
	}
	return v
}

// table returns an address within Operands.table.
func (t *arm64) table(offset int) *neon.Reg {
	return t.once(fmt.Sprint("table ", offset), func() *neon.Reg {
		return t.f.General(fmt.Sprintf("ADD $%d, R%%d, R%%d", offset), t.f.Field(t.operands, tableField))
	})
}

func (t *arm64) rows(start int, offsets vector, words int) []vector {
	out := make([]vector, words)
	for group := range offsets {
		first, second := t.f.Lane(register(offsets, group), "D[0]"), t.f.Lane(register(offsets, group), "D[1]")
		for word := 0; word < words; word += 2 {
			table := t.table(start + 8*word)
			a, b := t.f.LoadIndexed(table, first), t.f.LoadIndexed(table, second)
			out[word] = append(out[word], t.f.Op("zip1.2d", a, b))
			out[word+1] = append(out[word+1], t.f.Op("zip2.2d", a, b))
		}
	}
	return out
}

func (t *arm64) leave(mask vector) {
	f, skip := t.f, t.f.Label()
	f.SkipUnlessAny(skip, t.registers(mask)[:len(mask)]...)
	lane := f.General("SUB R%d, R%d, R%d", t.remaining, f.Argument("n", 0))
	bits := f.General("LSL R%d, R%d, R%d", lane, f.Lane(t.laneBits(mask), "D[0]")) // the count is taken modulo 64
	word := f.General("ADD R%d<<3, R%d, R%d", f.General("LSR $6, R%d, R%d", lane), t.operands)
	merged := f.General("ORR R%d, R%d, R%d", bits, f.Field(word, redoField))
	f.Plain(fmt.Sprintf("MOVD R%%d, %d(R%%d)", redoField), merged, word)
	f.Plain(skip + ":")
}

func (t *arm64) either(mask vector, rare, usual func() vector) (result vector) {
	otherwise, end := t.f.Label(), t.f.Label()
	t.f.SkipUnlessAny(otherwise, t.registers(mask)[:len(mask)]...)
	for _, r := range t.registers(rare()) {
		result = append(result, t.f.Move(new(neon.Reg), r))
	}
	t.f.Plain("B " + end)
	t.f.Plain(otherwise + ":")
	for group, r := range t.registers(usual()) {
		t.f.Move(register(result, group), r)
	}
	t.f.Plain(end + ":")
	return result
}
