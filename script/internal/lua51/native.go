package lua51

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// Native is a compiler of native code, as the interpreter sees it.
type Native interface {
	// Step hears of each instruction that is about to run. At an OP_NOP it may run native code in place of what
	// follows, and leave the stack wherever that got to.
	Step(stack Stack, frame *Frame, instruction uint32)
	// Held appends the bits that the native code in progress has in its registers.
	Held(bits []uint64) []uint64
	// Swept hears that words have been freed, and may come to stand for other values.
	Swept()
}

// UseNative makes the VM work with a compiler. It must be called before any source is loaded.
//
// Each function then starts with an OP_NOP whose operand is where its rarely run code begins, and each loop with one
// whose operand is the address of its last instruction. They cost no steps.
func (vm *VM) UseNative(native Native) *Words {
	w := &Words{
		vm: vm, native: native, allowed: leastAllowed,
		strings: map[lua.LString]unboxed.Word{}, others: map[lua.LValue]unboxed.Word{},
		openCells: map[*lua.Upvalue]*Cell{}, kept: map[unboxed.Word]bool{}, copies: map[*byte]*copies{},
	}
	w.Heap = unboxed.NewHeap(heapOwner{w}, vm.memory/4)
	vm.words = w
	return w
}

// step does what must be done before the interpreter runs an instruction.
func (w *Words) step(L *lua.LState) {
	if w.running {
		w.vm.throw(L, &thrown{lua.LNil, &Error{}}) // see CallGo
	}
	stack := Stack{L}
	frame := stack.Frame()
	instruction := frame.Fn.Proto.Code[frame.Pc-1]
	switch op, a, b := int(instruction>>26), int(instruction>>18&0xff), instruction&0x1ff; op {
	case lua.OP_NOP:
		w.vm.fuel++
	case lua.OP_GETUPVAL:
		if cell := w.ClosedCell(frame.Fn.Upvalues[b]); cell != nil {
			cell.Upvalue.SetValue(w.Value(cell.Word))
		}
	case lua.OP_SETUPVAL:
		if cell := w.ClosedCell(frame.Fn.Upvalues[b]); cell != nil {
			cell.Word = w.Word(partsOfState(L).reg.array[frame.LocalBase+a])
		}
	}
	w.Collect()
	w.native.Step(stack, frame, instruction)
}

// CallGo calls a Go function for native code, and appends its results. It fails if the function raises an error or
// starts to run Lua, and the interpreter must then make the call again. A function that takes no table and returns
// no object must keep no boxed number, so that the call need not allocate.
func (w *Words) CallGo(fn lua.LValue, args, results []unboxed.Word) (_ []unboxed.Word, ok bool) {
	failure := w.vm.protect(func(L *lua.LState) {
		L.Push(fn)
		boxes := numberBlock(w.scratch[:])
		mayKeep := slices.ContainsFunc(args, func(arg unboxed.Word) bool { return arg.Table() != nil })
		for _, arg := range args {
			if arg.IsNumber() && !mayKeep {
				L.Push(boxes.box(arg.Float()))
			} else {
				L.Push(w.Value(arg))
			}
		}
		if len(w.vm.numbers) == 0 {
			w.vm.numbers = make(numberBlock, 32)
		}
		unused := w.vm.numbers
		L.Call(len(args), lua.MultRet)
		for n := range L.GetTop() {
			results = append(results, w.Word(L.Get(n+1)))
			mayKeep = mayKeep || L.Get(n+1).Type() > lua.LTString
		}
		if !mayKeep {
			w.vm.numbers = unused // only the results have been boxed
		}
	})
	return results, failure == nil
}

// Spend counts steps that native code has taken, after a refund as by [VM.Refund]. They have made no garbage.
func (vm *VM) Spend(steps int, refund int64) {
	vm.left -= int64(steps)
	vm.Refund(refund)
	if vm.left < 0 {
		vm.look()
	}
}

// Look stops the script if it has spent its time.
func (vm *VM) Look() { vm.look() }

// Waive gives back the step of the instruction that is about to run.
func (vm *VM) Waive() { vm.fuel++ }

// Patches counts the times that the code of a function has been changed.
func (vm *VM) Patches() int { return vm.patches }

// Glue returns the function that source returns. Its only globals are the helpers, and it has no place in errors.
func (vm *VM) Glue(source string, helpers map[string]lua.LGFunction) *lua.LFunction {
	return vm.glue(source, helpers)
}

// A Variable is a local that is an upvalue of some function.
type Variable struct {
	// Assigned is set if a statement other than its declaration gives it a value.
	Assigned bool
}

// Variables returns what the upvalues of a function are.
func (vm *VM) Variables(proto *lua.FunctionProto) []*Variable { return vm.variables[proto] }

// GlobalName returns the name that the operand of an OP_GETGLOBAL or OP_SETGLOBAL stands for.
func GlobalName(proto *lua.FunctionProto, operand int) lua.LString {
	return lua.LString(partsOfProto(proto).stringConstants[operand])
}

// Site returns where an instruction is from, and the registers that an error in it may look at. The file of glue is "".
func (vm *VM) Site(proto *lua.FunctionProto, pc int) (place Place, registers []int) {
	at := &vm.sites[proto.DbgSourcePositions[pc]-1]
	for _, o := range at.operands {
		registers = o.appendRegisters(registers)
	}
	return Place{at.file, at.line}, registers
}

// Callee returns how the source spells the function that an instruction calls, or "".
func (vm *VM) Callee(proto *lua.FunctionProto, pc int) string {
	if operands := vm.sites[proto.DbgSourcePositions[pc]-1].operands; len(operands) > 0 && operands[0].name != "" {
		return operands[0].path()
	}
	return ""
}

// Role returns the name of a Go function that generated code calls, such as "%", or else what [VM.Standard] does.
func (vm *VM) Role(fn *lua.LFunction) string {
	switch fn {
	case nil:
		return ""
	case vm.operators.mod:
		return "%"
	case vm.operators.pow:
		return "^"
	case vm.operators.concat:
		return ".."
	case vm.operators.countClosure:
		return "function"
	case vm.nextItem:
		return "next item"
	}
	if len(fn.Upvalues) == 1 && fn.IsG && fn.Upvalues[0].Value().Type() == lua.LTThread {
		return "coroutine.wrap()"
	}
	return vm.standard[fn]
}

// Iterators returns the functions that pairs and ipairs return.
func (vm *VM) Iterators() (ofPairs, ofIPairs *lua.LFunction) { return vm.nextEntry, vm.nextItem }

// A Constructor is the part of a table constructor that one call stores. The arguments are the table or nil, the
// values with any computed keys before them, and then any further items.
type Constructor struct {
	// Keys has a string for each named field, ComputedKey or ListItem for the others.
	Keys []lua.LValue
	// Before counts the list items of earlier parts, and Items those of the whole constructor.
	Before, Items int
}

// Constructor returns what a Go function stores, or nil.
func (vm *VM) Constructor(fn *lua.LFunction) *Constructor { return vm.constructors[fn] }
