// Package journal is the file in which a live run notes all that its frames depended on, besides the config and the
// shows: which frames were drawn, their inputs, the pixels of desks, and what was put on stage and set. Playing it
// back gives the same frames. It holds the measures of the sound, and never the sound.
//
// The format is in docs/replay.md.
package journal

import (
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/inputs"
)

const (
	version = 1
	// Extension is the usual end of a journal's name.
	Extension = ".journal"

	maxLineSize = 1 << 20
	// maxPlain is the most frames that one line can stand for, so that a short file cannot ask for endless work.
	maxPlain = 1000
)

// A Header starts a part of a journal. A new part begins with each start of lumen and each edit of the config.
type Header struct {
	Version int      `json:"lumen_journal"`
	FPS     int      `json:"fps"`
	Pixels  int      `json:"pixels"`
	Zones   []string `json:"zones"`
	Inputs  []string `json:"inputs"`
	// DeskBytes is the length of Frame.Desks.
	DeskBytes int `json:"desk_bytes,omitempty"`
	// Midway is set if shows were already playing. A replay starts them afresh here, which the live run did not.
	Midway bool `json:"midway,omitempty"`
}

// A Frame is one that was drawn.
type Frame struct {
	// Header is set in the first frame of a part, whose events then put a scene on every stage.
	Header *Header
	Number int64
	Events []Event // that came before it, in order
	Held   bool    // paused: the shows did not draw, and Tick is that of the last frame in which they did
	Tick   engine.Tick
	Values [config.MaxInputs]float64 // in the order of Header.Inputs
	Audio  inputs.PackedAudio
	// Desks is the state of the desks' overlay. A writer may leave it nil while it is as in the frame before.
	Desks []byte
}

// An Event has one of its fields set, besides Zone.
type Event struct {
	Zone   string          `json:"zone,omitempty"`
	Scene  *Scene          `json:"scene,omitempty"`
	Set    *Setting        `json:"set,omitempty"` // in the zone's newest scene
	Levels *Levels         `json:"levels,omitempty"`
	Action *control.Action `json:"action,omitempty"` // for the reader: its effects are events of their own
	// Caveat tells of something that a replay cannot repeat, such as the reload of a show.
	Caveat string `json:"caveat,omitempty"`
}

// A Scene is a selection that came on.
type Scene struct {
	Play       string    `json:"play"`
	Params     []Setting `json:"params,omitempty"`
	Offered    []Setting `json:"offered,omitempty"`
	Brightness float64   `json:"brightness"`
	Transition string    `json:"transition,omitempty"` // empty for a cut
	Seconds    float64   `json:"seconds,omitempty"`    // that the transition takes
	Start      float64   `json:"start,omitempty"`      // of the transition, on the scale of t
	Settings   []Setting `json:"settings,omitempty"`   // made by hand before it came on
}

// A Setting is a value for a parameter, or the firing of a trigger.
type Setting struct {
	Layer   int    `json:"layer,omitempty"`
	Name    string `json:"name"`
	Value   string `json:"value,omitempty"`
	Trigger bool   `json:"trigger,omitempty"`
}

// Levels are the gains of the whole install, and of each zone in the order of Header.Zones.
type Levels struct {
	Master float64   `json:"master"`
	Zones  []float64 `json:"zones"`
}

// SceneOf describes a selection that comes on by a cut.
func SceneOf(selection catalog.Selection) *Scene {
	written := func(settings []config.Setting) (all []Setting) {
		for _, s := range settings {
			all = append(all, Setting{Name: s.Name, Value: s.Value})
		}
		return all
	}
	return &Scene{
		Play: selection.Play, Params: written(selection.Params), Offered: written(selection.Offered),
		Brightness: selection.Brightness,
	}
}

// Selection returns the selection to load for the scene.
func (s *Scene) Selection() catalog.Selection {
	read := func(settings []Setting) (all []config.Setting) {
		for _, s := range settings {
			all = append(all, config.Setting{Name: s.Name, Value: s.Value})
		}
		return all
	}
	const nanoseconds, half = 1e9, 0.5
	way := config.Transition{Kind: s.Transition, Time: time.Duration(float64(s.Seconds*nanoseconds) + half)}
	entry := config.Entry{Play: s.Play, Params: read(s.Params), Brightness: s.Brightness, Transition: way}
	return catalog.Selection{Entry: entry, Playing: s.Play, Offered: read(s.Offered)}
}

// A line is a frame that is not simply the one after the last. What it leaves out goes on as before.
type line struct {
	Plain  int                `json:"plain,omitempty"` // frames between the last line and this one
	Frame  *int64             `json:"frame,omitempty"`
	Events []Event            `json:"events,omitempty"`
	Held   *bool              `json:"held,omitempty"`
	Tick   *tick              `json:"tick,omitempty"`
	Inputs map[string]float64 `json:"inputs,omitempty"`
	Audio  []byte             `json:"audio,omitempty"`
	Desks  []byte             `json:"desks,omitempty"`
	// Time helps a person to find a moment. A replay goes by Tick.
	Time string `json:"time,omitempty"`
}

type tick struct {
	Frame int64     `json:"frame"`
	DT    float64   `json:"dt"`
	Wall  time.Time `json:"wall"`
}

// following returns the frame that comes after f if nothing happens.
func (f *Frame) following(fps int, held bool) Frame {
	next := *f
	next.Header, next.Events, next.Number, next.Held = nil, nil, f.Number+1, held
	if !held {
		wall := f.Tick.Wall.Add(pace.Start(next.Number, fps) - pace.Start(f.Number, fps))
		next.Tick = tick{Frame: f.Tick.Frame + 1, DT: 1 / float64(fps), Wall: wall}.at(fps)
	}
	return next
}

func (t tick) at(fps int) engine.Tick {
	return engine.Tick{Frame: t.Frame, T: float64(t.Frame) / float64(fps), DT: t.DT, Wall: t.Wall}
}

func sameTick(a, b engine.Tick) bool {
	_, offsetA := a.Wall.Zone()
	_, offsetB := b.Wall.Zone()
	return a.Frame == b.Frame && a.DT == b.DT && a.Wall.Equal(b.Wall) && offsetA == offsetB
}
