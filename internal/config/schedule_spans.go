package config

import (
	"slices"
	"time"

	"github.com/lumen-lights/lumen/engine/schedule"
)

// NoEntry is the Entry of a span in which no window is open.
const NoEntry = -1

// A Span is a stretch of time in which one opening of one entry is in force, or none.
type Span struct {
	From, Until time.Time
	Entry       int       // into Schedule.Entries, or NoEntry
	Opened      time.Time // when the entry's window opened, and its playlist started
}

// Spans divides the time from from to until. It agrees with [Config.Scheduled], and is far quicker for a long time.
func (s *Schedule) Spans(from, until time.Time) []Span {
	waiting := s.windows.Openings(from, until)
	latest := make([]schedule.Active, len(s.Entries)) // each entry's opening
	// open has entries in ascending order. One that has closed stays until it is the last.
	var open []int
	var spans []Span
	for now := from; now.Before(until); now = spans[len(spans)-1].Until {
		for ; len(waiting) > 0 && !waiting[0].Opened.After(now); waiting = waiting[1:] {
			opening := waiting[0]
			if length := s.lengths[opening.Index]; length > 0 && opening.Opened.Add(length).Before(opening.Closes) {
				opening.Closes = opening.Opened.Add(length)
			}
			latest[opening.Index] = opening
			if at, listed := slices.BinarySearch(open, opening.Index); !listed {
				open = slices.Insert(open, at, opening.Index)
			}
		}
		for len(open) > 0 && !latest[open[len(open)-1]].Closes.After(now) {
			open = open[:len(open)-1]
		}
		span := Span{From: now, Until: until, Entry: NoEntry}
		if len(open) > 0 {
			top := latest[open[len(open)-1]]
			span.Entry, span.Opened = top.Index, top.Opened
			span.Until = slices.MinFunc([]time.Time{until, top.Closes}, time.Time.Compare)
		}
		if len(waiting) > 0 && waiting[0].Opened.Before(span.Until) {
			span.Until = waiting[0].Opened
		}
		if n := len(spans) - 1; n >= 0 && spans[n].Entry == span.Entry && spans[n].Opened.Equal(span.Opened) {
			spans[n].Until = span.Until
		} else {
			spans = append(spans, span)
		}
	}
	return spans
}

// NamedDays returns the dates that an entry gives with a year, as midnights in UTC. A range gives both its ends.
func (s *Schedule) NamedDays(entry int) []time.Time {
	var days []time.Time
	for _, dates := range s.windows.Windows[entry].Dates {
		if first, last, ok := dates.Once(); ok {
			days = append(days, first, last)
		}
	}
	return days
}
