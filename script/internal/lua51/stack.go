package lua51

import lua "github.com/yuin/gopher-lua"

// A Frame is a call in progress. It has the layout of gopher-lua's.
type Frame struct {
	Idx    int
	Fn     *lua.LFunction
	Parent *Frame
	Pc     int // of the next instruction
	// The function is at Base of the values, and its first register at LocalBase. Any ... lies between.
	Base, LocalBase int
	ReturnBase      int
	NArgs, NRet     int
	TailCall        int // how many frames it has replaced
}

// A Stack is the calls and values of a thread, for native code to leave them as the interpreter would have.
type Stack struct{ L *lua.LState }

// Frame returns the innermost call.
func (s Stack) Frame() *Frame { return partsOfState(s.L).currentFrame }

// Values returns those in use. A register that has not been written may be beyond them, or be Go's nil.
func (s Stack) Values() []lua.LValue {
	registry := partsOfState(s.L).reg
	return registry.array[:registry.top]
}

// Resize drops values, or adds lua.LNil.
func (s Stack) Resize(length int) {
	registry := partsOfState(s.L).reg
	for registry.top < length {
		s.L.Push(lua.LNil)
	}
	clear(registry.array[length:registry.top])
	registry.top = length
}

// Push starts a call, and returns its frame. It sets Idx and Parent.
func (s Stack) Push(frame Frame) *Frame {
	state := partsOfState(s.L)
	calls := state.calls()
	if calls.segSp == framesPerSegment {
		if int(calls.segIdx) == len(calls.segments)-1 {
			Of(s.L).overflow()
		}
		calls.segIdx, calls.segSp = calls.segIdx+1, 0
		calls.segments[calls.segIdx] = new(segmentParts)
	}
	frame.Idx, frame.Parent = int(calls.segIdx)*framesPerSegment+int(calls.segSp), state.currentFrame
	state.currentFrame = &calls.segments[calls.segIdx].array[calls.segSp]
	*state.currentFrame = frame
	calls.segSp++
	return state.currentFrame
}

// PushGo starts a call like that of a Go function that calls Lua, such as the one behind each metamethod. Its values
// start at base. [Stack.FinishGo] ends it.
func (s Stack) PushGo(base int) {
	vm := Of(s.L)
	s.Push(Frame{Fn: vm.operators.mod, Base: base, LocalBase: base + 1, ReturnBase: base})
	vm.descend()
}

// FinishGo interprets until the frame above the innermost PushGo has returned one result, and returns that.
func (s Stack) FinishGo(above *Frame) lua.LValue {
	state := partsOfState(s.L)
	state.mainLoop(s.L, above)
	result, calls := s.L.Get(1), state.calls()
	if calls.segSp == 0 {
		calls.segments[calls.segIdx] = nil
		calls.segIdx, calls.segSp = calls.segIdx-1, framesPerSegment
	}
	calls.segSp--
	s.Resize(state.currentFrame.Base)
	state.currentFrame = state.currentFrame.Parent
	Of(s.L).depth--
	return result
}

// Upvalue returns the open upvalue of a value, which it makes if there is none.
func (s Stack) Upvalue(index int) *lua.Upvalue {
	state := partsOfState(s.L)
	link := &state.uvcache
	for *link != nil && (*link).index < index {
		link = &(*link).next
	}
	if *link == nil || (*link).index != index {
		*link = &upvalueParts{next: *link, reg: state.reg, index: index}
	}
	return (*link).whole()
}
