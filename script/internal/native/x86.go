package native

import "encoding/binary"

// x86 assembles for amd64 with SSE4.1. It leaves rsp and rbp alone.
type x86 struct{ listing }

const (
	rax, rcx            = 0, 1 // scratch, as are the next two
	xmmScratch, xmmMore = 15, 14
	x86Fuel, x86Frame   = 14, 15
)

func (*x86) registers() registerSet {
	return registerSet{
		ints:   []int64{2, 3, 6, 7, 8, 9, 10, 11, 12, 13},
		floats: []int64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13},
		frame:  x86Frame, spareInt: rcx, spareFloat: xmmMore,
	}
}

// An x86Code is an instruction's prefix and opcode, and whether it works on 64-bit integers.
type x86Code struct {
	prefix byte
	wide   bool
	opcode string
}

func integer(opcode string) x86Code { return x86Code{0, true, opcode} }
func scalar(opcode string) x86Code  { return x86Code{0xf2, false, "\x0f" + opcode} }
func packed(opcode string) x86Code  { return x86Code{0x66, false, "\x0f" + opcode} }

// An x86Operand is a register, base + 8*index + offset, or a constant in the pool.
type x86Operand struct {
	direct, indexed bool
	base, index     int64
	offset          int64
	pooled          label
}

func direct(register int64) x86Operand { return x86Operand{direct: true, base: register} }

func (x *x86) operand(p place) x86Operand {
	switch p.kind {
	case inRegister:
		return direct(p.n)
	case inFrame:
		return x86Operand{base: x86Frame, offset: 8 * p.n}
	}
	return x86Operand{pooled: x.constant(p.n)}
}

func fits8(n int64) bool  { return n == int64(int8(n)) }
func fits32(n int64) bool { return n == int64(int32(n)) }

func isImmediate(p place) bool { return p.kind == isConstant && !p.float && fits32(p.n) }

func bytes32(n int64) []byte { return binary.LittleEndian.AppendUint32(nil, uint32(n)) }

func (x *x86) write(code x86Code, reg int64, rm x86Operand, immediate ...byte) {
	if code.prefix != 0 {
		x.bytes = append(x.bytes, code.prefix)
	}
	rex := byte(reg>>3<<2 | rm.index>>3<<1 | rm.base>>3)
	if code.wide {
		rex |= 8
	}
	if rex != 0 {
		x.bytes = append(x.bytes, 0x40|rex)
	}
	x.bytes = append(x.bytes, code.opcode...)
	field := byte(reg & 7 << 3)
	switch {
	case rm.direct:
		x.bytes = append(x.bytes, 0xc0|field|byte(rm.base&7))
	case rm.pooled != 0:
		x.bytes = append(x.bytes, field|5)
		x.relative(rm.pooled, len(immediate))
	default:
		x.memory(field, rm)
	}
	x.bytes = append(x.bytes, immediate...)
}

func (x *x86) memory(field byte, rm x86Operand) {
	mode := byte(0x80)
	if fits8(rm.offset) {
		mode = 0x40
	}
	switch base := byte(rm.base & 7); {
	case rm.indexed:
		x.bytes = append(x.bytes, mode|field|4, 0xc0|byte(rm.index&7<<3)|base)
	case base == 4:
		x.bytes = append(x.bytes, mode|field|4, 0x24)
	default:
		x.bytes = append(x.bytes, mode|field|base)
	}
	if mode == 0x40 {
		x.bytes = append(x.bytes, byte(rm.offset))
	} else {
		x.bytes = binary.LittleEndian.AppendUint32(x.bytes, uint32(rm.offset))
	}
}

func (x *x86) relative(to label, following int) {
	x.patches = append(x.patches, patch{len(x.bytes), len(x.bytes) + 4 + following, to})
	x.bytes = append(x.bytes, 0, 0, 0, 0)
}

// withImmediate writes add (0), or (1), and (4), sub (5), xor (6) or cmp (7).
func (x *x86) withImmediate(which int64, rm x86Operand, n int64) {
	if fits8(n) {
		x.write(integer("\x83"), which, rm, byte(n))
	} else {
		x.write(integer("\x81"), which, rm, bytes32(n)...)
	}
}

func (x *x86) move(dst, src place) {
	switch {
	case dst == src:
	case dst.kind == inFrame:
		x.storeAt(x.operand(dst), src, rax)
	case dst.float && src.kind == inRegister:
		x.write(x86Code{opcode: "\x0f\x28"}, dst.n, direct(src.n))
	case dst.float:
		x.write(scalar("\x10"), dst.n, x.operand(src))
	case isImmediate(src):
		x.write(integer("\xc7"), 0, direct(dst.n), bytes32(src.n)...)
	default:
		x.write(integer("\x8b"), dst.n, x.operand(src))
	}
}

