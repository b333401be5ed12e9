// Package player plays an install live, and keeps it playing.
//
// It joins three parts. Package renderer draws the frames, on a goroutine that does nothing else. Package plan says
// what each zone should show. Package loader loads that, and retries what fails. Ten times a second, and after each
// action, the player asks the plan about the coming second and hands the renderer what it will need.
package player

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/live/renderer"
)

const directEvery = 100 * time.Millisecond

// Options adjust a player.
type Options struct {
	// Show is played on the whole layout, in place of the config's show, schedule and zones: a path or a name.
	Show string
	// GoShow, if set, is played as Show would be.
	GoShow engine.Show
	// Set holds parameter values for the first scenes.
	Set       []offline.Event
	Interpret bool
	Record    string // the path of a journal, in place of the config's
	Log       *slog.Logger
	Clock     engine.Clock // nil for the system's

	// These are called from one goroutine, and may be nil.
	Reconfigured func(cfg *config.Config)               // after the config has been reloaded
	Fired        func(rule *config.Rule, value float64) // after a rule's actions, to send its messages

	proven bool // the config has played before, so a name that has become unknown since is no reason not to start
}

// trial tells whether someone is trying a show, which leaves the saved choices and the last good copy alone.
func (o Options) trial() bool { return o.Show != "" }

// A Player is a running install. Its methods may be called from any goroutine.
type Player struct {
	opts         Options
	renderer     *renderer.Renderer
	inputs       *inputs.Sampler
	desksChanged <-chan struct{}
	messages     *messages
	status       atomic.Pointer[control.Status]
	config       atomic.Pointer[config.Config]

	mu       sync.Mutex
	director *director // used only in direct
}

// New loads the first scenes and opens the outputs. The player must be closed.
func New(cfg *config.Config, opts Options) (*Player, error) { return start(cfg, nil, opts) }

// start does the work of New. If cfg is the last good copy, the caller passes the reason.
func start(cfg *config.Config, rejected error, opts Options) (*Player, error) {
	p := &Player{opts: opts.completed(), messages: &messages{log: opts.Log}}
	var err error
	p.director, err = newDirector(cfg, rejected, p.opts, p.messages)
	if err != nil {
		return nil, err
	}
	p.renderer, p.inputs, p.desksChanged = p.director.renderer, p.director.inputs, p.director.desks.Changed()
	p.direct(func(*director) {})
	return p, nil
}

// direct runs work with exclusive use of the director, and then publishes the config and the status.
func (p *Player) direct(work func(d *director)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	work(p.director)
	p.config.Store(p.director.cfg)
	p.status.Store(p.director.status())
}

// Run plays until ctx ends.
func (p *Player) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var rounds sync.WaitGroup
	defer rounds.Wait()
	defer stop()
	rounds.Go(func() {
		ticker := time.NewTicker(directEvery)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				p.round()
			case <-p.inputs.Crossed():
				p.fireRules()
			case <-p.desksChanged:
				p.followDesks()
			}
		}
	})
	return p.renderer.Run(ctx)
}

func (p *Player) round() {
	var reloaded bool
	p.direct(func(d *director) { reloaded = d.round() })
	p.messages.logFaults(p.status.Load().Outputs)
	if reloaded && p.opts.Reconfigured != nil {
		p.opts.Reconfigured(p.Config()) // outside direct: it may wait for a remote that is in Do
	}
}

// Do carries out an action, which shows from the next frame.
func (p *Player) Do(action control.Action) error {
	err := action.Check()
	if err != nil {
		return err
	}
	if action.Verb == control.Input {
		return p.inputs.Do(action) // it must not wait for a show that is being loaded
	}
	if action.Verb.ChangesLooks() {
		return p.changeLooks(action)
	}
	p.direct(func(d *director) { err = d.do(action) })
	return err
}

// Close blanks the outputs and saves the settings. Run must have returned.
func (p *Player) Close() (err error) {
	p.direct(func(d *director) { err = d.close() })
	return err
}

// Config returns the config in force.
func (p *Player) Config() *config.Config { return p.config.Load() }
