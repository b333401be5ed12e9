package script

import (
	"github.com/lumen-lights/lumen/script/internal/jit"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// noteFrameSteps is called after the triggers, the cues and frame have run.
func (s *Show) noteFrameSteps() {
	s.hotFor = max(s.hotFor-1, 0)
	if s.vm.Spent() > jit.HotSteps {
		s.hotFor = jit.HotFrames
	}
}

// hotLines returns each line that keeps hot code in the interpreter, and the first of them that pixel has reached.
func (s *Show) hotLines() (lines []*Error, ofPixel *Error) {
	if s.native.Engine == nil {
		return s.hotLinesWithoutNative()
	}
	for _, line := range s.native.Interpreted() {
		if line.InPixel && s.fast.favorsScalar() {
			continue // the columns take over again
		}
		lines = append(lines, s.explain(&line.Error))
		if ofPixel == nil && line.InPixel {
			ofPixel = lines[len(lines)-1]
		}
	}
	return lines, ofPixel
}

func (s *Show) hotLinesWithoutNative() (lines []*Error, ofPixel *Error) {
	because := ", since " + s.native.missing.Error()
	if reason := s.fast.reason(); reason != nil && s.function("pixel") != nil {
		message := reason.Message + "; so it runs in the interpreter" + because
		ofPixel = s.explain(&lua51.Error{File: reason.File, Line: reason.Line, Message: message})
		lines = append(lines, ofPixel)
	}
	if s.hotFor == 0 {
		return lines, ofPixel
	}
	at := &lua51.Error{Message: "cues run in the interpreter" + because}
	if frame := s.function("frame"); frame != nil {
		if tree, file, ok := s.vm.Source(frame); ok {
			at = &lua51.Error{File: file, Line: tree.Line(), Message: "frame runs in the interpreter" + because}
		}
	}
	return append(lines, s.explain(at)), ofPixel
}
