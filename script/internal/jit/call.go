package jit

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

const (
	maxInlinedDepth  = 16
	shortFunction    = 40   // instructions
	maxRecursiveSize = 1000 // of the unit so far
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
		t.callOut(handler, call)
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
	case fn.kind != anything || s.traits&manyTargets != 0 || s.misses >= generic || t.inlinesNone(s.targets):
		t.callOut(fn, call)
	default:
		t.callTargets(fn, s.targets, call)
	}
}

// inlinesNone reports whether callLua would call a unit for each of many targets. Telling them apart would then gain
// nothing, and cost a compile for each new one.
func (t *translator) inlinesNone(targets []target) bool {
	return len(targets) > fewCases && !slices.ContainsFunc(targets, func(seen target) bool {
		return seen.proto == nil || t.codeOf(seen.proto).sites == nil || !t.codeOf(seen.proto).calls()
	})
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
	long := t.f.Size() > maxInlinedSize && len(callee.proto.Code) > shortFunction || t.manyCases && callee.calls()
	// A function that calls itself is written out in itself once, if that is cheap, since most such calls end at once.
	nested := caller.nested(callee)
	long = long || nested > 1 || nested == 1 && (t.f.Size() > maxRecursiveSize || call.link.kind == tailLink)
	switch {
	case callee.sites == nil:
		t.unsupported(t.notCompiled())
	case caller.depth >= maxInlinedDepth || long && (nested > 0 || t.canBeReal(fn)):
		t.callOut(fn, call)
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

// returnInlined returns from a call that was written out.
func (t *translator) returnInlined(results []value) {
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
