package compiler

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A place is a global, an upvalue, or a field of a table from outside.
type place struct {
	holder *graph.Node // the table, or the upvalue's Cell
	key    value       // for an upvalue, its name
	// An upvalue is number n of function. For a field, function is nil.
	function *graph.Node
	n        int
}

// A scratch is a place that pixel sets. As long as no pixel reads it before setting it, it is a local, and only what
// the last pixel leaves in it is stored.
type scratch struct {
	place
	identity any // of the holder in the sample
	name     string
	// The frame paths on which it is set. A read must be checked against stores that are translated after it, so pixel
	// is translated again until these stay the same.
	paths []*graph.Node

	content, isSet *variable
}

func (t *translation) resetScratch(s *scratch) {
	s.content, s.isSet = &variable{value: t.undefined()}, &variable{value: t.boolean(t.g.Bool(false))}
}

// mayBeSet holds in the frames in which a pixel might set s.
func (t *translation) mayBeSet(s *scratch) *graph.Node {
	cond := t.g.Bool(false)
	for _, path := range s.paths {
		cond = t.g.Or(cond, path)
	}
	return cond
}

func fieldPlace(table, key value) place { return place{holder: table.word, key: key} }

func (t *translation) upvaluePlace(name string, n int) place {
	self := t.frame.self
	return place{t.g.Read(heap.Read{What: heap.Cell, N: n}, self, nil), t.text(name), self, n}
}

// sampleFunction returns the function being inlined as the sample has it, or else as it was when a call reached it.
func (t *translation) sampleFunction() (fn *lua.LFunction, isSample bool) {
	if fn, ok := t.guess.object(t.frame.self).(*lua.LFunction); ok && fn.Proto == t.frame.function.Proto {
		return fn, true
	}
	return t.frame.function, false
}

// identityOf guesses the holder. Different nodes often stand for the same, as when two functions share an upvalue.
func (t *translation) identityOf(p place) any {
	if p.function != nil {
		fn, _ := t.sampleFunction()
		return heap.UpvalueOf(fn, p.n)
	}
	if table, ok := t.guess.object(p.holder).(*lua.LTable); ok && p.holder.PerFrame {
		return table
	}
	return p.holder
}

// findScratch returns the scratch that p is, or nil. It checks that p is that one and none of the others.
func (t *translation) findScratch(p place) (found *scratch) {
	g := t.g
	for _, s := range t.scratches {
		sameKey := t.isKey(p.key, s.key.word)
		if sameKey.IsConstant(0) || (p.function == nil) != (s.function == nil) {
			continue
		}
		const complaint = "reaches %s in a way that it cannot follow; keep it in a local instead"
		overlaps := g.Apply(op.Same, p.holder, s.holder)
		if sameKey.IsConstant(1) && t.identityOf(p) == s.identity {
			found = s
			if p.holder != s.holder {
				t.checkAndRetry(g.Not(overlaps), complaint, s.name)
			}
			continue
		}
		if p.function == nil {
			overlaps = g.Apply(op.Less, g.Word(0), g.Read(heap.Read{What: heap.Inherits}, p.holder, s.holder))
		}
		t.checkAndRetry(g.And(g.And(t.mayBeSet(s), sameKey), overlaps), complaint, s.name)
	}
	return found
}

// readPlace returns what this pixel has put in p, or else what read finds there.
func (t *translation) readPlace(p place, read func() value) value {
	s := t.findScratch(p)
	switch {
	case s == nil:
		return read()
	case s.isSet.truth.IsConstant(1):
		return s.content.value
	}
	const complaint = "reads %s before it sets it, so each pixel depends on the one before"
	if bad := t.g.And(t.mayBeSet(s), t.g.Not(s.isSet.truth)); bad.PerFrame {
		t.refuseIf(bad, complaint, s.name)
	} else {
		t.check(bad, complaint, s.name)
	}
	return t.merge(s.isSet.truth, s.content.value, read())
}

func (t *translation) writePlace(p place, v value, name string) {
	s := t.findScratch(p)
	if s == nil {
		s = &scratch{place: p, identity: t.identityOf(p), name: name}
		t.resetScratch(s)
		t.scratches = append(t.scratches, s)
	}
	if !slices.Contains(s.paths, t.framePath) {
		s.paths, t.incomplete = append(s.paths, t.framePath), true
	}
	t.set(s.content, v)
	t.set(s.isSet, t.boolean(t.g.Bool(true)))
}

