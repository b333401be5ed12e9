package renderer

import (
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/journal"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// notes gathers what the journal is to say of the next frame. Whatever changes the light must be noted here.
type notes struct {
	journal.Frame
	newPart bool // the journal must be told all that is on stage
}

// Note adds an event to the journal, if one is being recorded.
func (r *Renderer) Note(event journal.Event) { r.between(func(f *frame) { f.note(event) }) }

func (f *frame) note(event journal.Event) {
	if f.Recorder != nil {
		f.notes.Events = append(f.notes.Events, event)
	}
}

// noteScene notes the scene that has just come on.
func (f *frame) noteScene(on *stage.Stage) {
	i := slices.IndexFunc(f.Zones.List, func(z stage.Zone) bool { return z.Stage == on })
	if i >= 0 && f.Recorder != nil {
		f.noteSceneIn(f.Zones.List[i].Name, on.Scene())
	}
}

func (f *frame) noteSceneIn(zone string, scene *stage.Scene) {
	written := journal.SceneOf(scene.Selection)
	if start, gradual := scene.TransitionStart(); gradual {
		way := scene.Selection.Transition
		written.Transition, written.Seconds, written.Start = way.Kind, max(way.Time, 0).Seconds(), start
	}
	for _, setting := range scene.Settings() {
		written.Settings = append(written.Settings, journal.Setting(setting))
	}
	f.note(journal.Event{Zone: zone, Scene: written})
	for _, layer := range scene.Layers {
		if layer.Broken != nil {
			f.note(journal.Event{Caveat: layer.Name + " played from its last good copy"})
		}
	}
}

// noteSetting passes over a scene that is only queued: its settings are noted with it when it comes on.
func (f *frame) noteSetting(scene *stage.Scene, setting stage.Setting) {
	for _, zone := range f.Zones.List {
		if zone.Scene() == scene {
			f.note(journal.Event{Zone: zone.Name, Set: new(journal.Setting(setting))})
		}
	}
}

func (f *frame) noteLevels() {
	levels := &journal.Levels{Master: f.brightness}
	for _, zone := range f.Zones.List {
		levels.Zones = append(levels.Zones, zone.Brightness)
	}
	f.note(journal.Event{Levels: levels})
}

// beginPart replaces the events so far by events that recreate the present state. Call it before drawing the frame.
func (f *frame) beginPart() {
	n := &f.notes
	n.Events = slices.DeleteFunc(n.Events, func(e journal.Event) bool { return e.Action == nil })
	n.newPart, n.Header = false, &journal.Header{
		FPS: f.Config.FPS, Pixels: f.Config.Layout.Len(), Inputs: f.Config.InputNames(), Midway: f.time.started,
		DeskBytes: len(f.Desks.Overlay.State()),
	}
	for _, zone := range f.Zones.List {
		n.Header.Zones = append(n.Header.Zones, zone.Name)
		for _, scene := range zone.Scenes() {
			f.noteSceneIn(zone.Name, scene)
		}
	}
	f.noteLevels()
}

// record hands the frame to the recorder. If the disk is too far behind, the journal starts a new part.
func (f *frame) record(number int64, tick engine.Tick, drawn bool, sampled *engine.Inputs) {
	n := &f.notes
	n.Number, n.Held = number, !drawn
	if drawn {
		n.Tick, n.Tick.Inputs = tick, nil
	}
	n.Audio = inputs.PackedAudio{}
	if sampled != nil {
		copy(n.Values[:], sampled.Values)
		n.Audio = inputs.Pack(&sampled.Audio)
	}
	n.Desks = nil
	if f.Desks.Overlay.Changed() || n.Header != nil {
		n.Desks = f.Desks.Overlay.State()
	}
	n.newPart = !f.Recorder.Add(&n.Frame)
	n.Header, n.Events = nil, nil
}
