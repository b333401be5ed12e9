package native

import (
	"encoding/binary"
	"errors"
)

// arm assembles for arm64. It leaves alone x18, which is the system's, and x27 to x30, which are Go's.
type arm struct{ listing }

const (
	armFirst, armSecond, armThird = 15, 16, 17 // scratch, as are the next two
	armFloat1, armFloat2          = 30, 31
	armFuel, armFrame             = 25, 26
	armZero                       = 31
)

func (*arm) registers() registerSet {
	set := registerSet{frame: armFrame, spareInt: armSecond, spareFloat: armFloat2}
	for n := range int64(armFloat1) {
		set.floats = append(set.floats, n)
		if n < armFirst || n > 18 && n < armFuel {
			set.ints = append(set.ints, n)
		}
	}
	return set
}

// write adds an instruction with the usual three register fields.
func (x *arm) write(code, d, n, m int64) {
	x.bytes = binary.LittleEndian.AppendUint32(x.bytes, uint32(code|m<<16|n<<5|d))
}

func (x *arm) relative(code, d int64, to label) {
	x.patches = append(x.patches, patch{at: len(x.bytes), target: to})
	x.write(code, d, 0, 0)
}

func (x *arm) loadConstant(dst place, bits int64) {
	if dst.float {
		x.relative(0x5c000000, dst.n, x.constant(bits))
		return
	}
	for part := range int64(4) {
		if piece := bits >> (16 * part) & 0xffff; piece<<(16*part) == bits {
			x.write(0xd2800000|part<<21, dst.n, piece, 0) // movz
			return
		}
	}
	x.relative(0x58000000, dst.n, x.constant(bits))
}

// access loads or stores the register v at base + offset. It may use the third scratch register.
func (x *arm) access(loading bool, v place, base, offset int64) {
	var kind int64
	if loading {
		kind = 1 << 22
	}
	if v.float {
		kind |= 1 << 26
	}
	switch {
	case offset >= 0 && offset < 8<<12 && offset%8 == 0:
		x.write(0xf9000000|kind|offset/8<<10, v.n, base, 0)
	case offset >= -256 && offset < 256:
		x.write(0xf8000000|kind|offset&0x1ff<<12, v.n, base, 0)
	default:
		x.loadConstant(place{inRegister, false, armThird}, offset)
		x.write(0xf8206800|kind, v.n, base, armThird)
	}
}

func (x *arm) move(dst, src place) {
	switch {
	case dst == src:
	case dst.kind == inFrame:
		x.access(false, x.first(src), armFrame, 8*dst.n)
	case src.kind == inFrame:
		x.access(true, dst, armFrame, 8*src.n)
	case src.kind == isConstant:
		x.loadConstant(dst, src.n)
	case dst.float:
		x.write(0x1e604000, dst.n, src.n, 0)
	default:
		x.write(0xaa000000, dst.n, armZero, src.n)
	}
}

func armRegister(p place, intScratch, floatScratch int64) place {
	switch {
	case p.kind == inRegister:
		return p
	case p.float:
		return place{inRegister, true, floatScratch}
	}
	return place{inRegister, false, intScratch}
}

// first and second bring an operand into a register.
func (x *arm) first(p place) place {
	register := armRegister(p, armFirst, armFloat1)
	x.move(register, p)
	return register
}

func (x *arm) second(p place) place {
	register := armRegister(p, armSecond, armFloat2)
	x.move(register, p)
	return register
}

// address leaves the second scratch register free.
func (x *arm) address(base, index place) int64 {
	register := x.first(base).n
	if index.kind == nowhere {
		return register
	}
	x.write(0x8b000000|3<<10, armFirst, register, x.second(index).n)
	return armFirst
}

func (x *arm) load(dst, base, index place, offset int64) {
	result := armRegister(dst, armFirst, armFloat1)
	if index.kind != nowhere && offset == 0 {
		code := int64(0xf8607800)
		if dst.float {
			code |= 1 << 26
		}
		x.write(code, result.n, x.first(base).n, x.second(index).n)
	} else {
		x.access(true, result, x.address(base, index), offset)
	}
	x.move(dst, result)
}

func (x *arm) store(base, index place, offset int64, v place) {
	at := x.address(base, index)
	x.access(false, x.second(v), at, offset)
}

func fits12(p place) bool { return p.kind == isConstant && !p.float && p.n > -1<<12 && p.n < 1<<12 }

// addImmediate writes add or sub. It sets the flags if flags is 1<<29.
func (x *arm) addImmediate(flags, d, n, amount int64) {
	if amount > 0 {
		x.write(0x91000000|flags|amount<<10, d, n, 0)
	} else {
		x.write(0xd1000000|flags|-amount<<10, d, n, 0)
	}
}

const (
	armSetFlags     = 1 << 29
	armFloatCompare = 0x1e602000
)

