package draft

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing/fstest"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/script"
)

// catchUpTime is about how long the frames before the wanted one may take.
const catchUpTime = 20 * time.Millisecond

// A run is a draft that has been loaded, and played up to some frame.
type run struct {
	draft     Draft
	show      *script.Show
	buffer    *engine.Buffer
	frame     int64             // -1 before the first
	frameTime time.Duration     // a mean of the latest
	set       map[string]string // the parameters that are not at their defaults
	err       error
}

func (p *preview) load(d Draft) (*run, error) {
	// A show in another folder would be confined to that one, which a link may lead to.
	if d.File == "" || strings.ContainsAny(d.File+d.Show, `/\`) {
		return nil, errors.New("a draft needs the name of a file in the shows folder")
	}
	files := overlay{fstest.MapFS{d.File + catalog.ShowExtension: {Data: []byte(d.Text)}}, os.DirFS(p.folder)}
	opts := script.Options{Layout: p.layout, Seed: p.cfg.Seed, Print: p.print, Confine: true}
	show, err := script.Load(files, cmp.Or(d.Show, d.File)+catalog.ShowExtension, opts)
	if err != nil {
		return nil, err
	}
	return &run{draft: d, show: show, buffer: engine.NewBuffer(p.layout.Len()), frame: -1}, nil
}

// advance plays up to the wanted frame. A show may build on its earlier frames, so it draws all that lie between if it
// has the time, and otherwise as many of the last ones as it can.
func (p *preview) advance(r *run, request Request) error {
	r.tune(request.Params)
	deadline := p.now().Add(catchUpTime)
	for r.frame < request.Frame && r.err == nil {
		began, next := p.now(), r.frame+1
		// The first frame of a show also compiles it, so it tells little about the others.
		if measured := next > 1 || began.After(deadline); measured {
			affordable := int64(deadline.Sub(began) / max(r.frameTime, time.Microsecond))
			next = max(next, request.Frame-max(affordable, 0))
		}
		if next == request.Frame {
			r.fire(request.Triggers)
		}
		r.err = r.show.Render(p.tick(r.frame, next, request.Settings), r.buffer)
		weight := time.Duration(min(max(r.frame+1, 1), 8))
		r.frame, r.frameTime = next, r.frameTime+(p.now().Sub(began)-r.frameTime)/weight
	}
	return r.err
}

// tick gives a short gap as a longer dt, as the lights do. A long one would throw a simulation off.
func (p *preview) tick(previous, frame int64, settings Settings) engine.Tick {
	origin, err := time.ParseInLocation("2006-01-02T15:04", settings.Date, p.cfg.Schedule.Location)
	if err != nil {
		origin = p.now().In(p.cfg.Schedule.Location).Add(-pace.Start(frame, p.cfg.FPS))
	}
	tick := stage.TickAt(frame, p.cfg.FPS, origin)
	if gap := float64(frame-previous) / float64(p.cfg.FPS); gap <= 0.25 {
		tick.DT = gap
	}
	tick.Inputs = inputsAt(p.cfg, settings, tick)
	return tick
}

// tune ignores a value that does not suit its parameter, since it may have been chosen for an earlier draft.
func (r *run) tune(chosen map[string]string) {
	for _, param := range r.show.Params() {
		value, isChosen := chosen[param.Name]
		before, wasChosen := r.set[param.Name]
		if param.Kind == engine.Trigger || isChosen == wasChosen && value == before {
			continue
		}
		if !isChosen || r.show.Set(param.Name, value) != nil {
			_ = r.show.Set(param.Name, param.Default) // which suits it
		}
	}
	r.set = chosen
}

func (r *run) fire(triggers []string) {
	for _, param := range r.show.Params() {
		if param.Kind == engine.Trigger && slices.Contains(triggers, param.Name) {
			_ = r.show.Set(param.Name, "") // a trigger takes any value
		}
	}
}

func (r *run) params() []engine.Param { return append([]engine.Param{}, r.show.Params()...) }

// An overlay is a folder in which the draft stands in for its file.
type overlay struct {
	draft  fstest.MapFS
	folder fs.FS
}

func (o overlay) holding(name string) fs.FS {
	if o.draft[name] != nil {
		return o.draft
	}
	return o.folder
}

func (o overlay) Open(name string) (fs.File, error)      { return o.holding(name).Open(name) }
func (o overlay) Stat(name string) (fs.FileInfo, error)  { return fs.Stat(o.holding(name), name) }
func (o overlay) Lstat(name string) (fs.FileInfo, error) { return fs.Lstat(o.holding(name), name) }
func (o overlay) ReadLink(name string) (string, error)   { return fs.ReadLink(o.holding(name), name) }