func (x *x86) storeAt(at x86Operand, v place, scratch int64) {
	switch {
	case v.kind == inRegister && v.float:
		x.write(scalar("\x11"), v.n, at)
	case v.kind == isConstant && fits32(v.n):
		x.write(integer("\xc7"), 0, at, bytes32(v.n)...)
	default:
		v.float = false
		x.write(integer("\x89"), x.register(v, scratch), at)
	}
}

// register returns the register that p is in, or loads it into scratch.
func (x *x86) register(p place, scratch int64) int64 {
	if p.kind == inRegister {
		return p.n
	}
	x.move(place{inRegister, p.float, scratch}, p)
	return scratch
}

// working returns the register in which to make a result.
func (*x86) working(dst place) place {
	switch {
	case dst.kind == inRegister:
		return dst
	case dst.float:
		return place{inRegister, true, xmmScratch}
	}
	return place{inRegister, false, rax}
}

// address leaves rcx free.
func (x *x86) address(base, index place, offset int64) x86Operand {
	at := x86Operand{base: x.register(base, rax), offset: offset}
	if index.kind == nowhere {
		return at
	}
	at.indexed, at.index = true, x.register(index, rcx)
	if at.index == rcx {
		x.write(integer("\x8d"), rax, at)
		return x86Operand{base: rax}
	}
	return at
}

func (x *x86) load(dst, base, index place, offset int64) {
	code, result := integer("\x8b"), x.working(dst)
	if dst.float {
		code = scalar("\x10")
	}
	x.write(code, result.n, x.address(base, index, offset))
	x.move(dst, result)
}

func (x *x86) store(base, index place, offset int64, v place) {
	x.storeAt(x.address(base, index, offset), v, rcx)
}

func (x *x86) operate(op Op, dst, a, b place) {
	if dst == b && op.commutes() {
		a, b = b, a
	}
	result := x.working(dst)
	if result == b && a != b {
		result = x.working(place{float: dst.float})
	}
	switch {
	case b.kind == nowhere:
		x.unary(op, result.n, a)
	case dst.float:
		x.move(result, a)
		x.floating(op, result.n, b)
	case op == Add && a.kind == inRegister && isImmediate(b):
		x.write(integer("\x8d"), result.n, x86Operand{base: a.n, offset: b.n})
	default:
		x.move(result, a)
		x.integral(op, result.n, b)
	}
	x.move(dst, result)
}

func (x *x86) unary(op Op, result int64, a place) {
	switch op {
	case ToInt:
		x.write(x86Code{0xf2, true, "\x0f\x2c"}, result, x.operand(a))
	case ToFloat:
		x.write(packed("\x57"), result, direct(result)) // or it would wait for the register's old value
		x.write(x86Code{0xf2, true, "\x0f\x2a"}, result, x.operand(a))
	case Bits:
		if a.kind == inRegister {
			x.write(x86Code{0x66, true, "\x0f\x7e"}, a.n, direct(result))
		} else {
			x.write(integer("\x8b"), result, x.operand(a))
		}
	case FromBits:
		x.write(x86Code{0x66, true, "\x0f\x6e"}, result, x.operand(a))
	case Sqrt:
		x.move(place{inRegister, true, result}, a)
		x.write(scalar("\x51"), result, direct(result))
	default:
		x.move(place{inRegister, true, result}, a)
		x.write(packed("\x3a\x0b"), result, direct(result), 9+byte(op-Floor))
	}
}

func (x *x86) floating(op Op, result int64, b place) {
	const opcodes = "\x58\x5c\x59\x5e\x5d\x5f\x54\x56\x57\x55" // from FAdd to FAndNot
	switch i := op - FAdd; {
	case op <= FMax:
		x.write(scalar(opcodes[i:i+1]), result, x.operand(b))
	case op <= FAndNot:
		if b.kind == inFrame { // these read 16 aligned bytes, as the pool has them
			b = place{inRegister, true, x.register(b, xmmMore)}
		}
		x.write(packed(opcodes[i:i+1]), result, x.operand(b))
	default:
		x.write(scalar("\xc2"), result, x.operand(b), [...]byte{1, 2, 0}[op-LessMask])
	}
}

