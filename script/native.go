package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/jit"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// A nativePath runs frame, the cues and a pixel that the columns cannot take as native code.
type nativePath struct {
	*jit.Engine       // nil with Options.Interpret, and where there is no native code
	missing     error // why there is none
	pixel       *lua.LFunction
	out         *engine.Buffer
}

// startNative must come before any source is loaded.
func (s *Show) startNative() {
	on := s.layout
	s.native.Engine, s.native.missing = jit.New(s.vm, jit.Host{
		Place: []jit.Column{
			{Name: "x", Values: on.X}, {Name: "y", Values: on.Y}, {Name: "z", Values: on.Z},
			{Name: "radius", Values: on.Radius}, {Name: "angle", Values: on.Angle},
		},
		Pixels: on.Len(), Drawn: &s.canvas.buffer, Random: s.env.Sequence(), StepsPerPixel: stepsPerPixelCall,
		Store: func(L *lua.LState, index int) { s.storeResults(L, s.native.pixel, index, s.native.out) },
		Plot:  func(column, row, r, g, b float64) { s.env.Plot(s.vm, column, row, [3]float64{r, g, b}) },
	})
}

// nameBuiltIns tells the engine the names of the library's functions, before the show can replace any.
func (n *nativePath) nameBuiltIns(vm *lua51.VM, library *lua.LTable, prefix string) {
	for key, value := range lua51.All(library) {
		switch value := value.(type) {
		case *lua.LFunction:
			n.Name(value, prefix+key.String())
		case *lua.LTable:
			if prefix == "" && value != vm.Globals {
				n.nameBuiltIns(vm, value, key.String()+".")
			}
		}
	}
}

func (n *nativePath) canRun(fn *lua.LFunction) bool { return n.Engine != nil && !fn.IsG }

// callFrame calls the show's frame.
func (s *Show) callFrame(L *lua.LState, frame *lua.LFunction) {
	if s.native.canRun(frame) {
		s.native.Frame(L, frame, s.tick.T, s.tick.DT)
		return
	}
	L.Push(frame)
	L.Push(s.vm.Number(s.tick.T))
	L.Push(s.vm.Number(s.tick.DT))
	L.Call(2, 0)
}

// callPixel calls the show's pixel for one pixel after another.
func (s *Show) callPixel(L *lua.LState, pixel *lua.LFunction, dst *engine.Buffer) {
	s.canvas.copyTo(dst)
	// Native code does not check the lengths of a buffer that was put together by hand.
	if !s.native.canRun(pixel) || min(len(dst.G), len(dst.B), len(dst.A)) < dst.Len() {
		s.interpret(L, pixel, s.tick.T, dst)
		return
	}
	s.native.pixel, s.native.out = pixel, dst
	s.native.Pixels(L, pixel, s.tick.T, dst)
	s.native.pixel, s.native.out = nil, nil
}
