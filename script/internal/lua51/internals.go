package lua51

import (
	"context"
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// This file and stack.go hold all that depends on gopher-lua's unexported fields, without which memory cannot be
// measured and native code cannot hand over to the interpreter. [Check] compares the layouts with the real ones.

// tableParts has the layout of lua.LTable.
type tableParts struct {
	Metatable lua.LValue
	array     []lua.LValue // keys 1 to len(array); a hole is lua.LNil
	dict      map[lua.LValue]lua.LValue
	strdict   map[string]lua.LValue
	keys      []lua.LValue // every key that dict or strdict has held, in order of arrival
	k2i       map[lua.LValue]int
}

// stateParts has the layout of lua.LState.
type stateParts struct {
	G       *lua.Global
	Parent  *lua.LState
	Env     *lua.LTable
	Panic   func(*lua.LState)
	Dead    bool
	Options lua.Options

	stop         int32
	reg          *registryParts
	stack        any // a *callStackParts behind an interface of gopher-lua's
	alloc        unsafe.Pointer
	currentFrame *Frame
	wrapped      bool
	uvcache      *upvalueParts
	hasErrorFunc bool
	mainLoop     func(*lua.LState, *Frame)
	ctx          context.Context
	ctxCancelFn  context.CancelFunc
}

// registryParts has the layout of a thread's stack of values. Unused slots are nil.
//
//nolint:unused // Check compares every field
type registryParts struct {
	array           []lua.LValue
	top             int
	growBy, maxSize int
	alloc           unsafe.Pointer
	handler         any
}

const framesPerSegment = lua.FramesPerSegment

// callStackParts has the layout of a stack of calls that grows.
type callStackParts struct {
	segments []*segmentParts
	segIdx   uint16
	segSp    uint8
}

type segmentParts struct{ array [framesPerSegment]Frame }

// upvalueParts has the layout of lua.Upvalue.
type upvalueParts struct {
	next   *upvalueParts
	reg    *registryParts
	index  int
	value  lua.LValue
	closed bool
}

// protoParts has the layout of lua.FunctionProto.
type protoParts struct {
	SourceName                                             string
	LineDefined, LastLineDefined                           int
	NumUpvalues, NumParameters, IsVarArg, NumUsedRegisters uint8
	Code                                                   []uint32
	Constants                                              []lua.LValue
	FunctionPrototypes                                     []*lua.FunctionProto
	DbgSourcePositions                                     []int
	DbgLocals                                              []*lua.DbgLocalInfo
	DbgCalls                                               []lua.DbgCall
	DbgUpvalues                                            []string
	stringConstants                                        []string // what OP_GETGLOBAL and OP_SETGLOBAL refer to
}

func parts(t *lua.LTable) *tableParts             { return (*tableParts)(unsafe.Pointer(t)) }
func partsOfState(L *lua.LState) *stateParts      { return (*stateParts)(unsafe.Pointer(L)) }
func partsOfUpvalue(u *lua.Upvalue) *upvalueParts { return (*upvalueParts)(unsafe.Pointer(u)) }

func partsOfProto(p *lua.FunctionProto) *protoParts { return (*protoParts)(unsafe.Pointer(p)) }

func (u *upvalueParts) whole() *lua.Upvalue { return (*lua.Upvalue)(unsafe.Pointer(u)) }

func (s *stateParts) calls() *callStackParts {
	return (*callStackParts)((*[2]unsafe.Pointer)(unsafe.Pointer(&s.stack))[1])
}

// closureIn returns where a function written in Lua has its [Closure]: in the field for a Go function, which is unused.
func closureIn(fn *lua.LFunction) **Closure { return (**Closure)(unsafe.Pointer(&fn.GFunction)) }

// hasCell is the index of a closed upvalue that has its [Cell] in the field for the next open one.
const hasCell = -1

func cellIn(upvalue *lua.Upvalue) *Cell {
	if u := partsOfUpvalue(upvalue); u.index == hasCell {
		return (*Cell)(unsafe.Pointer(u.next))
	}
	return nil
}

func setCellIn(upvalue *lua.Upvalue, cell *Cell) {
	u := partsOfUpvalue(upvalue)
	*u = upvalueParts{index: hasCell, value: lua.LNil, closed: true}
	*(**Cell)(unsafe.Pointer(&u.next)) = cell
}

// extended returns the table that t is the start of, or nil when t was not made by [VM.NewTable].
func extended(t *lua.LTable) *table {
	if guard, ok := t.Metatable.(*lua.LTable); ok && guard.Metatable == guardMark {
		return (*table)(unsafe.Pointer(t))
	}
	return nil
}

// A numberBlock boxes numbers as gopher-lua does, many to an allocation, but keeps the sign of zero.
type numberBlock []float64

func (b *numberBlock) box(x float64) lua.LValue {
	if len(*b) == 0 {
		*b = make([]float64, 32)
	}
	slot := &(*b)[0]
	*slot, *b = x, (*b)[1:]
	var boxed lua.LValue = lua.LNumber(0)
	(*[2]unsafe.Pointer)(unsafe.Pointer(&boxed))[1] = unsafe.Pointer(slot)
	return boxed
}

// identity tells apart long strings without comparing them.
func identity(s lua.LString) *byte { return unsafe.StringData(string(s)) }
