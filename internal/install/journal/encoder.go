package journal

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"slices"
	"time"
)

// An Encoder writes frames. It keeps track of what is on stage, so that it can begin a new file at any frame.
type Encoder struct {
	header Header
	stages map[string][]Scene // by zone: the scene that is on, after any that is still fading out
	levels *Levels
	desks  deskPacker

	w     io.Writer // nil while frames are only being followed
	fresh bool      // w has no header yet
	last  Frame     // as a reader will have it
	plain int       // frames since the last line
}

// SendTo sends the frames from now on to w. Call Flush first for any that went elsewhere.
func (e *Encoder) SendTo(w io.Writer) { e.w, e.fresh, e.plain = w, true, 0 }

// Encode takes the next frame. The first must have a header.
func (e *Encoder) Encode(f *Frame) error {
	if f.Header != nil {
		if err := e.Flush(); err != nil {
			return err
		}
		e.header, e.stages, e.levels = *f.Header, map[string][]Scene{}, nil
		e.header.Version = version
	}
	e.desks.follow(f)
	defer e.follow(f.Events)
	switch {
	case e.w == nil:
		return nil
	case f.Header != nil:
		return e.begin(e.header, f, f.Events)
	case e.fresh:
		header := e.header
		header.Midway = true
		return e.begin(header, f, append(e.snapshot(), f.Events...))
	}
	l, differs := e.lineFor(f, e.last.following(e.header.FPS, f.Held))
	if f.Held != e.last.Held {
		l.Held, differs = &f.Held, true
	}
	if !differs && e.plain < maxPlain-1 {
		e.last = e.last.following(e.header.FPS, f.Held)
		e.plain++
		return nil
	}
	return e.write(l, f)
}

func (e *Encoder) begin(header Header, f *Frame, events []Event) error {
	e.fresh = false
	e.desks.begin()
	if err := json.NewEncoder(e.w).Encode(header); err != nil {
		return err
	}
	first := *f
	first.Events, first.Held = events, false // a replay has no picture yet to hold
	l, _ := e.lineFor(&first, Frame{Number: f.Number - 1})
	return e.write(l, &first)
}

func (e *Encoder) lineFor(f *Frame, expected Frame) (l line, differs bool) {
	l.Events, l.Desks = f.Events, e.desks.pack()
	if f.Number != expected.Number {
		l.Frame = &f.Number
	}
	if !sameTick(f.Tick, expected.Tick) {
		l.Tick = &tick{Frame: f.Tick.Frame, DT: f.Tick.DT, Wall: f.Tick.Wall}
	}
	for i, name := range e.header.Inputs {
		if f.Values[i] != expected.Values[i] {
			if l.Inputs == nil {
				l.Inputs = map[string]float64{}
			}
			l.Inputs[name] = f.Values[i]
		}
	}
	if f.Audio != expected.Audio {
		l.Audio, _ = binary.Append(nil, binary.LittleEndian, f.Audio[:]) // fails only for other types
	}
	if len(l.Events) > 0 {
		l.Time = f.Tick.Wall.Format(time.DateTime)
	}
	sampled := l.Inputs != nil || l.Audio != nil || l.Desks != nil
	return l, len(l.Events) > 0 || l.Frame != nil || l.Tick != nil || sampled
}

func (e *Encoder) write(l line, f *Frame) error {
	l.Plain, e.plain, e.last = e.plain, 0, *f
	e.last.Tick.Wall = withFixedOffset(f.Tick.Wall)
	return json.NewEncoder(e.w).Encode(l)
}

// withFixedOffset returns a time as it comes back from the file, which does not know when the clocks change.
func withFixedOffset(t time.Time) time.Time {
	_, offset := t.Zone()
	return t.In(time.FixedZone("", offset))
}

// Flush writes the plain frames that no line stands for yet.
func (e *Encoder) Flush() error {
	if e.plain == 0 {
		return nil
	}
	e.plain--
	return e.write(line{}, &e.last)
}

func (e *Encoder) follow(events []Event) {
	for _, event := range events {
		scenes := e.stages[event.Zone]
		switch {
		case event.Levels != nil:
			e.levels = event.Levels
		case event.Scene != nil:
			e.stages[event.Zone] = append(scenes[max(len(scenes)-1, 0):], *event.Scene)
		case event.Set != nil && !event.Set.Trigger && len(scenes) > 0:
			on := &scenes[len(scenes)-1]
			on.Settings = append(slices.DeleteFunc(slices.Clone(on.Settings), func(old Setting) bool {
				return old.Name == event.Set.Name && old.Layer == event.Set.Layer
			}), *event.Set)
		}
	}
}

// snapshot returns the events that put the stages as they are.
func (e *Encoder) snapshot() (events []Event) {
	for _, zone := range e.header.Zones {
		for i, scene := range e.stages[zone] {
			scene.Settings = slices.DeleteFunc(slices.Clone(scene.Settings), func(s Setting) bool { return s.Trigger })
			if i == 0 {
				scene.Transition, scene.Seconds, scene.Start = "", 0, 0
			}
			events = append(events, Event{Zone: zone, Scene: &scene})
		}
	}
	if e.levels != nil {
		events = append(events, Event{Levels: e.levels})
	}
	return events
}
