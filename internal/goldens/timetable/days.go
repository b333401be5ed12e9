package timetable

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	dayFormat = "Mon 2006-01-02"
	darkDay   = "off"
)

// A Window is a stretch of one day in which one thing plays.
type Window struct {
	From, Until time.Time // on the site's clocks
	Name        string
	Since       time.Time // when a playlist started, if that was before From; else zero
}

// AddDay appends the line of a day.
func (t *Timetable) AddDay(section string, day time.Time, windows []Window) {
	var parts []string
	for _, w := range windows {
		until := clockTime(w.Until)
		if w.Until.Day() != day.Day() {
			until = "24:00"
		}
		part := clockTime(w.From) + "-" + until + " " + Name(w.Name)
		if !w.Since.IsZero() {
			part += " since " + clockTime(w.Since)
		}
		parts = append(parts, part)
	}
	if parts == nil {
		parts = []string{darkDay}
	}
	t.Add(section, day.Format(dayFormat), strings.Join(parts, ", "), "")
}

func clockTime(t time.Time) string {
	if t.Second() == 0 {
		return t.Format("15:04")
	}
	return t.Format(time.TimeOnly)
}

// A writtenWindow is a Window as a day's line has it.
type writtenWindow struct{ from, until, name, since string }

func (w writtenWindow) String() string {
	return fmt.Sprintf("%s from %s to %s", w.name, w.from, w.until)
}

func parseDay(value string) []writtenWindow {
	var windows []writtenWindow
	for part := range strings.SplitSeq(value, ", ") {
		var w writtenWindow
		part, w.since, _ = strings.Cut(part, " since ")
		part, w.name, _ = strings.Cut(part, " ")
		w.from, w.until, _ = strings.Cut(part, "-")
		if w.name != "" {
			windows = append(windows, w)
		}
	}
	return windows
}

// describeDay tells how the line of a day has changed.
func describeDay(before, after string) string {
	old := parseDay(before)
	var parts []string
	for _, now := range parseDay(after) {
		i := slices.IndexFunc(old, func(was writtenWindow) bool {
			// Times of day sort as their text does.
			return was.name == now.name && (was == now || was.from < now.until && now.from < was.until)
		})
		if i < 0 {
			parts = append(parts, "now plays "+now.String())
			continue
		}
		parts = append(parts, describeWindow(old[i], now)...)
		old = slices.Delete(old, i, i+1)
	}
	for _, was := range old {
		parts = append(parts, "no longer plays "+was.String())
	}
	return strings.Join(parts, "; ")
}

func describeWindow(was, now writtenWindow) []string {
	var parts []string
	if was.from != now.from {
		parts = append(parts, fmt.Sprintf("%s now starts at %s, not %s", now.name, now.from, was.from))
	} else if was.since != now.since {
		parts = append(parts, fmt.Sprintf("%s is at another place in its playlist at %s", now.name, now.from))
	}
	if was.until != now.until {
		parts = append(parts, fmt.Sprintf("%s now ends at %s, not %s", now.name, now.until, was.until))
	}
	return parts
}
