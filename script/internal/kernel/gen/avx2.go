//go:build generate

package main

import (
	"bytes"
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// redoOffset is that of the field redo in kernel.Operands.
const redoOffset = 8 * 7

func writeDeclarations(w *bytes.Buffer, list []*shape) {
	w.WriteString("//go:build !purego\n\npackage kernel\n\n// avx2Kernels is in the order of portableKernels.\n")
	w.WriteString("func avx2Kernels() []Func {\nreturn []Func{\n")
	for _, s := range list {
		fmt.Fprintf(w, "avx%s,\n", s.name())
	}
	w.WriteString("}\n}\n\n//go:noescape\nfunc avxGather" + gatherSignature + "\n")
	w.WriteString("\n//go:noescape\nfunc avxFill" + fillSignature + "\n")
	w.WriteString("\n//go:noescape\nfunc avxLattice(n int, o *Operands)\n")
	for _, s := range list {
		fmt.Fprintf(w, "\n//go:noescape\nfunc avx%s(n int, o *Operands)\n", s.name())
	}
}

func writeAssembly(list []*shape) {
	build.ConstraintExpr("!purego")
	writeGather()
	writeFill()
	writeLattice()
	for _, s := range list {
		build.TEXT("avx"+s.name(), attr.NOSPLIT, "func(n int, o *struct{})")
		build.Doc(s.text)
		newLoop(s).write()
	}
}

// A loop writes the assembly of one kernel.
type loop struct {
	*shape
	n, lane, out reg.GPVirtual
	base         reg.GPVirtual // of the Operands
	columns      map[string]reg.GPVirtual
	scalars      map[string]vector

	first, groups int               // the groups of four lanes that are being written, counted from lane
	done          map[string]vector // the terms that have been worked out for them
	labels        int
}

func newLoop(s *shape) *loop {
	l := &loop{shape: s, n: build.GP64(), lane: build.GP64(), base: build.GP64(),
		columns: map[string]reg.GPVirtual{}, scalars: map[string]vector{}}
	build.Load(build.Param("n"), l.n)
	build.Load(build.Param("o"), l.base)
	pointer := func(field int) reg.GPVirtual {
		p := build.GP64()
		build.MOVQ(operand.Mem{Base: l.base, Disp: 8 * field}, p)
		build.MOVQ(operand.Mem{Base: p}, p)
		return p
	}
	l.out = pointer(0)
	for slot, name := range s.operands {
		if p := pointer(1 + slot); s.scalar[name] {
			l.scalars[name] = vector{build.YMM()}
			build.VBROADCASTSD(operand.Mem{Base: p}, l.scalars[name][0])
		} else {
			l.columns[name] = p
		}
	}
	return l
}

func (l *loop) write() {
	passes := []pass{{groups: 2, value: func(l *loop) vector { return l.value(l.root) }}}
	if code := l.root.code(); elementary(code) != nil {
		passes = elementary(code)
	} else if code.GivesCond() && len(l.operands) < 4 {
		passes[0].groups = 4
	}
	for _, p := range passes {
		l.writePass(p)
	}
	build.VZEROUPPER()
	build.RET()
}

// A pass is a loop over the column. It works on as many groups at once as the sixteen registers allow.
type pass struct {
	groups int
	long   bool // it needs no unrolling
	spare  int  // registers for constants, if it is long
	value  func(*loop) vector
}

func (l *loop) writePass(p pass) {
	step := stride
	l.groups, held, spare = p.groups, nil, 8-len(l.scalars)
	if p.long {
		step, spare = max(8, 4*p.groups), p.spare
	}
	// The constants are known only once the loop is written, so the code that loads them comes after it.
	setUp, next, done := l.label(), l.label(), l.label()
	build.XORL(l.lane.As32(), l.lane.As32())
	build.JMP(operand.LabelRef(setUp))
	build.Label(next)
	for l.first = 0; 4*l.first < step; l.first += l.groups {
		l.done = map[string]vector{}
		result := loaded(p.value(l))
		if !l.root.code().GivesCond() {
			for i, to := range l.column(l.out) {
				build.VMOVUPD(result.group(i), to)
			}
		} else if set := topBits(result).(reg.GPVirtual); l.groups == 4 {
			build.MOVW(set.As16(), l.maskAt(l.out, 0))
		} else {
			build.MOVB(set.As8(), l.maskAt(l.out, l.first/2))
		}
	}
	build.ADDQ(operand.U8(step), l.lane)
	build.CMPQ(l.lane, l.n)
	build.JL(operand.LabelRef(next))
	build.JMP(operand.LabelRef(done))
	build.Label(setUp)
	for _, c := range held {
		build.VMOVUPD(inMemory(c.words)[0], c.register[0])
	}
	build.JMP(operand.LabelRef(next))
	build.Label(done)
}

// operand returns one of an elementary function's.
func (l *loop) operand(i int) vector { return l.value(l.root.args[i]) }

func (l *loop) column(base reg.Register) (v vector) {
	for i := range l.groups {
		v = append(v, operand.Mem{Base: base, Index: l.lane, Scale: 8, Disp: 32 * (l.first + i)})
	}
	return v
}

// maskAt returns the address of the byte of a mask that the current lane is in.
func (l *loop) maskAt(base reg.Register, offset int) operand.Mem {
	index := build.GP64()
	build.MOVQ(l.lane, index)
	build.SHRQ(operand.U8(3), index)
	return operand.Mem{Base: base, Index: index, Scale: 1, Disp: offset}
}

// spread moves each lane's bit of a mask to the top of that lane.
func (l *loop) spread(base reg.Register) (v vector) {
	all := build.YMM()
	build.VPBROADCASTD(l.maskAt(base, 0), all)
	for i := range l.groups {
		top := uint64(63 - 4*(l.first+i))
		v = append(v, binary(build.VPSLLVQ, vector{all}, words([4]uint64{top, top - 1, top - 2, top - 3}))...)
	}
	return v
}

// leave marks lanes that Go must work out again.
func (l *loop) leave(mask vector) {
	bits, skip := topBits(mask).(reg.GPVirtual), l.label()
	build.TESTL(bits, bits)
	build.JZ(operand.LabelRef(skip))
	if l.first > 0 {
		build.SHLL(operand.U8(4*l.first), bits)
	}
	build.ORW(bits.As16(), l.maskAt(l.base, redoOffset))
	build.Label(skip)
}

// either writes two ways to one result: rare if mask is set in any lane, and usual if not.
func (l *loop) either(mask vector, rare, usual func() vector) vector {
	any, otherwise, end := mask[:1], l.label(), l.label()
	for i := 1; i < len(mask); i++ {
		any = or(any, mask[i:i+1])
	}
	build.VTESTPD(any[0], any[0])
	build.JZ(operand.LabelRef(otherwise))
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

func (l *loop) label() string {
	l.labels++
	return fmt.Sprint("label", l.labels)
}

func (l *loop) value(t *term) vector {
	if v, ok := t.literal(); ok {
		return number(v)
	}
	switch {
	case isMask(t.name):
		return l.spread(l.columns[t.name])
	case l.scalars[t.name] != nil:
		return l.scalars[t.name]
	case t.args == nil:
		return l.column(l.columns[t.name])
	}
	if l.done[t.String()] == nil {
		var in [3]vector
		for i, arg := range t.args {
			in[i] = l.value(arg)
		}
		l.done[t.String()] = l.operation(t.code(), in[0], in[1], in[2])
	}
	return l.done[t.String()]
}

func (l *loop) operation(code op.Code, a, b, c vector) vector {
	switch code {
	case op.Add:
		return add(a, b)
	case op.Sub:
		return sub(a, b)
	case op.Mul:
		return mul(a, b)
	case op.Div:
		return div(a, b)
	case op.Min:
		return lesser(a, b)
	case op.Max:
		return greater(a, b)
	case op.BitAnd:
		return fromBit(and(toBit(a), toBit(b)))
	case op.BitOr:
		return fromBit(or(toBit(a), toBit(b)))
	case op.BitXor:
		return fromBit(xor(toBit(a), toBit(b)))
	case op.ShiftLeft:
		return fromBit(binary(build.VPSLLVQ, toBit(a), and(toBit(b), integer(31))))
	case op.ShiftRight:
		return fromBit(binary(build.VPSRLVQ, and(toBit(a), integer(lowHalf)), and(toBit(b), integer(31))))
	case op.Neg:
		return xor(a, sign())
	case op.Abs:
		return abs(a)
	case op.Floor:
		return round(a, roundDown)
	case op.Ceil:
		return round(a, roundUp)
	case op.Sqrt:
		return each(func(i int, dst operand.Op) { build.VSQRTPD(a[i], dst) }, a)
	case op.Slot:
		const shift = roundShift + op.SlotBias
		a = loaded(a)
		slot := and(add(a, number(shift)), integer(lowHalf))
		return blend(compare(sub(or(slot, number(roundShift)), number(shift)), equal, a),
			or(slot, integer(op.SlotTag<<48)), a)
	case op.Copy:
		return a
	case op.Less:
		return compare(a, less, b)
	case op.LessEq:
		return compare(a, lessEq, b)
	case op.Equal:
		return compare(a, equal, b)
	case op.Same:
		return commuting(build.VPCMPEQQ, a, b)
	case op.Boxed:
		return commuting(build.VPCMPEQW, a, integer(op.BoxTag<<48))
	case op.Select:
		return blend(a, b, c)
	}
	panic("no assembly for an operation")
}

const lowHalf = 1<<32 - 1

// toBit leaves op.ToBit in the low half of each lane.
func toBit(x vector) vector {
	shifted := add(x, number(roundShift))
	return and(shifted, compare(shifted, equal, shifted))
}

// fromBit is op.FromBit of the low half of each lane.
func fromBit(bits vector) vector {
	const shift = roundShift + 1<<31
	return sub(xor(and(bits, integer(lowHalf)), number(shift)), number(shift))
}
