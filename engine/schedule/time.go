package schedule

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/suggest"
)

const maxOffset = 12 * time.Hour

// A Time is a time of day, by the clock or by the sun. The zero Time is 00:00.
type Time struct {
	event   event
	seconds int64 // after the event, or on the clock if there is none
}

// BySun tells whether t depends on the site's latitude and longitude.
func (t Time) BySun() bool { return t.event != noEvent }

var (
	clockPattern  = regexp.MustCompile(`^(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)? ?(am|pm)?$`)
	sunPattern    = regexp.MustCompile(`^([a-z]+(?:[-_ ][a-z]+)*) ?(.*)$`)
	offsetPattern = regexp.MustCompile(`^[-+](\d+(\.\d+)?[hms])+$`)
)

// ParseTime reads a clock time from "00:00" to "24:00", such as "18:30", "18:30:15" or "6:30pm", or a sun time with an
// optional offset of up to 12 hours, such as "sunset" or "sunrise-1h30m". The sun times are sunrise, sunset, and dawn
// and dusk, which are civil twilight unless "nautical-" or "astronomical-" comes first. Letter case does not matter.
func ParseTime(text string) (Time, error) {
	clean := normalize(text)
	switch clean {
	case "midnight":
		return Time{}, nil
	case "noon":
		return Time{seconds: noon}, nil
	}
	if parts := sunPattern.FindStringSubmatch(clean); parts != nil {
		return parseSunTime(parts[1], parts[2])
	}
	seconds, ok := parseClock(clean)
	if !ok {
		return Time{}, fmt.Errorf(`%.40q is not a time of day; `+
			`write one from "00:00" to "24:00", or a sun time such as "sunset-15m"`, text)
	}
	return Time{seconds: seconds}, nil
}

func parseClock(text string) (seconds int64, ok bool) {
	parts := clockPattern.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	hours, halfOfDay := number(parts[1]), parts[4]
	ok = parts[2] != ""
	if halfOfDay != "" {
		ok = hours >= 1 && hours <= 12
		hours %= 12
	}
	if halfOfDay == "pm" {
		hours += 12
	}
	seconds = int64(hours*hour + number(parts[2])*minute + number(parts[3]))
	return seconds, ok && seconds <= fullDay
}

func parseSunTime(name, offset string) (Time, error) {
	events := map[string]event{
		"sunrise": sunrise, "sunset": sunset, "dawn": civilDawn, "dusk": civilDusk,
		"civil-dawn": civilDawn, "nautical-dawn": nauticalDawn, "astronomical-dawn": astronomicalDawn,
		"civil-dusk": civilDusk, "nautical-dusk": nauticalDusk, "astronomical-dusk": astronomicalDusk,
	}
	e, ok := events[strings.NewReplacer("_", "-", " ", "-").Replace(name)]
	if !ok {
		known := slices.Sorted(maps.Keys(events))
		return Time{}, fmt.Errorf("unknown sun time %.40q%s", name, suggest.Choose(name, known))
	}
	if offset == "" {
		return Time{event: e}, nil
	}
	shortUnits := strings.NewReplacer(" ", "", "minutes", "m", "mins", "m", "min", "m", "hours", "h", "hour", "h")
	compact := shortUnits.Replace(offset)
	if !offsetPattern.MatchString(compact) {
		return Time{}, fmt.Errorf(`the offset %.40q needs a sign and a unit, as in "%s-15m" or "%s+1h30m"`,
			offset, name, name)
	}
	length, err := time.ParseDuration(compact)
	if err != nil || length.Abs() > maxOffset {
		return Time{}, fmt.Errorf("the offset %.40q is more than 12 hours; "+
			"count from another sun time, or use the clock", offset)
	}
	return Time{event: e, seconds: int64(length.Round(time.Second) / time.Second)}, nil
}

// normalize lowers the case, and undoes the spaces and dashes of a word processor.
func normalize(text string) string {
	text = strings.NewReplacer("−", "-", "–", "-", "—", "-", "…", "..").Replace(strings.ToLower(text))
	return strings.Join(strings.Fields(text), " ")
}

// number reads a few digits that a pattern has matched. No digits are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
