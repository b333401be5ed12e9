package schedule

import "time"

// Moments are Unix times, and lengths of time are seconds.
const (
	minute  = 60
	hour    = 60 * minute
	noon    = 12 * hour
	fullDay = 24 * hour
)

// A day is a date on the site's calendar, counted from 1970-01-01.
type day int64

func (d day) date() time.Time { return time.Unix(int64(d)*fullDay, 0).UTC() }

func (s Site) dayOf(t time.Time) day { return day(floorDiv(t.Unix()+s.offset(t.Unix()), fullDay)) }

// offset returns how far the site's clocks are ahead of UTC at a moment.
func (s Site) offset(moment int64) int64 {
	_, seconds := s.time(moment).Zone()
	return int64(seconds)
}

// clock returns the first moment at which the site's clocks show the given time of day d, or a later one. So a time in
// a repeated hour is its first pass, and a time in a skipped hour is the jump. time.Date promises neither.
func (s Site) clock(d day, seconds int64) int64 {
	wall := int64(d)*fullDay + seconds
	before, after := s.offset(wall-fullDay), s.offset(wall+fullDay)
	for _, offset := range [...]int64{before, after} {
		if s.offset(wall-offset) == offset {
			return wall - offset
		}
	}
	return firstMoment(wall-after, wall-before, func(moment int64) bool { return s.offset(moment) != before })
}

// firstMoment finds where reached turns true, given that it is false at early and true at late.
func firstMoment(early, late int64, reached func(int64) bool) int64 {
	for late-early > 1 {
		if middle := early + (late-early)/2; reached(middle) {
			late = middle
		} else {
			early = middle
		}
	}
	return late
}

func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
