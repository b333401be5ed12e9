package jit

import (
	"math"
	"unsafe"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A Host is the show that an engine works for.
type Host struct {
	// Place has the names of the fields of a pixel's p after its number, and their values for all the pixels.
	Place  []Column
	Pixels int
	// Drawn is where the show keeps the buffer that pixels.set draws on, which is nil until it is first needed.
	Drawn  **engine.Buffer
	Random *noise.Random
	// Store takes the results of pixel, which are its arguments, for the pixel with an index from 0.
	Store func(L *lua.LState, index int)
	// Plot is pixels.set_at.
	Plot func(column, row, r, g, b float64)
	// StepsPerPixel is refunded for each call of pixel.
	StepsPerPixel int64
}

// A Column is a number for each pixel.
type Column struct {
	Name   string
	Values []float64
}

// Name tells the engine which function of the host has a name such as "pixels.set". Native code does the work of
// some itself, and calls the others without the interpreter. They must not keep their arguments.
func (e *Engine) Name(fn *lua.LFunction, name string) { e.named[fn] = name }

// shared is what native code reads of the frame being drawn.
type shared struct {
	time, step float64
	index      int64 // the number of the latest pixel
	out        *engine.Buffer
}

// Where native code finds the parts of a buffer.
var (
	channelOffsets = [...]int32{
		int32(unsafe.Offsetof(engine.Buffer{}.R)), int32(unsafe.Offsetof(engine.Buffer{}.G)),
		int32(unsafe.Offsetof(engine.Buffer{}.B)), int32(unsafe.Offsetof(engine.Buffer{}.A)),
	}
	translucentOffset = int32(unsafe.Offsetof(engine.Buffer{}.Translucent))
)

// callHost is callNamed for the functions of the host and of the glue.
func (t *translator) callHost(name string, call invocation) bool {
	args, give := call.args, func(results ...value) { call.done(results) }
	switch {
	case name == "math.random" && len(args) <= 2:
		give(t.random(args))
	case name == "pixels.set":
		t.setPixel(args, give)
	case name == "pixels.get":
		t.getPixel(argument(args, 0), give)
	case name == "pixels.add":
		t.addToPixel(args, give)
	case name == "pixels.set_at":
		plot := t.host.Plot
		t.goCall(func(w *words) { plot(w[0].Float(), w[1].Float(), w[2].Float(), w[3].Float(), w[4].Float()) },
			t.floats(args, 0, 5)...)
		give()
	default:
		return t.callGlue(name, args, give)
	}
	return true
}

// floats guards that some arguments are numbers.
func (t *translator) floats(args []value, first, count int) (floats []native.Value) {
	for i := range count {
		floats = append(floats, t.float(t.asNumber(argument(args, first+i))))
	}
	return floats
}

// random is math.random. Its bounds are guarded to be whole, which leaves nothing to round.
func (t *translator) random(args []value) value {
	low, high := knownFloat(1), value{}
	if len(args) == 2 {
		low = t.randomBound(args[0])
	}
	if len(args) > 0 {
		high = t.randomBound(args[len(args)-1])
		t.f.Guard(t.compare(native.LessEq, native.FLessEq, low, high), t.guardExit)
	}
	f, at := t.f, native.Address{Base: t.address(unboxed.AddressOf(t.host.Random))}
	z := f.Apply(native.Add, f.LoadInt(at), t.address(noise.GoldenGamma))
	f.Store(at, z)
	fraction := t.fraction(t.scramble(z))
	if len(args) == 0 {
		return fraction
	}
	span := t.apply(op.Add, t.apply(op.Sub, high, low), knownFloat(1))
	drawn := t.apply(op.Add, t.apply(op.Floor, t.apply(op.Mul, fraction, span), value{}), low)
	// Go's min takes -0 for less than 0, and the sum is never -0.
	limited := t.apply(op.Min, high, drawn)
	lowest, _, lowIsWhole := low.bounds()
	_, highest, highIsWhole := high.bounds()
	if lowIsWhole && highIsWhole && highest > lowest {
		limited.whole, limited.low, limited.high = f.Apply(native.ToInt, t.float(limited), 0), lowest, highest
	}
	return limited
}

// scramble, fraction and hash follow package noise.
func (t *translator) scramble(z native.Value) native.Value {
	mix := func(z native.Value, shift int) native.Value {
		return t.f.Apply(native.Xor, z, t.f.Apply(native.ShiftRight, z, t.int(shift)))
	}
	z = t.f.Apply(native.Mul, mix(z, 30), t.address(noise.FirstFactor))
	return mix(t.f.Apply(native.Mul, mix(z, 27), t.address(noise.SecondFactor)), 31)
}

func (t *translator) fraction(z native.Value) value {
	bits := t.f.Apply(native.ToFloat, t.f.Apply(native.ShiftRight, z, t.int(11)), 0)
	return numberIn(t.f.Apply(native.FMul, bits, t.f.Float(0x1p-53)))
}

func (t *translator) hash(numbers []native.Value) value {
	f, z := t.f, t.int(0)
	for _, x := range numbers {
		var key native.Value
		if bits, ok := f.Constant(x); ok {
			key = t.address(noise.Key(math.Float64frombits(uint64(bits))))
		} else {
			isNaN := f.Apply(native.FXor, f.Apply(native.EqualMask, x, x), f.FloatBits(math.MaxUint64))
			key = f.Apply(native.Bits, f.Apply(native.FOr, f.Apply(native.FAdd, x, f.Float(0)), isNaN), 0)
		}
		z = t.scramble(f.Apply(native.Add, f.Apply(native.Xor, z, key), t.address(noise.GoldenGamma)))
	}
	return t.fraction(z)
}

// randomBound rounds towards zero, and guards that the result is finite.
func (t *translator) randomBound(v value) value {
	v = t.asNumber(v)
	if v.isWhole() {
		return v
	}
	x := t.float(v)
	t.guard(native.FLessEq, t.abs(x), t.f.Float(math.MaxFloat64))
	size := t.f.Apply(native.Floor, t.abs(x), 0)
	return numberIn(t.f.Apply(native.FOr, size, t.f.Apply(native.FAnd, x, t.f.FloatBits(1<<63))))
}

// onPixel forks on whether a number from 1 is that of a pixel, and finds its index.
func (t *translator) onPixel(i value, inside func(index native.Value), outside func()) {
	if !i.isWhole() {
		// NaN becomes 0, and what is too large to convert comes within reach.
		limited := t.apply(op.Min, t.apply(op.Max, knownFloat(0), i), knownFloat(1<<40))
		i = value{kind: integer, whole: t.f.Apply(native.ToInt, t.float(limited), 0)}
	}
	index := t.f.Apply(native.Add, t.whole(i), t.int(-1))
	beyond := native.Test{Relation: native.AboveEq, A: index, B: t.int(t.host.Pixels)}
	t.rarely(beyond, outside, func() { inside(index) })
}

// drawn returns the buffer that the show draws on, or takes an exit if it has none yet.
func (t *translator) drawn() *engine.Buffer {
	if *t.host.Drawn == nil {
		t.leave(failing, "")
	}
	return *t.host.Drawn
}

func (t *translator) channel(buffer *engine.Buffer, n int, index native.Value) native.Address {
	values := [...][]float64{buffer.R, buffer.G, buffer.B, buffer.A}[n]
	return native.Address{Base: t.address(unboxed.AddressOf(&values[0])), Index: index}
}

// isTranslucent reads a flag of one byte.
func (t *translator) isTranslucent(buffer native.Value) native.Test {
	word := t.f.LoadInt(native.Address{Base: buffer, Offset: translucentOffset})
	return native.Test{Relation: native.NotEqual, A: t.f.Apply(native.And, word, t.int(0xff)), B: t.int(0)}
}

// makeTranslucent has Go do that to a buffer if it is not yet.
func (t *translator) makeTranslucent(buffer native.Value, which func() *engine.Buffer) {
	t.f.CallIf(t.isTranslucent(buffer).Not(), t.stop(func(*words) {
		b := which()
		b.Translucent = true
		for i := range b.A {
			b.A[i] = 1
		}
	}))
}

func (t *translator) setPixel(args []value, give func(...value)) {
	i, color := t.asNumber(argument(args, 0)), t.floats(args, 1, 3)
	alpha := t.float(t.asNumber(t.orDefault(argument(args, 4), 1)))
	t.onPixel(i, func(index native.Value) {
		buffer := t.drawn()
		if buffer == nil {
			return
		}
		store := func() {
			for n, x := range append(color, alpha) {
				t.f.Store(t.channel(buffer, n, index), x)
			}
			give()
		}
		t.either(native.Test{Relation: native.FEqual, A: alpha, B: t.f.Float(1)}, store, func() {
			t.makeTranslucent(t.address(unboxed.AddressOf(buffer)), func() *engine.Buffer { return buffer })
			store()
		})
	}, func() { give() })
}

func (t *translator) getPixel(i value, give func(...value)) {
	i = t.asNumber(i)
	black := func() { give(knownFloat(0), knownFloat(0), knownFloat(0)) }
	buffer := *t.host.Drawn
	if buffer == nil {
		t.guard(native.Equal, t.f.LoadInt(native.Address{Base: t.address(unboxed.AddressOf(t.host.Drawn))}), t.int(0))
		black()
		return
	}
	t.onPixel(i, func(index native.Value) {
		read := func(n int) value { return numberIn(t.f.LoadFloat(t.channel(buffer, n, index))) }
		give(read(0), read(1), read(2))
	}, black)
}

// addToPixel shares a colour between the pixels on both sides of a position.
func (t *translator) addToPixel(args []value, give func(...value)) {
	at, color := t.asNumber(argument(args, 0)), t.floats(args, 1, 3)
	buffer := t.drawn()
	if buffer == nil {
		return
	}
	add := func(i, weight value, then func()) {
		t.either(t.compare(native.Less, native.FLess, knownFloat(0), weight), func() {
			t.onPixel(i, func(index native.Value) {
				for n, x := range color {
					channel, share := t.channel(buffer, n, index), t.f.Apply(native.FMul, x, t.float(weight))
					t.f.Store(channel, t.f.Apply(native.FAdd, t.f.LoadFloat(channel), share))
				}
				then()
			}, then)
		}, then)
	}
	first, beyond := t.apply(op.Floor, at, value{}), knownFloat(0)
	if !at.isWhole() {
		beyond = t.apply(op.Sub, at, first)
	}
	add(first, t.apply(op.Sub, knownFloat(1), beyond), func() {
		add(t.apply(op.Add, first, knownFloat(1)), beyond, func() { give() })
	})
}
