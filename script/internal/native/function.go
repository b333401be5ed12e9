package native

import (
	"math"
	"slices"
)

// A Function is code under construction. It leaves out an operation or a guard that has been done on every way to the
// present block. A block must be made after those that lead to it, but for the ends of a loop that it starts.
type Function struct {
	// Block receives the instructions.
	Block *Block

	code   []instruction // by Value
	blocks []*Block
	loop   *loop
	known  map[operation]Value
}

// An operation is what two instructions with the same result have in common.
type operation struct {
	op       Op
	float    bool
	relation Relation
	a, b     Value
	number   int64
}

const frameValue Value = 1

// NewFunction returns a function with one empty block.
func NewFunction() *Function {
	f := &Function{code: make([]instruction, 0, 512), known: make(map[operation]Value, 256)}
	f.Reset()
	return f
}

// Reset starts afresh, in the same memory.
func (f *Function) Reset() {
	f.code = append(f.code[:0], instruction{}, instruction{op: frameAddress})
	f.blocks, f.loop = f.blocks[:0], nil
	clear(f.known)
	f.Block = f.newBlock(nil)
}

// Size returns the number of instructions so far.
func (f *Function) Size() int { return len(f.code) }

func (f *Function) newBlock(dominator *Block) *Block {
	f.blocks = slices.Grow(f.blocks, 1)[:len(f.blocks)+1]
	b := f.blocks[len(f.blocks)-1]
	if b == nil {
		b = &Block{}
		f.blocks[len(f.blocks)-1] = b
	}
	*b = Block{dominator: dominator, loop: f.loop, phis: b.phis[:0], code: b.code[:0], moves: b.moves[:0]}
	if dominator != nil {
		b.level, b.cold = dominator.level+1, dominator.cold
	}
	return b
}

func (f *Function) define(in instruction) Value {
	f.code = append(f.code, in)
	return Value(len(f.code) - 1)
}

func (f *Function) emit(in instruction) Value {
	in.block = f.Block
	v := f.define(in)
	f.Block.code = append(f.Block.code, v)
	return v
}

func (f *Function) constant(bits int64, float bool) Value {
	key := operation{op: constant, float: float, number: bits}
	if f.known[key] == 0 {
		f.known[key] = f.define(instruction{op: constant, float: float, number: bits})
	}
	return f.known[key]
}

// Int returns a constant.
func (f *Function) Int(n int64) Value { return f.constant(n, false) }

// Float returns a constant.
func (f *Function) Float(x float64) Value { return f.FloatBits(math.Float64bits(x)) }

// FloatBits returns the constant that has the given bits.
func (f *Function) FloatBits(bits uint64) Value { return f.constant(int64(bits), true) }

// Constant returns the bits of v, if it is a constant.
func (f *Function) Constant(v Value) (bits int64, ok bool) {
	return f.code[v].number, f.code[v].op == constant
}

func (f *Function) find(key operation) Value {
	if v := f.known[key]; v != 0 && f.code[v].block.Dominates(f.Block) {
		return v
	}
	return 0
}

// Apply returns a op b. For an operation of one operand, b is none.
func (f *Function) Apply(op Op, a, b Value) Value {
	if _, isConstant := f.Constant(a); isConstant && op.commutes() {
		a, b = b, a
	}
	if v := f.simplify(op, a, b); v != 0 {
		return v
	}
	key := operation{op: op, a: a, b: b}
	v := f.find(key)
	if v == 0 {
		v = f.emit(instruction{op: op, float: op >= FAdd, a: a, b: b})
		f.known[key] = v
	}
	return v
}

func (f *Function) simplify(op Op, a, b Value) Value {
	x, firstKnown := f.Constant(a)
	y, secondKnown := f.Constant(b)
	switch first := &f.code[a]; {
	case op == Bits && first.op == FromBits, op == FromBits && first.op == Bits:
		return first.a
	case firstKnown && (op == Bits || op == FromBits):
		return f.constant(x, op == FromBits)
	case firstKnown && op == ToFloat:
		return f.Float(float64(x))
	case secondKnown && y == 0 && (op == Add || op == Sub), secondKnown && y == 1 && op == Mul:
		return a
	case secondKnown && op == Sub:
		return f.Apply(Add, a, f.Int(-y))
	case firstKnown && secondKnown && op == Add:
		return f.Int(x + y)
	case secondKnown && op == Add && first.op == Add && f.code[first.b].op == constant:
		return f.Apply(Add, first.a, f.Int(f.code[first.b].number+y))
	}
	return 0
}

// Slot returns the address of word n of [Frame.Words].
func Slot(n int) Address { return SlotOf(frameValue, n) }

// SlotOf is Slot for the frame at an address.
func SlotOf(frame Value, n int) Address {
	return Address{Base: frame, Offset: int32(8 * (firstWord + n))}
}

func (f *Function) access(op Op, at Address) instruction {
	in := instruction{op: op, a: at.Base, b: at.Index, number: int64(at.Offset)}
	if index, ok := f.Constant(at.Index); ok && index >= 0 && index < 1<<20 {
		in.b, in.number = 0, in.number+8*index
	}
	return in
}

// LoadInt reads memory. Unlike other operations it is done again each time.
func (f *Function) LoadInt(at Address) Value { return f.emit(f.access(load, at)) }

// LoadFloat is LoadInt for a float.
func (f *Function) LoadFloat(at Address) Value {
	in := f.access(load, at)
	in.float = true
	return f.emit(in)
}

// Store writes memory.
func (f *Function) Store(at Address, v Value) {
	in := f.access(store, at)
	in.c = v
	f.emit(in)
}

