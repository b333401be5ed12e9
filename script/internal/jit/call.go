package jit

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

const (
	maxInlinedDepth  = 16
	shortFunction    = 40   // instructions
	maxRecursiveSize = 1000 // of the unit so far
	maxArguments     = 32
)

// An invocation is a call that is about to be translated.
type invocation struct {
	args []value
	link link
	done func(results []value)
}

func (t *translator) callInstruction(in instruction) {
	l := link{register: in.a(), wanted: in.c() - 1}
	if in.op() == lua.OP_TAILCALL {
		l.kind = tailLink
	}
	if l.kind == tailLink && t.call.parent == nil && t.entry != 0 {
		t.leave(leaving, "") // of the loop that is being compiled
		return
	}
	t.callValue(t.get(in.a()), invocation{t.list(in.a()+1, listCount(in.b())), l, func(results []value) {
		t.setList(l.register, l.wanted, results)
		t.next()
	}})
}

func listCount(operand int) int {
	if operand == 0 {
		return allResults
	}
	return operand - 1
}

// callHandler calls a metamethod.
func (t *translator) callHandler(handler value, args []value, l link, done func([]value)) {
	call := invocation{args, l, done}
	switch closure := lua51.ClosureOf(handler.word); {
	case handler.kind == virtual && !t.isTable(handler):
		t.callLua(handler, t.objects[handler.index].code, call)
	case handler.kind == constant && closure != nil:
		t.callLua(handler, t.codeOf(closure.Proto), call)
	default:
		t.callByGo(handler, call)
	}
}

// callValue forks into the functions that a call has reached.
func (t *translator) callValue(fn value, call invocation) {
	s := t.site()
	switch closure := lua51.ClosureOf(fn.word); {
	case t.isTable(fn):
		t.callTable(fn, call)
	case fn.kind == virtual:
		t.callLua(fn, t.objects[fn.index].code, call)
	case fn.kind == constant && closure != nil:
		t.callLua(fn, t.codeOf(closure.Proto), call)
	case fn.kind == constant && fn.word.IsObject():
		t.callBuiltIn(fn, call)
	case fn.kind != anything || s.traits&manyTargets != 0 || s.misses >= generic:
		t.callByGo(fn, call)
	default:
		t.callTargets(fn, s.targets, call)
	}
}

func (t *translator) callTargets(fn value, targets []target, call invocation) {
	t.choose(len(targets), func(n int) native.Test {
		switch seen := targets[n]; {
		case seen.word == 0:
			test, _ := t.tagTest(fn, unboxed.TableTag)
			return test
		case seen.several:
			return native.Test{Relation: native.Equal, A: t.protoOf(fn), B: t.address(unboxed.AddressOf(seen.proto))}
		default:
			return t.same(fn, seen.word)
		}
	}, func(n int) {
		switch seen := targets[n]; {
		case seen.word == 0:
			t.callTable(t.asTable(fn), call)
		case seen.several:
			t.callLua(fn, t.codeOf(seen.proto), call)
		default:
			t.callValue(t.asConstant(fn, seen.word), call)
		}
	})
}

// protoOf returns 0 for anything but a closure.
func (t *translator) protoOf(fn value) native.Value {
	isClosure, address := t.tagTest(fn, unboxed.ClosureTag)
	return t.loaded(t.key(fixed, native.Address{Base: address, Offset: -1}), func() value {
		return tableAt(t.pick(isClosure, false,
			func() native.Value { return t.loadInt(fixed, address, lua51.ProtoOffset) },
			func() native.Value { return t.int(0) }))
	}).whole
}

// callTable calls __call, which the interpreter reaches by a tail call.
func (t *translator) callTable(table value, call invocation) {
	t.withHandler(table, "__call", func(handler value) {
		call := call
		call.args = append([]value{table}, call.args...)
		call.link.tailCalls++
		if t.guardClosure(handler) {
			t.callHandler(handler, call.args, call.link, call.done)
		}
	}, func() { t.unsupported("calls a table that has no __call") })
}

// guardClosure guards that v is a function written in Lua, and reports whether it may be.
func (t *translator) guardClosure(v value) bool {
	switch {
	case v.kind == anything:
		isClosure, _ := t.tagTest(v, unboxed.ClosureTag)
		t.f.Guard(isClosure, t.guardExit)
	case t.isTable(v) || v.kind != virtual && lua51.ClosureOf(v.word) == nil:
		t.unsupported("has something other than a function of the show's called for it")
		return false
	}
	return true
}

