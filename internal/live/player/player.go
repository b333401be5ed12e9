// Package player plays an install live, and keeps it playing.
//
// Two goroutines share the work. The loop draws frames and does nothing else. The director looks a second ahead,
// loads what will be wanted, follows the config file and retries what has failed. Whatever is slow happens outside
// the frame lock, which is taken only to hand something over between two frames.
package player

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/saved"
	"github.com/lumen-lights/lumen/output"
)

// Options adjust a player.
type Options struct {
	// Show is played in place of the config's show and schedule: a path or a name.
	Show string
	// Set holds parameter values for the first scene.
	Set       []offline.Event
	Interpret bool
	Log       *slog.Logger
	Clock     engine.Clock // nil for the system's
	// Reconfigured, if set, is called on the director's goroutine after the config has been reloaded.
	Reconfigured func(cfg *config.Config)
}

// A Player is a running install. Its methods may be called from any goroutine.
type Player struct {
	opts  Options
	log   *slog.Logger
	clock engine.Clock

	// directing orders all changes, and guards the fields below it. It is taken before frameLock.
	directing  sync.Mutex
	state      saved.State
	keeper     *saved.Keeper
	holds      holds
	troubles   map[string]*trouble // by what was to be played
	cue        catalog.Cue         // what is wanted now
	reason     control.Reason
	configFile configFile
	generation int
	faults     []fault // as last logged
	closed     bool

	// frameLock is held while a frame is drawn. Its cfg and stage change only under both locks.
	frameLock  sync.Mutex
	cfg        *config.Config
	pipeline   *colorspace.Pipeline
	outputs    *outputs.Outputs
	stage      *stage.Stage
	next       *change
	time       showTime
	brightness float64 // 0 in a blackout
	light      *colorspace.Light
	codes      [][]output.Frame

	counters counters
	messages messages
	picture  picture
	status   atomic.Pointer[control.Status]
}

// A change is a loaded scene that waits for its frame.
type change struct {
	scene *stage.Scene
	frame int64
}

// New loads the first scene and opens the outputs. The player must be closed.
func New(cfg *config.Config, opts Options) (*Player, error) {
	p := &Player{opts: opts, log: opts.Log, clock: opts.Clock, cfg: cfg, troubles: map[string]*trouble{}}
	p.counters.start = time.Now()
	if p.clock == nil {
		p.clock = engine.SystemClock()
	}
	var err error
	p.pipeline, err = cfg.NewPipeline()
	if err != nil {
		return nil, err
	}
	p.time = newShowTime(cfg, p.clock.Now())
	p.warnAbout(cfg)
	onDisk, keep := p.restore()
	if err := p.openStage(); err != nil {
		return nil, err
	}
	p.outputs, err = outputs.Open(cfg, p.log)
	if err != nil {
		p.stage.Close()
		return nil, err
	}
	if keep {
		p.keeper = saved.Keep(cfg.StateFile, onDisk, p.log)
		p.save() // a choice may have ended while lumen was not running
	}
	p.announce()
	p.watchConfig()
	p.refreshStatus()
	return p, nil
}

// openStage fails only if nothing else could ever come on. Otherwise a show that does not load is waited for.
func (p *Player) openStage() error {
	plan := p.plan(p.cfg, p.time)
	stage, err := p.loader(p.cfg).Open(plan.cues, p.time.frame, p.cfg.Sync)
	p.stage = stage
	p.cue, p.reason = plan.at(p.time.frame)
	if err != nil && p.reason == control.ByConfig && (p.opts.Show != "" || p.hopeless(stage.Scene())) {
		stage.Close()
		return err
	}
	p.logAll("cannot play", err)
	p.applySaved(stage.Scene())
	for _, setting := range p.opts.Set {
		if _, err := stage.Scene().Set(0, setting.Name, setting.Value); err != nil {
			stage.Close()
			return err
		}
	}
	return nil
}

func (p *Player) hopeless(scene *stage.Scene) bool {
	return p.cfg.Fallback.Play == "" && p.cfg.Playlist(p.cfg.Show.Play) == nil && scene.Unloaded() == len(scene.Layers)
}

func (p *Player) warnAbout(cfg *config.Config) {
	for _, warning := range cfg.Warnings {
		p.log.Warn(warning)
	}
	if p.opts.Show == "" {
		for _, entry := range catalog.Entries(cfg) {
			if entry.Where != cfg.Show.Where {
				p.logAll("will not be able to play", catalog.Missing(cfg, entry))
			}
		}
	}
}

// errRetimed ends a loop whose rate the config has changed.
var errRetimed = errors.New("retimed")

// Run plays until ctx ends.
func (p *Player) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var director sync.WaitGroup
	defer director.Wait()
	defer stop()
	director.Go(func() { p.keepDirecting(ctx) })
	for {
		p.frameLock.Lock()
		loop := p.time.loop(p.clock)
		p.frameLock.Unlock()
		loop.Skipped = func(frames int64) { p.counters.late.Add(uint64(frames)) }
		if err := loop.Run(ctx, p.draw); !errors.Is(err, errRetimed) {
			return err
		}
	}
}

// draw makes one frame.
func (p *Player) draw(frame int64) error {
	began := p.clock.Elapsed()
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	if p.time.retimed {
		return errRetimed
	}
	p.time.advance(frame, p.clock.Now())
	if p.next != nil && frame >= p.next.frame {
		p.bringOn(p.next.scene, p.next.frame)
	}
	if tick, due := p.time.tick(); due {
		p.light = p.stage.Render(tick)
	}
	p.codes = p.outputs.Next()
	p.pipeline.Convert(frame, p.light, p.brightness, p.codes)
	p.outputs.Publish()
	p.counters.drew(p.time.ticked, p.clock.Elapsed()-began)
	return nil
}

// bringOn needs frameLock. While time stands still, so would a transition.
func (p *Player) bringOn(scene *stage.Scene, frame int64) {
	p.next = nil
	if p.time.paused {
		p.stage.Cut(scene)
	} else {
		p.stage.Change(scene, p.time.secondsAt(frame))
	}
	p.time.redraw = true
}

// Close blanks the outputs and saves the settings. Run must have returned.
func (p *Player) Close() error {
	p.configFile.close()
	p.directing.Lock()
	defer p.directing.Unlock()
	p.closed = true
	err := p.outputs.Close()
	p.discardNext()
	p.stage.Close()
	if p.keeper != nil {
		p.keeper.Close()
	}
	return err
}

// Config returns the config in force.
func (p *Player) Config() *config.Config {
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	return p.cfg
}

// counters are written by the loop and read without a lock, so that a stuck loop can be seen.
type counters struct {
	rendered, late atomic.Uint64
	frame          atomic.Int64
	frameTime      atomic.Int64 // a running mean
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
