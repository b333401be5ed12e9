// Package stage loads shows into scenes, and plays one scene after another. Live play and offline rendering both use
// it, so a frame is the same whichever of the two makes it.
package stage

import (
	"errors"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
)

// A Stage plays scenes one after another, and keeps each for as long as a transition needs it.
type Stage struct {
	layout *layout.Layout
	mixer  *engine.Mixer
	scenes []*Scene          // the current one last
	light  *colorspace.Light // of the latest frame
}

// NewStage returns a stage with its first scene on.
func NewStage(on *layout.Layout, first *Scene) *Stage {
	return &Stage{layout: on, mixer: engine.NewMixer(on, first.Stack), scenes: []*Scene{first}}
}

// Scene returns the scene that is on, or coming on.
func (s *Stage) Scene() *Scene { return s.scenes[len(s.scenes)-1] }

// Scenes returns the scene that is on, after any that are still fading out.
func (s *Stage) Scenes() []*Scene { return s.scenes }

// Change starts the transition to a scene, as its selection gives it, at a time on the scale of Tick.T.
func (s *Stage) Change(next *Scene, start float64) {
	way := next.Selection.Transition.On(s.layout)
	s.mixer.Change(next.Stack, way, start)
	next.start, next.gradual = start, way.Duration > 0
	s.scenes = append(s.scenes, next)
}

// Cut changes to a scene at once.
func (s *Stage) Cut(next *Scene) {
	s.mixer.Change(next.Stack, engine.Transition{}, 0)
	s.scenes = append(s.scenes, next)
}

// Render draws a frame, whose light [Zones.Light] returns.
func (s *Stage) Render(tick engine.Tick) {
	s.light = s.mixer.Render(tick)
	s.Scene().drawn = true
}

// Drawn tells whether the stage has drawn a frame.
func (s *Stage) Drawn() bool { return s.light != nil }

// Err returns the first error of the latest frame, in any scene.
func (s *Stage) Err() error {
	for _, scene := range s.scenes {
		if err := scene.Err(); err != nil {
			return err
		}
	}
	return nil
}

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

// TickAt returns the tick of a frame that follows the one before it. Origin is the time of day at frame 0.
func TickAt(frame int64, fps int, origin time.Time) engine.Tick {
	wall := origin.Add(pace.Start(frame, fps))
	return engine.Tick{Frame: frame, T: float64(frame) / float64(fps), DT: 1 / float64(fps), Wall: wall}
}

// Open returns a stage with the selection of a frame on. With midway set, a transition that is under way in that frame
// is taken up where it stands. As with Loader.Load, the stage can be played and must be closed whatever the error.
func Open(
	cfg *config.Config, load func(catalog.Selection) (*Scene, error), selections catalog.Timeline,
	frame int64, midway bool,
) (*Stage, error) {
	scene, err := load(selections(frame))
	start, entering := selections.Entering(frame, cfg.FPS)
	if !midway || !entering {
		return NewStage(cfg.Layout, scene), err
	}
	before, beforeErr := load(selections(start - 1))
	stage := NewStage(cfg.Layout, before)
	stage.Change(scene, float64(start)/float64(cfg.FPS))
	return stage, errors.Join(err, beforeErr)
}
