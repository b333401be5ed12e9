package compiler

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

const (
	maxResults   = 8
	maxRecursion = 8
	maxTargets   = 16 // of one call
)

// A frame is a call of a Lua function that is being inlined.
type frame struct {
	caller   *frame
	site     *site
	tree     *ast.FunctionExpr
	file     string
	function *lua.LFunction // tells the names of the upvalues
	self     *graph.Node    // the function whose upvalues are read
	extra    list           // ...

	left     *variable // true after a return, and from a break to the end of its loop
	returned *variable
	results  [maxResults]*variable
	count    int // the most results of any return, or -1
	ragged   bool
}

func (f *frame) isControl(v *variable) bool {
	return v == f.left || v == f.returned || slices.Contains(f.results[:], v)
}

// A site is a call or an operator, told apart by the calls that led to it. Sites outlast a translation.
type site struct {
	inside  map[ast.Expr]*site
	reached []lua.LValue // a function for each Target, the latest last
	tables  bool         // a table has been called here, or has been an operand
	mixed   bool         // an operand or a metatable has not been as in the sample
}

func (s *site) child(call ast.Expr) *site {
	if s.inside == nil {
		s.inside = map[ast.Expr]*site{}
	}
	if s.inside[call] == nil {
		s.inside[call] = &site{}
	}
	return s.inside[call]
}

// handler returns the site of the metamethod that s calls.
func (s *site) handler() *site { return s.child(nil) }

func (s *site) learnOfTables(blamed lua.LValue) bool {
	table, ok := blamed.(*lua.LTable)
	if !ok || s.tables || lua51.Metatable(table) == nil {
		return false
	}
	s.tables = true
	return true
}

func (c *Compiler) with(functions []lua.LValue, another lua.LValue) []lua.LValue {
	key := c.identify(another)
	if key == nil || slices.ContainsFunc(functions, func(fn lua.LValue) bool { return c.identify(fn) == key }) {
		return functions
	}
	return append(slices.Clone(functions[max(len(functions)+1-maxTargets, 0):]), another)
}

// identify gives the same for functions that compile to the same code, and nil for what is no function.
func (c *Compiler) identify(v lua.LValue) any {
	switch meaning := op.Meaning(v).(type) {
	case op.Callable:
		return meaning.Pure()
	case *op.Lookup:
		return meaning
	}
	switch fn, ok := v.(*lua.LFunction); {
	case !ok:
		return nil
	case !fn.IsG:
		return fn.Proto
	case c.vm.Standard(fn) != "", fn == c.Random:
		return fn
	}
	return c // stands for all the built-ins that have effects
}

// A callee is one function that a call may reach.
type callee struct {
	value
	like lua.LValue
}

func (t *translation) callExpr(e *ast.FuncCallExpr) list {
	var function value
	var args list
	name := describe(e.Func)
	if e.Func != nil {
		function, args = t.expr(e.Func), t.list(e.Args)
	} else {
		receiver := t.expr(e.Receiver)
		name = describe(e.Receiver) + ":" + e.Method
		if receiver.kinds&object != 0 {
			isText := t.rawEqual(t.typeOf(receiver), t.text("string"))
			t.check(isText, "calls %s; work on strings in frame instead", name)
		}
		function, args = t.index(receiver, t.text(e.Method), describe(e.Receiver), e), t.list(e.Args)
		args = args.after(receiver)
	}
	t.spend(e)
	return t.call(function, name, t.frame.site.child(e), args)
}

// call translates a call of a function, or of a table that has __call.
func (t *translation) call(v value, name string, at *site, args list) list {
	isMadeTable := func(r referent) bool { return r.closure == nil }
	if !at.tables && !t.guess.isTable(v.word) && !slices.ContainsFunc(v.refersTo(), isMadeTable) {
		return t.callFunction(v, name, at, args)
	}
	return t.choose(t.isTable(v),
		func() list { return t.callFunction(t.metamethod(v, "__call"), name, at.handler(), args.after(v)) },
		func() list { return t.callFunction(v, name, at, args) })
}