// nested returns how many of the calls in progress are of some code.
func (c *call) nested(callee *code) (count int) {
	for ; c != nil; c = c.parent {
		if c.code == callee || slices.Contains(c.replaced, callee) {
			count++
		}
	}
	return count
}

// callLua writes out a function, unless that would be endless or too long.
func (t *translator) callLua(fn value, callee *code, call invocation) {
	caller := t.call
	long := t.f.Size() > maxInlinedSize && len(callee.proto.Code) > shortFunction
	// A function that calls itself is written out in itself once, if that is cheap, since most such calls end at once.
	nested := caller.nested(callee)
	long = long || nested > 1 || nested == 1 && (t.f.Size() > maxRecursiveSize || call.link.kind == tailLink)
	switch {
	case callee.sites == nil:
		t.unsupported(t.notCompiled())
	case caller.depth >= maxInlinedDepth || long && (nested > 0 || t.canBeReal(fn)):
		t.callByGo(fn, call)
	default:
		t.inline(fn, callee, call)
	}
}

func (t *translator) notCompiled() string {
	name := t.vm.Callee(t.call.proto, t.pc)
	if name == "" {
		name = "a function"
	}
	return "calls " + name + ", which only the interpreter can run"
}

// suspend drops the registers that the innermost call will not need after the call that it makes.
func (t *translator) suspend(l link) {
	c := t.call
	live := c.liveAfter(t.pc)
	t.top, t.exit = noList, nil
	if l.kind == plainLink || l.kind == tailLink {
		t.dropDead(live)
		t.registers = append(t.registers, make([]value, max(c.base+l.register-len(t.registers), 0))...)
		t.registers = t.registers[:c.base+l.register]
		return
	}
	t.dropDead(live.without(c.written[t.pc]).or(c.open[t.pc]))
	for r := range c.cells {
		t.registers = append(t.registers, make([]value, max(c.base+r+1-len(t.registers), 0))...)
	}
}

func (t *translator) inline(fn value, callee *code, invoked invocation) {
	caller, l := t.call, invoked.link
	callee.analyse(t.vm)
	l.pc = t.pc
	key := pathKey{caller.path, t.site(), callee}
	if t.paths[key] == 0 {
		t.paths[key] = len(t.paths) + 1
	}
	c := &call{
		code: callee, parent: caller, link: l, depth: caller.depth + 1, path: t.paths[key],
		pending: map[int][]*state{}, done: invoked.done,
	}
	if l.kind == tailLink {
		t.closeFrom(0)
		c.parent, c.link, c.done = caller.parent, caller.link, caller.done
		c.link.tailCalls += l.tailCalls + 1
		c.replaced = append(slices.Clip(caller.replaced), caller.code)
		t.registers, t.top = t.registers[:caller.start], noList
	} else {
		t.suspend(l)
	}
	named := int(callee.proto.NumParameters)
	c.start, t.registers = len(t.registers), append(t.registers, fn)
	if callee.isVararg() && len(invoked.args) > named {
		t.registers = append(t.registers, invoked.args[named:]...)
	}
	c.base, t.call = len(t.registers), c
	t.setList(0, named, invoked.args)
	t.flow(1)
	t.walk(c, 1, callee.bodyEnd()-1)
}

// giveBack returns from a call that was written out.
func (t *translator) giveBack(results []value) {
	c := t.call
	if _, isCell := c.parent.cells[c.link.register]; isCell && t.escapes(results...) {
		return
	}
	t.closeFrom(0)
	t.registers, t.top = t.registers[:c.start], noList
	t.call, t.pc, t.exit = c.parent, c.link.pc, nil
	c.done(results)
}

// upvalue returns a cell of the running function.
func (t *translator) upvalue(n int) value {
	switch fn := t.refined(t.registers[t.call.start]); fn.kind {
	case virtual:
		return t.resolved(t.objects[fn.index].parts[n])
	case constant:
		return value{kind: realCell, whole: t.address(unboxed.AddressOf(lua51.ClosureOf(fn.word).Cells[n]))}
	default:
		_, closure := t.tagTest(fn, unboxed.ClosureTag)
		return value{kind: realCell, whole: t.loadInt(fixed, t.loadInt(fixed, closure, lua51.CellsOffset), int32(8*n))}
	}
}

