package compiler

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// kinds is the set of things that a value may be. It is empty for one that no pixel of a compiled frame ever sees.
type kinds uint8

const (
	number kinds = 1 << iota
	null
	no
	yes
	object   // from outside pixel
	made     // a creation
	outdated // a field whose twin has been changed, and that must not be read

	falsy    = null | no
	anything = number | falsy | yes | object
)

// A value is what the compiler knows of a Lua value.
type value struct {
	word      *graph.Node
	truth     *graph.Node // holds unless it is nil or false
	kinds     kinds
	referents *[]referent // if it may be made
	isTable   bool        // it is known to be a table from outside
}

// A list is the values of an expression list or a call.
type list struct {
	values []value
	ragged bool // its length differs between pixels, and the shorter ones are filled up with nil
	dead   bool // no pixel gets it
}

func listOf(values ...value) list { return list{values: values} }

// after returns l with one more value in front.
func (l list) after(first value) list {
	return list{append([]value{first}, l.values...), l.ragged, l.dead}
}

func (t *translation) nth(l list, i int) value {
	switch {
	case i < len(l.values):
		return l.values[i]
	case l.dead:
		return t.undefined()
	}
	return t.null()
}

func (t *translation) typed(word *graph.Node, k kinds) value {
	v := value{word: word, kinds: k, truth: t.g.Bool(false)}
	if k&^falsy != 0 {
		v.truth = t.g.Not(t.g.Or(t.is(v, null, heap.Nil), t.is(v, no, heap.False)))
	}
	return v
}

func (t *translation) undefined() value              { return t.typed(t.g.Word(0), 0) }
func (t *translation) null() value                   { return t.typed(t.g.Word(heap.Nil.Word()), null) }
func (t *translation) number(word *graph.Node) value { return t.typed(word, number) }
func (t *translation) literal(x float64) value       { return t.number(t.g.Word(x)) }
func (t *translation) object(v lua.LValue) value {
	return t.typed(t.g.Word(t.constants.Box(v)), object)
}
func (t *translation) text(s string) value { return t.object(lua.LString(s)) }

func (t *translation) boolean(cond *graph.Node) value {
	word := t.g.Select(cond, t.g.Word(heap.True.Word()), t.g.Word(heap.False.Word()))
	v := value{word: word, truth: cond, kinds: yes | no}
	if cond.IsConstant(1) {
		v.kinds = yes
	} else if cond.IsConstant(0) {
		v.kinds = no
	}
	return v
}

// is tests for the only value of kind k.
func (t *translation) is(v value, k kinds, handle heap.Handle) *graph.Node {
	switch {
	case v.kinds&k == 0:
		return t.g.Bool(false)
	case v.kinds == k:
		return t.g.Bool(true)
	case v.truth != nil && v.truth.Kind != graph.Constant && v.kinds&falsy == k:
		return t.g.Not(v.truth)
	}
	return t.g.Apply(op.Same, v.word, t.g.Word(handle.Word()))
}

// where returns v for the pixels where its truth is as given.
func (t *translation) where(v value, truthy bool) value {
	v.truth = t.g.Bool(truthy)
	if truthy {
		v.kinds &^= falsy
		return v
	}
	v.kinds &= falsy
	switch v.kinds {
	case null:
		return t.null()
	case no:
		return t.boolean(v.truth)
	case 0:
		return t.undefined()
	}
	return v
}

// orDefault replaces nil.
func (t *translation) orDefault(v value, otherwise float64) value {
	isNil := t.is(v, null, heap.Nil)
	v.kinds &^= null
	return t.merge(isNil, t.literal(otherwise), v)
}

// toNumber leaves strings that spell numbers, and metamethods, to the interpreter.
func (t *translation) toNumber(v value, complaint string, args ...any) *graph.Node {
	if v.kinds&^number != 0 {
		t.check(t.g.Apply(op.Boxed, v.word), complaint, args...)
	}
	return v.word
}

// merge returns a where cond holds, and b elsewhere.
func (t *translation) merge(cond *graph.Node, a, b value) value {
	switch {
	case a == b, b.kinds == 0, cond.IsConstant(1):
		return a
	case a.kinds == 0, cond.IsConstant(0):
		return b
	}
	word, truth := t.g.Select(cond, a.word, b.word), t.g.Select(cond, a.truth, b.truth)
	v := value{word: word, truth: truth, kinds: a.kinds | b.kinds, isTable: a.isTable && b.isTable}
	if v.kinds&made != 0 {
		return t.withReferents(v, cond, a, b)
	}
	return v
}
