package lua51

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// SetField does t[name] = value without metamethods.
func (vm *VM) SetField(t *lua.LTable, name string, value lua.LValue) {
	vm.Set(t, lua.LString(name), value)
}

// Set does t[key] = value without metamethods. The key is neither nil nor NaN.
func (vm *VM) Set(t *lua.LTable, key, value lua.LValue) {
	if w, twin := twinOf(t); twin != nil {
		w.Set(twin, w.Word(key), w.Word(value))
		return
	}
	if x := extended(t); x != nil && x.fields != nil && slices.Contains(x.fields.Names(), key.String()) {
		storeFields(t)
	}
	if number, ok := key.(lua.LNumber); ok {
		if i, ok := position(number); ok {
			vm.SetIndex(t, i, value)
			return
		}
	}
	vm.setHashed(parts(t), key, value)
}

// SetIndex does t[i] = value without metamethods.
func (vm *VM) SetIndex(t *lua.LTable, i int, value lua.LValue) {
	if w, twin := twinOf(t); twin != nil {
		w.Set(twin, unboxed.Int(i), w.Word(value))
		return
	}
	p := parts(t)
	if i == len(p.array)+1 && i > cap(p.array) && value != lua.LNil {
		vm.thin(p)
	}
	switch {
	case i < 1 || i > maxPosition:
		vm.setHashed(p, lua.LNumber(i), value)
	case i <= len(p.array):
		p.array[i-1] = value
	case i == len(p.array)+1 && value != lua.LNil:
		vm.append(p, value)
	default:
		vm.setHashed(p, sparseKey(i), value)
	}
}

// append lengthens the array by value, and by any sparse keys that then follow on.
func (vm *VM) append(p *tableParts, value lua.LValue) {
	for {
		if len(p.array) == cap(p.array) {
			vm.reserve(p, max(4, len(p.array)/2))
		}
		p.array = append(p.array, value)
		if len(p.dict) == 0 {
			return
		}
		next := sparseKey(len(p.array) + 1)
		value = p.dict[next]
		if value == nil {
			return
		}
		delete(p.dict, next)
	}
}

// reserve makes room for exactly so many more items, which keeps the census independent of Go's size classes.
func (vm *VM) reserve(p *tableParts, more int) {
	if size := len(p.array) + more; size > cap(p.array) {
		vm.Charge(size * (slotSize + numberSize))
		p.array = append(make([]lua.LValue, 0, size), p.array...)
	}
}

// thin turns an array that is mostly holes into sparse keys. A queue, emptied at one end as it is filled at the
// other, would otherwise grow for ever.
func (vm *VM) thin(p *tableParts) {
	const shortest = 256
	if len(p.array) < shortest {
		return
	}
	holes := 0
	for _, v := range p.array {
		if v == lua.LNil {
			holes++
		}
	}
	if holes < len(p.array)-len(p.array)/8 {
		return
	}
	old, dense := p.array, slices.Index(p.array, lua.LNil)
	for i := dense; i < len(old); i++ {
		vm.setHashed(p, sparseKey(i+1), old[i])
	}
	p.array = append(make([]lua.LValue, 0, dense), old[:dense]...)
}

func (vm *VM) setHashed(p *tableParts, key, value lua.LValue) {
	if _, listed := p.k2i[key]; listed {
		p.replace(key, value)
		return
	}
	if value == lua.LNil {
		return
	}
	if len(p.keys) == 0 {
		vm.allocate(mapSize)
	}
	vm.Charge(keySize)
	if len(p.keys) > 2*(len(p.dict)+len(p.strdict))+8 {
		p.forgetDeletedKeys()
	}
	p.insert(key, value)
}

// forgetDeletedKeys is only safe when a key is added, which Lua forbids during a traversal.
func (p *tableParts) forgetDeletedKeys() {
	old := *p
	p.dict, p.strdict, p.keys, p.k2i = nil, nil, nil, nil
	for _, key := range old.keys {
		if value := old.hashed(key); value != lua.LNil {
			p.insert(key, value)
		}
	}
}
