// Package compiler translates a show's pixel function into a graph.
//
// It walks the syntax tree as an interpreter would, but with nodes in place of values. Nothing about Lua's state is
// built in: globals, upvalues and tables are read when the program runs, and types are checked then. It looks at a
// sample only to guess which function a call will reach, which operands are tables and which names are the same
// variable, and the program checks those guesses too.
package compiler

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// These bound the time that compiling takes and the size of a program.
const (
	maxSteps  = 200_000
	maxNodes  = 40_000
	maxPasses = 4
)

// A Compiler compiles the pixel functions of one VM, and remembers which functions their calls have reached.
type Compiler struct {
	// Random is the function math.random, or nil.
	Random *lua.LFunction

	vm   *lua51.VM
	root site
	// lessons has the checks of the latest program that test a guess. Each takes the value that failed it, and
	// reports whether compiling again would help.
	lessons map[*graph.Reason]func(blamed lua.LValue) bool
	retried map[graph.Reason]bool
}

// New returns a compiler for the functions of vm.
func New(vm *lua51.VM) *Compiler {
	return &Compiler{vm: vm, retried: map[graph.Reason]bool{}}
}

// A Sample is a call of pixel, from which the compiler guesses what the calls inside it will reach.
type Sample struct {
	Pixel  *lua.LFunction
	Inputs [graph.Sources]float64
}

// A translation is the state of one run of the compiler.
type translation struct {
	*Compiler
	g         *graph.Graph
	constants *heap.Constants
	sample    Sample
	guess     *guesser

	creations  []*creation // but for those that are gone
	scratches  []*scratch
	incomplete bool // this pass has found a store or a random number that its start did not know of

	frame *frame
	scope *scope
	line  int
	branching
	drawing
	steps int
}

// tooLarge ends a translation by panic.
type tooLarge struct{ reason *graph.Reason }

// Compile never fails. For code that it cannot translate, the program has a check that says why.
func (c *Compiler) Compile(sample Sample) (program *graph.Program) {
	t := c.begin(sample)
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case tooLarge:
			program = c.begin(sample).refuseAll(cause.reason)
		default:
			panic(cause)
		}
	}()
	for range maxPasses {
		results := t.callFunction(t.function(), "pixel", c.root.child(nil), t.arguments())
		t.countDraws()
		if !t.incomplete {
			return t.finish(results)
		}
		t.restart()
	}
	return c.begin(sample).refuseAll(t.reason("sets too much outside itself to compile"))
}

// Learn takes the reason and the blamed value of a check that failed in the latest program. It reports whether
// compiling again would help.
func (c *Compiler) Learn(reason *graph.Reason, blamed lua.LValue) bool {
	learn := c.lessons[reason]
	return learn != nil && learn(blamed)
}

func (c *Compiler) begin(sample Sample) *translation {
	c.lessons = map[*graph.Reason]func(lua.LValue) bool{}
	constants := heap.NewConstants(c.vm.Unboxed(), c.identify)
	t := &translation{Compiler: c, g: graph.New(), constants: constants, sample: sample}
	t.guess = newGuesser(sample, t.constants)
	t.restart()
	t.frame = &frame{site: &c.root}
	if tree, file, ok := c.vm.Source(sample.Pixel); ok {
		t.frame.file, t.line = file, tree.Line()
	}
	return t
}

// restart begins a pass over pixel.
func (t *translation) restart() {
	t.g.Restart()
	t.branching = branching{path: t.g.Bool(true), framePath: t.g.Bool(true)}
	t.creations, t.steps, t.incomplete = nil, 0, false
	t.drawn, t.draws = &variable{value: t.literal(0)}, false
	for _, s := range t.scratches {
		t.resetScratch(s)
	}
}

func (t *translation) function() value { return t.typed(t.g.Input(graph.Function), object) }

func (t *translation) arguments() list {
	p := t.create(nil)
	for i, name := range []string{"i", "x", "y", "z", "radius", "angle"} {
		t.setField(p, t.text(name).word, t.number(t.g.Input(graph.I+graph.Source(i))))
	}
	return listOf(p.self, t.number(t.g.Input(graph.Time)))
}

