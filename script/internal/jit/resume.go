package jit

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// exiting is memory that one exit after another uses.
type exiting struct {
	frames []placedFrame
	made   []unboxed.Word // for each object of the exit at hand, its word or the address of its cell; 0 if not made
}

// A placedFrame is a frame of an exit with its place on the interpreter's stack.
type placedFrame struct {
	*frameImage
	run             *run
	link            link
	base, localBase int
}

// A rebuilder makes the values that an exit describes.
type rebuilder struct {
	*Engine
	run   *run
	exit  *exit
	stack lua51.Stack
}

func (e *Engine) rebuilder(r *run, stack lua51.Stack) rebuilder {
	e.exiting.made = append(e.exiting.made[:0], make([]unboxed.Word, len(r.exit().objects))...)
	return rebuilder{e, r, r.exit(), stack}
}

// resume leaves the stack as the interpreter would have it at the exits of the runs.
func (e *Engine) resume(stack lua51.Stack) {
	last := e.depth
	e.noteExit(e.runs[last])
	frames := e.place(stack.Frame(), last)
	innermost, x := &frames[len(frames)-1], e.runs[last].exit()
	top := innermost.localBase + max(innermost.size, int(innermost.code.proto.NumUsedRegisters))
	if x.rest != noList {
		top = innermost.localBase + x.rest
	}
	stack.Resize(top)
	root, values := &frames[0], stack.Values()
	first := root.localBase
	if root.link.tailCalls == 0 && len(frames) == 1 {
		first += int(root.code.proto.NumParameters) // those that nothing reads still count as memory
	}
	for i := first; i < top; i++ {
		if !root.cells.has(i - root.localBase) {
			values[i] = lua.LNil
		}
	}
	for i := range last + 1 {
		e.rebuilder(e.runs[i], stack).fill(frames)
	}
	if x.kind == called {
		for _, result := range e.resultsOf(e.runs[last]) {
			stack.L.Push(e.words.Value(result))
		}
	}
	e.pushFrames(stack, frames)
}

// resultsOf returns those of the call that a run has just made.
func (e *Engine) resultsOf(r *run) []unboxed.Word {
	if count := r.words[outcomeWord]; count <= maxWords {
		return r.words[:count]
	}
	return e.results
}

func (e *Engine) noteExit(r *run) {
	x, u := r.exit(), r.words.unit()
	switch x.kind {
	case failing, called:
		if count := r.words[outcomeWord]; x.kind == called && count < maxCounted {
			x.site.counts |= 1 << count
			x.site.changes++
		}
		if x.reason != "" {
			e.report.attribute(x.source, x.reason)
			break
		}
		e.forgetCallees()
		if !x.taken {
			x.taken, u.failed = true, append(u.failed, x)
		}
		if u.failures == 0 {
			u.failedIn, u.failedAfter = e.frame, e.report.InterpretedSteps
		}
		u.failures++
		e.watched, e.credit = watchedAfterExit, e.credit+stepsPerExit
		e.report.attribute(nil, "")
	case refusing:
		e.report.attribute(x.source, x.reason)
	default:
		return
	}
	e.report.Exits++
}

// place works out where the frames of the runs go.
func (e *Engine) place(root *lua51.Frame, last int) []placedFrame {
	frames := e.exiting.frames[:0]
	for depth := range last + 1 {
		r := e.runs[depth]
		for i := range r.exit().frames {
			f := placedFrame{frameImage: &r.exit().frames[i], run: r, link: r.exit().frames[i].link}
			if i == 0 && depth > 0 {
				outer := e.runs[depth-1].exit().callee
				if outer.kind == tailLink {
					outer, frames = frames[len(frames)-1].link, frames[:len(frames)-1]
					outer.tailCalls++
				}
				outer.tailCalls += f.link.tailCalls
				f.link = outer
			}
			f.base = root.Base
			if len(frames) > 0 && f.link.kind == plainLink {
				f.base = frames[len(frames)-1].localBase + f.link.register
			} else if len(frames) > 0 {
				f.base = frames[len(frames)-1].localBase + frames[len(frames)-1].size + 1
			}
			f.localBase = f.base + 1 + f.argumentsBelow()
			if len(frames) == 0 && f.link.tailCalls == 0 {
				f.localBase = root.LocalBase
			}
			frames = append(frames, f)
		}
	}
	e.exiting.frames = frames
	return frames
}

// argumentsBelow returns how many slots lie between the function and its registers: with ..., all of its arguments.
func (f *frameImage) argumentsBelow() int {
	if !f.code.isVararg() {
		return 0
	}
	return int(f.code.proto.NumParameters) + f.base - f.start - 1
}