func (t *translation) readUpvalue(name string, n int) value {
	read := func() value {
		return t.typed(t.g.Read(heap.Read{What: heap.Upvalue, N: n}, t.frame.self, nil), anything)
	}
	if len(t.scratches) == 0 {
		return read()
	}
	return t.readPlace(t.upvaluePlace(name, n), read)
}

func (t *translation) writeUpvalue(name string, n int, v value) {
	p := t.upvaluePlace(name, n)
	if fn, isSample := t.sampleFunction(); !isSample || !p.holder.PerFrame {
		// The store after the frame needs one function for all pixels.
		cell := p.holder
		p.function = t.object(fn).word
		p.holder = t.g.Read(heap.Read{What: heap.Cell, N: n}, p.function, nil)
		t.checkAndRetry(t.g.Not(t.g.Apply(op.Same, cell, p.holder)), "changes %s in several closures", name)
	}
	t.writePlace(p, v, name)
}

// writeField does table[key] = v for a table from outside.
func (t *translation) writeField(table, key, v value, name string) {
	g, constant := t.g, t.constantKey(key)
	switch {
	case table.kinds == 0 || key.kinds == 0 || v.kinds == 0:
		return
	case constant != nil && t.isEvent(constant):
		// Many constructors say self.__index = self each time, which changes nothing.
		before := t.readField(heap.RawIndex, table, key, name)
		t.check(g.Not(g.And(before.truth, t.rawEqual(before, v))), "changes %s; change classes in frame instead", name)
		return
	case constant == nil || !table.word.PerFrame:
		t.refuse("changes %s; change tables in frame instead", name)
		return
	}
	key.word = constant
	hasHandler := func(event string) *graph.Node { return g.Not(t.is(t.metamethod(table, event), null, heap.Nil)) }
	isPlain := g.And(t.isTable(table), g.Not(hasHandler("__newindex")))
	isNil := t.is(v, null, heap.Nil)
	t.check(g.Or(g.Not(isPlain), g.And(hasHandler("__index"), isNil)), "sets %s, which is not in a plain table", name)
	if key.kinds == number {
		t.check(isNil, "removes %s, which changes the length of its table", name)
	}
	if table.word != t.globals().word && (!t.path.IsConstant(1) || !isNil.IsConstant(0)) {
		// Which pixel adds a key first decides the order of pairs.
		adds := g.And(t.isAbsent(table.word, key), g.Not(isNil))
		t.check(adds, "adds %s to its table; give it a value beforehand", name)
	}
	t.writePlace(fieldPlace(table, key), v, name)
}

// isAbsent tells whether a table lacked a key when the frame began.
func (t *translation) isAbsent(table *graph.Node, key value) *graph.Node {
	return t.g.Apply(op.Same, t.element(heap.RawIndex, table, key), t.null().word)
}

func (t *translation) isEvent(key *graph.Node) bool {
	text, _ := t.constants.Object(key.Value).(lua.LString)
	return strings.HasPrefix(string(text), "__")
}

// checkLengthIsSteady hands over if pixel may change the length of a table from outside.
func (t *translation) checkLengthIsSteady(table value, name string) {
	g := t.g
	for _, s := range t.scratches {
		if s.function == nil && s.key.kinds == number {
			bad := g.And(g.And(t.mayBeSet(s), t.isAbsent(s.holder, s.key)), g.Apply(op.Same, table.word, s.holder))
			t.check(bad, "takes the length of %s, to which it adds", name)
		}
	}
}

// stores lists what a pixel leaves behind.
func (t *translation) stores() (stores []graph.Store, replays bool) {
	for _, s := range t.scratches {
		store := graph.Store{IsSet: s.isSet.truth, Value: s.content.word, Holder: s.holder, Key: s.key.word}
		if s.function != nil {
			store.Holder, store.Key, store.Upvalue = s.function, nil, s.n
		}
		if !store.IsSet.IsConstant(0) {
			stores, replays = append(stores, store), replays || s.content.kinds&made != 0
		}
	}
	return stores, replays
}
