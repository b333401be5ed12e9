package jit

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A state is what the translator knows on one way through the code.
type state struct {
	block *native.Block
	call  *call
	// registers has those of each call in turn: the function, any ..., and then its own.
	registers []value
	// An open-ended list of values runs from the register rest up to top. Without one, top is noList.
	rest, top int
	objects   []*object
	// epochs tell for each class of memory when it was last written.
	epochs []int32
	cost   int // steps that have not been taken from the fuel yet

	pc        int
	exit      *native.Stop // for the guards of this instruction
	manyCases bool         // this instruction has forked into more than a few
}

const noList = -1

func (s *state) clone() *state {
	c := *s
	c.registers, c.objects, c.epochs = slices.Clone(s.registers), slices.Clone(s.objects), slices.Clone(s.epochs)
	return &c
}

// A call is a function that is being written out.
type call struct {
	*code
	parent      *call
	link        link
	start, base int // of the function and of its first register, in the state's registers
	depth       int // counting tail calls
	replaced    []*code
	path        int // the same in each pass
	// cells has, by register, the open upvalues that there were when native code took over.
	cells   map[int]native.Value
	pending map[int][]*state
	done    func(results []value)
}

// A link tells how a call was made, so that an exit can leave its frame to the interpreter.
type link struct {
	kind      linkKind
	pc        int // of the caller
	register  int // of the first result
	wanted    int // results, or allResults
	tailCalls int
}

type linkKind uint8

const (
	plainLink      linkKind = iota
	throughGo               // as a metamethod is: there is one result
	comparisonLink          // likewise, but the result decides a jump
	tailLink
)

const allResults = -1

// A class is a part of memory. A store makes the translator forget what it has loaded from the same one.
type class int32

const (
	everything class = iota
	windows          // where a table's elements are, and how many
	elements
	tableElements // those that were found to be tables; a store over a number cannot have changed them
	shapes
	metas
	anyField
	progress     // the number of the pixel
	firstNamed   // then one for each name of a field, and one for each variable
	fixed        = class(-1)
	refinement   = class(-2)
	firstFormula = class(-3) // and downwards, for results that depend on no memory
)

type memoKey struct {
	class  class
	epoch  int32
	a, b   native.Value
	offset int32
	more   [3]native.Value
}

type memo struct {
	value   value
	block   *native.Block
	earlier int // with the same key, or 0
}

// classOf returns the class for a name of a field, a variable, or a formula if that is asked for.
func (t *translator) classOf(of any, formula bool) class {
	c, ok := t.classes[of]
	if !ok {
		c = firstNamed + class(len(t.classes))
		if formula {
			c = firstFormula - class(len(t.classes))
		}
		t.classes[of] = c
	}
	return c
}

func (s *state) rawEpoch(c class) int32 {
	if int(c) < len(s.epochs) {
		return s.epochs[c]
	}
	return 0
}

func (t *translator) key(c class, at native.Address) memoKey {
	key := memoKey{class: c, a: at.Base, b: at.Index, offset: at.Offset}
	if c >= 0 {
		key.epoch = max(t.rawEpoch(c), t.rawEpoch(everything))
	}
	return key
}

// fieldKey does not depend on the slot, which a change of shape may move.
func (t *translator) fieldKey(table native.Value, name unboxed.Word) memoKey {
	key := t.key(t.classOf(name, false), native.Address{Base: table})
	key.epoch = max(key.epoch, t.rawEpoch(anyField))
	return key
}

// forget notes a store.
func (t *translator) forget(classes ...class) {
	for _, c := range classes {
		for len(t.epochs) <= int(c) {
			t.epochs = append(t.epochs, 0)
		}
		t.clock++
		t.epochs[c] = t.clock
	}
}

func (t *translator) remember(key memoKey, v value) {
	t.memos = append(t.memos, memo{v, t.f.Block, t.latestMemos[key]})
	t.latestMemos[key] = len(t.memos) - 1
}

func (t *translator) recall(key memoKey) (value, bool) {
	for at := t.latestMemos[key]; at != 0; at = t.memos[at].earlier {
		if m := &t.memos[at]; m.block.Dominates(t.f.Block) {
			return m.value, true
		}
	}
	return value{}, false
}

// loaded returns what is remembered under a key, or else what load gives.
func (t *translator) loaded(key memoKey, load func() value) value {
	v, ok := t.recall(key)
	if !ok {
		v = load()
		t.remember(key, v)
	}
	return t.refined(v)
}

