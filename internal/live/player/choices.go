package player

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/shows"
)

func (z *zone) do(action control.Action) error {
	switch action.Verb {
	case control.Show:
		return z.choose(action.Name, 0)
	case control.Override:
		length, _ := action.Duration()
		return z.choose(action.Name, length)
	case control.Release:
		z.release(action.Name)
	case control.Resume:
		z.take(z.claims.Without(func(plan.Hold) bool { return true }))
	case control.Next, control.Previous:
		return z.skip(action.Verb == control.Next)
	case control.Param, control.Trigger:
		return z.setParam(action)
	}
	return nil
}

// take puts changed claims in force.
func (z *zone) take(claims plan.Claims) {
	z.claims, z.outlook = claims, outlook{}
	z.steer(z.renderer.Time())
}

// choose makes an override of some length, or a choice by hand if that is 0. It leaves everything as it was if the
// choice cannot be loaded.
func (z *zone) choose(name string, length time.Duration) error {
	entry, known := z.names().EntryOf(name)
	if !known {
		if playables := z.names().Playables(); indexOf(playables, name) < 0 {
			return catalog.Unknown(name, playables)
		}
	}
	now := z.renderer.Time()
	moment := now.Moment(now.Frame)
	hold := plan.Hold{Name: name, Entry: entry, Since: moment.Wall, Began: moment.Elapsed}
	var claims plan.Claims
	if length > 0 {
		hold.Until = moment.Wall.Add(length)
		claims = z.claims.WithOverride(hold, moment)
	} else {
		claims = z.claims.WithManual(z.cfg, hold, moment)
	}

	cue := plan.Decide(z.cfg, claims, moment).Wanted
	if current, _ := z.renderer.OnStage(z.stage); !current.Cue.Same(cue) || z.loader.Troubled(cue.Play) {
		scene, err := z.loader.Load(z.request(now), cue)
		if err != nil {
			scene.Close()
			return err
		}
		z.loader.Forget(cue.Play)
		z.renderer.Play(z.stage, scene)
	}
	z.take(claims)
	return nil
}

// release ends the overrides of a name, or else the newest. That there is none is no error: it may just have run out.
func (z *zone) release(name string) {
	claims := z.claims
	if name == "" {
		claims.Overrides = claims.Overrides[:max(len(claims.Overrides)-1, 0)]
	}
	named := func(h plan.Hold) bool { return h.Name == name }
	claims.Overrides = slices.DeleteFunc(slices.Clone(claims.Overrides), named)
	z.take(claims)
}

// skip moves through the playlist that is on. Without one, it chooses the neighbour in the list of shows.
func (z *zone) skip(forward bool) error {
	z.steer(z.renderer.Time())
	if playlist := z.cfg.Playlist(z.decision.Entry.Play); playlist != nil {
		claims := z.claims
		claims.Skip = claims.Skipping(playlist, z.decision.Choice, forward)
		z.take(claims)
		return nil
	}
	// A playlist would catch every later skip.
	playables := slices.DeleteFunc(z.names().Playables(), func(p control.Playable) bool { return p.Kind == "playlist" })
	if !forward {
		slices.Reverse(playables)
	}
	present := indexOf(playables, catalog.Title(z.decision.Entry.Play))
	err := errors.New("there is nothing to play")
	for i := 1; i <= len(playables) && err != nil; i++ {
		err = z.choose(playables[(present+i)%len(playables)].Name, 0) // one that does not load is passed over
	}
	return err
}

// playSomething ends the holds that keep the zone off. If the plan has it off too, it chooses by hand what the
// schedule plays next, or else the config's show.
func (z *zone) playSomething() error {
	z.take(z.claims.Without(func(h plan.Hold) bool { return h.Entry.Play == config.Off }))
	if z.playing() {
		return nil
	}
	var err error
	for _, play := range []string{z.nextScheduled(), z.cfg.Show.Play, shows.Default} {
		if play == "" || play == config.Off {
			continue
		}
		err = z.choose(catalog.Title(play), 0)
		if err == nil && z.playing() {
			return nil
		}
	}
	return fmt.Errorf("found nothing to turn on: %w", err)
}

// nextScheduled returns what the schedule next plays that gives light, or "" if it has nothing this week.
func (z *zone) nextScheduled() string {
	now := z.renderer.Time()
	wall := now.Moment(now.Frame).Wall
	for _, change := range z.cfg.Schedule.Changes(wall, wall.AddDate(0, 0, 8)) {
		if entry, _, on := z.cfg.Scheduled(change); on && entry.Play != config.Off && entry.Brightness > 0 {
			return entry.Play
		}
	}
	return ""
}
