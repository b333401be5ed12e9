package player

import (
	"errors"
	"fmt"
	"log/slog"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/steer"
	"github.com/lumen-lights/lumen/internal/live/renderer"
	"github.com/lumen-lights/lumen/internal/live/saved"
)

// A saver holds the saved state, which also has the settings of zones that are not playing.
type saver struct {
	state    saved.State
	writable bool
	keeper   *saved.Keeper // nil until the player has started
}

func (s *saver) start(path string, log *slog.Logger) {
	if s.writable {
		s.keeper = saved.Keep(path, s.state, log)
	}
}

func (s *saver) close() {
	if s.keeper != nil {
		s.keeper.Close()
	}
}

// restore reads the saved state, and takes up the level of the whole install.
func (d *director) restore() {
	d.saver.state = saved.Fresh()
	if d.cfg.StateFile != "" {
		var err error
		d.saver.state, err = saved.Load(d.cfg.StateFile)
		if err != nil {
			d.Log.Warn(err.Error())
		}
		d.saver.writable = !errors.Is(err, saved.ErrDoNotOverwrite)
	}
	d.master = steer.Level{Brightness: d.saver.state.Brightness, Blackout: d.saver.state.Blackout}
	explainLevel(d.master, d.Log, "")
}

// explainLevel says why the lights are dim after a start.
func explainLevel(l steer.Level, log *slog.Logger, flags string) {
	if l.Blackout {
		log.Warn("the lights are blacked out, as they were left; `lumen ctl " + flags + "blackout off` ends that")
	} else if l.Brightness < 1 {
		log.Info(fmt.Sprintf("brightness is %.3g %%, as it was left", 100*l.Brightness))
	}
}

func (d *director) save() {
	state := d.saver.state
	state.Brightness, state.Blackout = d.master.Brightness, d.master.Blackout
	for _, z := range d.zones {
		state = state.WithZone(z.cfg.Zone.Name, z.saved(state.Zone(z.cfg.Zone.Name)))
	}
	d.saver.state = state
	if d.saver.keeper != nil {
		d.saver.keeper.Update(state)
	}
}

func (z *zone) restore(state saved.State, now renderer.Time) {
	kept := state.Zone(z.cfg.Zone.Name)
	z.params = kept.Params
	if z.trial() {
		return
	}
	if z.hasOwnLevel() {
		z.Level = steer.Level{Brightness: kept.Brightness, Blackout: kept.Blackout}
		explainLevel(z.Level, z.log, "--zone "+z.cfg.Zone.Name+" ")
	}
	moment := now.Moment(now.Frame)
	taken := func(h saved.Hold) plan.Hold {
		return plan.Hold{Name: h.Play, Since: h.Since, Until: h.Until, Over: h.Over, Began: moment.Elapsed}
	}
	if kept.Manual != nil {
		z.Claims.Manual = new(taken(*kept.Manual))
	}
	for _, override := range kept.Overrides {
		z.Claims.Overrides = append(z.Claims.Overrides, taken(override))
	}
	z.use(z.install, z.cfg)
	z.Claims = z.Claims.Standing(z.cfg, moment)
	z.logDropped(z.dropMissing())
}

// hasOwnLevel is false for the main zone of an install that has no other.
func (z *zone) hasOwnLevel() bool { return z.cfg.Zone.Name != control.MainZone || len(z.cfg.Zones) > 0 }

// dropMissing ends each choice of something that is no longer there, which would keep the lights dark for good.
func (z *zone) dropMissing() (dropped []string) {
	z.Claims = z.Claims.Without(func(h plan.Hold) bool {
		entry, known := z.names().EntryOf(h.Name)
		missing := !known && catalog.Missing(z.cfg, entry) != nil
		if missing {
			dropped = append(dropped, h.Name)
		}
		return missing
	})
	return dropped
}

func (z *zone) logDropped(dropped []string) {
	for _, name := range dropped {
		z.log.Warn(name + " was chosen by hand, but is no longer there; going back to the config")
	}
}

// saved returns the zone's part of the state, given that part as it was.
func (z *zone) saved(kept saved.Zone) saved.Zone {
	kept.Params = z.params
	if z.trial() {
		return kept
	}
	written := func(h plan.Hold) saved.Hold {
		return saved.Hold{Play: h.Name, Since: h.Since, Until: h.Until, Over: h.Over}
	}
	kept.Brightness, kept.Blackout, kept.Manual, kept.Overrides = z.Level.Brightness, z.Level.Blackout, nil, nil
	if z.Claims.Manual != nil {
		kept.Manual = new(written(*z.Claims.Manual))
	}
	for _, override := range z.Claims.Overrides {
		kept.Overrides = append(kept.Overrides, written(override))
	}
	return kept
}
