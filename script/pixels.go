package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A canvas is the buffer that a show draws on in frame. It is made when first drawn on.
type canvas struct {
	count  int
	buffer *engine.Buffer
	getter op.Func
}

func (c *canvas) open() *engine.Buffer {
	if c.buffer == nil {
		c.buffer = engine.NewBuffer(c.count)
	}
	return c.buffer
}

func (c *canvas) copyTo(dst *engine.Buffer) {
	if c.buffer == nil {
		clear(dst.R)
		clear(dst.G)
		clear(dst.B)
		return
	}
	copy(dst.R, c.buffer.R)
	copy(dst.G, c.buffer.G)
	copy(dst.B, c.buffer.B)
	dst.Translucent = c.buffer.Translucent
	if dst.Translucent {
		copy(dst.A, c.buffer.A)
	}
}

func (c *canvas) install(L *lua.LState) {
	vm := lua51.Of(L)
	pixels := vm.NewTable()
	vm.SetField(pixels, "count", lua.LNumber(c.count))
	vm.SetField(pixels, "set", vm.NewFunction(c.set))
	vm.SetField(pixels, "get", op.Mark(L, c.get, c))
	vm.SetField(vm.Globals, "pixels", pixels)
	c.getter = op.Func{Name: "pixels.get", Params: []op.Param{{Name: "i"}}, Body: compiledGet}
}

// index returns where the first argument points. Drawing off the end is not an error: things move out of sight.
func (c *canvas) index(L *lua.LState) (i int, inside bool) {
	if n := lua51.CheckNumber(L, 1); n >= 1 && n < float64(c.count+1) {
		return int(n) - 1, true
	}
	return 0, false
}

func (c *canvas) set(L *lua.LState) int {
	i, inside := c.index(L)
	r, g, b, a := lua51.CheckNumber(L, 2), lua51.CheckNumber(L, 3), lua51.CheckNumber(L, 4), lua51.OptNumber(L, 5, 1)
	if inside {
		buffer := c.open()
		if a != 1 {
			makeTranslucent(buffer)
		}
		buffer.R[i], buffer.G[i], buffer.B[i], buffer.A[i] = r, g, b, a
	}
	return 0
}

func (c *canvas) get(L *lua.LState) int {
	var r, g, b float64
	if i, inside := c.index(L); inside && c.buffer != nil {
		r, g, b = c.buffer.R[i], c.buffer.G[i], c.buffer.B[i]
	}
	vm := lua51.Of(L)
	L.Push(vm.Number(r))
	L.Push(vm.Number(g))
	L.Push(vm.Number(b))
	return 3
}

// Pure makes pixels.get an [op.Callable].
func (c *canvas) Pure() *op.Func { return &c.getter }

// Column makes it an [op.Holder].
func (c *canvas) Column(n int) []float64 {
	if c.buffer == nil {
		return nil
	}
	return [...][]float64{c.buffer.R, c.buffer.G, c.buffer.B}[n]
}

func compiledGet(b *op.Builder, in []op.Value) op.Results {
	inside := b.And(b.LessEq(1, in[0]), b.Less(in[0], b.Add(b.OwnLen(0), 1)))
	index := b.Sub(b.Floor(in[0]), 1)
	read := func(column int) op.Value { return b.Select(inside, b.Own(column, index), 0) }
	return op.Return(read(0), read(1), read(2))
}
