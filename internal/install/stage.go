package install

import (
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
)

// A Stage plays scenes one after another, and keeps each for as long as a transition needs it.
type Stage struct {
	layout *layout.Layout
	mixer  *engine.Mixer
	scenes []*Scene // the current one last
}

// NewStage returns a stage with its first scene on.
func NewStage(on *layout.Layout, first *Scene) *Stage {
	return &Stage{layout: on, mixer: engine.NewMixer(on, first.Stack), scenes: []*Scene{first}}
}

// Scene returns the scene that is on, or coming on.
func (s *Stage) Scene() *Scene { return s.scenes[len(s.scenes)-1] }

// Change brings on a scene by its cue's transition, which starts at a time on the scale of Tick.T.
func (s *Stage) Change(next *Scene, start float64) {
	s.mixer.Change(next.Stack, next.Cue.Transition.On(s.layout), start)
	s.scenes = append(s.scenes, next)
}

// Cut brings on a scene at once.
func (s *Stage) Cut(next *Scene) {
	s.mixer.Change(next.Stack, engine.Transition{}, 0)
	s.scenes = append(s.scenes, next)
}

// Render returns the light of one frame, which is valid until the next call.
func (s *Stage) Render(tick engine.Tick) *colorspace.Light { return s.mixer.Render(tick) }

// Retire removes the scenes that have left, and returns them to be closed.
func (s *Stage) Retire() (left []*Scene) {
	s.scenes = slices.DeleteFunc(s.scenes, func(scene *Scene) bool {
		if s.mixer.Uses(scene.Stack) {
			return false
		}
		left = append(left, scene)
		return true
	})
	return left
}

// Close closes all scenes.
func (s *Stage) Close() { CloseAll(s.scenes) }

// CloseAll closes scenes.
func CloseAll(scenes []*Scene) {
	for _, scene := range scenes {
		scene.Close()
	}
}
