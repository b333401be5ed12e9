package op

// A Value is a number inside a built-in. A constant can be written as it is: b.Mul(x, 0.5).
// Anything else may be a placeholder, so never apply Go's own operators to a Value.
type Value float64

// A Cond is the result of a comparison.
type Cond struct{ v Value }

// A Recorder is the compiler's side of a Builder. It deals in placeholders, and takes other values as constants.
type Recorder interface {
	Apply(code Code, a, b, c Value) Value
	Known(v Value) (float64, bool)
	At(table []float64, index Value) Value
	Own(column int, index Value) Value
	OwnLen(column int) Value
	Native(n *Native, in []Value) Results
	Require(ok Value, complaint string)
}

// A Builder has the operations that a built-in may use.
type Builder struct {
	recorder  Recorder // nil in the interpreter
	self      Callable
	complaint string
}

// Recording returns a builder that passes its operations to r.
func Recording(r Recorder) *Builder { return &Builder{recorder: r} }

func (b *Builder) apply(code Code, x, y, z Value) Value {
	if b.recorder != nil {
		return b.recorder.Apply(code, x, y, z)
	}
	return Value(Eval(code, float64(x), float64(y), float64(z)))
}

// Add returns x + y.
func (b *Builder) Add(x, y Value) Value { return b.apply(Add, x, y, 0) }

// Sub returns x - y.
func (b *Builder) Sub(x, y Value) Value { return b.apply(Sub, x, y, 0) }

// Mul returns x * y.
func (b *Builder) Mul(x, y Value) Value { return b.apply(Mul, x, y, 0) }

// Div returns x / y.
func (b *Builder) Div(x, y Value) Value { return b.apply(Div, x, y, 0) }

// Min returns y if it is less than x, or else x. So Min(1, NaN) is 1.
func (b *Builder) Min(x, y Value) Value { return b.apply(Min, x, y, 0) }

// Max returns y if it is greater than x, or else x. So Max(0, NaN) is 0.
func (b *Builder) Max(x, y Value) Value { return b.apply(Max, x, y, 0) }

// Pow returns x to the power y.
func (b *Builder) Pow(x, y Value) Value { return b.apply(Pow, x, y, 0) }

// Atan2 returns the angle of the point x, y in radians.
func (b *Builder) Atan2(y, x Value) Value { return b.apply(Atan2, y, x, 0) }

// BitAnd returns x & y. It and the next four work on 32 bits: see [ToBit].
func (b *Builder) BitAnd(x, y Value) Value { return b.apply(BitAnd, x, y, 0) }

// BitOr returns x | y.
func (b *Builder) BitOr(x, y Value) Value { return b.apply(BitOr, x, y, 0) }

// BitXor returns x ^ y.
func (b *Builder) BitXor(x, y Value) Value { return b.apply(BitXor, x, y, 0) }

// ShiftLeft returns x << (y & 31).
func (b *Builder) ShiftLeft(x, y Value) Value { return b.apply(ShiftLeft, x, y, 0) }

// ShiftRight returns x >> (y & 31), with zeros coming in.
func (b *Builder) ShiftRight(x, y Value) Value { return b.apply(ShiftRight, x, y, 0) }

// Abs returns x without its sign.
func (b *Builder) Abs(x Value) Value { return b.apply(Abs, x, 0, 0) }

// Floor rounds down.
func (b *Builder) Floor(x Value) Value { return b.apply(Floor, x, 0, 0) }

// Ceil rounds up.
func (b *Builder) Ceil(x Value) Value { return b.apply(Ceil, x, 0, 0) }

// Sqrt returns the square root.
func (b *Builder) Sqrt(x Value) Value { return b.apply(Sqrt, x, 0, 0) }

// Sin takes radians.
func (b *Builder) Sin(x Value) Value { return b.apply(Sin, x, 0, 0) }

// Cos takes radians.
func (b *Builder) Cos(x Value) Value { return b.apply(Cos, x, 0, 0) }

// Exp returns e to the power x.
func (b *Builder) Exp(x Value) Value { return b.apply(Exp, x, 0, 0) }

// Log returns the natural logarithm.
func (b *Builder) Log(x Value) Value { return b.apply(Log, x, 0, 0) }

// Fract returns x - floor(x). Rounding makes it 1 for a tiny negative x.
func (b *Builder) Fract(x Value) Value { return b.Sub(x, b.Floor(x)) }

// Clamp limits x to lo..hi, and reads NaN as lo.
func (b *Builder) Clamp(x, lo, hi Value) Value { return b.Min(b.Max(lo, x), hi) }

// Mix returns x + (y-x)*share.
func (b *Builder) Mix(x, y, share Value) Value { return b.Add(x, b.Mul(b.Sub(y, x), share)) }

// Less returns x < y.
func (b *Builder) Less(x, y Value) Cond { return Cond{b.apply(Less, x, y, 0)} }

// LessEq returns x <= y.
func (b *Builder) LessEq(x, y Value) Cond { return Cond{b.apply(LessEq, x, y, 0)} }

// Equal returns x == y.
func (b *Builder) Equal(x, y Value) Cond { return Cond{b.apply(Equal, x, y, 0)} }

// And holds where both do.
func (b *Builder) And(x, y Cond) Cond { return Cond{b.apply(And, x.v, y.v, 0)} }

// Select returns yes where c holds and no elsewhere. Compiled code skips a side that no pixel nearby needs.
func (b *Builder) Select(c Cond, yes, no Value) Value { return b.apply(Select, c.v, yes, no) }

// Known returns the number that v stands for: always in the interpreter, and for a constant in the compiler.
// It serves to leave out work. The result must be the same without it.
func (b *Builder) Known(v Value) (float64, bool) {
	if b.recorder != nil {
		return b.recorder.Known(v)
	}
	return float64(v), true
}

// Require makes the call a Lua error unless ok holds.
func (b *Builder) Require(ok Cond, complaint string) {
	if b.recorder != nil {
		b.recorder.Require(ok.v, complaint)
	} else if ok.v == 0 && b.complaint == "" {
		b.complaint = complaint
	}
}

// At looks up a table that never changes, as the function [At] does.
func (b *Builder) At(table []float64, index Value) Value {
	if b.recorder != nil {
		return b.recorder.At(table, index)
	}
	return Value(At(table, float64(index)))
}

// Own is like At for a column of the value being called, which must be a [Holder]. It is read afresh each frame.
func (b *Builder) Own(column int, index Value) Value {
	if b.recorder != nil {
		return b.recorder.Own(column, index)
	}
	return Value(At(b.self.(Holder).Column(column), float64(index)))
}

// OwnLen returns the length of a column that Own reads.
func (b *Builder) OwnLen(column int) Value {
	if b.recorder != nil {
		return b.recorder.OwnLen(column)
	}
	return Value(len(b.self.(Holder).Column(column)))
}

// Native calls a Go function with up to five arguments. The missing ones are 0.
func (b *Builder) Native(n *Native, in ...Value) Results {
	var x [NativeArgs]Value
	copy(x[:], in)
	if b.recorder != nil {
		return b.recorder.Native(n, append([]Value(nil), in...))
	}
	r0, r1, r2, r3 := n.Call(b.self, float64(x[0]), float64(x[1]), float64(x[2]), float64(x[3]), float64(x[4]))
	return Results{n.Results, [MaxResults]Value{Value(r0), Value(r1), Value(r2), Value(r3)}}
}
