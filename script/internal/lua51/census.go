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

func userdataSize(v *lua.LUserData) int {
	if sized, ok := v.Value.(interface{ Size() int }); ok {
		return functionSize + sized.Size()
	}
	return functionSize
}

// A census measures what a script can still reach. Go's collector frees the rest.
type census struct {
	vm      *VM
	bytes   int
	pending []lua.LValue
	seen    map[lua.LValue]bool // all but guarded tables, which carry a mark
	strings map[*byte]bool
	stacks  map[*lua.LValue]bool
	numbers numberBlock

	bits       []uint64
	held       map[uint64]bool
	collecting bool // it visits everything, and moves nothing
}

// Memory takes a census, and returns the bytes that count toward the limit.
func (vm *VM) Memory() int {
	c := vm.takeCensus(false)
	vm.spare = nil
	c.forget()
	return c.bytes + len(vm.serials)*keySize/2
}

// takeCensus uses the memory of the one before, since native code collects often.
func (vm *VM) takeCensus(collecting bool) *census {
	vm.epoch++
	c := &vm.census
	if c.vm == nil {
		c.vm, c.seen, c.strings = vm, map[lua.LValue]bool{}, map[*byte]bool{}
		c.stacks, c.held = map[*lua.LValue]bool{}, map[uint64]bool{}
	}
	c.bytes, c.collecting = 0, collecting
	c.visit(vm.Globals)
	c.visit(vm.stringMeta)
	c.visitAll(vm.kept)
	c.visitAll(vm.transfer)
	for _, t := range vm.active {
		c.visit(t.L)
	}
	if vm.words != nil && vm.words.running {
		c.visitHeld()
	}
	c.finish()
	if vm.words != nil {
		c.bytes += vm.words.countCopies()
	}
	maps.DeleteFunc(vm.serials, func(v lua.LValue, _ int) bool { return !c.reached(v) })
	return c
}

func (c *census) finish() {
	for c.collecting || c.bytes <= c.vm.memory {
		last := len(c.pending) - 1
		if last < 0 && c.traceTwins() {
			continue
		} else if last < 0 {
			return
		}
		next := c.pending[last]
		c.pending[last], c.pending = nil, c.pending[:last]
		c.open(next)
	}
}

// forget lets go of what the census has seen.
func (c *census) forget() {
	c.traceTwins() // which are left if it was cut short
	clear(c.seen)
	clear(c.strings)
	clear(c.stacks)
	clear(c.pending)
	c.pending = c.pending[:0]
}

func (c *census) reached(v lua.LValue) bool {
	if t, ok := v.(*lua.LTable); ok && Twin(t) != nil {
		return Twin(t).Marked(c.vm.epoch)
	} else if ok && extended(t) != nil {
		return extended(t).epoch == c.vm.epoch
	}
	if closure := closureOfValue(v); closure != nil {
		return closure.epoch == c.vm.epoch
	}
	return c.seen[v]
}

func closureOfValue(v lua.LValue) *Closure {
	if fn, ok := v.(*lua.LFunction); ok && !fn.IsG {
		return *closureIn(fn)
	}
	return nil
}

func (c *census) visit(v lua.LValue) {
	switch value := v.(type) {
	case lua.LNumber:
		c.bytes += numberSize
	case lua.LString:
		if len(value) >= sharedString {
			if w := c.vm.words; w != nil && w.copies[identity(value)] != nil {
				w.copies[identity(value)].visits++
			}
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
		if t, ok := v.(*lua.LTable); ok && Twin(t) != nil {
			c.VisitWord(Twin(t).Word())
			return
		} else if ok && extended(t) != nil {
			extended(t).epoch = c.vm.epoch
			if opaque := extended(t).twin; opaque != nil {
				c.vm.words.Mark(opaque, c.vm.epoch)
			}
		} else if closure := closureOfValue(v); closure != nil {
			closure.epoch = c.vm.epoch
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
		if x, ok := v.(lua.LNumber); ok && !c.collecting {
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
				c.visitUpvalue(upvalue)
			}
		}
	case *lua.LUserData:
		c.bytes += userdataSize(v)
	case *lua.LState:
		c.bytes += threadSize(v.Options)
		c.visit(v.Context().(*thread).body)
		c.visitStack(partsOfState(v).reg.array)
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
		if x, ok := value.(lua.LNumber); ok && !c.collecting {
			p.replace(key, c.numbers.box(float64(x)))
		}
		c.visit(value)
	}
	if meta := Metatable(t); meta != nil {
		c.visit(meta)
	}
}
