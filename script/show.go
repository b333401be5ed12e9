package script

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/builtin"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// The budgets, which docs/lua.md explains. A step is about one instruction of the interpreter.
const (
	baseSteps         = 20_000_000
	loadSteps         = 50_000_000
	stepsPerPixel     = 2_000  // more for the top level and for frame
	stepsPerPixelCall = 10_000 // on average, for pixel
	baseMemory        = 64 << 20
	memoryPerPixel    = 1 << 10
	maxMemory         = 512 << 20
)

// Options says where and how a show plays.
type Options struct {
	// Layout is required.
	Layout *layout.Layout
	// Seed starts the show's random numbers.
	Seed uint64
	// Interpret turns both compilers off. The frames are the same, only slower.
	Interpret bool
	// Print receives what the show prints, at a limited rate. If it is nil, that is dropped.
	Print func(line string)
	// Confine refuses any file that is reached by a symbolic link out of the show's folder, or by an absolute one.
	// It is for a show whose text is not trusted. A file system that has links must implement [fs.ReadLinkFS].
	Confine bool
	// Cover, if set, hears of each statement of the show and its modules twice at most: with ran false when its file is
	// loaded, and with ran true when it first runs. A module that is never required, and text given to loadstring, are
	// left out. It implies Interpret, and changes neither the frames nor the steps that are counted. It is called on
	// the goroutine that loads or renders.
	Cover func(at Statement, ran bool)
}

// Status tells how a show is doing.
type Status struct {
	// Compiled is set when no hot code is interpreted, in pixel or in frame.
	Compiled bool
	// Interpreted tells what keeps pixel in the interpreter. It is nil if there is no pixel, or with
	// [Options.Interpret].
	Interpreted *Error
	// InterpretedLines lists each line that keeps hot code in the interpreter, that of Interpreted among them.
	InterpretedLines []*Error
	// FrameTime is how long the triggers, the cues and frame took in the last frame. The rest of it is pixel's.
	FrameTime time.Duration
	// Err is why the show has stopped, or why its newest version is not the one playing.
	Err *Error
	// Warnings are likely slips that Lua lets pass, such as a misspelt parameter. They are also printed, once.
	Warnings []*Error
	// Reloads counts the versions that have taken over.
	Reloads int
}

// A Show is one version of a Lua show: an [engine.Show] and an [engine.Tunable], for one goroutine at a time.
type Show struct {
	name    string
	folder  fs.FS
	layout  *layout.Layout
	files   []string          // that it has read or looked for
	watch   func(name string) // told of each, if not nil
	sources map[string]string
	survey  survey

	vm      *lua51.VM
	env     *builtin.Env
	fast    *fastPath // nil with Options.Interpret
	native  nativePath
	modules *lua.LTable
	canvas  canvas
	params  params
	cues    cues
	printer printer

	background *background // nil unless the show is live, and may read files while it plays

	warnings []*Error
	warned   int // how many of them have been printed
	scale    scaleCheck

	frameTime time.Duration
	hotFor    int // frames

	tick engine.Tick
	err  *Error
}

// Load reads a show and runs its top level. Its modules and images come from the same folder of fsys.
// A name that ends in .clip is a video, which plays as a show.
// A fault in the show is an [*Error].
func Load(fsys fs.FS, name string, opts Options) (*Show, error) {
	folder, err := fs.Sub(fsys, path.Dir(name))
	if err != nil {
		return nil, err
	}
	s, err := newShow(folder, path.Base(name), opts)
	if err != nil {
		return nil, err
	}
	if err := s.load(); err != nil {
		return nil, err
	}
	return s, nil
}

// Open is [Load] for a file on disk.
func Open(path string, opts Options) (*Show, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, missing(path)
	}
	return Load(os.DirFS(filepath.Dir(path)), filepath.Base(path), opts)
}

func missing(path string) error {
	neighbours, _ := fs.Glob(os.DirFS(filepath.Dir(path)), "*.lua")
	return fmt.Errorf("%s: %w%s", path, fs.ErrNotExist, suggest.Hint(filepath.Base(path), neighbours))
}

// newShow returns a show that has the library, but has run no Lua yet.
func newShow(folder fs.FS, name string, opts Options) (*Show, error) {
	if opts.Layout == nil {
		return nil, errors.New("script: Options.Layout is nil")
	}
	if opts.Confine {
		folder = confined{folder}
	}
	if err := lua51.Check(); err != nil {
		return nil, err
	}
	count := opts.Layout.Len()
	vm := lua51.New(baseMemory + min(count, (maxMemory-baseMemory)/memoryPerPixel)*memoryPerPixel)
	s := &Show{
		name: name, folder: folder, layout: opts.Layout, sources: map[string]string{}, vm: vm, modules: vm.NewTable(),
		survey: newSurvey(),
		canvas: canvas{count: count}, params: params{chosen: map[string]string{}},
		printer: printer{out: opts.Print, spent: printBurst - loadBurst},
	}
	s.env = builtin.NewEnv(builtin.Host{
		Layout: opts.Layout, Seed: opts.Seed, Files: folder, Touched: s.touch,
		Pixels: s.canvas.open, Wall: func() time.Time { return s.tick.Wall },
		Loading: s.adaptToText, Warn: s.warnHere, WaitFor: s.waitFor,
	})
	if opts.Cover != nil {
		vm.Cover(func(file string, line, index int, ran bool) { opts.Cover(Statement{file, line, index}, ran) })
	} else if !opts.Interpret {
		s.fast = newFastPath(vm, &s.canvas, opts.Layout)
		s.startNative()
	}
	if err := vm.Run(baseSteps, s.install); err != nil {
		return nil, s.explain(err)
	}
	return s, nil
}

