package lua51

import (
	"slices"
	"unsafe"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A Closure is a function written in Lua, as native code sees it.
type Closure struct {
	Proto    *lua.FunctionProto
	Cells    []*Cell
	Function *lua.LFunction
	epoch    uint32
}

// Where native code finds the parts of a closure. The word of a cell is at its start.
const (
	ProtoOffset = int32(unsafe.Offsetof(Closure{}.Proto))
	CellsOffset = int32(unsafe.Offsetof(Closure{}.Cells))
)

func (c *Closure) word() unboxed.Word { return unboxed.ClosureTag | unboxed.Word(unboxed.AddressOf(c)) }

// ClosureOf returns the closure that w is, or nil.
func ClosureOf(w unboxed.Word) *Closure {
	if w.Tag() != unboxed.ClosureTag {
		return nil
	}
	return unboxed.At[Closure](uint64(w & unboxed.AddressMask))
}

func (w *Words) nameClosure(fn *lua.LFunction) unboxed.Word {
	closure := &Closure{Proto: fn.Proto, Function: fn, Cells: make([]*Cell, len(fn.Upvalues))}
	*closureIn(fn), w.closures, w.pending = closure, append(w.closures, closure), append(w.pending, fn)
	return closure.word()
}

// NewClosure returns a function of the show's that has the given upvalues.
func (w *Words) NewClosure(proto *lua.FunctionProto, upvalues []*lua.Upvalue) unboxed.Word {
	w.vm.headroom -= functionSize + upvalueSize*len(upvalues) // the next allocation may take a census
	return w.Word(&lua.LFunction{Env: w.vm.Globals, Proto: proto, Upvalues: upvalues})
}

// A Cell is an upvalue. While that is Open, and so a register of some call, Word holds only as native code runs.
type Cell struct {
	Word      unboxed.Word
	Upvalue   *lua.Upvalue
	loaded    unboxed.Word
	epoch     uint32
	Open      bool
	unreached bool
}

// Cell returns the cell of an upvalue.
func (w *Words) Cell(upvalue *lua.Upvalue) *Cell {
	cell := w.nameCell(upvalue)
	w.adoptPending()
	return cell
}

// NewCell returns the cell of a new upvalue that is closed, and nil.
func (w *Words) NewCell() *Cell { return w.Cell(&lua.Upvalue{}) }

func (w *Words) findCell(upvalue *lua.Upvalue) *Cell {
	if w == nil {
		return nil
	}
	if cell := cellIn(upvalue); cell != nil || len(w.openCells) == 0 {
		return cell
	}
	return w.openCells[upvalue]
}

func (w *Words) nameCell(upvalue *lua.Upvalue) *Cell {
	if cell := w.findCell(upvalue); cell != nil {
		return cell
	}
	cell := &Cell{Upvalue: upvalue, Word: w.name(upvalue.Value())}
	if upvalue.IsClosed() {
		w.close(cell)
	} else {
		cell.Open, cell.loaded = true, cell.Word
		w.open, w.openCells[upvalue] = append(w.open, cell), cell
	}
	return cell
}

func (w *Words) close(cell *Cell) {
	cell.Open, w.closed = false, append(w.closed, cell)
	delete(w.openCells, cell.Upvalue)
	setCellIn(cell.Upvalue, cell)
}

// ClosedCell returns the cell that has an upvalue's value, or nil if the upvalue itself has it.
func (w *Words) ClosedCell(upvalue *lua.Upvalue) *Cell {
	if cell := w.findCell(upvalue); cell != nil && (!cell.Open || w.running) {
		return cell
	}
	return nil
}

// UpvalueValue returns the value of an upvalue. Its own method may be out of date.
func (vm *VM) UpvalueValue(upvalue *lua.Upvalue) lua.LValue {
	if cell := vm.words.ClosedCell(upvalue); cell != nil {
		return vm.words.Value(cell.Word)
	}
	return upvalue.Value()
}

// Enter brings the cells up to date for native code.
func (w *Words) Enter() {
	for i := 0; i < len(w.open); i++ { // which may grow
		cell := w.open[i]
		cell.Word = w.Word(cell.Upvalue.Value())
		cell.loaded = cell.Word
		if cell.Upvalue.IsClosed() {
			w.close(cell)
		}
	}
	w.open = slices.DeleteFunc(w.open, func(cell *Cell) bool { return !cell.Open })
	w.running = true
}

// Leave passes on what native code has stored in open upvalues.
func (w *Words) Leave() {
	w.running, w.Place = false, nil
	for _, cell := range w.open {
		if cell.Word != cell.loaded {
			cell.Upvalue.SetValue(w.Value(cell.Word))
		}
	}
	w.dropUnreached()
}

// dropUnreached forgets the open cells that no closure has, such as those of a coroutine that was given up.
func (w *Words) dropUnreached() {
	w.open = slices.DeleteFunc(w.open, func(cell *Cell) bool {
		if cell.unreached {
			delete(w.openCells, cell.Upvalue)
		}
		return cell.unreached
	})
}

// sweepClosures forgets the closures and the closed cells that a census has not reached.
func (w *Words) sweepClosures() {
	w.closures = slices.DeleteFunc(w.closures, func(closure *Closure) bool {
		if closure.epoch != w.vm.epoch {
			*closureIn(closure.Function) = nil
		}
		return closure.epoch != w.vm.epoch
	})
	w.closed = slices.DeleteFunc(w.closed, func(cell *Cell) bool {
		if cell.epoch != w.vm.epoch {
			cell.Word = unboxed.Nil
		}
		return cell.epoch != w.vm.epoch
	})
}
