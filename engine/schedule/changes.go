package schedule

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// A Change is a moment at which another window, or none, takes over.
type Change struct {
	At    time.Time
	Index int // into Schedule.Windows, or -1 for none
}

// Changes returns, in order, the moments after from and before until at which another window, or none, takes over.
func (s Schedule) Changes(from, until time.Time) []time.Time {
	var moments []time.Time
	for _, change := range s.List(from, until) {
		moments = append(moments, change.At)
	}
	return moments
}

// List is [Schedule.Changes] with the window that takes over at each, which is quicker than asking At for them all.
func (s Schedule) List(from, until time.Time) []Change {
	var changes []Change
	var open []int // ascending
	current, edges := -1, s.edges(s.Site.dayOf(from)-daysLate, s.Site.dayOf(until)+daysEarly)
	for i, e := range edges {
		// A window can close and open again at one moment, so its edges may come in either order.
		if at, isOpen := slices.BinarySearch(open, e.window); isOpen {
			open = slices.Delete(open, at, at+1)
		} else {
			open = slices.Insert(open, at, e.window)
		}
		if i+1 < len(edges) && edges[i+1].moment == e.moment {
			continue
		}
		next := -1
		if len(open) > 0 {
			next = open[len(open)-1]
		}
		if t := s.Site.time(e.moment); next != current && t.After(from) && t.Before(until) {
			changes = append(changes, Change{At: t, Index: next})
		}
		current = next
	}
	return changes
}

// An edge is a moment at which a window opens or closes.
type edge struct {
	moment int64
	window int
}

// edges returns, in order, the edges of the openings that belong to a range of days.
func (s Schedule) edges(first, last day) []edge {
	var edges []edge
	site := &sunTimes{Site: s.Site}
	reopens := slices.Repeat([]int64{math.MaxInt64}, len(s.Windows)) // as in At, an opening ends those of earlier days
	for d := last; d >= first; d-- {
		for i, window := range s.Windows {
			opened, ok := window.opens(site, d)
			if !ok {
				continue
			}
			if closes := min(window.closes(site, d, opened), reopens[i]); closes > opened {
				edges = append(edges, edge{opened, i}, edge{closes, i})
			}
			reopens[i] = min(reopens[i], opened)
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.moment, b.moment) })
	return edges
}

// rememberedDays are all that one moment depends on.
const rememberedDays = daysEarly + daysLate + 2

// sunTimes is a site that works out each sun time once, for all the windows that count from it.
type sunTimes struct {
	Site
	recent [rememberedDays][astronomicalDusk + 1]sunTime
}

type sunTime struct {
	known  bool
	how    outcome
	day    day
	moment int64
}

func (s *sunTimes) sun(d day, e event) (int64, outcome) {
	found := &s.recent[uint64(d)%rememberedDays][e]
	if !found.known || found.day != d {
		moment, how := s.Site.sun(d, e)
		*found = sunTime{known: true, how: how, day: d, moment: moment}
	}
	return found.moment, found.how
}
