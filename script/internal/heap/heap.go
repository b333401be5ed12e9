// Package heap lets compiled code read Lua's values. It changes one only after a frame, and never runs Lua.
//
// Compiled code knows only float64 words. A number is itself; any other value is a NaN that starts with op.BoxTag and
// ends in a handle. Equal values have equal handles, which last for one frame.
package heap

import (
	"math"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A Handle numbers a value that is not a number.
type Handle uint64

// The handles that never change.
const (
	Nil Handle = iota
	False
	True
	// Fault is the result of a read that is an error or needs a metamethod. Reading from it gives Fault again.
	Fault
	firstObject
)

// Word returns the word that spells h.
func (h Handle) Word() float64 { return math.Float64frombits(op.BoxTag<<48 | uint64(h)) }

// handleOf is beyond every handle for a number.
func handleOf(word float64) Handle { return Handle(math.Float64bits(word) - op.BoxTag<<48) }

// Constants are what all the heaps of one program share.
type Constants struct {
	first   Heap
	words   *lua51.Words // nil without native code
	targets map[any]float64
	// identify returns what a function has in common with those that compile to the same code.
	identify func(lua.LValue) any

	mu    sync.Mutex
	found map[lookup][]lua.LValue
}

// NewConstants returns an empty set. Values for which identify gives the same result are the same Target.
func NewConstants(words *lua51.Words, identify func(lua.LValue) any) *Constants {
	c := &Constants{words: words, targets: map[any]float64{}, identify: identify, found: map[lookup][]lua.LValue{}}
	c.first = Heap{
		objects: []lua.LValue{lua.LNil, lua.LFalse, lua.LTrue, nil},
		handles: map[lua.LValue]Handle{}, tables: map[*lua.LTable]Handle{},
	}
	return c
}

// Box returns a word that stands for v in every frame.
func (c *Constants) Box(v lua.LValue) float64 {
	if t, ok := c.Lasting(v).(*lua.LTable); ok {
		return intern(&c.first, c.first.tables, t).Word()
	}
	return c.first.Box(v)
}

// Lasting returns an object of a heap as the interpreter knows it, which can be kept beyond the frame. It must not be
// called while columns are drawn.
func (c *Constants) Lasting(v lua.LValue) lua.LValue {
	if t, ok := v.(*unboxed.Table); ok {
		return c.words.Value(t.Word())
	}
	return v
}

// Object undoes Box, as [Heap.Object] does.
func (c *Constants) Object(word float64) lua.LValue { return c.first.Object(word) }

// Target returns the number that the read Target gives for fn and its like.
func (c *Constants) Target(fn lua.LValue) float64 {
	key := c.identify(fn)
	if _, ok := c.targets[key]; !ok {
		c.targets[key] = float64(len(c.targets))
	}
	return c.targets[key]
}

// The efforts of reading one lane, where an addition in a column takes 1.
const (
	EffortOfElement = 10  // of an array
	effortOfTable   = 25  // that differs from that of the lane before
	effortOfLookup  = 100 // by any key
)

// A Heap is one goroutine's view of Lua's values during one frame.
type Heap struct {
	// Effort estimates the time of this frame's reads that went lane by lane.
	Effort int

	constants      *Constants
	gather         kernel.Gather
	lookups        [kernel.MaxLookups]kernel.Lookup // here, since they would escape from the stack
	objects        []lua.LValue
	handles        map[lua.LValue]Handle
	tables         map[*lua.LTable]Handle // apart, since a pointer is quicker to hash
	constantTables []constantTable
	cells          []*lua.Upvalue
	frame          uint64

	translations, nativeWords [64]translation

	arrays   []array // by handle; their words are in elements
	noArray  array
	elements []float64
	room     int // for more elements

	shortList struct{ first, end Handle } // the objects of the latest short array that has any
}

// New returns a heap that is ready for a frame. Only a Site needs gather.
func New(constants *Constants, gather kernel.Gather) *Heap {
	h := &Heap{constants: constants, gather: gather, handles: map[lua.LValue]Handle{}, tables: map[*lua.LTable]Handle{}}
	h.Reset(0)
	return h
}

// Reset forgets what was read. Arrays will be copied for quicker access as far as that pays for so many pixels.
func (h *Heap) Reset(pixels int) {
	clear(h.handles)
	h.constantTables = h.constantTables[:0]
	clear(h.objects)
	clear(h.tables)
	h.objects = append(h.objects[:0], h.constants.first.objects[:firstObject]...)
	for _, constant := range h.constants.first.objects[firstObject:] {
		if t, ok := constant.(*lua.LTable); ok {
			h.keepHandle(t)
		} else {
			h.Box(constant)
		}
	}
	clear(h.arrays)
	clear(h.translations[:])
	clear(h.nativeWords[:])
	clear(h.cells)
	h.cells = h.cells[:0]
	h.elements, h.room = h.elements[:0], min(2*pixels, maxElements)
	h.Effort, h.shortList.end = 0, 0
	h.frame++
}

// Len returns the number of handles.
func (h *Heap) Len() int { return len(h.objects) }

// Box returns the word for v.
func (h *Heap) Box(v lua.LValue) float64 {
	if x, ok := v.(lua.LNumber); ok && !math.IsNaN(float64(x)) {
		return float64(x)
	}
	return h.boxOther(v)
}

func (h *Heap) boxOther(v lua.LValue) float64 {
	switch v := v.(type) {
	case lua.LNumber:
		return math.NaN() // one that cannot be taken for a handle
	case *lua.LNilType:
		return Nil.Word()
	case lua.LBool:
		if v {
			return True.Word()
		}
		return False.Word()
	case *lua.LTable:
		if twin := lua51.Twin(v); twin != nil {
			return h.boxUnboxed(twin)
		}
		return intern(h, h.tables, v).Word()
	case *unboxed.Table:
		return h.boxUnboxed(v)
	}
	return intern(h, h.handles, v).Word()
}

func intern[V interface {
	comparable
	lua.LValue
}](h *Heap, handles map[V]Handle, v V) Handle {
	handle, ok := handles[v]
	if !ok {
		handle = Handle(len(h.objects))
		h.objects, handles[v] = append(h.objects, v), handle
	}
	return handle
}

// Object returns the value for a word, or nil if that is a number, Fault or nonsense.
func (h *Heap) Object(word float64) lua.LValue {
	if handle := handleOf(word); handle < Handle(len(h.objects)) {
		return h.objects[handle]
	}
	if t := tableAt(word); t != nil {
		return t
	}
	return nil
}

// Callable returns the built-in that a word stands for, or nil unless its Func is of. Code that was inlined for one
// kind of value is also run, in vain, for lanes that hold another.
func (h *Heap) Callable(word float64, of *op.Func) op.Callable {
	if callable, ok := op.Meaning(h.Object(word)).(op.Callable); ok && callable.Pure() == of {
		return callable
	}
	return nil
}