func (t *translation) callFunction(function value, name string, at *site, args list) list {
	newFrame := func() *frame { return &frame{caller: t.frame, site: at, count: -1} }
	return t.each(function, func(made *creation) list {
		c, f := made.closure, newFrame()
		if c == nil || t.refused == t.framePath {
			t.fail("calls %s, which is not a function", name)
			return list{dead: true}
		}
		f.tree, f.file, f.function, f.self = c.tree, c.frame.file, c.frame.function, c.frame.self
		return t.inline(f, c.scope, name, args)
	}, func(function value) list {
		return t.dispatch(function, name, at, func(target callee) list {
			switch meaning := op.Meaning(target.like).(type) {
			case op.Callable:
				return t.builtin(meaning.Pure(), target.word, name, args)
			case *op.Lookup:
				return t.lookUp(meaning, target.word, name, args)
			}
			f, isLua := newFrame(), false
			f.function, f.self = target.like.(*lua.LFunction), target.word
			f.tree, f.file, isLua = t.vm.Source(f.function)
			switch {
			case isLua:
				return t.inline(f, nil, name, args)
			case f.function == t.Random:
				return t.random(args, name)
			}
			return t.standard(t.standardName(target), name, at, args)
		})
	})
}

// dispatch translates a call once for each function that it is known to reach.
func (t *translation) dispatch(function value, name string, at *site, translate func(callee) list) list {
	if function.kinds == 0 || t.refused == t.framePath {
		return list{dead: true}
	}
	line, targets := t.line, t.with(at.reached, t.guess.object(function.word))
	reaches := t.expect(function, name, at, targets)
	var from func(i int) list
	from = func(i int) list {
		this := func() list {
			t.line = line
			return translate(callee{function, targets[i]})
		}
		switch {
		case i == len(targets):
			return list{dead: true}
		case i < len(targets)-1:
			return t.choose(reaches[i], this, func() list { return from(i + 1) })
		case reaches[i].PerFrame:
			// A refusal in this function must not hold for another that takes its place.
			defer func(outer *graph.Node) { t.framePath = outer }(t.framePath)
			t.framePath = t.g.And(t.framePath, reaches[i])
		}
		return this()
	}
	return from(0)
}

// expect checks that function is one of the targets, and returns the test for each.
func (t *translation) expect(function value, name string, site *site, targets []lua.LValue) (reaches []*graph.Node) {
	g := t.g
	actual, known := g.Read(heap.Read{What: heap.Target}, function.word, nil), g.Bool(false)
	for i, target := range targets {
		reaches = append(reaches, g.Apply(op.Equal, actual, g.Word(t.constants.Target(target))))
		known = g.Or(known, reaches[i])
	}
	reason := t.reason("calls %s, which is not a plain function or is too many different ones", name)
	c := t.Compiler
	t.lessons[reason] = func(blamed lua.LValue) bool {
		if c.identify(blamed) == nil {
			return site.learnOfTables(blamed)
		}
		site.reached = c.with(targets, blamed)
		return true
	}
	g.Check(t.path, g.Not(known), function.word, reason)
	return reaches
}

func (t *translation) inline(f *frame, enclosing *scope, name string, args list) list {
	depth := 0
	for caller := f.caller; caller != nil; caller = caller.caller {
		if caller.tree == f.tree {
			depth++
		}
	}
	if depth == maxRecursion {
		t.refuse("calls %s from inside itself; write a loop instead", name)
		return list{dead: true}
	}
	defer func(scope *scope, line int) { t.frame, t.scope, t.line = f.caller, scope, line }(t.scope, t.line)
	t.frame, t.scope = f, enclosing
	f.left, f.returned = t.newVariable(t.boolean(t.g.Bool(false))), t.newVariable(t.boolean(t.g.Bool(false)))
	for i := range f.results {
		f.results[i] = t.newVariable(t.undefined())
	}
	names := f.tree.ParList.Names
	for i, name := range names {
		t.declare(name, t.nth(args, i))
	}
	f.extra = list{args.values[min(len(names), len(args.values)):], args.ragged, args.dead}
	t.block(f.tree.Stmts, func() { t.leave(list{}) })

	results := list{ragged: f.ragged, dead: f.count < 0}
	for _, result := range f.results[:max(f.count, 0)] {
		results.values = append(results.values, result.value)
	}
	return results
}