// stackIndex returns where a register of a run's state goes, or -1 if a tail call has dropped its frame.
func stackIndex(frames []placedFrame, r *run, index int) int {
	for _, f := range slices.Backward(frames) {
		switch {
		case f.run != r || index < f.start:
		case index >= f.frameImage.base+f.size && f.frameImage != &r.exit().frames[len(r.exit().frames)-1]:
			return -1
		case index == f.start:
			return f.base
		default:
			return f.localBase + index - f.frameImage.base
		}
	}
	return -1
}

func (b rebuilder) fill(frames []placedFrame) {
	values := b.stack.Values()
	for _, slot := range b.exit.slots {
		if at := stackIndex(frames, b.run, slot.index); at >= 0 && at < len(values) {
			values[at] = b.words.Value(b.word(slot.value))
		}
	}
}

func (b rebuilder) word(v value) unboxed.Word {
	var w unboxed.Word
	switch v.kind {
	case dead:
		return unboxed.Nil
	case constant:
		w = v.word
	case integer:
		return unboxed.Number(float64(int64(b.run.value(v.whole))))
	case table:
		return unboxed.TableTag | unboxed.Word(b.run.value(v.whole))
	case column:
		return unboxed.Number(*unboxed.At[float64](uint64(v.word) + 8*b.run.value(v.whole)))
	case virtual:
		return b.object(v.index)
	default:
		w = unboxed.Word(b.run.value(v.float))
	}
	if v.sign != 0 && w.IsNumber() {
		return unboxed.Number(v.sign.asInterpreted(w.Float()))
	}
	return w
}

func (b rebuilder) object(index int) unboxed.Word {
	o, made := b.exit.objects[index], &b.exiting.made[index]
	switch {
	case *made != 0:
	case o.form == tableForm:
		t := b.words.New()
		*made = t.Word()
		b.fillTable(t, o)
	default:
		upvalues := make([]*lua.Upvalue, len(o.parts))
		var empty []int
		for i, part := range o.parts {
			if part.kind == virtual && b.exiting.made[part.index] == 0 {
				b.exiting.made[part.index] = unboxed.Word(unboxed.AddressOf(b.words.NewCell()))
				empty = append(empty, part.index)
			}
			upvalues[i] = b.upvalue(part)
		}
		*made = b.words.NewClosure(o.code.proto, upvalues)
		for _, cell := range empty {
			unboxed.At[lua51.Cell](uint64(b.exiting.made[cell])).Word = b.word(b.exit.objects[cell].parts[0])
		}
	}
	return *made
}

func (b rebuilder) upvalue(cell value) *lua.Upvalue {
	switch cell.kind {
	case openCell:
		return b.stack.Upvalue(stackIndex(b.exiting.frames, b.run, cell.index))
	case virtual:
		return unboxed.At[lua51.Cell](uint64(b.exiting.made[cell.index])).Upvalue
	}
	return unboxed.At[lua51.Cell](b.run.value(cell.whole)).Upvalue
}

func (b rebuilder) fillTable(t *unboxed.Table, o *object) {
	var room [32]unboxed.Word
	fields := room[:0]
	for _, field := range o.fields() {
		fields = append(fields, b.word(field))
	}
	b.words.Fill(t, o.shape, fields)
	t.SetMeta(b.word(o.parts[0]).Table())
	b.words.ReserveFreely(t, o.capacity)
	for _, item := range o.itemList() {
		b.words.Append(t, b.word(item))
	}
}

// pushFrames also finishes the calls that went through Go, which the interpreter cannot return from by itself.
func (e *Engine) pushFrames(stack lua51.Stack, frames []placedFrame) {
	type nested struct {
		frame *lua51.Frame
		link  link
	}
	var waiting []nested
	for i, f := range frames {
		frame := stack.Frame()
		if i > 0 {
			wanted := f.link.wanted
			if f.link.kind != plainLink {
				wanted = 1
				stack.PushGo(f.base - 1)
			}
			frame = stack.Push(lua51.Frame{Base: f.base, ReturnBase: f.base, NRet: wanted})
			if f.link.kind != plainLink {
				waiting = append(waiting, nested{frame, f.link})
			}
		}
		if i > 0 || f.link.tailCalls > 0 {
			frame.Fn, frame.LocalBase = stack.Values()[f.base].(*lua.LFunction), f.localBase
			frame.NArgs, frame.TailCall = f.argumentsBelow(), frame.TailCall+f.link.tailCalls
		}
		frame.Pc = f.pc
	}
	for _, n := range slices.Backward(waiting) {
		finishNested(stack, n.link, stack.FinishGo(n.frame))
	}
}

func finishNested(stack lua51.Stack, l link, result lua.LValue) {
	frame := stack.Frame()
	if l.kind == comparisonLink {
		if wanted := instruction(frame.Fn.Proto.Code[l.pc]).a(); lua.LVAsBool(result) != (wanted != 0) {
			frame.Pc++
		}
		return
	}
	first := frame.LocalBase + l.register
	stack.Resize(max(len(stack.Values()), first+l.wanted))
	for i := range l.wanted {
		stack.Values()[first+i], result = result, lua.LNil
	}
}
