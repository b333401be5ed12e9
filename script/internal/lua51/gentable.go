package lua51

import (
	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// A batch is some fields of a table constructor, which one call of a Go function stores.
type batch struct {
	vm     *VM
	keys   []lua.LValue // for each field: its constant key, computedKey or listItem
	before int          // list items in earlier batches
	items  int          // list items in the whole constructor
}

const (
	computedKey = lua.LBool(true)
	listItem    = lua.LBool(false)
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
		b, open := &batch{vm: f.vm, before: before, items: items}, false
		for len(fields) > 0 && (len(b.keys) == 0 || len(b.keys) < longestBatch && f.free < crowded) {
			field := fields[0]
			fields = fields[1:]
			open = field.Key == nil && len(fields) == 0 && isMultiple(field.Value)
			if open {
				f.pushResults(field.Value, allValues)
			} else {
				b.keys = append(b.keys, f.pushField(field))
				before += flag(field.Key == nil)
			}
		}
		f.load(first, f.vm.NewFunction(b.store))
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
		key = listItem
	case *ast.StringExpr:
		key = lua.LString(name.Value)
	default:
		key = computedKey
		f.push(field.Key)
	}
	f.push(field.Value)
	return key
}

// store takes the table, or nil to make it, and then the values. Those beyond b.keys are the results of a last call.
func (b *batch) store(L *lua.LState) int {
	t, ok := L.Get(1).(*lua.LTable)
	if !ok {
		t = b.vm.NewTable()
		b.vm.lengthen(parts(t), b.items)
	}
	n, item := 2, b.before
	for _, key := range b.keys {
		switch key {
		case listItem:
			item++
			parts(t).array[item-1] = L.Get(n)
		case computedKey:
			// A list item of the same batch wins over [1] = x, whichever comes first.
			if i, ok := L.Get(n).(lua.LNumber); !ok || !isBetween(i, b.before, item) {
				b.vm.setChecked(L, t, L.Get(n), L.Get(n+1))
			}
			n++
		default:
			b.vm.Set(t, key, L.Get(n))
		}
		n++
	}
	if extra := L.GetTop() - n + 1; extra > 0 {
		b.vm.lengthen(parts(t), item+extra)
		for i := range extra {
			parts(t).array[item+i] = L.Get(n + i)
		}
	}
	return result(L, t)
}

func isBetween(key lua.LNumber, above, atMost int) bool {
	i, ok := position(key)
	return ok && above < i && i <= atMost
}

// lengthen pads the array with holes, which a constructor's nil items are.
func (vm *VM) lengthen(p *tableParts, length int) {
	vm.reserve(p, length-len(p.array))
	for len(p.array) < length {
		vm.append(p, lua.LNil)
	}
}
