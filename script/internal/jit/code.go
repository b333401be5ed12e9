package jit

import (
	"math/bits"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// An instruction is one of gopher-lua's, as package lua51 generates them.
type instruction uint32

const constantBit = 1 << 8 // marks an operand as a constant rather than a register

func (i instruction) op() int   { return int(i >> 26) }
func (i instruction) a() int    { return int(i >> 18 & 0xff) }
func (i instruction) b() int    { return int(i & 0x1ff) }
func (i instruction) c() int    { return int(i >> 9 & 0x1ff) }
func (i instruction) wide() int { return int(i & (1<<18 - 1)) }

// target returns where a jump at pc leads.
func (i instruction) target(pc int) int { return pc + 1 + i.wide() - (1<<18-1)/2 }

// A registerSet has a bit for each register of a function.
type registerSet [4]uint64

func (s *registerSet) add(r int)      { s[r/64] |= 1 << (r % 64) }
func (s *registerSet) has(r int) bool { return r < 256 && s[r/64]>>(r%64)&1 != 0 }

func (s *registerSet) addRange(from, below int) {
	for r := from; r < min(below, 256); r++ {
		s.add(r)
	}
}

func (s registerSet) or(other registerSet) registerSet {
	return registerSet{s[0] | other[0], s[1] | other[1], s[2] | other[2], s[3] | other[3]}
}

func (s registerSet) without(other registerSet) registerSet {
	return registerSet{s[0] &^ other[0], s[1] &^ other[1], s[2] &^ other[2], s[3] &^ other[3]}
}

// end returns the register after the highest in the set.
func (s *registerSet) end() int {
	for i := len(s) - 1; i >= 0; i-- {
		if s[i] != 0 {
			return 64*i + bits.Len64(s[i])
		}
	}
	return 0
}

// A code is what the engine knows about one function of the source.
type code struct {
	proto *lua.FunctionProto
	sites []site // nil for glue that is not the engine's own, and for a huge function
	// helpers are the globals of the engine's own glue.
	helpers *lua.LTable
	// only is the one closure that native code has been entered with, unless there were several.
	only    *lua.LFunction
	several bool
	// byExtra has the entries for calls from other units, by the number of values in ...
	byExtra []*entry

	live    []registerSet // before each instruction; nil until the code is analysed
	open    []registerSet // those that a closure may have captured by then
	written []registerSet
}

func (c *code) at(pc int) instruction { return instruction(c.proto.Code[pc]) }

// bodyEnd returns where the rarely run code starts, which works out the sign of a zero or looks up a built-in.
func (c *code) bodyEnd() int { return c.at(0).wide() }

func (c *code) isVararg() bool { return c.proto.IsVarArg != 0 }

// calls reports whether the function calls any other.
func (c *code) calls() bool {
	return slices.ContainsFunc(c.proto.Code[:c.bodyEnd()], func(word uint32) bool {
		op := instruction(word).op()
		return op == lua.OP_CALL || op == lua.OP_TAILCALL
	})
}

// captures returns the instructions after an OP_CLOSURE that tell where its upvalues are.
func (c *code) captures(pc int) []uint32 {
	return c.proto.Code[pc+1:][:c.proto.FunctionPrototypes[c.at(pc).wide()].NumUpvalues]
}

// successors returns the instructions that may follow one, or -1.
func (c *code) successors(pc int) [2]int {
	switch in := c.at(pc); in.op() {
	case lua.OP_JMP, lua.OP_FORPREP:
		return [2]int{in.target(pc), -1}
	case lua.OP_FORLOOP:
		return [2]int{pc + 1, in.target(pc)}
	case lua.OP_EQ, lua.OP_LT, lua.OP_LE, lua.OP_TEST:
		return [2]int{pc + 1, pc + 2}
	case lua.OP_LOADBOOL:
		return [2]int{pc + 1 + in.c(), -1}
	case lua.OP_CLOSURE:
		return [2]int{pc + 1 + len(c.captures(pc)), -1}
	case lua.OP_RETURN:
		return [2]int{-1, -1}
	}
	return [2]int{pc + 1, -1}
}

// effects returns the registers that an instruction reads and writes. A list of values that is open-ended starts at
// the register rest, and is not part of either.
func (c *code) effects(pc, rest int) (reads, writes registerSet) {
	in := c.at(pc)
	a := in.a()
	operands := func(operands ...int) {
		for _, r := range operands {
			if r < constantBit {
				reads.add(r)
			}
		}
	}
	switch in.op() {
	case lua.OP_LOADK, lua.OP_LOADBOOL, lua.OP_GETUPVAL, lua.OP_GETGLOBAL:
		writes.add(a)
	case lua.OP_MOVE, lua.OP_MOVEN, lua.OP_UNM, lua.OP_NOT, lua.OP_LEN:
		operands(in.b())
		writes.add(a)
	case lua.OP_GETTABLE, lua.OP_ADD, lua.OP_SUB, lua.OP_MUL, lua.OP_DIV:
		operands(in.b(), in.c())
		writes.add(a)
	case lua.OP_LOADNIL:
		writes.addRange(a, in.b()+1)
	case lua.OP_SETGLOBAL, lua.OP_SETUPVAL, lua.OP_TEST:
		operands(a)
	case lua.OP_SETTABLE:
		operands(a, in.b(), in.c())
	case lua.OP_EQ, lua.OP_LT, lua.OP_LE:
		operands(in.b(), in.c())
	case lua.OP_CALL, lua.OP_TAILCALL:
		reads.addRange(a, listEnd(a+in.b(), in.b(), rest))
		writes.addRange(a, 256)
	case lua.OP_RETURN:
		reads.addRange(a, listEnd(a+in.b()-1, in.b(), rest))
	case lua.OP_VARARG:
		writes.addRange(a, 256)
	case lua.OP_FORPREP, lua.OP_FORLOOP:
		reads.addRange(a, a+3)
		writes.add(a)
		writes.add(a + 3)
	case lua.OP_CLOSURE:
		reads = c.captured(pc)
		writes.add(a)
	}
	return reads, writes
}

func listEnd(fixed, count, rest int) int {
	if count == 0 {
		return rest
	}
	return fixed
}

func (c *code) captured(pc int) (set registerSet) {
	for _, capture := range c.captures(pc) {
		if instruction(capture).op() == lua.OP_MOVE {
			set.add(instruction(capture).b())
		}
	}
	return set
}

// analyse finds which registers matter where.
func (c *code) analyse(vm *lua51.VM) {
	if c.live != nil {
		return
	}
	count, rest := len(c.proto.Code), 0
	c.findOpen()
	c.live, c.written = make([]registerSet, count), make([]registerSet, count)
	for pc := range count {
		in := c.at(pc)
		c.live[pc], c.written[pc] = c.effects(pc, rest)
		c.live[pc] = c.live[pc].or(c.open[pc])
		_, named := vm.Site(c.proto, pc)
		for _, r := range named {
			c.live[pc].add(r)
		}
		isCall := in.op() == lua.OP_CALL || in.op() == lua.OP_TAILCALL
		if isCall && in.c() == 0 || in.op() == lua.OP_VARARG && in.b() == 0 {
			rest = in.a()
		}
	}
	for changed := true; changed; {
		changed = false
		for pc := count - 1; pc >= 0; pc-- {
			live := c.live[pc].or(c.liveAfter(pc).without(c.written[pc]))
			changed = changed || live != c.live[pc]
			c.live[pc] = live
		}
	}
}

func (c *code) liveAfter(pc int) (live registerSet) {
	for _, next := range c.successors(pc) {
		if next >= 0 && next < len(c.live) {
			live = live.or(c.live[next])
		}
	}
	return live
}

func (c *code) findOpen() {
	c.open = make([]registerSet, len(c.proto.Code))
	for changed := true; changed; {
		changed = false
		for pc, open := range c.open {
			switch in := c.at(pc); in.op() {
			case lua.OP_CLOSURE:
				open = open.or(c.captured(pc))
			case lua.OP_CLOSE:
				var closed registerSet
				closed.addRange(in.a(), 256)
				open = open.without(closed)
			case lua.OP_TAILCALL:
				open = registerSet{}
			}
			for _, next := range c.successors(pc) {
				if next >= 0 && next < len(c.open) && c.open[next].or(open) != c.open[next] {
					c.open[next], changed = c.open[next].or(open), true
				}
			}
		}
	}
}
