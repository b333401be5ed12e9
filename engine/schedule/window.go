package schedule

import "slices"

// A Window is open from From until just before Until, once for each day that Days and Dates allow. The zero Window
// is always open.
//
// A window whose Until comes earlier in the day than its From runs on into the next day, and still belongs to the day
// of its From. Which of the two it is does not change with the season: "sunset" to "21:00" stays shut on an evening
// when the sun sets at 21:30.
type Window struct {
	From, Until Time
	Days        []Days  // none is every day
	Dates       []Dates // none is every date
}

// What a sun time is taken to lie between, when it must be put before or after a clock time for the whole year.
const (
	earliestMorning = 4 * hour
	latestEvening   = 22 * hour
)

// overnight tells whether Until is on the day after From.
func (w Window) overnight() bool {
	from, until := w.From, w.Until
	switch {
	case !from.BySun() || !until.BySun():
		earliest, _ := from.bounds()
		_, latest := until.bounds()
		return latest <= earliest
	case from.event.rising() != until.event.rising():
		return until.event.rising()
	}
	return until.event <= from.event && until.seconds <= from.seconds
}

// bounds returns the usual range of t, in seconds after midnight.
func (t Time) bounds() (earliest, latest int64) {
	switch {
	case !t.BySun():
		return t.seconds, t.seconds
	case t.event.rising():
		return earliestMorning + t.seconds, noon + t.seconds
	}
	return noon + t.seconds, latestEvening + t.seconds
}

// around returns the latest opening that now lies in.
func (w Window) around(site *sunTimes, today day, now int64) (opened, closes int64, ok bool) {
	for d := today + daysEarly; d >= today-daysLate; d-- {
		opened, ok = w.opens(site, d)
		if ok && opened <= now {
			closes = w.closes(site, d, opened)
			return opened, closes, now < closes
		}
	}
	return 0, 0, false
}

// opens returns when the window of day d opens, if it does.
func (w Window) opens(site *sunTimes, d day) (int64, bool) {
	if !anyIncludes(w.Days, d) || !anyIncludes(w.Dates, d) {
		return 0, false
	}
	moment, how := w.From.on(site, d)
	return moment, how != notReached
}

// closes returns when the window of day d closes. If that is not after opened, it stays shut on that day.
func (w Window) closes(site *sunTimes, d day, opened int64) int64 {
	if w.overnight() {
		d++
	}
	moment, how := w.Until.on(site, d)
	if how == alreadyPast && !w.From.BySun() {
		return opened // "22:00" until a "sunrise" under the midnight sun
	}
	return moment
}

// on returns the moment of t on day d. An offset applies only to an event that happens: it must not cut a gap into
// a polar night, nor open a window in a polar day.
func (t Time) on(site *sunTimes, d day) (int64, outcome) {
	if !t.BySun() {
		return site.clock(d, t.seconds), happens
	}
	moment, how := site.sun(d, t.event)
	if how == happens {
		moment += t.seconds
	}
	return moment, how
}

func anyIncludes[R interface{ includes(day) bool }](ranges []R, d day) bool {
	return len(ranges) == 0 || slices.ContainsFunc(ranges, func(r R) bool { return r.includes(d) })
}