// Decided tells the outcome of a test, if that is known by now.
func (f *Function) Decided(t Test) (holds, known bool) {
	x, firstKnown := f.Constant(t.A)
	y, secondKnown := f.Constant(t.B)
	if firstKnown && secondKnown {
		return compare(t.Relation&^1, x, y) != (t.Relation&1 == 1), true
	}
	if f.find(t.key()) != 0 {
		return true, true
	}
	return false, f.find(t.Not().key()) != 0
}

func (t Test) key() operation { return operation{op: guard, relation: t.Relation, a: t.A, b: t.B} }

func compare(r Relation, a, b int64) bool {
	x, y := math.Float64frombits(uint64(a)), math.Float64frombits(uint64(b))
	switch r {
	case Equal:
		return a == b
	case Less:
		return a < b
	case LessEq:
		return a <= b
	case Below:
		return uint64(a) < uint64(b)
	case FLess:
		return x < y
	case FLessEq:
		return x <= y
	}
	return x == y
}

// Guard leaves by an exit unless a test holds. It asks for the exit only if it needs one.
func (f *Function) Guard(t Test, exit func() *Stop) {
	if holds, _ := f.Decided(t); !holds {
		f.known[t.key()] = f.emit(instruction{op: guard, relation: t.Relation, a: t.A, b: t.B, stop: exit()})
	}
}

// FirstBoxed is the least of the NaNs, read as signed integers, that [Function.GuardUnboxed] refuses.
const FirstBoxed = 0x7ffc << 48

// GuardUnboxed leaves by an exit if a float is one of the NaNs from FirstBoxed on.
func (f *Function) GuardUnboxed(v Value, exit func() *Stop) {
	if !f.IsUnboxed(v) {
		f.known[operation{op: guardUnboxed, a: v}] = f.emit(instruction{op: guardUnboxed, a: v, stop: exit()})
	}
}

// IsUnboxed reports whether v has passed GuardUnboxed.
func (f *Function) IsUnboxed(v Value) bool { return f.find(operation{op: guardUnboxed, a: v}) != 0 }

// Call stops for Go to do something.
func (f *Function) Call(id int) { f.emit(instruction{op: call, stop: &Stop{ID: id}}) }

// CallIf is Call, on the rare occasions when a test holds.
func (f *Function) CallIf(t Test, id int) {
	f.emit(instruction{op: callIf, relation: t.Relation, a: t.A, b: t.B, stop: &Stop{ID: id}})
}

// Enter runs the program at an address in another frame, and waits at a stop until that returns.
func (f *Function) Enter(program, frame Value, waiting *Stop) {
	f.emit(instruction{op: enterOther, a: program, b: frame, stop: waiting})
}

// Return ends the block, and goes on with the program that has entered this one, whose frame is given.
func (f *Function) Return(frame Value) { f.emit(instruction{op: returnTo, a: frame}) }

// Spend takes fuel.
func (f *Function) Spend(fuel int) { f.emit(instruction{op: spend, number: int64(fuel)}) }

// Poll takes fuel, and is a Call if that leaves less than none.
func (f *Function) Poll(fuel, id int) {
	f.emit(instruction{op: poll, number: int64(fuel), stop: &Stop{ID: id}})
}

// Leave ends the block with an exit.
func (f *Function) Leave(exit *Stop) { f.emit(instruction{op: leave, stop: exit}) }

// Branch ends the block, and returns those that follow when the test holds and when it fails.
func (f *Function) Branch(t Test) (yes, no *Block) {
	f.emit(instruction{op: branch, relation: t.Relation, a: t.A, b: t.B})
	yes, no = f.newBlock(f.Block), f.newBlock(f.Block)
	f.Block.next = [2]*Block{yes, no}
	f.known[t.key()] = f.define(instruction{op: guard, block: yes})
	f.known[t.Not().key()] = f.define(instruction{op: guard, block: no})
	return yes, no
}

// Rare has a block, and those that follow from it alone, placed out of the way.
func (b *Block) Rare() { b.cold = true }

// Join returns a new block that the given ones jump to. Instructions may still be added to those.
func (f *Function) Join(from ...*Block) *Block {
	dominator, cold := from[0], true
	for _, b := range from {
		for !dominator.Dominates(b) {
			dominator = dominator.dominator
		}
		cold = cold && b.cold
	}
	joined := f.newBlock(dominator)
	joined.cold = cold
	for _, b := range from {
		b.JumpTo(joined)
	}
	return joined
}

// JumpTo ends b with a jump.
func (b *Block) JumpTo(target *Block) { b.next[0] = target }

// Phi returns a value that each jump to a block must [Block.Give].
func (f *Function) Phi(in *Block, float bool) Value {
	v := f.define(instruction{op: phi, float: float, block: in})
	in.phis = append(in.phis, v)
	return v
}

// HasPhi reports whether v is a phi of b.
func (b *Block) HasPhi(v Value) bool { return slices.Contains(b.phis, v) }

// Give has the jump at the end of b set a phi.
func (b *Block) Give(phi, from Value) { b.moves = append(b.moves, move{phi, from}) }

// StartLoop jumps to a new block, and returns it. Blocks made before EndLoop may jump back to it.
func (f *Function) StartLoop() *Block {
	inner := &loop{outer: f.loop, depth: 1}
	if f.loop != nil {
		inner.depth += f.loop.depth
	}
	f.loop = inner
	inner.first = f.Join(f.Block)
	return inner.first
}

// EndLoop ends the innermost loop.
func (f *Function) EndLoop() {
	f.loop.last = f.blocks[len(f.blocks)-1]
	f.loop = f.loop.outer
}
