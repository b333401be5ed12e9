package compiler

import (
	"math"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

const notATable = "looks into %s, which is not a plain table"

// index returns table[key]. at is the expression, whose site remembers any __index function.
func (t *translation) index(table, key value, name string, at ast.Expr) value {
	return t.inherit(table, key, name, at, 0)
}

func (t *translation) inherit(table, key value, name string, at ast.Expr, depth int) value {
	const maxDepth = 8
	if depth == maxDepth {
		return t.refuse(notATable, name)
	}
	return t.eachValue(table, func(c *creation) value {
		found := t.rawIndex(c.self, key, name)
		if found.kinds&null == 0 {
			return found
		}
		handler := t.metamethod(c.self, "__index")
		inherits := t.g.And(t.is(found, null, heap.Nil), t.g.Not(t.is(handler, null, heap.Nil)))
		return t.chooseValue(inherits, func() value {
			handler.kinds &^= null
			if handler.kinds&made == 0 && t.guess.isFunction(handler.word) {
				site := t.frame.site.child(at).handler()
				return t.nth(t.callFunction(handler, "__index", site, listOf(c.self, key)), 0)
			}
			return t.inherit(handler, key, name, at, depth+1)
		}, func() value { return found })
	}, func(table value) value { return t.readField(heap.Index, table, key, name) })
}

// rawIndex returns table[key] without metamethods.
func (t *translation) rawIndex(table, key value, name string) value {
	return t.eachValue(table, func(c *creation) value {
		if c.closure != nil {
			return t.fail(notATable, name)
		}
		return t.rawGet(c, key)
	}, func(table value) value { return t.readField(heap.RawIndex, table, key, name) })
}

// readField looks into a table from outside.
func (t *translation) readField(how heap.What, table, key value, name string) value {
	switch {
	case table.kinds == 0 || key.kinds == 0:
		return t.undefined()
	case table.kinds&object == 0:
		return t.fail(notATable, name)
	}
	return t.readPlace(fieldPlace(table, key), func() value {
		word := t.element(how, table.word, key)
		t.check(t.isFault(word), notATable, name)
		return t.typed(word, anything)
	})
}

// element lets t[i - 1], t[i] and u[i + 1] share the work of turning i into an integer.
func (t *translation) element(how heap.What, table *graph.Node, key value) *graph.Node {
	word := key.word
	if word.PerFrame || key.kinds&number == 0 {
		return t.g.Read(heap.Read{What: how}, table, word)
	}
	read := heap.Read{What: how, Slotted: true}
	if word.Is(op.Add) || word.Is(op.Sub) {
		k := word.Args[1]
		if k.Kind == graph.Constant && math.Abs(k.Value) < 1<<20 && k.Value == math.Floor(k.Value) {
			read.N = int(k.Value)
			if word.Is(op.Sub) {
				read.N = -read.N
			}
			word = word.Args[0]
		}
	}
	return t.g.Read(read, table, t.g.Apply(op.Slot, word))
}

func (t *translation) isFault(word *graph.Node) *graph.Node {
	return t.g.Apply(op.Same, word, t.fault())
}

// setIndex does table[key] = v. name is the whole target.
func (t *translation) setIndex(table, key, v value, name string) {
	t.each(table, func(c *creation) list {
		if c.closure != nil {
			return listOf(t.fail(notATable, name))
		}
		if handler := t.metamethod(c.self, "__newindex"); handler.kinds != null {
			isNew := t.is(t.rawGet(c, key), null, heap.Nil)
			t.check(t.g.And(t.g.Not(t.is(handler, null, heap.Nil)), isNew), "sets %s through __newindex", name)
		}
		t.rawSet(c, key, v, name)
		return list{}
	}, func(table value) list {
		t.writeField(table, key, v, name)
		return list{}
	})
}

func (t *translation) length(v value, name string) value {
	const complaint = "takes the length of %s, which has none"
	return t.eachValue(v, func(c *creation) value {
		if c.closure != nil {
			return t.fail(complaint, name)
		}
		return t.lengthOf(c, name)
	}, func(v value) value {
		if v.kinds == 0 {
			return v
		}
		t.checkLengthIsSteady(v, name)
		word := t.g.Read(heap.Read{What: heap.Length}, v.word, nil)
		t.check(t.isFault(word), complaint, name)
		return t.number(word)
	})
}

// metamethod returns v's handler for an event, or nil. For a string or a userdata its word is Fault.
func (t *translation) metamethod(v value, event string) value {
	return t.eachValue(v, func(c *creation) value {
		return t.eachValue(t.metatableOf(c), func(meta *creation) value { return t.rawGet(meta, t.text(event)) },
			func(meta value) value {
				if meta.kinds&object == 0 {
					return t.null()
				}
				handler := t.typed(t.element(heap.RawIndex, meta.word, t.text(event)), anything)
				return t.merge(meta.truth, handler, t.null())
			})
	}, func(v value) value {
		if v.kinds&object == 0 {
			return t.null()
		}
		return t.typed(t.g.Read(heap.Read{What: heap.Metamethod}, v.word, t.text(event).word), anything)
	})
}

// setMetatable is the function setmetatable.
func (t *translation) setMetatable(table, meta value, at *site) list {
	const complaint = "calls setmetatable wrongly"
	return t.each(table, func(c *creation) list {
		if c.closure != nil {
			return listOf(t.fail(complaint))
		}
		isProtected := t.g.Not(t.is(t.metamethod(c.self, "__metatable"), null, heap.Nil))
		t.check(isProtected, complaint)
		meta := t.constantClass(meta, at)
		t.check(t.g.Not(t.g.Or(t.is(meta, null, heap.Nil), t.isTable(meta))), complaint)
		meta.kinds &= null | object | made
		t.setField(c, t.metaKey(), meta)
		return listOf(c.self)
	}, func(value) list {
		return listOf(t.refuse("sets the metatable of a table that outlives it; do that in frame"))
	})
}

// constantClass replaces a metatable by the one that the sample has. Vectors then have the same class in the graph
// whichever function made them, and their methods are looked up once a frame.
func (t *translation) constantClass(meta value, at *site) value {
	class, isTable := t.guess.object(meta.word).(*lua.LTable)
	if !isTable || meta.kinds&made != 0 || at.mixed {
		return meta
	}
	constant := t.object(class)
	constant.isTable = true
	t.checkGuess(t.g.Not(t.g.Apply(op.Same, meta.word, constant.word)), &at.mixed)
	return constant
}

// getMetatable is the function getmetatable.
func (t *translation) getMetatable(v value) value {
	const complaint = "asks for the metatable of a string or a protected table"
	t.check(t.g.Not(t.is(t.metamethod(v, "__metatable"), null, heap.Nil)), complaint)
	return t.eachValue(v, t.metatableOf, func(v value) value {
		if v.kinds&object == 0 {
			return t.null()
		}
		return t.typed(t.g.Read(heap.Read{What: heap.Metatable}, v.word, nil), null|object)
	})
}

// insert is table.insert with two arguments.
func (t *translation) insert(table, v value, name string) list {
	return t.each(table, func(c *creation) list {
		const target = "an item"
		next := t.g.Apply(op.Add, t.length(c.self, target).word, t.g.Word(1))
		if next.Loop != nil {
			t.refuse("fills a table in a loop whose length it works out; do that in frame")
		} else {
			t.field(c, t.g.Word(c.lastPosition()+1))
			t.rawSet(c, t.number(next), v, target)
		}
		return list{}
	}, func(value) list {
		t.refuse("calls %s on a table that outlives it; change tables in frame instead", name)
		return list{dead: true}
	})
}
