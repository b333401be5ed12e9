// Package compiler translates a show's pixel function into a graph.
//
// It walks the syntax tree as an interpreter would, but with nodes in place of values. Nothing about Lua's state is
// built in: globals, upvalues and tables are read when the program runs, and types are checked then. The one thing that
// it looks at beforehand is which function a call will reach, and the program checks that too.
package compiler

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// These bound the time that compiling takes and the size of a program.
const (
	maxSteps = 200_000
	maxNodes = 40_000
)

// A Compiler compiles the pixel functions of one VM, and remembers which functions their calls have reached.
type Compiler struct {
	vm     *lua51.VM
	root   site
	guards map[*graph.Reason]guard // of the latest program
}

// New returns a compiler for the functions of vm.
func New(vm *lua51.VM) *Compiler { return &Compiler{vm: vm} }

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

	frame *frame
	scope *scope
	line  int
	branching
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
	return t.finish(t.call(t.function(), "pixel", nil, t.arguments()))
}

func (c *Compiler) begin(sample Sample) *translation {
	c.guards = map[*graph.Reason]guard{}
	t := &translation{Compiler: c, g: graph.New(), constants: heap.NewConstants(c.identify), sample: sample}
	t.path, t.framePath = t.g.Bool(true), t.g.Bool(true)
	t.frame = &frame{site: &c.root}
	if tree, file, ok := c.vm.Source(sample.Pixel); ok {
		t.frame.file, t.line = file, tree.Line()
	}
	return t
}

func (t *translation) function() value { return t.typed(t.g.Input(graph.Function), object) }

func (t *translation) arguments() list {
	p := &record{}
	for i, name := range []string{"i", "x", "y", "z", "radius", "angle"} {
		p.set(t.text(name).word, t.number(t.g.Input(graph.I+graph.Source(i))))
	}
	return listOf(t.static(p, nil), t.number(t.g.Input(graph.Time)))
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
	program := graph.Program{Keeps: keeps, Constants: t.constants}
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

// refuse hands over every frame in which a pixel might come here. Waiting until one does would hide the reason from
// lumen check, and make the odd frame a hundred times slower than the rest.
func (t *translation) refuse(format string, args ...any) value {
	reason := t.reason(format, args...)
	reason.Refusal = true
	t.g.Check(t.framePath, t.g.Bool(true), nil, reason)
	t.refused = t.framePath
	return t.undefined()
}

// peek guesses the object that n will be for the first pixel, or gives nil.
func (t *translation) peek(n *graph.Node) lua.LValue {
	h := heap.New(t.constants, nil)
	t.steps += h.Len() / 16
	seen := map[*graph.Node]float64{}
	var guess func(n *graph.Node) float64
	guess = func(n *graph.Node) float64 {
		word, ok := seen[n]
		if ok {
			return word
		}
		t.steps++
		switch n.Kind {
		case graph.Constant:
			word = n.Value
		case graph.Input:
			word = t.sample.Inputs[n.Index]
			if n.Index == int(graph.Function) {
				word = h.Box(t.sample.Pixel)
			}
		case graph.Apply:
			var in [3]float64
			for i, arg := range n.Args {
				in[i] = guess(arg)
			}
			word = op.Eval(n.Code, in[0], in[1], in[2])
		case graph.Read:
			word = h.Read(n.Read, guess(n.Args[0]), guess(n.Args[1]))
		case graph.Carried:
			word = guess(n.Args[0])
		default:
			word = heap.Fault.Word()
		}
		seen[n] = word
		return word
	}
	return h.Object(guess(n))
}