func (x *arm) operate(op Op, dst, a, b place) {
	code := [...]int64{
		Add: 0x8b000000, Sub: 0xcb000000, Mul: 0x9b007c00, And: 0x8a000000, Or: 0xaa000000, Xor: 0xca000000,
		ShiftLeft: 0x9ac02000, ShiftRight: 0x9ac02400, ShiftRightSigned: 0x9ac02800,
		ToInt: 0x9e780000, Bits: 0x9e660000, ToFloat: 0x9e620000, FromBits: 0x9e670000,
		FAdd: 0x1e602800, FSub: 0x1e603800, FMul: 0x1e600800, FDiv: 0x1e601800,
		FMin: 0x1e600c00 | armNegative<<12, FMax: 0x1e600c00 | armGreater<<12,
		FAnd: 0x0e201c00, FOr: 0x0ea01c00, FXor: 0x2e201c00, FAndNot: 0x0e601c00,
		LessMask: 0x7ee0e400, LessEqMask: 0x7e60e400, EqualMask: 0x5e60e400,
		Sqrt: 0x1e61c000, Floor: 0x1e654000, Ceil: 0x1e64c000,
	}[op]
	result, n := armRegister(dst, armFirst, armFloat1), x.first(a).n
	switch {
	case b.kind == nowhere:
		x.write(code, result.n, n, 0)
	case op == Add && fits12(b):
		x.addImmediate(0, result.n, n, b.n)
	case op == FAndNot || op == LessMask || op == LessEqMask: // bic, fcmgt and fcmge
		x.write(code, result.n, x.second(b).n, n)
	default:
		m := x.second(b).n
		if op == FMin || op == FMax {
			x.write(armFloatCompare, 0, n, m)
		}
		x.write(code, result.n, n, m)
	}
	x.move(dst, result)
}

// The conditions of a jump.
const (
	armEqual, armNotEqual, armAboveEq, armBelow, armNegative, armNotNegative = 0, 1, 2, 3, 4, 5
	armUnordered, armAbove, armBelowEq                                       = 6, 8, 9
	armGreaterEq, armLess, armGreater, armLessEq                             = 10, 11, 12, 13
)

const armJump = 0x14000000

func (x *arm) jump(to label)                    { x.relative(armJump, 0, to) }
func (x *arm) jumpOn(condition int64, to label) { x.relative(0x54000000, condition, to) }

func (x *arm) jumpIf(r Relation, a, b place, to label) {
	switch n := x.first(a).n; {
	case r >= FLess:
		x.write(armFloatCompare, 0, n, x.second(b).n)
	case fits12(b):
		x.addImmediate(armSetFlags, armZero, n, -b.n)
	default:
		x.write(0xeb000000, armZero, n, x.second(b).n)
	}
	x.jumpOn([...]int64{
		armEqual, armNotEqual, armLess, armGreaterEq, armLessEq, armGreater, armBelow, armAboveEq,
		armNegative, armNotNegative, armBelowEq, armAbove, armEqual, armNotEqual,
	}[r], to)
}

func (x *arm) jumpIfBoxed(v place, to label) {
	n, back := x.first(v).n, x.newLabel()
	x.write(armFloatCompare, 0, n, n)
	x.jumpOn(armUnordered, x.later(func() {
		bits := place{inRegister, false, armFirst}
		x.operate(Bits, bits, v, place{})
		x.jumpIf(GreaterEq, bits, place{isConstant, false, FirstBoxed}, to)
		x.jump(back)
	}))
	x.bind(back)
}

func (x *arm) spend(fuel int64) {
	x.write(0xeb000000, armFuel, armFuel, x.first(place{isConstant, false, fuel}).n)
}

func (x *arm) jumpIfSpent(to label) { x.jumpOn(armNegative, to) }

func (x *arm) report(stop int) {
	x.move(place{inFrame, false, stopWord}, place{isConstant, false, int64(stop)})
}

func (x *arm) stop() {
	x.move(place{inFrame, false, fuelWord}, place{inRegister, false, armFuel})
	const sp = 31
	x.access(false, place{inRegister, false, armFrame}, sp, resultOffset)
	x.write(0xd65f03c0, 0, 0, 0)
}

const armJumpToRegister = 0xd61f0000

func (x *arm) enter(program, frame place, back label) {
	x.relative(0x10000000, armFirst, back) // adr
	x.move(place{inFrame, false, resumeWord}, place{inRegister, false, armFirst})
	target := x.first(program).n
	x.move(place{inRegister, false, armFrame}, frame)
	x.write(armJumpToRegister, 0, target, 0)
}

func (x *arm) returnTo(frame place) {
	x.move(place{inRegister, false, armFrame}, frame)
	x.write(armJumpToRegister, 0, x.first(place{inFrame, false, resumeWord}).n, 0)
}

func (x *arm) finish() ([]byte, error) {
	x.bytes = append(x.bytes, make([]byte, len(x.bytes)%8)...)
	for _, c := range x.pool {
		x.bind(c.label)
		x.bytes = binary.LittleEndian.AppendUint64(x.bytes, uint64(c.bits))
	}
	if len(x.bytes) >= 1<<20 { // the reach of a conditional jump
		return nil, errors.New("the code is too long")
	}
	for _, p := range x.patches {
		word, distance := binary.LittleEndian.Uint32(x.bytes[p.at:]), uint32((x.addressOf(p.target)-p.at)/4)
		if word == armJump {
			word |= distance & (1<<26 - 1)
		} else {
			word |= distance & (1<<19 - 1) << 5
		}
		binary.LittleEndian.PutUint32(x.bytes[p.at:], word)
	}
	return x.bytes, nil
}
