package jit

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/native"
)

// An exit describes the state of the interpreter at some instruction, in terms of what native code holds there.
type exit struct {
	kind   exitKind
	reason string
	// The site, and how it stood when the exit was made.
	site            *site
	changes, misses int
	source          *site // the nearest in the show's source

	frames  []frameImage // the outermost first
	slots   []slotImage  // the registers that matter, in order
	objects []*object    // whose values have indexes into the stop's Values in place of native values
	rest    int          // where the innermost frame's open-ended list ends, or noList
	callee  link         // of the call in progress, for calling
	cost    int
	taken   bool
}

type exitKind uint8

const (
	failing  exitKind = iota // an assumption was wrong, or the code has never run
	refusing                 // native code cannot do this
	leaving                  // the loop or function that was compiled is at its end
	calling                  // a unit that this one has entered has taken an exit
	called                   // a call has ended with an unexpected number of results
)

type frameImage struct {
	code        *code
	link        link
	start, base int
	size        int // how many registers it needs
	pc          int
	cells       registerSet
}

type slotImage struct {
	index int
	value value
}

// learn notes that a guard has failed, unless the site has since seen why.
func (x *exit) learn() {
	if x.site.changes == x.changes {
		x.site.misses = max(x.site.misses, x.misses+1)
	}
}

func (t *translator) guardExit() *native.Stop {
	if t.exit == nil {
		t.exit = t.newExit(failing, "")
	}
	return t.exit
}

func (t *translator) leave(kind exitKind, reason string) { t.f.Leave(t.newExit(kind, reason)) }

func (t *translator) unsupported(reason string) { t.leave(refusing, reason) }

func (t *translator) newExit(kind exitKind, reason string) *native.Stop {
	return t.exitAt(t.site(), t.pc, &exit{kind: kind, reason: reason})
}

// exitAt completes an exit that goes on at pc.
func (t *translator) exitAt(at *site, pc int, x *exit) *native.Stop {
	if t.unsettled {
		return &native.Stop{} // this pass will be thrown away
	}
	if x.kind == called && at.misses >= permanent {
		x.reason = "this line makes a call that has very many results"
	}
	if x.kind == failing && at.misses >= permanent {
		x.kind, x.reason = refusing, "meets values that native code cannot work on, such as a string used as a number"
	}
	if x.kind == refusing {
		x.reason = "this line " + x.reason
	}
	x.site, x.changes, x.misses, x.source = at, at.changes, at.misses, at
	x.rest, x.cost = t.top, max(t.cost-1, 0)
	if t.call.sites[pc].entry != nil && x.kind != leaving && x.kind != calling {
		pc++ // or the interpreter would come straight back
	}
	end := len(t.registers)
	x.frames = make([]frameImage, 0, t.call.depth+1)
	for c, next := t.call, pc; c != nil; c, next = c.parent, c.link.pc+1 {
		image := frameImage{code: c.code, link: c.link, start: c.start, base: c.base, size: end - c.base, pc: next}
		for r := range c.cells {
			image.cells.add(r)
		}
		image.size = max(image.size, image.cells.end())
		x.frames, end = append(x.frames, image), c.start
		if x.source.place.File == "" && c.parent != nil {
			x.source = &c.parent.sites[c.link.pc]
		}
	}
	slices.Reverse(x.frames)
	s := &snapshot{state: t.state, exit: x, stop: &native.Stop{ID: len(t.unit.stops)}}
	live := t.call.live[pc]
	t.slots = t.slots[:0]
	for i, v := range t.registers {
		// The caller of a call in progress has already dropped what it does not need.
		if v.kind != dead && (i < t.call.base || x.kind == calling || t.isLive(i-t.call.base, &live)) {
			t.slots = append(t.slots, slotImage{i, v})
		}
	}
	x.slots, s.stop.Values = slices.Clone(t.slots), make([]native.Value, 0, len(t.slots))
	for i := range x.slots {
		x.slots[i].value = s.image(x.slots[i].value)
	}
	t.unit.stops = append(t.unit.stops, stop{exit: x, place: t.place})
	return s.stop
}

// A snapshot is an exit in the making.
type snapshot struct {
	state   *state
	exit    *exit
	stop    *native.Stop
	objects []int // the state's index for each of the exit's
}

func (s *snapshot) hold(v native.Value) native.Value {
	s.stop.Values = append(s.stop.Values, v)
	return native.Value(len(s.stop.Values) - 1)
}

func (s *snapshot) image(v value) value {
	switch v = s.state.resolved(v); v.kind {
	case number, anything:
		v.float = s.hold(v.float)
	case integer, table, column, realCell:
		v.whole = s.hold(v.whole)
	case virtual:
		index := slices.Index(s.objects, v.index)
		if index < 0 {
			o := s.state.objects[v.index]
			copied := &object{layout: o.layout, parts: make([]value, len(o.parts))}
			index = len(s.objects)
			s.objects, s.exit.objects = append(s.objects, v.index), append(s.exit.objects, copied)
			for i, part := range o.parts {
				copied.parts[i] = s.image(part)
			}
		}
		v.index = index
	}
	return v
}
