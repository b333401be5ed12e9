package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// A place is the p of one call of pixel.
type place struct {
	on    *layout.Layout
	index int
}

func (*place) Names() []string { return []string{"i", "x", "y", "z", "radius", "angle"} }

func (p *place) Field(name string) lua.LValue {
	var column []float64
	switch name {
	case "i":
		return lua.LNumber(p.index + 1)
	case "x":
		column = p.on.X
	case "y":
		column = p.on.Y
	case "z":
		column = p.on.Z
	case "radius":
		column = p.on.Radius
	case "angle":
		column = p.on.Angle
	default:
		return lua.LNil
	}
	return lua.LNumber(column[p.index])
}

// interpret calls pixel for every pixel.
func (s *Show) interpret(L *lua.LState, pixel *lua.LFunction, t float64, dst *engine.Buffer) {
	time := s.vm.Number(t)
	for i := range dst.Len() {
		s.vm.Refund(stepsPerPixelCall)
		L.Push(pixel)
		L.Push(s.vm.NewLazyTable(&place{s.layout, i}))
		L.Push(time)
		L.Call(2, 4)
		s.storeResults(L, pixel, i, dst)
		L.SetTop(0)
	}
}

// storeResults takes what pixel has returned from the stack.
func (s *Show) storeResults(L *lua.LState, pixel *lua.LFunction, i int, dst *engine.Buffer) {
	if L.Get(1) == lua.LNil && L.Get(2) == lua.LNil && L.Get(3) == lua.LNil {
		return
	}
	dst.R[i] = s.channel(L, pixel, i, 1)
	dst.G[i] = s.channel(L, pixel, i, 2)
	dst.B[i] = s.channel(L, pixel, i, 3)
	if L.Get(4) != lua.LNil {
		makeTranslucent(dst)
		dst.A[i] = s.channel(L, pixel, i, 4)
	} else if dst.Translucent {
		dst.A[i] = 1
	}
}

// makeTranslucent lets a buffer have alpha, which starts as opaque.
func makeTranslucent(b *engine.Buffer) {
	if !b.Translucent {
		b.Translucent = true
		for i := range b.A {
			b.A[i] = 1
		}
	}
}

// channel returns result n of pixel.
func (s *Show) channel(L *lua.LState, pixel *lua.LFunction, i, n int) float64 {
	x, ok := lua51.ToNumber(L.Get(n))
	if !ok {
		s.badResult(L, pixel, i, n)
	}
	return x
}
