package script

import (
	"math"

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
	if words := to.vm.Unboxed(); words != nil && to.byName != nil {
		words.Release() // the new tables; nothing has been compiled yet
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
	untouched := func(key, current lua.LValue) bool { return !copied || same(current, before.get(key)) }
	if !copied {
		for i := lua51.Len(twin); i > lua51.Len(old); i-- { // a list of defaults does not fill up a list
			vm.SetIndex(twin, i, lua.LNil)
		}
	}
	now := entries{list: make([]lua.LValue, 0, lua51.Len(old))}
	for oldKey, oldValue := range lua51.All(old) {
		vm.Work(1)
		key := h.translate(oldKey, lua.LNil)
		if key == lua.LNil {
			continue
		}
		if current := lua51.Get(twin, key); untouched(key, current) {
			value := h.translate(oldValue, current)
			now.add(key, value)
			if value != lua.LNil {
				vm.Set(twin, key, value)
			}
		}
	}
	for _, key := range before.beyond(&now) {
		if untouched(key, lua51.Get(twin, key)) {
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
				twin = h.newTable()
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

// newTable returns one that is unboxed, if there is native code: that is quicker to fill. It is kept,
// since the top level may drop a table that the second run needs.
func (h *handover) newTable() *lua.LTable {
	t := h.to.vm.NewTable()
	if words := h.to.vm.Unboxed(); words != nil {
		words.Keep(words.Word(t))
	}
	return t
}

// namesake returns the new version's function or class that has the name of an old one.
func (h *handover) namesake(old lua.LValue) lua.LValue {
	if v := h.to.byName[h.from.nameOf[old]]; v != nil && v.Type() == old.Type() {
		return v
	}
	return lua.LNil
}

// entries are a copy of a table's contents. The list and the first few other keys are apart because a map is slow,
// and state may have a value or a record for each pixel.
type entries struct {
	list []lua.LValue
	few  []pair
	rest map[lua.LValue]lua.LValue
}

type pair struct{ key, value lua.LValue }

func (e *entries) add(key, value lua.LValue) {
	const few = 8
	switch i, isNumber := key.(lua.LNumber); {
	case isNumber && i == lua.LNumber(len(e.list)+1):
		e.list = append(e.list, value)
	case e.few == nil:
		e.few = append(make([]pair, 0, few/2), pair{key, value})
	case len(e.few) < few:
		e.few = append(e.few, pair{key, value})
	case e.rest == nil:
		e.rest = map[lua.LValue]lua.LValue{key: value}
	default:
		e.rest[key] = value
	}
}

// get returns nil for a key that was not added.
func (e *entries) get(key lua.LValue) lua.LValue {
	if i, ok := key.(lua.LNumber); ok && i >= 1 && i <= lua.LNumber(len(e.list)) && i == lua.LNumber(int(i)) {
		return e.list[int(i)-1]
	}
	for _, p := range e.few {
		if p.key == key {
			return p.value
		}
	}
	return e.rest[key]
}

// beyond returns the keys that other lacks.
func (e *entries) beyond(other *entries) (keys []lua.LValue) {
	consider := func(key lua.LValue) {
		if other.get(key) == nil {
			keys = append(keys, key)
		}
	}
	for _, p := range e.few {
		consider(p.key)
	}
	for key := range e.rest {
		consider(key)
	}
	for i := len(other.list); i < len(e.list); i++ {
		consider(lua.LNumber(i + 1))
	}
	return keys
}
