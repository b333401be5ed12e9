// Package plan says what a zone should show at a moment, and why. Its functions read no clock and no file and keep
// nothing, so a clock that jumps just gives another answer, and any moment can be asked about.
package plan

import (
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/shows"
)

// A Moment is one instant on each of the clocks that matter.
type Moment struct {
	Wall       time.Time     // the time of day, which may step
	SinceFirst time.Duration // since frame 0, on which machines in step agree
	Elapsed    time.Duration // on a clock that never steps
}

// Add returns a later moment.
func (m Moment) Add(d time.Duration) Moment {
	return Moment{Wall: m.Wall.Add(d), SinceFirst: m.SinceFirst + d, Elapsed: m.Elapsed + d}
}

// Claims is everything that can decide what a zone shows, besides its config.
type Claims struct {
	Blackout  bool
	Covered   bool   // a desk has taken over some of its pixels
	Desk      *Hold  // what a control desk has chosen, which has no end
	Overrides []Hold // oldest first
	Manual    *Hold
	Instead   *config.Entry // from the command line, in place of the schedule and the show
	Skip      Skip
	Failed    []string // the shows and scenes that give way to the fallback
}

// A Skip moves one run of a playlist forward or back.
type Skip struct {
	Play  string
	Began time.Time // tells the run from others
	By    time.Duration
}

// A Choice is an entry that is in force.
type Choice struct {
	Entry    config.Entry
	Reason   control.Reason
	Began    time.Time     // zero for what has played since the start
	Position time.Duration // in the entry's playlist
}

// A Decision is what a zone shows.
type Decision struct {
	Choice
	Wanted    catalog.Selection // what the choice has on now
	Selection catalog.Selection // Wanted, or else the fallback
	// Why is the reason for Selection. Over is what hides Selection, if anything does; the show runs on beneath it.
	Why, Over control.Reason
}

// Lit tells whether the selection, or a desk over it, can give light.
func (d Decision) Lit() bool {
	return d.Over == control.ByDesk || d.Selection.Play != config.Off && d.Selection.Brightness > 0
}

// Decide asks, first to last: blackout; a desk; the overrides, newest first; a choice by hand; the schedule; the
// config.
func Decide(zone *config.Config, claims Claims, now Moment) Decision {
	d := Decision{Choice: choose(zone, claims, now)}
	d.Wanted = catalog.SelectionOf(zone, d.Entry, d.Position)
	d.Selection, d.Why = d.Wanted, d.Reason
	if claims.hasFailed(d.Wanted.Play) {
		fallback := fallbackOf(zone, claims, now)
		fallback.Brightness = d.Wanted.Brightness // a dim night stays dim
		d.Selection, d.Why = catalog.SelectionOf(zone, fallback, now.SinceFirst), control.ByFallback
	}
	if claims.Blackout {
		d.Over = control.ByBlackout
	} else if claims.Covered {
		d.Over = control.ByDesk
	}
	return d
}

func (c Claims) hasFailed(play string) bool { return slices.Contains(c.Failed, play) }

// fallbackOf returns an entry even for a zone that names no fallback, since an unknown name is always replaced.
func fallbackOf(zone *config.Config, claims Claims, now Moment) config.Entry {
	if zone.Fallback.Play != "" {
		return zone.Fallback
	}
	if play := catalog.SelectionOf(zone, zone.Show, now.SinceFirst).Play; play == config.Off || claims.hasFailed(play) {
		return config.Play(shows.Default)
	}
	return zone.Show
}

func choose(zone *config.Config, claims Claims, now Moment) Choice {
	if claims.Desk != nil {
		if choice, playing := claims.Desk.choice(zone, claims, now, control.ByDesk); playing {
			return choice
		}
	}
	for _, hold := range slices.Backward(claims.Overrides) {
		if choice, stands := hold.asOverride(zone, claims, now); stands {
			return choice
		}
	}
	if claims.Manual != nil {
		if choice, stands := claims.Manual.asManual(zone, claims, now); stands {
			return choice
		}
	}
	return Due(zone, claims, now)
}

// Due returns what would play if nobody had chosen anything.
func Due(zone *config.Config, claims Claims, now Moment) Choice {
	show := Choice{Entry: zone.Show, Reason: control.ByConfig, Position: now.SinceFirst}
	if claims.Instead != nil {
		show.Entry = *claims.Instead
	}
	if !claims.FollowSchedule(zone) {
		return claims.Skip.applied(show)
	}
	if entry, active, on := zone.Scheduled(now.Wall); on {
		return claims.Skip.applied(Choice{
			Entry: entry, Reason: control.BySchedule, Began: active.Opened, Position: now.Wall.Sub(active.Opened),
		})
	}
	if zone.Schedule.ShowBetween {
		return claims.Skip.applied(show)
	}
	return Choice{Entry: config.Play(config.Off), Reason: control.BySchedule}
}

// FollowSchedule tells whether the zone has a schedule that counts.
func (c Claims) FollowSchedule(zone *config.Config) bool {
	return c.Instead == nil && len(zone.Schedule.Entries) > 0
}

func (s Skip) applied(choice Choice) Choice {
	if s.Play == choice.Entry.Play && s.Began.Equal(choice.Began) {
		choice.Position += s.By
	}
	return choice
}

// Skipping returns the skip that takes a choice to the start of its playlist's next or previous item.
func (c Claims) Skipping(playlist *config.Playlist, choice Choice, forward bool) Skip {
	start, target := playlist.Span(choice.Position)
	if !forward {
		if start == 0 && !playlist.Once {
			start = playlist.Length()
		}
		target, _ = playlist.Span(start - 1)
	}
	unskipped := choice.Position - (c.Skip.applied(choice).Position - choice.Position)
	return Skip{Play: choice.Entry.Play, Began: choice.Began, By: target - unskipped}
}

// Next returns the choice that follows the one in force, and how long it is until then. There is none if the present
// choice has no end, or the schedule does not change for a week.
func Next(zone *config.Config, claims Claims, now Moment) (next Choice, after time.Duration, found bool) {
	present := choose(zone, claims, now)
	var ends []time.Duration
	if length := zone.LengthOf(present.Entry.Play); present.Position < length {
		ends = append(ends, length-present.Position)
	}
	switch standing := claims.Standing(zone, now); {
	case present.Reason == control.ByDesk: // nobody knows when it will let go
	case present.Reason == control.ByOverride:
		ends = append(ends, standing.Overrides[len(standing.Overrides)-1].Remaining(now))
	case claims.FollowSchedule(zone):
		if change := zone.Schedule.NextChange(now.Wall); !change.IsZero() {
			ends = append(ends, change.Sub(now.Wall))
		}
	}
	if len(ends) == 0 {
		return Choice{}, 0, false
	}
	after = slices.Min(ends)
	next = choose(zone, claims, now.Add(after))
	if length := zone.LengthOf(next.Entry.Play); length > 0 && next.Position >= length {
		next.Entry = config.Play(config.Off)
	}
	return next, after, true
}