func (t *translator) readUpvalue(n int) value {
	cell, variable := t.upvalue(n), t.vm.Variables(t.call.proto)[n]
	if address, ok := t.f.Constant(cell.whole); ok && cell.kind == realCell && !variable.Assigned {
		if fixed := unboxed.At[lua51.Cell](uint64(address)); !fixed.Open {
			return t.kept(fixed.Word)
		}
	}
	return t.readCell(cell, variable)
}

func (t *translator) closure(in instruction) {
	c := t.call
	var cells []value
	for _, word := range c.captures(t.pc) {
		capture := instruction(word)
		if capture.op() == lua.OP_GETUPVAL {
			cells = append(cells, t.upvalue(capture.b()))
		} else if cell, ok := c.cells[capture.b()]; ok {
			cells = append(cells, value{kind: realCell, whole: cell})
		} else {
			cells = append(cells, value{kind: openCell, index: c.base + capture.b()})
		}
	}
	made := layout{form: closureForm, code: t.codeOf(c.proto.FunctionPrototypes[in.wide()])}
	t.set(in.a(), t.newObject(made, cells...))
	t.flow(t.pc + 1 + len(cells))
}

// The outcomes of a call by Go, other than the number of its results.
const (
	notCalled = -1
	exited    = -2
)

// callByGo has Go make a call: of another unit, or of a Go function.
func (t *translator) callByGo(fn value, call invocation) {
	if len(call.args) > maxArguments {
		t.unsupported("passes too many arguments")
		return
	}
	if t.escapes(fn) || t.escapes(call.args...) {
		return
	}
	e, s, l, count := t.Engine, t.site(), call.link, len(call.args)
	wanted := max(l.wanted, 1)
	args := t.boxedAll(append([]value{fn}, call.args...))
	isLua := fn.kind != constant || lua51.ClosureOf(fn.word) != nil
	why := t.notCompiled()
	if isLua {
		why = "makes a call that native code cannot follow, such as one nested very deeply"
	}
	t.f.Spend(t.cost)
	t.cost = 0
	t.goCall(func(w *words) { w[outcomeWord] = unboxed.Word(e.callWords(w, count, wanted, s)) }, args...)
	outcome := t.f.LoadInt(native.Slot(outcomeWord))
	is := func(n int) native.Test { return native.Test{Relation: native.Equal, A: outcome, B: t.int(n)} }
	t.f.Guard(is(notCalled).Not(), func() *native.Stop { return t.newExit(refusing, why) })
	if isLua || e.changesTables(fn.word) {
		t.forget(everything)
	}
	if l.kind == tailLink {
		t.closeFrom(0)
	}
	t.suspend(l)
	l.pc = t.pc
	if isLua {
		t.f.Guard(is(exited).Not(), func() *native.Stop { return t.exitAt(s, t.pc+1, &exit{kind: calling, callee: l}) })
	}
	t.takeResults(call, is)
}

const outcomeWord = native.Words - 1

func (t *translator) takeResults(call invocation, is func(count int) native.Test) {
	take := func(count int) {
		results := make([]value, count)
		for i := range results {
			results[i] = anyIn(t.result(i))
		}
		call.done(results)
	}
	switch l := call.link; {
	case l.kind == throughGo || l.kind == comparisonLink:
		take(1)
		return
	case l.wanted != allResults:
		take(l.wanted)
		return
	}
	var from func(count int)
	from = func(count int) {
		switch s := t.site(); {
		case count == 8:
			t.rest, t.top = call.link.register, call.link.register
			t.f.Leave(t.exitAt(s, t.pc+1, &exit{kind: called}))
		case s.counts>>count&1 == 0:
			from(count + 1)
		default:
			t.either(is(count), func() { take(count) }, func() { from(count + 1) })
		}
	}
	from(0)
}

// callWords calls the function in word 0 with the words after it, and leaves its results there, padded with nil.
func (e *Engine) callWords(w *words, count, wanted int, s *site) int {
	var outcome int
	if closure := lua51.ClosureOf(w[0]); closure != nil {
		outcome = e.callUnit(closure, w[1:1+count])
	} else {
		outcome = e.callGo(w[0], w[1:1+count])
	}
	if outcome < 0 {
		return outcome
	}
	for i, result := range e.results[:min(outcome, outcomeWord)] {
		w[i] = result
	}
	for i := outcome; i < wanted; i++ {
		w[i] = unboxed.Nil
	}
	if outcome < 8 && s.counts>>outcome&1 == 0 {
		s.counts |= 1 << outcome
		s.changes++
	}
	return outcome
}

