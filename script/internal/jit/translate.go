package jit

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

const (
	// Beyond maxInlinedSize instructions, only short functions are written out. Beyond maxSize, none is translated.
	maxInlinedSize, maxSize = 6_000, 30_000
	// A change of type may spread by one variable in a pass. After typedPasses, a variable that changes
	// in a loop may have any type.
	typedPasses, maxPasses = 8, 24
)

// What a site's misses lead to.
const (
	cautious  = 1 // it assumes less
	generic   = 2 // it has Go do the work, where Go can
	permanent = 4 // its exits stay
)

// A translator follows the instructions as the interpreter would, but works on what it knows of the values, and
// writes the rest as native code. Each of its methods that takes a function to go on with calls that once for each
// case, and not at all where it takes an exit.
type translator struct {
	*Engine
	*findings
	*state
	f    *native.Function
	unit *unit

	memos       []memo
	latestMemos map[memoKey]int
	slots       []slotImage // for exitAt to gather them in
	clock       int32
	entry       int // where the unit starts
	rootCells   map[int]native.Value
	place       *lua51.Place // the latest in the show's source
	loopCount   int
	knowsExtra  bool
	infersTypes bool
	unsettled   bool
}

// findings last from pass to pass, and from a unit to the one that replaces it.
type findings struct {
	classes map[any]class
	paths   map[pathKey]int
	loops   map[pathKey]*loopFacts
}

func newFindings() *findings {
	return &findings{classes: map[any]class{}, paths: map[pathKey]int{}, loops: map[pathKey]*loopFacts{}}
}

type pathKey struct {
	parent int
	site   *site
	code   *code
}

// spareTranslators save each compile from growing its lists and maps afresh.
var spareTranslators = sync.Pool{New: func() any {
	return &translator{f: native.NewFunction(), latestMemos: map[memoKey]int{}}
}}

func (e *Engine) compile(c *code, pc, extra int, found *findings) (_ *unit, err error) {
	defer func() {
		cause := recover()
		if cause != nil && e.vm.Stopped() {
			panic(cause)
		} else if cause != nil { // the interpreter can still play the show
			err = fmt.Errorf("a fault in lumen keeps the code here from being compiled: %v", cause)
		}
	}()
	t := spareTranslators.Get().(*translator)
	defer func() {
		*t = translator{f: t.f, latestMemos: t.latestMemos, memos: t.memos}
		spareTranslators.Put(t)
	}()
	for pass := range maxPasses {
		t.f.Reset()
		clear(t.latestMemos)
		*t = translator{
			Engine: e, findings: found, f: t.f, unit: &unit{found: found}, place: &c.sites[pc].place,
			infersTypes: pass < typedPasses,
			latestMemos: t.latestMemos, memos: append(t.memos[:0], memo{}),
		}
		t.root(c, pc, extra)
		e.credit -= stepsPerInstruction * t.f.Size()
		if t.unsettled {
			continue
		}
		e.credit -= stepsPerInstruction * t.f.Size()
		e.report.Compiles++
		t.unit.program, err = t.f.Compile()
		if err != nil {
			return nil, err
		}
		t.unit.address = t.unit.program.Address()
		for _, s := range t.unit.program.Stops {
			t.unit.stops[s.ID].at = s
		}
		return t.unit, nil
	}
	return nil, errors.New("the loops here are too involved to compile; move some into functions of their own")
}

// root translates a whole function, or one loop. The number of values in ... is extra, unless that is unknownExtra.
func (t *translator) root(c *code, pc, extra int) {
	c.analyse(t.vm)
	root := &call{code: c, base: 1, pending: map[int][]*state{}, cells: map[int]native.Value{}}
	t.state = &state{call: root, top: noList, pc: pc, registers: []value{anyIn(t.f.LoadFloat(native.Slot(0)))}}
	if !c.several {
		t.unit.closure, t.registers[0] = c.only, t.kept(t.words.Word(c.only))
	}
	t.knowsExtra = extra != unknownExtra
	for i := range extra {
		t.registers = append(t.registers, anyIn(t.f.LoadFloat(native.Slot(1+int(c.proto.NumParameters)+i))))
		root.base++
	}
	for r := range c.live[pc].end() {
		if c.open[pc].has(r) {
			root.cells[r] = t.f.LoadInt(native.Slot(1 + r))
		} else if c.live[pc].has(r) && (pc > 0 || r < int(c.proto.NumParameters)) {
			t.set(r, anyIn(t.f.LoadFloat(native.Slot(1+r))))
		}
	}
	t.rootCells, t.entry = root.cells, pc
	if pc == 0 {
		t.flow(1)
		t.walk(root, 1, c.bodyEnd()-1)
		return
	}
	last := c.at(pc).wide()
	t.narrowCounter(pc, last)
	t.flow(pc)
	t.walk(root, pc, last)
	for next := range c.sites {
		for _, s := range root.take(next) {
			t.within(s, func() { t.leave(leaving, "") })
		}
	}
}

