package plan

import (
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// MaxOverrides is the height of a zone's stack of overrides.
const MaxOverrides = 32

// Epoch is when frame 0 was due on machines that are in step. It is the same in every release.
// A clock that shows an earlier time has not been set yet.
func Epoch() time.Time { return time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC) }

// A Hold is an override, or a choice by hand or by a desk.
type Hold struct {
	Name  string       // as it was asked for
	Entry config.Entry // what that name stands for
	Since time.Time
	Until time.Time     // zero for no end
	Over  string        // what a choice by hand replaced: it ends when that is no longer due
	Began time.Duration // Moment.Elapsed when it was given, or taken up after a restart
}

// Remaining returns how much longer an override lasts. The time of day counts only if the clock had been set when
// the override was given.
func (h Hold) Remaining(now Moment) time.Duration {
	remaining := h.Until.Sub(h.Since) - (now.Elapsed - h.Began)
	if h.Since.After(Epoch()) {
		return min(remaining, h.Until.Sub(now.Wall))
	}
	return remaining
}

func (h Hold) asOverride(zone *config.Config, claims Claims, now Moment) (Choice, bool) {
	choice, playing := h.choice(zone, claims, now, control.ByOverride)
	return choice, playing && h.Remaining(now) > 0
}

// awaitsClock tells whether the hold has outlasted a restart after which the clock has not been set yet.
func (h Hold) awaitsClock(now Moment) bool { return now.Wall.Before(Epoch()) && h.Since.After(Epoch()) }

func (h Hold) asManual(zone *config.Config, claims Claims, now Moment) (Choice, bool) {
	choice, playing := h.choice(zone, claims, now, control.ByHand)
	if h.awaitsClock(now) && claims.FollowSchedule(zone) {
		return choice, playing // nobody knows what is due until the clock has been set
	}
	stillDue := Due(zone, claims, now).Entry.Play == h.Over
	return choice, playing && stillDue && (h.Until.IsZero() || now.Wall.Before(h.Until))
}

// choice starts a playlist when it was chosen. On machines in step, one that repeats starts at a moment that all of
// them know.
func (h Hold) choice(zone *config.Config, claims Claims, now Moment, reason control.Reason) (Choice, bool) {
	choice := Choice{Entry: h.Entry, Reason: reason, Began: h.Since, Position: now.Wall.Sub(h.Since).Abs()}
	length := zone.LengthOf(h.Entry.Play)
	if zone.Sync && length == 0 {
		choice.Position = now.SinceFirst
	}
	choice = claims.Skip.applied(choice)
	return choice, length == 0 || choice.Position < length
}

// Standing returns the claims without the holds that have ended.
func (c Claims) Standing(zone *config.Config, now Moment) Claims {
	standing := c
	standing.Overrides = nil
	for _, hold := range c.Overrides {
		if _, stands := hold.asOverride(zone, c, now); stands {
			standing.Overrides = append(standing.Overrides, hold)
		}
	}
	if c.Manual != nil {
		if _, stands := c.Manual.asManual(zone, c, now); !stands {
			standing.Manual = nil
		}
	}
	return standing
}

// WithOverride puts an override on top. One of the same name that would end sooner is merged into it, so that a
// sensor that keeps firing takes one place. If the stack is full, the one that ends first makes room.
func (c Claims) WithOverride(hold Hold, now Moment) Claims {
	c.Overrides = slices.DeleteFunc(slices.Clone(c.Overrides), func(old Hold) bool {
		return old.Name == hold.Name && old.Remaining(now) <= hold.Remaining(now)
	})
	if len(c.Overrides) >= MaxOverrides {
		first := 0
		for i, old := range c.Overrides {
			if old.Remaining(now) < c.Overrides[first].Remaining(now) {
				first = i
			}
		}
		c.Overrides = slices.Delete(c.Overrides, first, first+1)
	}
	c.Overrides = append(c.Overrides, hold)
	return c
}

// WithManual makes a choice by hand, which ends every override and lasts until the schedule next changes.
func (c Claims) WithManual(zone *config.Config, hold Hold, now Moment) Claims {
	hold.Over = Due(zone, c, now).Entry.Play
	c.Overrides, c.Manual = nil, &hold
	return c.Rescheduled(zone, now)
}

// Rescheduled works out anew when the choice by hand ends.
func (c Claims) Rescheduled(zone *config.Config, now Moment) Claims {
	if c.Manual != nil && c.FollowSchedule(zone) && !c.Manual.awaitsClock(now) {
		hold := *c.Manual
		hold.Until = zone.Schedule.NextChange(now.Wall)
		c.Manual = &hold
	}
	return c
}

// Without returns the claims without the holds that match.
func (c Claims) Without(matches func(Hold) bool) Claims {
	c.Overrides = slices.DeleteFunc(slices.Clone(c.Overrides), matches)
	if c.Manual != nil && matches(*c.Manual) {
		c.Manual = nil
	}
	return c
}

// WithEntries returns the claims with the name of each hold looked up anew.
func (c Claims) WithEntries(entryOf func(name string) config.Entry) Claims {
	c.Overrides = slices.Clone(c.Overrides)
	for i, hold := range c.Overrides {
		c.Overrides[i].Entry = entryOf(hold.Name)
	}
	if c.Manual != nil {
		c.Manual = new(*c.Manual)
		c.Manual.Entry = entryOf(c.Manual.Name)
	}
	if c.Desk != nil {
		c.Desk = new(*c.Desk)
		c.Desk.Entry = entryOf(c.Desk.Name)
	}
	return c
}