func (e *Engine) callUnit(closure *lua51.Closure, args []unboxed.Word) int {
	if e.latest.proto != closure.Proto {
		e.latest = e.codeOf(closure.Proto)
	}
	c, outer := e.latest, &e.runs[e.depth]
	if c.sites == nil || e.depth+1 == maxDepth {
		return notCalled
	}
	u := e.unitFor(c, 0, closure.Function, len(args))
	if u == nil {
		return notCalled
	}
	if outer.Fuel() < 0 {
		e.settle(outer)
		e.vm.Look()
	}
	r := e.runAt(e.depth + 1)
	r.words[0] = outer.words[0]
	for i, arg := range args {
		r.words[1+i] = arg
	}
	for i := len(args); i < int(c.proto.NumParameters); i++ {
		r.words[1+i] = unboxed.Nil
	}
	r.SetFuel(outer.Fuel())
	e.depth++
	e.execute(r, u)
	e.depth--
	outer.SetFuel(r.Fuel())
	if r.exit.kind != returning {
		return exited
	}
	b := e.rebuilder(r, lua51.Stack{})
	e.results = e.results[:0]
	for _, result := range r.exit.results {
		e.results = append(e.results, b.word(result))
	}
	return len(e.results)
}

func (e *Engine) callGo(fn unboxed.Word, args []unboxed.Word) int {
	if fn.Tag() != unboxed.ReferenceTag {
		return notCalled
	}
	callee := e.words.Peek(fn)
	if pure, ok := op.Meaning(callee).(op.Callable); ok && e.callPureByGo(pure, args) {
		return len(e.results)
	}
	if !e.mayCall(callee) {
		return notCalled
	}
	r := &e.runs[e.depth]
	e.settle(r)
	var ok bool
	e.results, ok = e.words.CallGo(callee, args, e.results[:0])
	if !ok {
		return notCalled
	}
	if e.words.Due() {
		e.issued = 0 // for an early poll
		r.SetFuel(0)
	}
	return len(e.results)
}

// callPureByGo boxes nothing.
func (e *Engine) callPureByGo(self op.Callable, args []unboxed.Word) bool {
	f := self.Pure()
	e.numbers = e.numbers[:0]
	for i := 0; i < len(f.Params) || f.Variadic && i < len(args); i++ {
		switch param := &f.Params[min(i, len(f.Params)-1)]; {
		case i < len(args) && args[i].IsNumber():
			e.numbers = append(e.numbers, op.Value(args[i].Float()))
		case param.Optional && (i >= len(args) || args[i] == unboxed.Nil):
			e.numbers = append(e.numbers, op.Value(param.Default))
		default:
			return false
		}
	}
	results, complaint := e.builder.Run(self, e.numbers)
	e.results = e.results[:0]
	for _, x := range results.Values[:results.N] {
		e.results = append(e.results, unboxed.Number(float64(x)))
	}
	return complaint == ""
}

// mayCall reports whether a Go function can do without the stack of its callers, and has had no effect when it fails
// or starts to run Lua.
func (e *Engine) mayCall(callee lua.LValue) bool {
	fn, ok := callee.(*lua.LFunction)
	if !ok {
		return callee.Type() == lua.LTUserData
	}
	switch name := e.nameOf(fn); name {
	case "error", "pcall", "xpcall", "load", "loadstring", "require", "cue", "table.foreach", "table.foreachi":
		return false
	default:
		return !strings.HasPrefix(name, "coroutine.")
	}
}

func (e *Engine) nameOf(fn *lua.LFunction) string {
	if name := e.named[fn]; name != "" {
		return name
	}
	return e.vm.Role(fn)
}

func (e *Engine) changesTables(callee unboxed.Word) bool {
	fn, _ := e.words.Peek(callee).(*lua.LFunction)
	name := e.nameOf(fn)
	return fn != nil && name == "" || strings.HasPrefix(name, "table.") || name == "rawset" || name == "setmetatable"
}
