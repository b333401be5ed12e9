package renderer

import (
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// A Change is a loaded scene that waits for its frame.
type Change struct {
	Scene *stage.Scene
	Frame int64
}

// activate starts the transition to a scene. During a pause it cuts, since a transition would stand still.
func (f *frame) activate(on *stage.Stage, change Change) {
	delete(f.queued, on)
	if f.time.Paused {
		on.Cut(change.Scene)
	} else {
		on.Change(change.Scene, f.time.secondsAt(change.Frame))
	}
	f.time.redraw = true
	f.noteScene(on)
}

// Play starts the transition to a scene now, in place of any that is queued.
func (r *Renderer) Play(on *stage.Stage, scene *stage.Scene) {
	r.Unqueue(on)
	r.between(func(f *frame) { f.activate(on, Change{Scene: scene, Frame: f.time.Frame}) })
}

// Queue makes a change in its exact frame. The stage must have none queued.
func (r *Renderer) Queue(on *stage.Stage, change Change) {
	r.between(func(f *frame) { f.queued[on] = change })
}

// Unqueue closes the scene that is queued, if one still is.
func (r *Renderer) Unqueue(on *stage.Stage) {
	var change Change
	r.between(func(f *frame) {
		change = f.queued[on]
		delete(f.queued, on)
	})
	if change.Scene != nil {
		change.Scene.Close()
	}
}

// OnStage returns the scene that is on, and the change that is queued. Its Scene is nil if there is none.
// The caller may read only a scene's selection and how it was loaded. The rest belongs to the frame.
func (r *Renderer) OnStage(on *stage.Stage) (scene *stage.Scene, queued Change) {
	r.between(func(f *frame) { scene, queued = on.Scene(), f.queued[on] })
	return scene, queued
}

// Inspect tells how the scene that is on is doing.
func (r *Renderer) Inspect(on *stage.Stage) (health stage.Health) {
	r.between(func(*frame) { health = on.Scene().Health() })
	return health
}

// Health is Inspect for a scene that is on or queued.
func (r *Renderer) Health(scene *stage.Scene) (health stage.Health) {
	r.between(func(*frame) { health = scene.Health() })
	return health
}

// Set is [stage.Scene.Set] for a scene that is on or queued.
func (r *Renderer) Set(scene *stage.Scene, layer int, name, value string) (set []stage.Assigned, err error) {
	r.between(func(f *frame) {
		set, err = scene.Set(layer, name, value)
		if len(set) > 0 {
			f.time.redraw = true
			f.noteSetting(scene, stage.SettingOf(layer, value, set[0].Param))
		}
	})
	return set, err
}

// Tidy closes the scenes that have left a stage. During a pause it also has a saved version of a show drawn.
func (r *Renderer) Tidy(on *stage.Stage) {
	var left []*stage.Scene
	r.between(func(f *frame) {
		left = on.Retire()
		f.time.redraw = f.time.redraw || f.time.Paused && on.Scene().ReloadPending()
	})
	stage.CloseAll(left)
}
