//go:build generate

package main

import (
	"bytes"
	"fmt"

	"github.com/lumen-lights/lumen/script/internal/op"
)

func writeDeclarations(w *bytes.Buffer, list []*shape) {
	w.WriteString("//go:build (amd64 || arm64) && !purego\n\npackage kernel\n\n")
	w.WriteString("// vectorKernels is in the order of portableKernels.\n")
	w.WriteString("func vectorKernels() []Func {\nreturn []Func{\n")
	for _, s := range list {
		fmt.Fprintf(w, "%s,\n", s.routine().name)
	}
	w.WriteString("}\n}\n")
	for _, r := range routines(list) {
		fmt.Fprintf(w, "\n//go:noescape\nfunc %s(n int, o *Operands)\n", r.name)
	}
}

func routines(list []*shape) []routine {
	all := append(noiseRoutines(), colorRoutines()...)
	for _, s := range list {
		all = append(all, s.routine())
	}
	return all
}

func (s *shape) routine() routine {
	code := s.root.code()
	value := func(t *term) vector { return s.value(t, map[string]vector{}) }
	r := routine{name: "vector" + s.name(), doc: s.text, givesMask: code.GivesCond()}
	r.passes = elementary(code, func(i int) vector { return value(s.root.args[i]) })
	if r.passes == nil {
		r.passes = []pass{{value: func() vector { return value(s.root) }, groups: 2, spare: 8}}
	}
	for _, name := range s.operands {
		if s.scalar[name] {
			r.passes[0].spare--
		}
	}
	if r.givesMask && len(s.operands) < 4 {
		r.passes[0].groups = 4
	}
	if code == op.Slot { // a long chain of dependent instructions
		r.passes[0].groups, r.passes[0].spare = 4, r.passes[0].spare-5
	}
	return r
}

// value works out a term, unless it is among those that are done.
func (s *shape) value(t *term, done map[string]vector) vector {
	if done[t.String()] == nil {
		done[t.String()] = s.newValue(t, done)
	}
	return done[t.String()]
}

func (s *shape) newValue(t *term, done map[string]vector) vector {
	if v, ok := t.literal(); ok {
		return number(v)
	}
	switch {
	case isMask(t.name):
		return cpu.mask(inField(s.slot(t)))
	case s.scalar[t.name]:
		return cpu.scalar(inField(s.slot(t)))
	case t.args == nil && s.reads(t) > 1:
		return loaded(input(s.slot(t)))
	case t.args == nil:
		return input(s.slot(t))
	}
	var in [3]vector
	for i, arg := range t.args {
		in[i] = s.value(arg, done)
	}
	if _, isLiteral := t.args[0].literal(); isLiteral && t.code() == op.Max && t.args[1].args != nil {
		return atLeast(in[0], in[1])
	}
	if t.code() == op.Min && t.args[0].isAtLeastLiteral() && t.args[1].name == "1" {
		return atMost(in[1], in[0]) // the two differ only for NaN
	}
	return operation(t.code(), in[0], in[1], in[2])
}

// reads counts the uses of an operand, but for those in a repeat of the same operation.
func (s *shape) reads(operand *term) (count int) {
	seen := map[string]bool{}
	s.root.walk(func(t *term) {
		for _, arg := range t.args {
			if arg.name == operand.name && !seen[t.String()] {
				count++
			}
		}
		seen[t.String()] = true
	})
	return count
}

// isAtLeastLiteral tells whether t is the Max of a literal and something, and so is never NaN.
func (t *term) isAtLeastLiteral() bool {
	if t.code() != op.Max {
		return false
	}
	_, isLiteral := t.args[0].literal()
	return isLiteral
}

func operation(code op.Code, a, b, c vector) vector {
	if f, ok := map[op.Code]func(a, b vector) vector{
		op.Add: add, op.Sub: sub, op.Mul: mul, op.Div: div, op.Min: lesser, op.Max: greater,
		op.Less: less, op.LessEq: lessEq, op.Equal: equal, op.Same: same,
	}[code]; ok {
		return f(a, b)
	}
	if f, ok := map[op.Code]func(vector) vector{
		op.Abs: abs, op.Floor: floor, op.Ceil: ceil, op.Sqrt: sqrt, op.Slot: toSlot,
	}[code]; ok {
		return f(a)
	}
	switch code {
	case op.BitAnd:
		return fromBit(and(toBit(a), toBit(b)))
	case op.BitOr:
		return fromBit(or(toBit(a), toBit(b)))
	case op.BitXor:
		return fromBit(xor(toBit(a), toBit(b)))
	case op.ShiftLeft:
		return fromBit(shiftLeftBy(toBit(a), and(toBit(b), integer(31))))
	case op.ShiftRight:
		return fromBit(shiftRightBy(and(toBit(a), integer(lowHalf)), and(toBit(b), integer(31))))
	case op.Neg:
		return xor(a, sign())
	case op.Copy:
		return a
	case op.Boxed:
		return same(shiftRight(a, 48), integer(op.BoxTag))
	case op.Select:
		return blend(a, b, c)
	}
	panic("no assembly for an operation")
}

func toSlot(x vector) vector {
	const shift = roundShift + op.SlotBias
	x = loaded(x)
	slot := and(add(x, number(shift)), integer(lowHalf))
	fits := equal(sub(or(slot, number(roundShift)), number(shift)), x)
	return blend(fits, or(slot, integer(op.SlotTag<<48)), x)
}

// toBit leaves op.ToBit in the low half of each lane.
func toBit(x vector) vector {
	shifted := add(x, number(roundShift))
	return and(shifted, equal(shifted, shifted))
}

// fromBit is op.FromBit of the low half of each lane.
func fromBit(bits vector) vector {
	const shift = roundShift + 1<<31
	return sub(xor(and(bits, integer(lowHalf)), number(shift)), number(shift))
}
