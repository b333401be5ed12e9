package jit

import (
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// construct does one part of a table constructor.
func (t *translator) construct(c *lua51.Constructor, call invocation) {
	fields := call.args[1:]
	whole := call.args[0].is(unboxed.Nil) && c.Before == 0
	var items []value
	var names []unboxed.Word
	var named []value
	for _, key := range c.Keys {
		switch key {
		case lua51.ListItem:
			items = append(items, fields[0])
		case lua51.ComputedKey:
			whole = false
			fields = fields[1:]
		default:
			names, named = append(names, t.name(key.String())), append(named, fields[0])
		}
		fields = fields[1:]
	}
	whole = whole && len(items) == c.Items && len(items)+len(fields) <= maxVirtualItems
	items = append(items, fields...)
	if !whole || !t.arePresent(items) || len(names) > maxVirtualFields || t.site().misses >= generic {
		t.constructByGo(c, call)
		return
	}
	l := layout{shape: t.words.Empty, items: len(items), capacity: len(items)}
	table := t.newObject(l, append([]value{nilValue}, items...)...)
	if t.addFields(table, names, named) {
		call.done([]value{table})
	} else {
		t.constructByGo(c, call)
	}
}

const maxVirtualFields = 24

// arePresent guards that values are not nil, unless one has been before.
func (t *translator) arePresent(values []value) bool {
	for _, v := range values {
		if v.is(unboxed.Nil) || !t.knownPresent(v) && t.site().misses >= cautious {
			return false
		}
		t.asPresent(v)
	}
	return true
}

// addFields reports whether a virtual table could take them.
func (t *translator) addFields(table value, names []unboxed.Word, values []value) bool {
	for i, name := range names {
		v := t.refined(values[i])
		if v.is(unboxed.Nil) && t.objects[table.index].part(name) < 0 {
			continue
		}
		if !t.arePresent([]value{v}) || t.objects[table.index].part(name) >= 0 || !t.add(table, name, v) {
			return false
		}
	}
	return true
}

func (t *translator) constructByGo(c *lua51.Constructor, call invocation) {
	if t.escapes(call.args...) {
		return
	}
	args := t.boxedAll(call.args)
	if len(args) > maxWords {
		t.unsupported("makes a very long table")
		return
	}
	heap, count, keys := t.words, len(args), make([]unboxed.Word, len(c.Keys))
	for i, key := range c.Keys {
		keys[i] = t.words.Keep(t.words.Word(key))
	}
	t.tryGo("makes a table with a key that is nil", func(w *words) bool {
		return heap.Construct(c, keys, w[:count])
	}, args...)
	if !call.args[0].is(unboxed.Nil) {
		t.forgetSet(anyIn(0))
	}
	made := t.f.Apply(native.Sub, t.f.LoadInt(native.Slot(0)), t.wordConstant(unboxed.TableTag))
	call.done([]value{tableAt(made)})
}