func (c *call) take(pc int) []*state {
	states := c.pending[pc]
	delete(c.pending, pc)
	return states
}

// walk translates the instructions of a call that are reached, in order.
func (t *translator) walk(c *call, first, last int) {
	for pc := first; pc <= last; pc++ {
		if len(c.pending[pc]) > 0 && c.at(pc).op() == lua.OP_NOP {
			t.loop(c, pc)
			continue
		}
		// Lists of different lengths stay apart until an instruction has taken them.
		for states := c.take(pc); len(states) > 0; {
			top := states[0].top
			alike := slices.DeleteFunc(slices.Clone(states), func(s *state) bool { return s.top != top })
			states = slices.DeleteFunc(states, func(s *state) bool { return s.top == top })
			if t.merge(alike) {
				t.instruction()
			}
		}
	}
}

// flow goes on at another instruction of the innermost call.
func (t *translator) flow(pc int) {
	t.pc, t.exit = pc, nil
	if t.needsNoCode() {
		t.instruction()
		return
	}
	t.block = t.f.Block
	t.call.pending[pc] = append(t.call.pending[pc], t.state)
}

func (t *translator) next() { t.flow(t.pc + 1) }

// needsNoCode reports whether the instruction is better done before this state is merged with others, which would
// lose what decides a jump.
func (t *translator) needsNoCode() bool {
	switch in := t.call.at(t.pc); in.op() {
	case lua.OP_JMP, lua.OP_RETURN, lua.OP_LOADBOOL:
		return true
	case lua.OP_MOVE, lua.OP_MOVEN:
		return len(t.call.cells) == 0
	case lua.OP_TEST:
		return t.get(in.a()).kind != anything
	case lua.OP_EQ:
		return in.c() >= constantBit && t.operand(in.c()).is(unboxed.Nil) && t.operand(in.b()).kind != anything
	}
	return false
}

func (t *translator) site() *site { return &t.call.sites[t.pc] }

// finish sets the instruction's register A, and goes on.
func (t *translator) finish(v value) {
	register := t.call.at(t.pc).a()
	if _, isCell := t.call.cells[register]; isCell && t.escapes(v) {
		return
	}
	t.set(register, v)
	t.next()
}

func (t *translator) instruction() {
	c, in := t.call, t.call.at(t.pc)
	t.exit, t.manyCases = nil, false
	if c.helpers == nil {
		t.place = &t.site().place
	}
	switch in.op() {
	case lua.OP_MOVE, lua.OP_MOVEN:
		t.finish(t.get(in.b()))
		return
	case lua.OP_JMP:
		t.jump(in.target(t.pc))
		return
	}
	if t.f.Size() > maxSize {
		t.unsupported("is in too much code to compile; split it into functions that have loops")
		return
	}
	if t.site().runs == 0 && !t.isSimple(in) {
		t.leave(failing, "")
		return
	}
	if c.helpers == nil && c.at(t.pc-1).op() != lua.OP_TAILCALL {
		t.cost++
	}
	t.operate(in)
}

// isSimple reports whether an instruction is worth translating although it has never run.
func (t *translator) isSimple(in instruction) bool {
	switch in.op() {
	case lua.OP_LOADK, lua.OP_LOADBOOL, lua.OP_LOADNIL, lua.OP_CLOSE, lua.OP_TEST, lua.OP_NOT, lua.OP_SETUPVAL,
		lua.OP_GETUPVAL, lua.OP_FORLOOP:
		return true
	case lua.OP_RETURN:
		return in.b() == 0 // after a tail call
	case lua.OP_EQ:
		return t.checksSign()
	}
	return false
}