func (s *Show) install(L *lua.LState) {
	vm := s.vm
	vm.Keep(s.modules)
	vm.SetField(vm.Globals, "print", vm.NewFunction(s.printer.print))
	vm.SetField(vm.Globals, "require", vm.NewFunction(s.require))
	vm.SetField(vm.Globals, "state", vm.NewTable())
	s.canvas.install(L)
	s.cues.install(vm)
	s.env.Install(L)
	if s.fast != nil {
		s.fast.useRandom(s.env.Sequence())
		s.fast.scalar = &s.native
	}
	if s.native.Engine != nil {
		s.native.nameBuiltIns(vm, vm.Globals, "")
	}
	vm.Bind("state")
}

// budget returns base and an allowance for each pixel.
func (s *Show) budget(base int64) int64 { return base + stepsPerPixel*int64(s.layout.Len()) }

// load runs the top level, and compiles pixel.
func (s *Show) load() *Error {
	source, err := s.read(s.name)
	if err != nil {
		return &Error{File: s.name, Message: err.Error()}
	}
	if strings.TrimSpace(source) == "" {
		return &Error{File: s.name, Message: "the file is empty"}
	}
	s.vm.OnNewGlobal(func(L *lua.LState, name lua.LValue) {
		if name == lua.LString("params") {
			s.declareParams(L)
		}
	})
	failure := s.vm.Run(s.budget(loadSteps), func(L *lua.LState) {
		s.runChunk(L, s.name, source)
		s.declareParams(L)
		s.checkEntryPoints(L)
		s.findWarnings()
	})
	s.vm.OnNewGlobal(nil)
	if failure != nil {
		return s.explain(failure)
	}
	if pixel := s.function("pixel"); pixel != nil && s.fast != nil {
		s.fast.prepare(pixel, s.tick.T)
	}
	return nil
}

func (s *Show) function(name string) *lua.LFunction {
	fn, _ := lua51.Field(s.vm.Globals, name).(*lua.LFunction)
	return fn
}

// Render draws a frame: triggers, cues, frame and then pixel. After an error the show is stopped, and Render
// returns the same error at no cost until [Show.Set] gives it another chance.
func (s *Show) Render(tick engine.Tick, dst *engine.Buffer) error {
	if dst.Len() != s.layout.Len() {
		return fmt.Errorf("%s is laid out on %d pixels, but the buffer has %d", s.name, s.layout.Len(), dst.Len())
	}
	if s.err == nil {
		s.tick = tick
		s.env.Feed(s.vm, tick.Inputs)
		s.tick.Inputs = nil // which is valid only during this call
		failure := s.draw(dst)
		if err := s.env.EndFrame(); err != nil && failure == nil {
			failure = &lua51.Error{Message: err.Error()}
		}
		if failure != nil {
			s.err = s.explain(failure)
		} else {
			s.checkScale(dst)
		}
	}
	s.printWarnings()
	if s.err != nil {
		return s.err
	}
	return nil
}

func (s *Show) draw(dst *engine.Buffer) *lua51.Error {
	dst.Translucent = false
	s.printer.advance(s.tick.T)
	if s.native.Engine != nil {
		s.native.StartFrame()
	}
	s.frameTime = 0
	if s.params.changed || len(s.params.fired) > 0 || len(s.cues.waiting) > 0 || s.function("frame") != nil {
		began := time.Now()
		if err := s.vm.Run(s.budget(baseSteps), s.advance); err != nil {
			return err
		}
		s.frameTime = time.Since(began)
		s.noteFrameSteps()
	}
	pixel := s.function("pixel")
	switch {
	case pixel == nil:
		s.canvas.copyTo(dst)
	case s.fast == nil || !s.fast.render(pixel, s.tick.T, dst):
		dst.Translucent = false
		return s.vm.Run(baseSteps, func(L *lua.LState) { s.callPixel(L, pixel, dst) })
	}
	return nil
}

func (s *Show) advance(L *lua.LState) {
	s.params.store(s.vm)
	s.params.runTriggers(L)
	s.cues.advance(L, s.tick)
	if frame := s.function("frame"); frame != nil {
		s.callFrame(L, frame)
	}
}

// Params lists the parameters in the order in which the show declares them.
func (s *Show) Params() []engine.Param { return s.params.list() }

// Set gives a parameter a value, or fires a trigger, for the next frame. A show that an error has stopped
// tries again then, unless it has spent a budget.
func (s *Show) Set(name, value string) error {
	if err := s.params.set(name, value); err != nil {
		return err
	}
	if !s.vm.Stopped() {
		s.err = nil
	}
	return nil
}

// Status tells how the last frame went.
func (s *Show) Status() Status {
	status := Status{Err: s.err, Warnings: s.warnings, FrameTime: s.frameTime}
	if s.fast == nil {
		return status
	}
	status.InterpretedLines, status.Interpreted = s.hotLines()
	status.Compiled = len(status.InterpretedLines) == 0
	return status
}

// Close does nothing, since a Show holds only memory. It lets a Show stand in for a [Live].
func (s *Show) Close() error { return nil }
