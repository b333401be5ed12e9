package repertoire

import (
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

// The years of a timetable are fixed, so that it is the same on any day. In twelve of them, each date but 29 February
// falls on each day of the week.
const (
	FirstYear = 2026
	LastYear  = FirstYear + 11
)

// years returns the usual ones, and any later one that an entry names.
func (z *zone) years() []int {
	var years []int
	for year := FirstYear; year <= LastYear; year++ {
		years = append(years, year)
	}
	for entry := range z.schedule.Entries {
		for _, day := range z.schedule.NamedDays(entry) {
			years = append(years, max(day.Year(), LastYear))
		}
	}
	slices.Sort(years)
	return slices.Compact(years)
}

func (z *zone) spansOf(year int) []config.Span {
	if z.spans[year] == nil {
		start := time.Date(year, time.January, 1, 0, 0, 0, 0, z.schedule.Location)
		z.spans[year] = z.schedule.Spans(start, start.AddDate(1, 0, 0))
	}
	return z.spans[year]
}

// entryOf returns what plays in a span.
func (z *zone) entryOf(span config.Span) config.Entry {
	switch {
	case span.Entry != config.NoEntry:
		return z.schedule.Entries[span.Entry]
	case z.schedule.ShowBetween || len(z.schedule.Entries) == 0:
		return z.cfg.Show
	}
	return config.Play(config.Off)
}

// programIn returns the program of a span.
func (z *zone) programIn(span config.Span) *program {
	if known := z.scheduled[span.Entry]; known != nil {
		return known
	}
	p := z.program(z.entryOf(span), "")
	z.scheduled[span.Entry] = p
	if p.once && span.Entry == config.NoEntry {
		z.interrupt(z.program(config.Play(config.Off), "")) // what is left when it ends
	}
	return p
}

// addSchedule goes through the first year, and through later ones for as long as something has not played yet.
func (z *zone) addSchedule() {
	if len(z.schedule.Entries) == 0 {
		z.programIn(config.Span{Entry: config.NoEntry})
		return
	}
	var previous *program
	firstYearOf := map[*program]int{}
	for _, year := range z.years() {
		for _, span := range z.spansOf(year) {
			p := z.programIn(span)
			if firstYearOf[p] == 0 {
				firstYearOf[p] = year
				if previous != nil {
					// A transition is tested as it is first seen.
					z.change(previous.originals[0], p.originals[0])
				}
				z.interrupt(p)
			}
			if firstYearOf[p] == year {
				p.times = append(p.times, splitAtMidnight(span.From, span.Until)...)
			}
			previous = p
		}
		if len(z.scheduled) > len(z.schedule.Entries) {
			return
		}
	}
}

func splitAtMidnight(from, until time.Time) []Stretch {
	var stretches []Stretch
	for from.Before(until) {
		end := slices.MinFunc([]time.Time{until, nextDay(from)}, time.Time.Compare)
		stretches, from = append(stretches, Stretch{from, end.In(from.Location())}), end.In(from.Location())
	}
	return stretches
}

// nextDay returns the first moment of the day after t's. Where the clocks skip midnight, time.Date may give an
// earlier one.
func nextDay(t time.Time) time.Time {
	year, month, day := t.Date()
	next := time.Date(year, month, day+1, 0, 0, 0, 0, t.Location())
	for next.Day() == day {
		next = next.Add(30 * time.Minute)
	}
	return next
}

// wholeYear returns the days of UTC, so that a show that reads the clock tells one time zone from another.
func (z *zone) wholeYear() []Stretch {
	start := time.Date(FirstYear, time.January, 1, 0, 0, 0, 0, time.UTC)
	days := splitAtMidnight(start, start.AddDate(1, 0, 0))
	for i, day := range days {
		days[i] = Stretch{day.From.In(z.schedule.Location), day.Until.In(z.schedule.Location)}
	}
	return days
}
