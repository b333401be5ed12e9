package schedule

import (
	"slices"
	"time"
)

// Openings returns every opening that overlaps the time from from to until, earliest first, whether or not a later
// window hides it.
func (s Schedule) Openings(from, until time.Time) []Active {
	var openings []Active
	opened := map[int]int64{} // by window, while it is open
	for _, e := range s.edges(s.Site.dayOf(from)-daysLate, s.Site.dayOf(until)+daysEarly) {
		start, isOpen := opened[e.window]
		if !isOpen {
			opened[e.window] = e.moment
			continue
		}
		delete(opened, e.window)
		opening := Active{Index: e.window, Opened: s.Site.time(start), Closes: s.Site.time(e.moment)}
		if opening.Closes.After(from) && opening.Opened.Before(until) {
			openings = append(openings, opening)
		}
	}
	slices.SortStableFunc(openings, func(a, b Active) int { return a.Opened.Compare(b.Opened) })
	return openings
}

// Once returns the first and the last of dates that were written with a year, as midnights in UTC.
func (r Dates) Once() (first, last time.Time, ok bool) {
	if r.first.year == 0 {
		return first, last, false
	}
	start, end := r.in(r.first.year)
	return start.date(), end.date(), true
}
