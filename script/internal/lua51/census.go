package lua51

import (
	"maps"

	lua "github.com/yuin/gopher-lua"
)

// What things take on a 64-bit machine, in bytes. The same figures serve everywhere, so that a show fits on all
// machines or on none.
const (
	slotSize     = 16
	numberSize   = 8
	stringSize   = 24
	tableSize    = 176
	mapSize      = 320 // a Go map with room for eight entries
	keySize      = 160 // an entry in two maps and a list
	functionSize = 80
	upvalueSize  = 56
	sharedString = 64 // a string at least this long is counted once, however often it is held
)

func threadSize(opts lua.Options) int { return 8<<10 + opts.CallStackSize }

// A census measures what a script can still reach. Go's collector frees the rest.
type census struct {
	vm      *VM
	bytes   int
	pending []lua.LValue
	seen    map[lua.LValue]bool // all but guarded tables, which carry a mark
	strings map[*byte]bool
	stacks  map[*lua.LValue]bool
	numbers numberBlock
}

// Memory takes a census, and returns the bytes that count toward the limit.
func (vm *VM) Memory() int {
	vm.epoch++
	c := &census{vm: vm, seen: map[lua.LValue]bool{}, strings: map[*byte]bool{}, stacks: map[*lua.LValue]bool{}}
	c.visit(vm.Globals)
	c.visit(vm.stringMeta)
	c.visitAll(vm.kept)
	c.visitAll(vm.transfer)
	for _, t := range vm.active {
		c.visit(t.L)
	}
	vm.spare = nil
	for len(c.pending) > 0 && c.bytes <= vm.memory {
		next := c.pending[len(c.pending)-1]
		c.pending = c.pending[:len(c.pending)-1]
		c.open(next)
	}
	maps.DeleteFunc(vm.serials, func(v lua.LValue, _ int) bool { return !c.reached(v) })
	return c.bytes + len(vm.serials)*keySize/2
}

func (c *census) reached(v lua.LValue) bool {
	if t, ok := v.(*lua.LTable); ok && extended(t) != nil {
		return extended(t).epoch == c.vm.epoch
	}
	return c.seen[v]
}

func (c *census) visit(v lua.LValue) {
	switch value := v.(type) {
	case lua.LNumber:
		c.bytes += numberSize
	case lua.LString:
		if len(value) >= sharedString {
			if c.strings[identity(value)] {
				return
			}
			c.strings[identity(value)] = true
		}
		c.bytes += stringSize + len(value)
	case *lua.LTable, *lua.LFunction, *lua.LUserData, *lua.LState:
		if c.reached(v) {
			return
		}
		if t, ok := v.(*lua.LTable); ok && extended(t) != nil {
			extended(t).epoch = c.vm.epoch
		} else {
			c.seen[v] = true
		}
		c.pending = append(c.pending, v)
	}
}

// visitAll also packs numbers together: one that is kept would otherwise hold on to its whole block.
func (c *census) visitAll(values []lua.LValue) {
	c.bytes += cap(values) * slotSize
	for i, v := range values {
		if x, ok := v.(lua.LNumber); ok {
			values[i] = c.numbers.box(float64(x))
		}
		c.visit(v)
	}
}

func (c *census) open(v lua.LValue) {
	switch v := v.(type) {
	case *lua.LTable:
		c.openTable(v)
	case *lua.LFunction:
		c.bytes += functionSize + len(v.Upvalues)*upvalueSize
		for _, upvalue := range v.Upvalues {
			if upvalue != nil {
				c.visit(upvalue.Value())
				if !upvalue.IsClosed() {
					c.visitStack(*registers(upvalue))
				}
			}
		}
	case *lua.LUserData:
		c.bytes += functionSize
		if sized, ok := v.Value.(interface{ Size() int }); ok {
			c.bytes += sized.Size()
		}
	case *lua.LState:
		c.bytes += threadSize(v.Options)
		c.visit(v.Context().(*thread).body)
		c.visitStack(*registers(v))
	}
}

// visitStack counts the value stack of a thread, or the one that an open upvalue keeps alive.
func (c *census) visitStack(stack []lua.LValue) {
	if !c.stacks[&stack[0]] {
		c.stacks[&stack[0]] = true
		c.visitAll(stack)
	}
}

func (c *census) openTable(t *lua.LTable) {
	p := parts(t)
	c.bytes += tableSize + len(p.keys)*keySize
	if len(p.keys) > 0 {
		c.bytes += mapSize
	}
	c.visitAll(p.array)
	for _, key := range p.keys {
		c.visit(key)
		value := p.hashed(key)
		if x, ok := value.(lua.LNumber); ok {
			p.replace(key, c.numbers.box(float64(x)))
		}
		c.visit(value)
	}
	if meta := Metatable(t); meta != nil {
		c.visit(meta)
	}
}
