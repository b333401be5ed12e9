// Package schedule answers "what should be on now?".
//
// A [Schedule] is a list of [Window]s, each of which opens once a day by the clock or by the sun. The answer is a pure
// function of the moment asked about. The package fires no events, keeps no state and never reads a clock, so a
// machine that boots late, or whose clock jumps, is right at once.
package schedule

import (
	"cmp"
	"slices"
	"time"
)

// A window's offsets, its run past midnight and a time zone far from solar time all take it away from its own day.
// No window is open earlier or later than this many days from it.
const (
	daysEarly = 2
	daysLate  = 4
)

// A Site is the place whose sun and clock a schedule follows.
type Site struct {
	Latitude  float64        // degrees north
	Longitude float64        // degrees east
	Location  *time.Location // nil is UTC
}

// A Schedule is a list of windows, of which the last that is open wins. Any goroutine may call its methods.
type Schedule struct {
	Site    Site
	Windows []Window
}

// Active is one opening of a window. It is the same at every moment of that opening, and on every machine.
type Active struct {
	Index  int       // into Schedule.Windows
	Opened time.Time // its first moment, whether or not a later window was hiding it then
	Closes time.Time // the first moment after it
}

// At returns the last window that is open at t, if there is one.
func (s Schedule) At(t time.Time) (Active, bool) {
	now, today := t.Unix(), s.Site.dayOf(t)
	site := &sunTimes{Site: s.Site}
	for i, window := range slices.Backward(s.Windows) {
		if opened, closes, ok := window.around(site, today, now); ok {
			return Active{Index: i, Opened: s.Site.time(opened), Closes: s.Site.time(closes)}, true
		}
	}
	return Active{}, false
}

func (s Site) time(unix int64) time.Time { return time.Unix(unix, 0).In(cmp.Or(s.Location, time.UTC)) }
