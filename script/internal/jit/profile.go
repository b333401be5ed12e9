package jit

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// kinds is a set of the kinds of value that have been seen somewhere.
type kinds uint8

const (
	seenNil kinds = 1 << iota
	seenBool
	seenSmall // a whole number below maxSmall in size
	seenFraction
	seenString
	seenTable
	seenOther

	seenNumbers = seenSmall | seenFraction
)

// maxSmall bounds the numbers that are worked on as integers. The product of two is still exact as a float.
const maxSmall = 1 << 25

// only reports whether something has been seen, and nothing but the given kinds.
func (k kinds) only(allowed kinds) bool { return k != 0 && k&^allowed == 0 }

func kindOfWord(w unboxed.Word) kinds {
	switch i, whole := w.Whole(); {
	case whole && i > -maxSmall && i < maxSmall:
		return seenSmall
	case w.IsNumber():
		return seenFraction
	case w == unboxed.Nil:
		return seenNil
	case !w.IsObject():
		return seenBool
	case w.IsString():
		return seenString
	case w.Table() != nil:
		return seenTable
	}
	return seenOther
}

func kindOf(v lua.LValue) kinds {
	switch v := v.(type) {
	case lua.LNumber:
		return kindOfWord(unboxed.Number(float64(v)))
	case nil, *lua.LNilType:
		return seenNil
	case lua.LBool:
		return seenBool
	case lua.LString:
		return seenString
	case *lua.LTable:
		return seenTable
	}
	return seenOther
}

// traits are the unusual things that an instruction has met.
type traits uint16

const (
	outsideWindow traits = 1 << iota
	negativeKey
	opaqueTable
	keyedTable // that has more than an array without holes
	notRecord  // a table with items, many names or other keys
	twoTables  // were compared
	manyShapes
	manyMetas
	manyKeys
	manyTargets
)

// How many cases of each sort an instruction tells apart, before it has Go deal with any.
const (
	maxShapes  = 8
	maxMetas   = 8
	maxKeys    = 8
	maxTargets = 8
)

// A site is one instruction, with what has been seen there.
type site struct {
	place lua51.Place
	runs  int // counts up to enoughRuns

	observed
	shapes  []*unboxed.Shape
	metas   []*unboxed.Table // nil for a table that has none
	keys    []unboxed.Word   // strings, or the steps of a loop
	targets []target
	// changes counts what has been learned. misses counts the compiles after which a guard failed with nothing learned.
	changes, misses int

	entry    *entry // of an OP_NOP
	overhead overhead
}

// observed is the part of a site that is a few bits.
type observed struct {
	operands [2]kinds // of an access, the table and the key; of a call, the first arguments
	held     kinds    // what the table had under the key
	stored   kinds
	traits   traits
	counts   uint8 // of the results of a call, as a set
}

// A target is something that a call has reached.
type target struct {
	word    unboxed.Word // 0 for any table; not to be used once there are several
	proto   *lua.FunctionProto
	several bool // closures of the proto
}

const enoughRuns = 100

// note adds an item to one of a site's lists, and reports whether it was new.
func note[T comparable](s *site, list *[]T, item T, most int, overflow traits) bool {
	switch {
	case slices.Contains(*list, item):
		return false
	case len(*list) == most:
		s.traits |= overflow
		return false
	}
	*list = append(*list, item)
	s.changes++
	return true
}