// refuseAll returns a program that hands over every frame, for as long as pixel is the same function.
func (t *translation) refuseAll(reason *graph.Reason) *graph.Program {
	t.expect(t.function(), "pixel", t.root.child(nil), []lua.LValue{t.sample.Pixel})
	reason.Refusal = true
	t.g.Check(t.path, t.path, nil, reason)
	return t.finish(list{dead: true})
}

// finish turns the results of pixel into colours.
func (t *translation) finish(results list) *graph.Program {
	g := t.g
	keeps := g.Bool(true)
	for i := range 3 {
		keeps = g.And(keeps, t.is(t.nth(results, i), null, heap.Nil))
	}
	program := graph.Program{Keeps: keeps, Draws: t.drawn.word, Constants: t.constants}
	program.Stores, program.Replays = t.stores()
	t.path = g.Not(keeps)
	for i := range 3 {
		channel := t.toNumber(t.nth(results, i), "returns a colour that is not three numbers")
		program.Color = append(program.Color, channel)
	}
	alpha := t.nth(results, 3)
	program.Translucent = g.And(t.path, g.Not(t.is(alpha, null, heap.Nil)))
	if !program.Translucent.IsConstant(0) {
		channel := t.toNumber(t.orDefault(alpha, 1), "returns an alpha that is not a number")
		program.Color = append(program.Color, channel)
	}
	return g.Finish(program)
}

// spend counts work, and notes the line that messages will name.
func (t *translation) spend(at ast.PositionHolder) {
	if at.Line() > 0 {
		t.line = at.Line()
	}
	t.steps++
	if t.steps > maxSteps || t.g.Size() > maxNodes {
		panic(tooLarge{t.reason("is too large to compile once its functions are written out")})
	}
}

// reason takes what follows "pixel" in a sentence.
func (t *translation) reason(format string, args ...any) *graph.Reason {
	return &graph.Reason{File: t.frame.file, Line: t.line, Message: "pixel " + fmt.Sprintf(format, args...)}
}

// check hands over a frame in which a pixel comes here and bad holds.
func (t *translation) check(bad *graph.Node, format string, args ...any) {
	if !bad.IsConstant(0) {
		t.g.Check(t.path, bad, nil, t.reason(format, args...))
	}
}

// fail is check for an error that every pixel that comes here would meet.
func (t *translation) fail(format string, args ...any) value {
	t.check(t.g.Bool(true), format, args...)
	return t.undefined()
}

// checkGuess is check for a guess at a type or a class. If it fails, wrong is set and pixel is compiled again.
func (t *translation) checkGuess(bad *graph.Node, wrong *bool) {
	reason := t.reason("meets too many different kinds of value")
	t.lessons[reason] = func(lua.LValue) bool {
		*wrong = true
		return true
	}
	t.g.Check(t.path, bad, nil, reason)
}

// checkAndRetry is check for what may fail only because the sample was taken before frame had run. The first time that
// it fails, pixel is compiled again.
func (t *translation) checkAndRetry(bad *graph.Node, format string, args ...any) {
	reason, retried := t.reason(format, args...), t.retried
	t.lessons[reason] = func(lua.LValue) bool {
		isFirst := !retried[*reason]
		retried[*reason] = true
		return isFirst
	}
	t.g.Check(t.path, bad, nil, reason)
}

// refuse hands over every frame in which a pixel might come here. Waiting until one does would hide the reason from
// lumen check, and make the odd frame a hundred times slower than the rest.
func (t *translation) refuse(format string, args ...any) value {
	t.refuseIf(t.g.Bool(true), format, args...)
	t.refused = t.framePath
	return t.undefined()
}

// refuseIf is refuse for the frames in which a PerFrame condition holds.
func (t *translation) refuseIf(bad *graph.Node, format string, args ...any) {
	reason := t.reason(format, args...)
	reason.Refusal = true
	t.g.Check(t.framePath, bad, nil, reason)
}
