package config

import (
	"time"

	"github.com/lumen-lights/lumen/engine/schedule"
)

// Schedule holds [site], and the [[schedule]] entries of one zone.
type Schedule struct {
	Entries []Entry
	// ShowBetween is set for a zone that names a show, which then plays while no window is open.
	ShowBetween   bool
	Location      *time.Location // never nil
	TimezoneNamed bool           // if not, Location is the machine's, on which no offline render may depend

	windows schedule.Schedule // a window for each entry
	lengths []time.Duration   // for each entry: that of a playlist that plays once, or else 0
}

func (s *Schedule) add(entry Entry, window schedule.Window, length time.Duration) {
	s.Entries, s.lengths = append(s.Entries, entry), append(s.lengths, length)
	s.windows.Windows = append(s.windows.Windows, window)
}

// withEntriesOf returns a schedule for the same site.
func (s Schedule) withEntriesOf(other Schedule) Schedule {
	s.Entries, s.lengths, s.windows.Windows = other.Entries, other.lengths, other.windows.Windows
	return s
}

// In returns the schedule on the clocks of another time zone.
func (s Schedule) In(location *time.Location) Schedule {
	s.Location, s.windows.Site.Location = location, location
	return s
}

// Site returns the place whose sun and clocks the schedule follows.
func (s *Schedule) Site() schedule.Site { return s.windows.Site }

// Scheduled returns the entry that is in force at t, if there is one.
func (c *Config) Scheduled(t time.Time) (Entry, schedule.Active, bool) {
	active, ok := c.Schedule.at(t)
	if !ok {
		return Entry{}, active, false
	}
	return c.Schedule.Entries[active.Index], active, true
}

// at passes over an entry whose playlist has ended.
func (s *Schedule) at(t time.Time) (schedule.Active, bool) {
	windows := s.windows
	for {
		active, ok := windows.At(t)
		if !ok || s.lengths[active.Index] == 0 || t.Before(active.Opened.Add(s.lengths[active.Index])) {
			return active, ok
		}
		windows.Windows = windows.Windows[:active.Index]
	}
}

// Changes returns the moments after from and before until at which another entry, or none, takes over.
func (s *Schedule) Changes(from, until time.Time) (moments []time.Time) {
	for _, change := range s.List(from, until) {
		moments = append(moments, change.At)
	}
	return moments
}

// List is Changes with the index of the entry that takes over at each, or -1.
func (s *Schedule) List(from, until time.Time) (changes []schedule.Change) {
	spans := s.Spans(from, until)
	for i := 1; i < len(spans); i++ {
		if spans[i].Entry != spans[i-1].Entry {
			changes = append(changes, schedule.Change{At: spans[i].From, Index: spans[i].Entry})
		}
	}
	return changes
}

// NextChange returns the first of the changes after now, or zero if there is none within about a week.
func (s *Schedule) NextChange(now time.Time) time.Time {
	for day := 0; day < 8 && len(s.Entries) > 0; day++ {
		from := now.Add(time.Duration(day) * 24 * time.Hour)
		if changes := s.Changes(from, from.Add(25*time.Hour)); len(changes) > 0 {
			return changes[0]
		}
	}
	return time.Time{}
}