func (t *translator) loadInt(c class, base native.Value, offset int32) native.Value {
	at := native.Address{Base: base, Offset: offset}
	return t.loaded(t.key(c, at), func() value { return tableAt(t.f.LoadInt(at)) }).whole
}

func (t *translator) storeInt(base native.Value, offset int32, v native.Value) {
	t.f.Store(native.Address{Base: base, Offset: offset}, v)
}

// rememberInt is for loadInt to find.
func (t *translator) rememberInt(c class, base native.Value, offset int32, v native.Value) {
	t.remember(t.key(c, native.Address{Base: base, Offset: offset}), tableAt(v))
}

// get reads a register of the innermost call.
func (t *translator) get(register int) value {
	if cell, ok := t.call.cells[register]; ok {
		return t.readCell(value{kind: realCell, whole: cell}, nil)
	}
	if at := t.call.base + register; at < len(t.registers) && t.registers[at].kind != dead {
		return t.refined(t.registers[at])
	}
	return nilValue
}

func (t *translator) set(register int, v value) {
	if cell, ok := t.call.cells[register]; ok {
		t.writeCell(value{kind: realCell, whole: cell}, nil, v)
		return
	}
	for len(t.registers) <= t.call.base+register {
		t.registers = append(t.registers, value{})
	}
	t.registers[t.call.base+register] = v
}

func (t *translator) operand(n int) value {
	if n >= constantBit {
		return t.constant(n - constantBit)
	}
	return t.get(n)
}

func (t *translator) constant(n int) value { return t.kept(t.words.Word(t.call.proto.Constants[n])) }

// list returns count registers, or all up to the top for allResults.
func (t *translator) list(first, count int) []value {
	if count == allResults {
		count = t.top - first
	}
	values := make([]value, count)
	for i := range values {
		values[i] = t.get(first + i)
	}
	return values
}

// setList drops the registers from first on, and puts there as many values as are wanted.
func (t *translator) setList(first, wanted int, values []value) {
	t.registers, t.top = t.registers[:min(t.call.base+first, len(t.registers))], noList
	if wanted == allResults {
		wanted, t.rest, t.top = len(values), first, first+len(values)
	}
	for i := range wanted {
		t.set(first+i, argument(values, i))
	}
}

func argument(values []value, i int) value {
	if i < len(values) {
		return values[i]
	}
	return nilValue
}

// isLive reports whether a register of the innermost call matters, given those that the code reads.
func (s *state) isLive(register int, live *registerSet) bool {
	return live.has(register) || s.top != noList && register >= s.rest && register < s.top
}

func (s *state) dropDead(live registerSet) {
	own := s.registers[s.call.base:]
	for register := range own {
		if !s.isLive(register, &live) {
			own[register] = value{}
		}
	}
	for len(s.registers) > s.call.base && s.registers[len(s.registers)-1].kind == dead {
		s.registers = s.registers[:len(s.registers)-1]
	}
}

// cellClass returns the class of a variable's cell. That of a register may be any variable's.
func (t *translator) cellClass(variable *lua51.Variable) class {
	if variable == nil || len(t.rootCells) > 0 && variable.Assigned {
		variable = nil
	}
	return t.classOf(variable, false)
}

func (t *translator) readCell(cell value, variable *lua51.Variable) value {
	switch cell.kind {
	case openCell:
		if cell.index >= len(t.registers) || t.registers[cell.index].kind == dead {
			return nilValue
		}
		return t.refined(t.registers[cell.index])
	case virtual:
		return t.refined(t.objects[cell.index].parts[0])
	}
	at := native.Address{Base: cell.whole}
	return t.loaded(t.key(t.cellClass(variable), at), func() value { return anyIn(t.f.LoadFloat(at)) })
}

// writeCell needs a value that canBeReal, if the cell is real.
func (t *translator) writeCell(cell value, variable *lua51.Variable, v value) {
	switch cell.kind {
	case openCell:
		for len(t.registers) <= cell.index {
			t.registers = append(t.registers, value{})
		}
		t.registers[cell.index] = v
	case virtual:
		t.change(cell).parts[0] = v
	default:
		at := native.Address{Base: cell.whole}
		t.f.Store(at, t.boxed(v))
		t.forget(t.cellClass(variable))
		t.remember(t.key(t.cellClass(variable), at), t.real(v))
	}
}
