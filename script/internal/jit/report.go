package jit

import (
	"cmp"
	"slices"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// Interpreted code is hot if it takes more than HotSteps in a frame. It counts as hot for HotFrames after that, since
// a simulation may step only now and then.
const (
	HotSteps  = 2_000
	HotFrames = 256
)

// warmUpFrames is how long code may be interpreted while it is watched and compiled, without being hot.
const warmUpFrames = 16

// A report charges the interpreter's steps to the exit that led to them.
type report struct {
	latest  *site
	charged []*site // in this frame, or hot
	inPixel bool
	// unexplained counts the steps of this frame that no line is charged with, and unsettledFor the frames with many.
	unexplained, unsettledFor int
	Counts
}

// Counts tell how an engine has done since it was made.
type Counts struct {
	InterpretedSteps, Exits, Compiles, Polls int
	Failure                                  error // of the latest compile that failed
}

// An overhead is what a site has cost.
type overhead struct {
	reason  string
	steps   int // in this frame
	hotFor  int // frames
	listed  bool
	inPixel bool
}

func (r *report) startFrame(frame int) {
	const firstSettled = 3 // the first two run parts of what is compiled as a whole later
	r.unsettledFor++
	if r.unexplained <= HotSteps {
		r.unsettledFor = 0
	}
	r.latest, r.inPixel, r.unexplained = nil, false, 0
	r.charged = slices.DeleteFunc(r.charged, func(s *site) bool {
		o := &s.overhead
		o.hotFor--
		if o.steps > HotSteps && frame > firstSettled {
			o.hotFor = HotFrames - 1
		}
		o.steps, o.listed = 0, o.hotFor > 0
		return !o.listed
	})
}

// attribute charges the steps from now on to a site, or to none.
func (r *report) attribute(s *site, reason string) {
	r.latest = s
	if s == nil {
		return
	}
	if !s.overhead.listed {
		r.charged = append(r.charged, s)
	}
	s.overhead.reason, s.overhead.listed, s.overhead.inPixel = reason, true, r.inPixel
	s.overhead.steps += stepsPerExit
}

func (r *report) step(at *site) {
	r.InterpretedSteps++
	if r.latest != nil {
		r.latest.overhead.steps++
		return
	}
	r.unexplained++
	if r.unexplained > HotSteps && r.unsettledFor >= warmUpFrames && at.place.File != "" {
		r.attribute(at, "the code here meets so many kinds of value that it keeps being compiled again")
		at.overhead.steps += r.unexplained
	}
}

// A Line is one at which native code gives hot code to the interpreter.
type Line struct {
	lua51.Error
	InPixel bool
}

// Interpreted lists them in order.
func (e *Engine) Interpreted() (lines []Line) {
	for _, s := range e.report.charged {
		if o := &s.overhead; o.steps > HotSteps || o.hotFor > 0 {
			at := lua51.Error{File: s.place.File, Line: s.place.Line, Message: o.reason}
			lines = append(lines, Line{at, o.inPixel})
		}
	}
	slices.SortStableFunc(lines, func(a, b Line) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	return slices.CompactFunc(lines, func(a, b Line) bool { return a.File == b.File && a.Line == b.Line })
}

// Counts is for tests.
func (e *Engine) Counts() Counts { return e.report.Counts }

// InterpretsPixel reports whether Interpreted has a line that pixel has reached in an earlier frame.
func (e *Engine) InterpretsPixel() bool {
	return slices.ContainsFunc(e.report.charged, func(s *site) bool {
		return s.overhead.inPixel && s.overhead.hotFor > 0
	})
}
