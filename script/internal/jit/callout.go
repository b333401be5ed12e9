package jit

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// This file has the calls that are not written out: of other units, and of Go functions.

const (
	maxArguments = 32
	// maxCounted bounds the numbers of results that a site tells apart.
	maxCounted = 8
	// notCalled is the outcome of a call that is left to the interpreter. Any other is the number of results.
	notCalled = -1
)

// callOut makes a call of anything.
func (t *translator) callOut(fn value, call invocation) {
	if len(call.args) > maxArguments {
		t.unsupported("passes too many arguments")
		return
	}
	if t.escapes(fn) || t.escapes(call.args...) {
		return
	}
	fn = t.real(fn)
	closure := lua51.ClosureOf(fn.word)
	switch {
	case fn.kind == constant && closure != nil:
		for len(call.args) < int(closure.Proto.NumParameters) {
			call.args = append(call.args[:len(call.args):len(call.args)], nilValue)
		}
		t.callUnit(fn, call)
	case fn.kind == anything:
		isClosure, _ := t.tagTest(fn, unboxed.ClosureTag)
		t.either(isClosure, func() { t.callUnit(fn, call) }, func() { t.callByGo(fn, call) })
	default:
		t.callByGo(fn, call)
	}
}

func (t *translator) callUnit(fn value, call invocation) {
	e, f, l, count, last := t.Engine, t.f, call.link, len(call.args), &callee{}
	args := t.boxedAll(append([]value{fn}, call.args...))
	f.Poll(max(t.cost, 1), t.stop(e.poll))
	t.cost = 0
	remembered := t.address(unboxed.AddressOf(last))
	differs := f.Apply(native.Xor, f.LoadInt(native.Address{Base: remembered}), t.bits(fn))
	unready := f.Apply(native.Or, differs, f.LoadInt(native.Slot(lastRunWord)))
	target := t.pick(native.Test{Relation: native.Equal, A: unready, B: t.int(0)}, false,
		func() native.Value { return f.LoadInt(native.Address{Base: remembered, Offset: 8}) },
		func() native.Value {
			t.goCall(func(w *words) { w[0] = unboxed.Word(e.prepareCall(w[0], count, last)) }, args[0])
			return f.LoadInt(native.Slot(0))
		})
	f.Guard(native.Test{Relation: native.NotEqual, A: target, B: t.int(0)}, func() *native.Stop {
		return t.newExit(refusing, "makes a call that native code cannot follow, such as one nested very deeply")
	})
	next := f.LoadInt(native.Slot(calleeWord))
	for i, arg := range args {
		f.Store(native.SlotOf(next, i), arg)
	}
	f.Store(native.SlotOf(next, unitWord), target)
	for i := range wantedResults(l) {
		f.Store(native.Slot(i), t.bits(nilValue))
	}
	t.endFor(l)
	l.pc = t.pc
	f.Enter(f.LoadInt(native.Address{Base: target}), next, t.exitAt(t.site(), t.pc+1, &exit{kind: calling, callee: l}))
	t.forget(everything)
	t.takeResults(call)
}

// returnFromUnit hands the results to the unit that has entered this one, or else leaves that to the interpreter.
func (t *translator) returnFromUnit(results []value) {
	if t.entry != 0 || len(results) > maxArguments {
		t.leave(leaving, "")
		return
	}
	t.closeFrom(0)
	caller := t.f.LoadInt(native.Slot(callerWord))
	t.either(native.Test{Relation: native.NotEqual, A: caller, B: t.int(0)}, func() {
		for i, result := range t.boxedAll(results) {
			t.f.Store(native.SlotOf(caller, i), result)
		}
		t.f.Store(native.SlotOf(caller, outcomeWord), t.int(len(results)))
		t.f.Spend(t.cost)
		t.f.Return(caller)
	}, func() { t.leave(leaving, "") })
}

func (t *translator) callByGo(fn value, call invocation) {
	e, count, wanted := t.Engine, len(call.args), wantedResults(call.link)
	t.goCall(func(w *words) { w[outcomeWord] = unboxed.Word(e.callWords(w, count, wanted)) },
		t.boxedAll(append([]value{fn}, call.args...))...)
	t.f.Guard(t.outcomeIs(notCalled).Not(), func() *native.Stop { return t.newExit(refusing, t.notCompiled()) })
	if fn.kind != constant || e.changesTables(fn.word) {
		t.forget(everything)
	}
	t.endFor(call.link)
	t.takeResults(call)
}

// endFor drops what the innermost call will not need after one that it makes.
func (t *translator) endFor(l link) {
	if l.kind == tailLink {
		t.closeFrom(0)
	}
	t.suspend(l)
}

func wantedResults(l link) int {
	if l.kind == throughGo || l.kind == comparisonLink {
		return 1
	}
	return l.wanted
}

func (t *translator) outcomeIs(n int) native.Test {
	return native.Test{Relation: native.Equal, A: t.f.LoadInt(native.Slot(outcomeWord)), B: t.int(n)}
}

func (t *translator) takeResults(call invocation) {
	take := func(count int) {
		results := make([]value, count)
		for i := range results {
			results[i] = anyIn(t.result(i))
		}
		call.done(results)
	}
	var from func(count int)
	from = func(count int) {
		switch s := t.site(); {
		case count == maxCounted:
			t.rest, t.top = call.link.register, call.link.register
			t.f.Leave(t.exitAt(s, t.pc+1, &exit{kind: called}))
		case s.counts>>count&1 == 0:
			from(count + 1)
		default:
			t.either(t.outcomeIs(count), func() { take(count) }, func() { from(count + 1) })
		}
	}
	if wanted := wantedResults(call.link); wanted != allResults {
		take(wanted)
	} else {
		from(0)
	}
}

// callWords calls the Go function in word 0 with the words after it, and leaves its results there, padded with nil.
func (e *Engine) callWords(w *words, count, wanted int) int {
	if !e.callGo(w[0], w[1:1+count]) {
		return notCalled
	}
	for i := copy(w[:maxWords], e.results); i < wanted; i++ {
		w[i] = unboxed.Nil
	}
	return len(e.results)
}

func (e *Engine) callGo(fn unboxed.Word, args []unboxed.Word) bool {
	if fn.Tag() != unboxed.ReferenceTag {
		return false
	}
	callee := e.words.Peek(fn)
	if pure, ok := op.Meaning(callee).(op.Callable); ok && e.callPureByGo(pure, args) {
		return true
	}
	if !e.mayCall(callee) {
		return false
	}
	e.settle()
	var ok bool
	e.results, ok = e.words.CallGo(callee, args, e.results[:0])
	if !ok {
		return false
	}
	if e.words.Due() {
		e.issued = 0 // for an early poll
		e.runs[e.depth].SetFuel(0)
	}
	return true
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
