// Package renderer owns the frame of a running install: its time, its stages, its light and its codes. It draws what
// it has been handed, and never loads, waits or decides anything.
//
// Every method may be called from any goroutine. Each takes effect between two frames, and none is slow.
package renderer

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/flash"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/journal"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/desk"
	"github.com/lumen-lights/lumen/output"
)

// Parts are what a renderer draws with. Once handed over, the stages and their scenes may be used only through it.
type Parts struct {
	Config   *config.Config
	Zones    *stage.Zones
	Pipeline *colorspace.Pipeline
	Outputs  *outputs.Outputs
	Inputs   *inputs.Sampler
	Desks    *desk.Desks
	Recorder *journal.Recorder // may be nil
}

// A Renderer draws frames.
type Renderer struct {
	clock    engine.Clock
	counters counters
	picture  picture

	mu    sync.Mutex
	frame frame // used only in Draw and between
}

// A frame is all that drawing reads or writes.
type frame struct {
	Parts
	time       Time
	queued     map[*stage.Stage]Change
	brightness float64
	light      *colorspace.Light // nil until the parts have drawn
	codes      [][]output.Frame
	notes      notes
	flashes    flashes
}

// New returns a renderer that can draw once Switch has given it its parts. It is dark until it has a brightness.
func New(start Time, clock engine.Clock) *Renderer {
	r := &Renderer{clock: clock, frame: frame{time: start, queued: map[*stage.Stage]Change{}}}
	r.counters.start = time.Now()
	return r
}

// between runs work between two frames.
func (r *Renderer) between(work func(f *frame)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work(&r.frame)
}

// ErrRetimed ends a loop whose rate the config has changed.
var ErrRetimed = errors.New("retimed")

// Run draws until ctx ends.
func (r *Renderer) Run(ctx context.Context) error {
	for {
		if err := r.Loop().Run(ctx, r.Draw); !errors.Is(err, ErrRetimed) {
			return err
		}
	}
}

// Loop returns a loop that goes on from the latest frame.
func (r *Renderer) Loop() (loop engine.Loop) {
	r.between(func(f *frame) { loop = f.time.loop(r.clock) })
	loop.Skipped = func(frames int64) { r.counters.late.Add(uint64(frames)) }
	return loop
}

// Draw makes one frame of the latest Loop, and hands it to the outputs.
func (r *Renderer) Draw(number int64) error {
	began := r.clock.Elapsed()
	r.mu.Lock()
	defer r.mu.Unlock()
	f := &r.frame
	if f.time.retimed {
		return ErrRetimed
	}
	f.time.advance(number, r.clock.Now(), began)
	if f.notes.newPart && f.Recorder != nil {
		f.beginPart()
	}
	for on, change := range f.queued {
		if number >= change.Frame {
			f.activate(on, change)
		}
	}
	f.Desks.Sample(began)
	sampled := f.Inputs.Sample(began)
	tick, due := f.time.tick()
	if due {
		tick.Inputs = sampled
		f.Zones.Render(tick)
	}
	f.light, f.codes = f.Desks.Overlay.Light(), f.Outputs.Next()
	f.convert(number, began)
	f.Outputs.Publish()
	if f.Recorder != nil {
		f.record(number, tick, due, sampled)
	}
	r.counters.drew(f.time.ticked, r.clock.Elapsed()-began)
	return nil
}

// Switch puts the parts of an edited config in force. Stages that are among them play on.
func (r *Renderer) Switch(parts Parts) {
	limiter := flash.NewLimiter(parts.Config)
	r.between(func(f *frame) {
		limiter.Follow(f.flashes.limiter)
		f.flashes.limiter = limiter
		f.time = f.time.Under(parts.Config, r.clock.Now())
		for _, zone := range parts.Zones.List {
			f.time.redraw = f.time.redraw || !zone.Drawn()
		}
		if f.light != nil && f.light.Len() != parts.Config.Layout.Len() {
			f.light = nil
		}
		parts.Inputs.Reconfigure(parts.Config)
		f.Parts, f.codes, f.notes.newPart = parts, nil, true
	})
}

// Config returns the config in force.
func (r *Renderer) Config() (cfg *config.Config) {
	r.between(func(f *frame) { cfg = f.Config })
	return cfg
}

// Time returns the time of the latest frame.
func (r *Renderer) Time() (t Time) {
	r.between(func(f *frame) { t = f.time })
	return t
}

// Pause holds the shows' time, or lets it go on.
func (r *Renderer) Pause(on bool) { r.between(func(f *frame) { f.time.pause(on) }) }

// Step pauses one frame further on.
func (r *Renderer) Step() { r.between(func(f *frame) { f.time.step() }) }

// SetBrightness sets the brightness of the whole install, and that of each zone in the order of Parts.Zones.
func (r *Renderer) SetBrightness(master float64, zones []float64) {
	r.between(func(f *frame) {
		changed := f.brightness != master
		f.brightness = master
		for i, brightness := range zones {
			changed = changed || f.Zones.List[i].Brightness != brightness
			f.Zones.List[i].Brightness = brightness
		}
		if changed {
			f.noteLevels()
		}
	})
}

// Loads returns the load on each supply.
func (r *Renderer) Loads() (loads []colorspace.Load) {
	r.between(func(f *frame) { loads = append(loads, f.Pipeline.Loads()...) })
	return loads
}

// Counts tell how drawing goes.
type Counts struct {
	Frame          int64 // the shows' latest
	Rendered, Late uint64
	FrameTime      time.Duration // a running mean
	LastFrame      time.Time     // zero before the first
}

// Counts does not wait for the frame, so that a stuck loop can be seen.
func (r *Renderer) Counts() Counts {
	c := &r.counters
	counts := Counts{
		Frame: c.frame.Load(), Rendered: c.rendered.Load(), Late: c.late.Load(),
		FrameTime: time.Duration(c.frameTime.Load()),
	}
	if counts.Rendered > 0 {
		counts.LastFrame = c.start.Add(time.Duration(c.lastFrame.Load()))
	}
	return counts
}

type counters struct {
	rendered, late atomic.Uint64
	frame          atomic.Int64
	frameTime      atomic.Int64
	lastFrame      atomic.Int64 // since start
	start          time.Time
}

func (c *counters) drew(frame int64, took time.Duration) {
	const memory = 16 // frames
	mean := c.frameTime.Load()
	c.frameTime.Store(mean + (int64(took)-mean)/int64(min(c.rendered.Add(1), memory)))
	c.frame.Store(frame)
	c.lastFrame.Store(int64(time.Since(c.start)))
}