// observe notes what an instruction is about to work on.
func (e *Engine) observe(s *site, c *code, in instruction, registers []lua.LValue) {
	if s.runs == 0 {
		s.changes++
	}
	s.runs = min(s.runs+1, enoughRuns)
	operand := func(n int) lua.LValue {
		if n >= constantBit {
			return c.proto.Constants[n-constantBit]
		}
		if n >= len(registers) {
			return lua.LNil
		}
		return registers[n]
	}
	before := s.observed
	switch in.op() {
	case lua.OP_GETTABLE:
		e.observeAccess(s, operand(in.b()), operand(in.c()))
	case lua.OP_SETTABLE:
		e.observeAccess(s, operand(in.a()), operand(in.b()))
		s.stored |= kindOf(operand(in.c()))
	case lua.OP_GETGLOBAL, lua.OP_SETGLOBAL:
		if c.helpers == nil {
			e.observeAccess(s, e.vm.Globals, lua51.GlobalName(c.proto, in.wide()))
		}
		if in.op() == lua.OP_SETGLOBAL {
			s.stored |= kindOf(operand(in.a()))
		}
	case lua.OP_ADD, lua.OP_SUB, lua.OP_MUL, lua.OP_DIV, lua.OP_EQ, lua.OP_LT, lua.OP_LE:
		e.observeOperands(s, operand(in.b()), operand(in.c()))
	case lua.OP_UNM, lua.OP_LEN:
		e.observeOperands(s, operand(in.b()), lua.LNil)
	case lua.OP_FORLOOP:
		s.operands[0] |= kindOf(operand(in.a())) | kindOf(operand(in.a()+2))
		s.operands[1] |= kindOf(operand(in.a() + 1))
		if step, ok := operand(in.a() + 2).(lua.LNumber); ok {
			note(s, &s.keys, unboxed.Number(float64(step)), 1, manyKeys)
		}
	case lua.OP_CALL, lua.OP_TAILCALL:
		if in.b() > 0 {
			registers = registers[:min(in.a()+in.b(), len(registers))]
		}
		e.observeTarget(s, operand(in.a()))
		e.observeOperands(s, operand(in.a()+1), operand(in.a()+2))
		if next, _ := e.vm.Iterators(); operand(in.a()) == next {
			e.observeRecord(s, e.words.Word(operand(in.a()+1)).Table())
		}
	}
	if s.observed != before {
		s.changes++
	}
}

func (e *Engine) observeOperands(s *site, a, b lua.LValue) {
	s.operands[0] |= kindOf(a)
	s.operands[1] |= kindOf(b)
	if first, second := e.observeMeta(s, a), e.observeMeta(s, b); first != nil && second != nil {
		s.traits |= twoTables
	}
}

// observeMeta returns the table that v is, or nil.
func (e *Engine) observeMeta(s *site, v lua.LValue) *unboxed.Table {
	if _, ok := v.(*lua.LTable); !ok {
		return nil
	}
	t := e.words.Word(v).Table()
	if t.Opaque() || !t.IsList() {
		s.traits |= keyedTable
	}
	if t.Opaque() {
		s.traits |= opaqueTable
	} else if note(s, &s.metas, t.Meta(), maxMetas, manyMetas) && t.Meta() != nil {
		e.words.Keep(t.Meta().Word())
	}
	return t
}

func (e *Engine) observeAccess(s *site, object, key lua.LValue) {
	s.operands[0] |= kindOf(object)
	s.operands[1] |= kindOf(key)
	t := e.observeMeta(s, object)
	if t == nil || t.Opaque() {
		return
	}
	word := e.words.Word(key)
	s.held |= kindOfWord(t.Get(word))
	if i, whole := word.Whole(); whole && !t.InWindow(i) {
		s.traits |= outsideWindow
	} else if whole && i < 0 {
		s.traits |= negativeKey
	}
	if word.IsString() {
		note(s, &s.shapes, t.Shape(), maxShapes, manyShapes)
		if note(s, &s.keys, word, maxKeys, manyKeys) {
			e.words.Keep(word)
		}
	}
}

func (e *Engine) observeRecord(s *site, t *unboxed.Table) {
	if t == nil || t.Opaque() || t.Shape().Ordered || t.Positions() != len(t.Keys()) || t.Positions() > maxKeys {
		s.traits |= notRecord
	} else {
		note(s, &s.shapes, t.Shape(), maxShapes, manyShapes)
	}
}

func (e *Engine) observeTarget(s *site, callee lua.LValue) {
	var seen target
	if e.observeMeta(s, callee) == nil {
		seen.word = e.words.Word(callee)
	}
	if closure := lua51.ClosureOf(seen.word); closure != nil {
		seen.proto = closure.Proto
		for i := range s.targets {
			known := &s.targets[i]
			if known.proto != seen.proto {
				continue
			}
			if known.word != seen.word && !known.several {
				known.several = true
				s.changes++
			}
			return
		}
	}
	if note(s, &s.targets, seen, maxTargets, manyTargets) {
		e.words.Keep(seen.word)
	}
}