func (x *x86) integral(op Op, result int64, b place) {
	which := [...]int64{Add: 0, Sub: 5, And: 4, Or: 1, Xor: 6, ShiftLeft: 4, ShiftRight: 5, ShiftRightSigned: 7}[op]
	switch {
	case op == Mul:
		x.write(integer("\x0f\xaf"), result, x.operand(b))
	case op >= ShiftLeft && b.kind == isConstant:
		x.write(integer("\xc1"), which, direct(result), byte(b.n))
	case op >= ShiftLeft:
		x.move(place{inRegister, false, rcx}, b)
		x.write(integer("\xd3"), which, direct(result))
	case isImmediate(b):
		x.withImmediate(which, direct(result), b.n)
	default:
		x.write(integer(string([]byte{byte(which<<3 | 3)})), result, x.operand(b))
	}
}

// The conditions of a jump.
const (
	x86Below, x86AboveEq, x86Equal, x86NotEqual, x86BelowEq, x86Above = 2, 3, 4, 5, 6, 7
	x86Negative, x86Unordered                                         = 8, 10
	x86Less, x86GreaterEq, x86LessEq, x86Greater                      = 12, 13, 14, 15
)

func (x *x86) jump(to label) {
	x.bytes = append(x.bytes, 0xe9)
	x.relative(to, 0)
}

func (x *x86) jumpOn(condition byte, to label) {
	x.bytes = append(x.bytes, 0x0f, 0x80|condition)
	x.relative(to, 0)
}

func (x *x86) jumpIf(r Relation, a, b place, to label) {
	switch {
	case r >= FLess:
		if r >= FEqual && a.kind == inRegister {
			a, b = b, a
		}
		x.write(packed("\x2e"), x.register(b, xmmScratch), x.operand(a)) // b against a, so that NaN is "not above"
	case isImmediate(b):
		x.withImmediate(7, x.operand(a), b.n)
	default:
		x.write(integer("\x3b"), x.register(a, rax), x.operand(b))
	}
	switch r {
	case FEqual:
		past := x.newLabel()
		x.jumpOn(x86Unordered, past)
		x.jumpOn(x86Equal, to)
		x.bind(past)
	case NotFEqual:
		x.jumpOn(x86NotEqual, to)
		x.jumpOn(x86Unordered, to)
	default:
		x.jumpOn([...]byte{
			x86Equal, x86NotEqual, x86Less, x86GreaterEq, x86LessEq, x86Greater, x86Below, x86AboveEq,
			x86Above, x86BelowEq, x86AboveEq, x86Below,
		}[r], to)
	}
}

func (x *x86) jumpIfBoxed(v place, to label) {
	register, back := x.register(v, xmmScratch), x.newLabel()
	x.write(packed("\x2e"), register, direct(register))
	x.jumpOn(x86Unordered, x.later(func() {
		x.unary(Bits, rax, v)
		x.jumpIf(GreaterEq, place{inRegister, false, rax}, place{isConstant, false, FirstBoxed}, to)
		x.jump(back)
	}))
	x.bind(back)
}

func (x *x86) spend(fuel int64)     { x.withImmediate(5, direct(x86Fuel), fuel) }
func (x *x86) jumpIfSpent(to label) { x.jumpOn(x86Negative, to) }

func (x *x86) report(stop int) {
	x.move(place{inFrame, false, stopWord}, place{isConstant, false, int64(stop)})
}

func (x *x86) stop() {
	x.move(place{inFrame, false, fuelWord}, place{inRegister, false, x86Fuel})
	const rsp = 4
	x.write(integer("\x89"), x86Frame, x86Operand{base: rsp, offset: resultOffset})
	x.bytes = append(x.bytes, 0xc3)
}

func (x *x86) enter(program, frame place, back label) {
	x.write(integer("\x8d"), rax, x86Operand{pooled: back})
	x.move(place{inFrame, false, resumeWord}, place{inRegister, false, rax})
	target := x.register(program, rax)
	x.move(place{inRegister, false, x86Frame}, frame)
	x.write(x86Code{opcode: "\xff"}, 4, direct(target))
}

func (x *x86) returnTo(frame place) {
	x.move(place{inRegister, false, x86Frame}, frame)
	x.write(x86Code{opcode: "\xff"}, 4, x.operand(place{inFrame, false, resumeWord}))
}

func (x *x86) finish() ([]byte, error) {
	for _, c := range x.pool {
		for len(x.bytes)%16 != 0 {
			x.bytes = append(x.bytes, 0)
		}
		x.bind(c.label)
		x.bytes = binary.LittleEndian.AppendUint64(x.bytes, uint64(c.bits))
	}
	x.bytes = append(x.bytes, make([]byte, 8)...)
	for _, p := range x.patches {
		binary.LittleEndian.PutUint32(x.bytes[p.at:], uint32(x.addressOf(p.target)-p.end))
	}
	return x.bytes, nil
}