func (t *translator) operate(in instruction) {
	c := t.call
	switch in.op() {
	case lua.OP_LOADK:
		t.finish(t.constant(in.wide()))
	case lua.OP_LOADBOOL:
		t.set(in.a(), known(unboxed.Bool(in.b() != 0)))
		t.flow(t.pc + 1 + in.c())
	case lua.OP_LOADNIL:
		for r := in.a(); r <= in.b(); r++ {
			t.set(r, nilValue)
		}
		t.next()
	case lua.OP_GETUPVAL:
		t.finish(t.readUpvalue(in.b()))
	case lua.OP_SETUPVAL:
		if cell, v := t.upvalue(in.b()), t.get(in.a()); cell.kind != realCell || !t.escapes(v) {
			t.writeCell(cell, t.vm.Variables(c.proto)[in.b()], v)
			t.next()
		}
	case lua.OP_GETGLOBAL:
		if name := lua51.GlobalName(c.proto, in.wide()); c.helpers != nil {
			t.finish(t.kept(t.words.Word(lua51.Get(c.helpers, name))))
		} else {
			t.index(t.globals(), t.kept(t.words.Word(name)))
		}
	case lua.OP_SETGLOBAL:
		t.assign(t.globals(), t.kept(t.words.Word(lua51.GlobalName(c.proto, in.wide()))), t.get(in.a()))
	case lua.OP_GETTABLE:
		t.index(t.operand(in.b()), t.operand(in.c()))
	case lua.OP_SETTABLE:
		t.assign(t.get(in.a()), t.operand(in.b()), t.operand(in.c()))
	case lua.OP_ADD, lua.OP_SUB, lua.OP_MUL, lua.OP_DIV:
		t.operator("+-*/"[in.op()-lua.OP_ADD], t.operand(in.b()), t.operand(in.c()), t.finish)
	case lua.OP_UNM:
		t.operator(negation, t.operand(in.b()), t.operand(in.b()), t.finish)
	case lua.OP_LEN:
		t.length(t.operand(in.b()))
	default:
		t.control(in)
	}
}

func (t *translator) control(in instruction) {
	switch in.op() {
	case lua.OP_NOT:
		t.either(t.falsity(t.get(in.b())),
			func() { t.finish(known(unboxed.True)) }, func() { t.finish(known(unboxed.False)) })
	case lua.OP_TEST:
		t.decide(t.falsity(t.get(in.a())).Not(), in.c())
	case lua.OP_EQ:
		t.equal(t.operand(in.b()), t.operand(in.c()))
	case lua.OP_LT, lua.OP_LE:
		t.order(t.operand(in.b()), t.operand(in.c()))
	case lua.OP_FORPREP, lua.OP_FORLOOP:
		t.count(in)
	case lua.OP_CALL, lua.OP_TAILCALL:
		t.callInstruction(in)
	case lua.OP_RETURN:
		if t.call.done == nil {
			t.returnFromUnit(t.list(in.a(), listCount(in.b())))
		} else {
			t.returnInlined(t.list(in.a(), listCount(in.b())))
		}
	case lua.OP_CLOSE:
		t.closeFrom(in.a())
		t.next()
	case lua.OP_CLOSURE:
		t.closure(in)
	case lua.OP_VARARG:
		if t.call.depth == 0 && !t.knowsExtra {
			t.unsupported("uses ... in a function that is not written out where it is called")
			return
		}
		t.setList(in.a(), in.b()-1, slices.Clone(t.registers[t.call.start+1:t.call.base]))
		t.next()
	default:
		t.unsupported("has an instruction that the compiler does not know")
	}
}

func (t *translator) globals() value { return t.kept(t.words.Word(t.vm.Globals)) }

// jump follows one to the lookup of a built-in at once, since that leads back to the next instruction.
func (t *translator) jump(target int) {
	c := t.call
	t.flow(target)
	if target >= c.bodyEnd() {
		last := target
		for c.at(last).op() != lua.OP_JMP {
			last++
		}
		t.walk(c, target, last)
	}
}

// decide ends a test, whose jump is taken if the outcome is as wanted.
func (t *translator) decide(test native.Test, wanted int) {
	if wanted == 0 {
		test = test.Not()
	}
	pc := t.pc
	t.either(test, func() { t.flow(pc + 1) }, func() { t.flow(pc + 2) })
}
