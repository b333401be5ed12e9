// Package install opens a lumen.toml, and renders or plays it as the lumen command does. The show may be written in
// Go. [Install.Render] touches no hardware, and [Install.Play] drives the config's outputs.
package install

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/live/daemon"
	"github.com/lumen-lights/lumen/internal/live/player"
)

// An Install is a config that has been read and checked. It holds nothing open.
type Install struct{ cfg *config.Config }

// Open reads a config, with its layout files and sheets. The error lists every problem, each with its file and line.
// With an empty path it takes ./lumen.toml, or else the built-in install: a 16 × 8 grid of simulated chips.
func Open(path string) (*Install, error) {
	cfg, err := config.Find(path)
	if err != nil {
		return nil, err
	}
	return &Install{cfg}, nil
}

// Layout returns where the pixels are.
func (in *Install) Layout() *layout.Layout { return in.cfg.Layout }

// FPS returns the frames in a second.
func (in *Install) FPS() int { return in.cfg.FPS }

// Warnings returns what is doubtful in the config.
func (in *Install) Warnings() []string { return slices.Clone(in.cfg.Warnings) }

// A Choice says what to show. The zero value leaves that to the config.
type Choice struct {
	// Name is that of a show, scene or playlist, or a Lua file's path from the config's folder.
	Name string
	// Go is a show that is written in Go. If it is an [engine.Tunable], it has parameters as a Lua show does.
	Go engine.Show
	// Params holds values for the show's parameters, spelled as in [engine.Param].
	Params map[string]string
}

func (c Choice) check() error {
	if c.Name != "" && c.Go != nil {
		return errors.New("a Choice has a Name or a Go show, and not both")
	}
	return nil
}

func (c Choice) events() []offline.Event {
	var events []offline.Event
	for _, name := range slices.Sorted(maps.Keys(c.Params)) {
		events = append(events, offline.Event{Name: name, Value: c.Params[name]})
	}
	return events
}

// PlayOpts adjusts [Install.Play]. The zero value plays as the config says.
type PlayOpts struct {
	// Listen replaces the studio's address in the config. It may be "off".
	Listen string
	// Log takes the messages. Nil means [slog.Default].
	Log *slog.Logger
}

// Play does what `lumen run` does, with the studio, the remotes and hot reload, until ctx ends. Then it blanks the
// lights and returns nil. A show that is chosen takes the place of the config's show, schedule and zones.
//
// An edit of the config can change the number of pixels, so a Go show must draw as many as its buffer has.
func (in *Install) Play(ctx context.Context, show Choice, opts PlayOpts) error {
	if err := show.check(); err != nil {
		return err
	}
	if _, err := in.cfg.Studio.At(opts.Listen); err != nil {
		return err
	}
	return daemon.Run(ctx, in.cfg, daemon.Options{
		Listen: opts.Listen,
		Player: player.Options{
			Show: show.Name, GoShow: show.Go, Set: show.events(), Log: cmp.Or(opts.Log, slog.Default()),
		},
	})
}
