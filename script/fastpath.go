package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/parallel"
	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/compiler"
	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/machine"
)

// pixel is compiled again when a call in it reaches a function that is new there. A show that does so without end
// gets maxCompiles at once, and after that one in every framesPerCompile.
const (
	maxCompiles      = 24
	framesPerCompile = 600
)

// A fastPath runs pixel as compiled code where it can.
type fastPath struct {
	compiler *compiler.Compiler
	options  machine.Options
	machine  *machine.Machine
	canvas   *canvas
	layout   *layout.Layout
	random   *noise.Random
	frame    machine.Frame
	failure  machine.Failure // of the latest frame
	unboxed  bool            // pixel has been given to native code
	disabled bool            // by a test of native code
	credit   int             // in frames

	scalar       *nativePath
	scalarFrames int // how many in a row would have been quicker there
}

func newFastPath(vm *lua51.VM, drawn *canvas, on *layout.Layout) *fastPath {
	return &fastPath{
		compiler: compiler.New(vm), canvas: drawn, layout: on, credit: maxCompiles * framesPerCompile,
		options: machine.Options{
			Positions: machine.NewPositions([graph.Sources][]float64{
				graph.X: on.X, graph.Y: on.Y, graph.Z: on.Z, graph.Radius: on.Radius, graph.Angle: on.Angle,
			}),
			VM: vm, Kernels: kernel.Fastest(), Team: parallel.NewTeam(),
			Steps: baseSteps, StepsPerPixel: stepsPerPixelCall,
		},
	}
}

// prepare compiles ahead of the first frame.
func (f *fastPath) prepare(pixel *lua.LFunction, t float64) {
	f.frame.Pixel, f.frame.Time = pixel, t
	f.compile()
	// Other failures may be for want of what frame sets.
	if failure := f.machine.Check(&f.frame); failure.Reason != nil && failure.Reason.Refusal {
		f.failure = failure
	}
}

func (f *fastPath) compile() {
	sample := compiler.Sample{Pixel: f.frame.Pixel}
	sample.Inputs[graph.Time], sample.Inputs[graph.I] = f.frame.Time, 1
	for source := graph.X; source <= graph.Angle; source++ {
		sample.Inputs[source] = f.options.First(source)
	}
	f.credit -= framesPerCompile
	f.scalarFrames = 0
	f.machine = machine.New(f.compiler.Compile(sample), f.options)
}

// render reports whether it has drawn the frame.
func (f *fastPath) render(pixel *lua.LFunction, t float64, dst *engine.Buffer) bool {
	if f.disabled {
		return false
	}
	f.frame.Pixel, f.frame.Time, f.frame.Drawn, f.frame.Out = pixel, t, f.canvas.buffer, dst
	f.frame.Seed = *f.random
	f.credit = min(f.credit+1, maxCompiles*framesPerCompile)
	if f.machine == nil {
		f.compile()
	}
	if f.leavesToScalar() {
		return false
	}
	for {
		f.failure = f.machine.Run(&f.frame)
		f.weighScalar()
		if f.failure.Reason == nil {
			f.unboxManyTables()
			return f.finish()
		}
		blamed := f.machine.Lasting(f.failure.Blamed)
		if f.credit < framesPerCompile || !f.compiler.Learn(f.failure.Reason, blamed) {
			return false
		}
		f.compile()
	}
}

// reason tells what kept the latest frame from being compiled, or returns nil.
func (f *fastPath) reason() *Error {
	if r := f.failure.Reason; r != nil {
		return &Error{File: r.File, Line: r.Line, Message: r.Message}
	}
	return nil
}
