package steer

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/shows"
)

func (z Zone) decide(now plan.Moment) plan.Decision { return plan.Decide(z.Names.Zone, z.Claims, now) }

func (z Zone) do(action control.Action, now plan.Moment) error {
	z.Claims = z.Claims.Standing(z.Names.Zone, now)
	switch action.Verb {
	case control.Show:
		return z.choose(action.Name, 0, now)
	case control.Override:
		length, _ := action.Duration()
		return z.choose(action.Name, length, now)
	case control.Release:
		z.release(action.Name)
	case control.Resume:
		z.Claims = z.Claims.Without(func(plan.Hold) bool { return true })
	case control.Next, control.Previous:
		return z.skip(action.Verb == control.Next, now)
	}
	return nil
}

// choose makes an override of some length, or a choice by hand if that is 0.
func (z Zone) choose(name string, length time.Duration, now plan.Moment) error {
	entry, known := z.Names.EntryOf(name)
	if !known {
		if playables := z.Names.Playables(); indexOf(playables, name) < 0 {
			return catalog.Unknown(name, playables)
		}
	}
	hold := plan.Hold{Name: name, Entry: entry, Since: now.Wall, Began: now.Elapsed}
	var claims plan.Claims
	if length > 0 {
		hold.Until = now.Wall.Add(length)
		claims = z.Claims.WithOverride(hold, now)
	} else {
		claims = z.Claims.WithManual(z.Names.Zone, hold, now)
	}
	err := z.Accept(plan.Decide(z.Names.Zone, claims, now).Wanted)
	if err == nil {
		z.Claims = claims
	}
	return err
}

func indexOf(playables []control.Playable, name string) int {
	return slices.IndexFunc(playables, func(p control.Playable) bool { return p.Name == name })
}

// release ends the overrides of a name, or else the newest. That there is none is no error: it may just have run out.
func (z Zone) release(name string) {
	overrides := slices.Clone(z.Claims.Overrides)
	if name == "" {
		overrides = overrides[:max(len(overrides)-1, 0)]
	}
	z.Claims.Overrides = slices.DeleteFunc(overrides, func(h plan.Hold) bool { return h.Name == name })
}

// skip moves through the playlist that is on. Without one, it chooses the neighbour in the list of shows.
func (z Zone) skip(forward bool, now plan.Moment) error {
	choice := z.decide(now).Choice
	if playlist := z.Names.Zone.Playlist(choice.Entry.Play); playlist != nil {
		z.Claims.Skip = z.Claims.Skipping(playlist, choice, forward)
		return nil
	}
	// A playlist would catch every later skip.
	playables := slices.DeleteFunc(z.Names.Playables(), func(p control.Playable) bool { return p.Kind == "playlist" })
	if !forward {
		slices.Reverse(playables)
	}
	present := indexOf(playables, catalog.Title(choice.Entry.Play))
	err := errors.New("there is nothing to play")
	for i := 1; i <= len(playables) && err != nil; i++ {
		err = z.choose(playables[(present+i)%len(playables)].Name, 0, now) // one that does not load is passed over
	}
	return err
}

// playSomething ends the holds that keep the zone off. If the plan has it off too, it chooses by hand what the
// schedule plays next, or else the config's show.
func (z Zone) playSomething(now plan.Moment) (err error) {
	z.Claims = z.Claims.Without(func(h plan.Hold) bool { return h.Entry.Play == config.Off })
	if z.decide(now).Lit() {
		return nil
	}
	for _, play := range []string{z.nextScheduled(now.Wall), z.Names.Zone.Show.Play, shows.Default} {
		if play == "" || play == config.Off {
			continue
		}
		err = cmp.Or(z.choose(catalog.Title(play), 0, now), err)
		if z.decide(now).Lit() {
			return nil
		}
	}
	return cmp.Or(err, errors.New("found nothing to turn on"))
}

// nextScheduled returns what the schedule next plays that gives light, or "" if it has nothing this week.
func (z Zone) nextScheduled(now time.Time) string {
	cfg := z.Names.Zone
	for _, change := range cfg.Schedule.Changes(now, now.AddDate(0, 0, 8)) {
		if entry, _, on := cfg.Scheduled(change); on && entry.Play != config.Off && entry.Brightness > 0 {
			return entry.Play
		}
	}
	return ""
}
