package player

import (
	"time"

	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/live/saved"
)

// holds are the choices made by hand that are in force.
type holds struct {
	manual, override hold
}

// A hold is empty or a saved.Hold with the clock's elapsed time at its start.
type hold struct {
	*saved.Hold
	began time.Duration
}

// A plan answers what should be on in a frame, from the strongest claim down: an override, a choice by hand,
// the schedule, the config's show. It has no memory, so a clock that jumps just gives another answer.
type plan struct {
	p    *Player
	cfg  *config.Config
	time showTime
}

// plan is valid while directing is held.
func (p *Player) plan(cfg *config.Config, time showTime) plan { return plan{p, cfg, time} }

// cues is an catalog.Plan.
func (pl plan) cues(frame int64) catalog.Cue {
	cue, _ := pl.at(frame)
	return cue
}

func (pl plan) at(frame int64) (catalog.Cue, control.Reason) {
	cue, reason := pl.wanted(frame)
	if t := pl.p.troubles[cue.Play]; t != nil && t.replaced && pl.cfg.Fallback.Play != "" {
		fallback := pl.cfg.Fallback
		fallback.Brightness = cue.Brightness // a dim night stays dim
		return catalog.CueOf(pl.cfg, fallback, pace.Start(frame, pl.time.fps)), control.ByFallback
	}
	return cue, reason
}

func (pl plan) wanted(frame int64) (catalog.Cue, control.Reason) {
	if h := pl.p.holds.override; h.Hold != nil {
		return pl.held(h, frame), control.ByOverride
	}
	if h := pl.p.holds.manual; h.Hold != nil {
		return pl.held(h, frame), control.ByHand
	}
	entry, elapsed, reason := pl.configured(frame)
	return catalog.CueOf(pl.cfg, entry, elapsed), reason
}

// held starts a playlist when it was chosen, or on machines in step at a moment that all of them know.
func (pl plan) held(h hold, frame int64) catalog.Cue {
	elapsed := pace.Start(frame, pl.time.fps)
	if !pl.time.sync {
		elapsed = pl.time.wallAt(frame).Sub(h.Since).Abs()
	}
	entry, _ := pl.p.entryNamed(pl.cfg, h.Play)
	return catalog.CueOf(pl.cfg, entry, elapsed)
}

// configured returns what would play if nobody had chosen anything, and for how long it has.
func (pl plan) configured(frame int64) (config.Entry, time.Duration, control.Reason) {
	if !pl.scheduled() {
		return catalog.EntryFor(pl.cfg, pl.p.opts.Show), pace.Start(frame, pl.time.fps), control.ByConfig
	}
	now := pl.time.wallAt(frame)
	if entry, active, on := pl.cfg.Scheduled(now); on {
		return entry, now.Sub(active.Opened), control.BySchedule
	}
	return config.Play(config.Off), 0, control.BySchedule
}

func (pl plan) scheduled() bool { return pl.p.opts.Show == "" && len(pl.cfg.Schedule.Entries) > 0 }

// nextScheduled returns when the schedule next changes, or zero if it does not within a week.
func (pl plan) nextScheduled(now time.Time) time.Time {
	for day := 0; day < 8 && pl.scheduled(); day++ {
		from := now.Add(time.Duration(day) * 24 * time.Hour)
		if changes := pl.cfg.Schedule.Changes(from, from.Add(25*time.Hour)); len(changes) > 0 {
			return changes[0]
		}
	}
	return time.Time{}
}

// holdsUnder leaves out a choice of something that is no longer there, which would keep the lights dark for good.
func (p *Player) holdsUnder(cfg *config.Config) holds {
	standing := func(h hold) hold {
		if h.Hold == nil {
			return h
		}
		if entry, known := p.entryNamed(cfg, h.Play); !known && catalog.Missing(cfg, entry) != nil {
			return hold{}
		}
		return h
	}
	return holds{standing(p.holds.manual), standing(p.holds.override)}
}

// keepOnly puts the result of holdsUnder in force.
func (p *Player) keepOnly(standing holds) {
	for _, h := range []hold{p.holds.manual, p.holds.override} {
		if h.Hold != nil && h != standing.manual && h != standing.override {
			p.log.Warn(h.Play + " was chosen by hand, but is no longer there; going back to the config")
		}
	}
	p.holds = standing
	p.save()
}

// expireHolds needs directing.
func (p *Player) expireHolds(pl plan) {
	now := pl.time.wallAt(pl.time.frame)
	if h := p.holds.manual; h.Hold != nil {
		entry, _, _ := pl.configured(pl.time.frame)
		clockUnset := now.Before(syncEpoch()) && h.Since.After(syncEpoch()) && pl.scheduled()
		if !clockUnset && (entry.Play != h.Over || !h.Until.IsZero() && !now.Before(h.Until)) {
			p.holds.manual = hold{}
			p.save()
		}
	}
	if h := p.holds.override; h.Hold != nil {
		// The time of day counts only if the clock had been set when the override was given.
		if p.clock.Elapsed()-h.began >= h.Until.Sub(h.Since) || h.Since.After(syncEpoch()) && !now.Before(h.Until) {
			p.holds.override = hold{}
			p.save()
		}
	}
}
