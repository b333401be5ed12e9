// Package daemon runs a player together with all that watches or steers it: the studio, the remotes,
// the terminal picture and systemd.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/live/player"
	"github.com/lumen-lights/lumen/internal/live/remote"
	"github.com/lumen-lights/lumen/internal/live/terminal"
)

// Options adjust a run.
type Options struct {
	Player player.Options
	Listen string           // replaces the studio's address in the config, unless empty
	For    time.Duration    // 0 for no end
	Screen *terminal.Screen // may be nil
	// CanEdit says that this program has the command that previews a draft, without which the editor is off.
	CanEdit bool
}

type daemon struct {
	log       *slog.Logger
	player    *player.Player
	stateFile string
	studio    *studioKeeper
	remotes   *remote.Remotes
	sound     *soundKeeper
}

// Run plays a config until ctx ends, and blanks the lights before anything else is shut down.
func Run(ctx context.Context, cfg *config.Config, opts Options) error {
	return run(ctx, cfg.Path, opts, func(opts player.Options) (*player.Player, error) { return player.New(cfg, opts) })
}

// RunFile is Run for the config at a path, or for its last good copy if that has been spoilt.
func RunFile(ctx context.Context, path string, opts Options) error {
	return run(ctx, path, opts, func(opts player.Options) (*player.Player, error) { return player.Open(path, opts) })
}

func run(ctx context.Context, path string, opts Options, open func(player.Options) (*player.Player, error)) error {
	release, err := claimInstall(path)
	if err != nil {
		return err
	}
	defer release()
	d := &daemon{log: opts.Player.Log}
	opts.Player.Reconfigured = d.reconfigure
	opts.Player.Fired = func(rule *config.Rule, value float64) { d.remotes.Announce(rule, value) }
	d.player, err = open(opts.Player)
	if err != nil {
		return err
	}
	cfg := d.player.Config()
	d.stateFile = cfg.StateFile
	d.studio = &studioKeeper{backend: d.player, log: d.log, listen: opts.Listen, canEdit: opts.CanEdit}
	if err := d.studio.start(cfg.Studio); err != nil {
		return errors.Join(err, d.player.Close())
	}
	d.remotes = remote.Start(cfg.Remotes, d.player, d.log)
	d.sound = &soundKeeper{sampler: d.player.Inputs(), log: d.log}
	d.sound.reconfigure(cfg.Audio)

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if opts.For > 0 {
		defer time.AfterFunc(opts.For, stop).Stop()
	}
	var watchers sync.WaitGroup
	watchers.Go(func() { notifySystemd(ctx, d.player) })
	if opts.Screen != nil {
		watchers.Go(func() { opts.Screen.Watch(ctx, d.player) })
	}
	err = d.player.Run(ctx)
	stop()
	err = errors.Join(err, d.player.Close())
	d.remotes.Close()
	d.sound.stop()
	d.studio.stop()
	watchers.Wait()
	status := d.player.Status()
	d.log.Info(fmt.Sprintf("stopped after %d frames, %d late", status.Rendered, status.Late))
	return err
}

// reconfigure restarts what an edit of the config has changed. Only the player's director calls it.
func (d *daemon) reconfigure(cfg *config.Config) {
	d.remotes.Reconfigure(cfg.Remotes)
	d.sound.reconfigure(cfg.Audio)
	d.studio.reconfigure(cfg.Studio)
	if cfg.StateFile != d.stateFile {
		d.stateFile = cfg.StateFile
		d.log.Warn("the new state file is used from the next start")
	}
}
