package script

import (
	"maps"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/builtin"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// A handover carries the table state from one version of a show to the next. The old version is only read.
//
// It runs twice. The new version's top level needs state, but the old version plays on while that runs. So the
// second run brings over what has changed since, except where the top level has put something else.
type handover struct {
	to    *version
	from  *version
	root  *lua.LTable                 // the new version's state after the last run
	twins map[*lua.LTable]*lua.LTable // from an old table to the new one
	given map[*lua.LTable]entries     // the entries that the last run left in a new table

	taken   map[*lua.LTable]bool // the new tables that are twins
	reached map[*lua.LTable]bool // the old tables of this run
	pending []*lua.LTable
}

func newHandover(to *version) *handover {
	return &handover{to: to, given: map[*lua.LTable]entries{}}
}

func (h *handover) run(from *version) *Error {
	to := h.to
	to.params.adopt(from.params.chosen)
	if loaded := to.byName != nil; loaded {
		to.tick = from.tick
		// A top level that paints the buffer means to start afresh.
		if from.canvas.buffer != nil && to.canvas.buffer == nil && to.vm.Mentions("pixels") {
			from.canvas.copyTo(to.canvas.open())
		}
	}
	if from.vm.OutOfMemory() {
		return nil // its state is what the new version is meant to be rid of
	}
	if err := to.vm.Run(to.budget(loadSteps), func(*lua.LState) {
		h.carryState(from)
		to.vm.CheckMemory()
	}); err != nil {
		return to.explain(err)
	}
	return nil
}

func (h *handover) carryState(from *version) {
	old, ok := lua51.Field(from.vm.Globals, "state").(*lua.LTable)
	root, isTable := lua51.Field(h.to.vm.Globals, "state").(*lua.LTable)
	if !ok || !isTable {
		return
	}
	if from != h.from || root != h.root { // as after state = { n = 0 }, whose entries then serve as defaults
		h.from, h.root = from, root
		h.twins, h.taken = map[*lua.LTable]*lua.LTable{}, map[*lua.LTable]bool{}
	}
	h.twins[old], h.taken[root] = root, true
	h.reached, h.pending = map[*lua.LTable]bool{old: true}, []*lua.LTable{old}
	for len(h.pending) > 0 {
		next := h.pending[len(h.pending)-1]
		h.pending = h.pending[:len(h.pending)-1]
		h.merge(next, h.twins[next])
	}
}

func (h *handover) merge(old, twin *lua.LTable) {
	vm := h.to.vm
	before, copied := h.given[twin]
	untouched := func(key lua.LValue) bool { return !copied || same(lua51.Get(twin, key), before.get(key)) }
	if !copied {
		for i := lua51.Len(twin); i > lua51.Len(old); i-- { // a list of defaults does not fill up a list
			vm.SetIndex(twin, i, lua.LNil)
		}
	}
	var now entries
	for oldKey, oldValue := range lua51.All(old) {
		vm.Work(1)
		if key := h.translate(oldKey, lua.LNil); key != lua.LNil && untouched(key) {
			value := h.translate(oldValue, lua51.Get(twin, key))
			now.add(key, value)
			if value != lua.LNil {
				vm.Set(twin, key, value)
			}
		}
	}
	for _, key := range before.beyond(&now) {
		if untouched(key) {
			vm.Set(twin, key, lua.LNil)
		}
	}
	h.given[twin] = now
	if meta := lua51.Metatable(old); meta != nil && h.to.byName != nil && lua51.Metatable(twin) == nil {
		class, ok := h.namesake(meta).(*lua.LTable)
		if !ok {
			class = h.translate(meta, lua.LNil).(*lua.LTable)
		}
		vm.SetMetatable(twin, class)
	}
}

// same is rawequal, but NaN is itself, and a missing value is nil.
func same(a, b lua.LValue) bool {
	x, isNumber := a.(lua.LNumber)
	y, alsoNumber := b.(lua.LNumber)
	bothNaN := isNumber && alsoNumber && math.IsNaN(float64(x)) && math.IsNaN(float64(y))
	return a == b || a == lua.LNil && b == nil || bothNaN
}

// translate returns what stands for an old value in the new version, or nil. If that already has a table in
// the same place, it is filled rather than replaced, because a local may refer to it.
func (h *handover) translate(old, inPlace lua.LValue) lua.LValue {
	switch old := old.(type) {
	case *lua.LTable:
		if h.twins[old] == nil {
			twin, ok := inPlace.(*lua.LTable)
			if !ok || h.taken[twin] {
				twin = h.to.vm.NewTable()
			}
			h.twins[old], h.taken[twin] = twin, true
		}
		if !h.reached[old] {
			h.reached[old], h.pending = true, append(h.pending, old)
		}
		return h.twins[old]
	case *lua.LFunction:
		return h.namesake(old)
	case *lua.LState:
		return lua.LNil
	case *lua.LUserData:
		if builtin.IsVideo(old) {
			return lua.LNil
		}
	}
	return old
}

// namesake returns the new version's function or class that has the name of an old one.
func (h *handover) namesake(old lua.LValue) lua.LValue {
	if v := h.to.byName[h.from.nameOf[old]]; v != nil && v.Type() == old.Type() {
		return v
	}
	return lua.LNil
}

// entries are a copy of a table's contents. The list is apart because a map is slow, and state may have a value
// for each pixel.
type entries struct {
	list []lua.LValue
	rest map[lua.LValue]lua.LValue
}

func (e *entries) add(key, value lua.LValue) {
	if i, ok := key.(lua.LNumber); ok && i == lua.LNumber(len(e.list)+1) {
		e.list = append(e.list, value)
		return
	}
	if e.rest == nil {
		e.rest = map[lua.LValue]lua.LValue{}
	}
	e.rest[key] = value
}

// get returns nil for a key that was not added.
func (e *entries) get(key lua.LValue) lua.LValue {
	if i, ok := key.(lua.LNumber); ok && i >= 1 && i <= lua.LNumber(len(e.list)) && i == lua.LNumber(int(i)) {
		return e.list[int(i)-1]
	}
	return e.rest[key]
}

// beyond returns the keys that other lacks.
func (e *entries) beyond(other *entries) []lua.LValue {
	keys := slices.Collect(maps.Keys(e.rest))
	for i := len(other.list); i < len(e.list); i++ {
		keys = append(keys, lua.LNumber(i+1))
	}
	return slices.DeleteFunc(keys, func(key lua.LValue) bool { return other.get(key) != nil })
}
