package lua51

import (
	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A batch is some fields of a table constructor, which one call of a Go function stores.
type batch struct {
	vm *VM
	Constructor
}

// The keys of a [Constructor] that are not names.
const (
	ComputedKey = lua.LBool(true)
	ListItem    = lua.LBool(false)
)

func (f *function) constructor(e *ast.TableExpr) {
	const longestBatch, crowded = 50, 150
	first, items := f.reserve(2), 0 // the helper, and the table so far
	for _, field := range e.Fields {
		open := field == e.Fields[len(e.Fields)-1] && isMultiple(field.Value)
		items += flag(field.Key == nil && !open)
	}
	f.load(first+1, lua.LNil)
	for fields, before := e.Fields, 0; ; {
		b, open := &batch{f.vm, Constructor{Before: before, Items: items}}, false
		for len(fields) > 0 && (len(b.Keys) == 0 || len(b.Keys) < longestBatch && f.free < crowded) {
			field := fields[0]
			fields = fields[1:]
			open = field.Key == nil && len(fields) == 0 && isMultiple(field.Value)
			if open {
				f.pushResults(field.Value, allValues)
			} else {
				b.Keys = append(b.Keys, f.pushField(field))
				before += flag(field.Key == nil)
			}
		}
		store := f.vm.NewFunction(b.store)
		f.vm.constructors[store] = &b.Constructor
		f.load(first, store)
		f.emit(lua.OP_CALL, first, (f.free-first)*flag(!open), 2)
		if len(fields) == 0 {
			return
		}
		f.move(first+1, first)
		f.free = first + 2
	}
}

func (f *function) pushField(field *ast.Field) (key lua.LValue) {
	switch name := field.Key.(type) {
	case nil:
		key = ListItem
	case *ast.StringExpr:
		key = lua.LString(name.Value)
	default:
		key = ComputedKey
		f.push(field.Key)
	}
	f.push(field.Value)
	return key
}

// store takes the table, or nil to make it, and then the values. Those beyond b.Keys are the results of a last call.
func (b *batch) store(L *lua.LState) int {
	t, ok := L.Get(1).(*lua.LTable)
	if !ok {
		t = b.vm.NewTable()
		b.vm.lengthen(t, b.Items)
	}
	n, item := 2, b.Before
	for _, key := range b.Keys {
		switch key {
		case ListItem:
			item++
			b.vm.SetIndex(t, item, L.Get(n))
		case ComputedKey:
			// A list item of the same batch wins over [1] = x, whichever comes first.
			if i, ok := L.Get(n).(lua.LNumber); !ok || !isBetween(i, b.Before, item) {
				b.vm.setChecked(L, t, L.Get(n), L.Get(n+1))
			}
			n++
		default:
			b.vm.Set(t, key, L.Get(n))
		}
		n++
	}
	if extra := L.GetTop() - n + 1; extra > 0 {
		b.vm.lengthen(t, item+extra)
		for i := range extra {
			b.vm.SetIndex(t, item+i+1, L.Get(n+i))
		}
	}
	return result(L, t)
}

func isBetween(key lua.LNumber, above, atMost int) bool {
	i, ok := position(key)
	return ok && above < i && i <= atMost
}

// lengthen pads the array with holes, which a constructor's nil items are.
func (vm *VM) lengthen(t *lua.LTable, length int) {
	if w, twin := twinOf(t); twin != nil {
		w.Lengthen(twin, length)
		return
	}
	p := parts(t)
	vm.reserve(p, length-len(p.array))
	for len(p.array) < length {
		vm.append(p, lua.LNil)
	}
}

// Construct is what the Go function of a constructor does, for native code. It has the words of c.Keys, and leaves the
// table in the first argument. It fails, before it has any effect, on a key that is nil or NaN.
func (w *Words) Construct(c *Constructor, keys, args []unboxed.Word) bool {
	computed, listItem := unboxed.Bool(bool(ComputedKey)), unboxed.Bool(bool(ListItem))
	n := 1
	for _, key := range keys {
		if key == computed {
			if !args[n].IsKey() {
				return false
			}
			n++
		}
		n++
	}
	if args[0] == unboxed.Nil {
		w.vm.allocate(tableSize)
		args[0] = w.New().Word()
		w.Lengthen(args[0].Table(), c.Items)
	}
	t, item := args[0].Table(), c.Before
	n = 1
	for _, key := range keys {
		switch key {
		case listItem:
			item++
			w.Set(t, unboxed.Int(item), args[n])
		case computed:
			if !isBetween(lua.LNumber(args[n].Float()), c.Before, item) {
				w.Set(t, args[n], args[n+1])
			}
			n++
		default:
			w.Set(t, key, args[n])
		}
		n++
	}
	if n < len(args) {
		w.Lengthen(t, item+len(args)-n)
	}
	for i, extra := range args[n:] {
		w.Set(t, unboxed.Int(item+i+1), extra)
	}
	return true
}
