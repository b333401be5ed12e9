package script

import "github.com/lumen-lights/lumen/script/internal/lua51"

// Interpreted code is hot if it takes more than hotSteps in a frame. It counts as hot for hotFrames after that, since
// a simulation may step only now and then.
const (
	hotSteps  = 2_000
	hotFrames = 256
)

// noteFrameSteps is called after the triggers, the cues and frame have run.
func (s *Show) noteFrameSteps() {
	s.hotFor = max(s.hotFor-1, 0)
	if s.vm.Spent() > hotSteps {
		s.hotFor = hotFrames
	}
}

// hotFrame returns where frame is, if it or a cue is hot, or nil.
func (s *Show) hotFrame() *Error {
	if s.hotFor == 0 {
		return nil
	}
	if frame := s.function("frame"); frame != nil {
		if tree, file, ok := s.vm.Source(frame); ok {
			return s.explain(&lua51.Error{File: file, Line: tree.Line(), Message: "frame runs in the interpreter"})
		}
	}
	return &Error{File: s.name, Message: "cues run in the interpreter"}
}
