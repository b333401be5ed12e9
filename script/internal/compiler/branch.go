package compiler

import "github.com/lumen-lights/lumen/script/internal/graph"

// A variable is a local of Lua, or one that the compiler keeps for itself.
type variable struct {
	value
	serial int
	// owner is the call after whose return nothing can read it, if there is one.
	owner      *frame
	declaredIn *frame // nil unless it is a local of Lua
}

// A scope is a variable and those that were visible where it was declared.
type scope struct {
	name string
	*variable
	outer *scope
}

// A change pairs a variable with a value that it had or will have.
type change struct {
	of *variable
	to value
}

// branching is the state that tells which pixels the code being translated is for.
type branching struct {
	path      *graph.Node // holds for those pixels
	framePath *graph.Node // the part of path that is the same for all pixels
	refused   *graph.Node // the framePath of the latest refusal
	trail     []change    // undoes the assignments so far
	variables int
}

func (t *translation) newVariable(v value) *variable {
	t.variables++
	return &variable{value: v, serial: t.variables}
}

func (t *translation) declare(name string, v value) {
	t.scope = &scope{name, t.newVariable(v), t.scope}
	t.scope.owner, t.scope.declaredIn = t.frame, t.frame
}

func (t *translation) lookup(name string) *variable {
	for s := t.scope; s != nil; s = s.outer {
		if s.name == name {
			return s.variable
		}
	}
	return nil
}

func (t *translation) set(of *variable, to value) {
	if of.value != to {
		t.trail = append(t.trail, change{of, of.value})
		of.value = to
	}
}

// try translates code for the pixels where cond holds. It undoes the changes to older variables, and returns them.
func (t *translation) try(cond *graph.Node, code func()) (changes []change) {
	path, framePath, scope, start, older := t.path, t.framePath, t.scope, len(t.trail), t.variables
	t.path = t.g.And(path, cond)
	if cond.PerFrame {
		t.framePath = t.g.And(framePath, cond)
	}
	code()
	undone := map[*variable]bool{}
	for _, old := range t.trail[start:] {
		t.steps++
		if old.of.serial <= older && !undone[old.of] {
			undone[old.of] = true
			changes = append(changes, change{old.of, old.of.value})
			old.of.value = old.to
		}
	}
	t.path, t.framePath, t.scope, t.trail = path, framePath, scope, t.trail[:start]
	return changes
}

// valueAfter returns what a variable would hold after the changes.
func valueAfter(changes []change, of *variable) value {
	for _, c := range changes {
		if c.of == of {
			return c.to
		}
	}
	return of.value
}

// branch translates both sides of an if, and gives each variable the value from the side that its pixel took.
func (t *translation) branch(cond *graph.Node, then, otherwise func()) {
	if cond.Kind == graph.Constant {
		if cond.Value == 0 {
			then = otherwise
		}
		scope := t.scope
		then()
		t.scope = scope
		return
	}
	line := t.line
	first, second := t.try(cond, then), t.try(t.g.Not(cond), otherwise)
	t.line = line
	hasReturned := func(changes []change) bool {
		return t.frame.returned != nil && valueAfter(changes, t.frame.returned).truth.IsConstant(1)
	}
	firstReturned, secondReturned := hasReturned(first), hasReturned(second)
	merged := map[*variable]bool{}
	for _, c := range append(first[:len(first):len(first)], second...) {
		if merged[c.of] {
			continue
		}
		merged[c.of] = true
		switch a, b := valueAfter(first, c.of), valueAfter(second, c.of); {
		case c.of.owner == t.frame && firstReturned:
			t.set(c.of, b)
		case c.of.owner == t.frame && secondReturned:
			t.set(c.of, a)
		default:
			t.set(c.of, t.merge(cond, a, b))
		}
	}
}

// choose is branch for expressions.
func (t *translation) choose(cond *graph.Node, then, otherwise func() list) list {
	a, b := list{dead: true}, list{dead: true}
	t.branch(cond, func() { a = then() }, func() { b = otherwise() })
	switch {
	case a.dead:
		return b
	case b.dead:
		return a
	}
	both := list{ragged: a.ragged || b.ragged || len(a.values) != len(b.values)}
	for i := range max(len(a.values), len(b.values)) {
		both.values = append(both.values, t.merge(cond, t.nth(a, i), t.nth(b, i)))
	}
	return both
}

// chooseValue is choose for one value.
func (t *translation) chooseValue(cond *graph.Node, then, otherwise func() value) value {
	return t.nth(t.choose(cond, func() list { return listOf(then()) }, func() list { return listOf(otherwise()) }), 0)
}

// unlessLeft translates code for the pixels that have not met a return or a break.
func (t *translation) unlessLeft(code func()) {
	f, scope := t.frame, t.scope
	if f.left.truth.IsConstant(0) {
		code()
		return
	}
	t.branch(f.left.truth, func() {}, func() {
		t.set(f.left, t.boolean(t.g.Bool(false)))
		t.set(f.returned, t.boolean(t.g.Bool(false)))
		for _, result := range f.results {
			t.set(result, t.undefined()) // what other pixels have returned need not be selected from again
		}
		code()
	})
	t.scope = scope
}
