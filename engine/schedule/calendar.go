package schedule

import (
	"fmt"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/suggest"
)

// Days is a weekday or a range of them, made by [ParseDays].
type Days struct{ first, last int }

func (r Days) includes(d day) bool { return inCycle(int(d.date().Weekday()), r.first, r.last) }

// ParseDays reads a weekday such as "fri" or "Friday", a range such as "mon..thu" or "fri-sun",
// "weekdays" or "weekend".
func ParseDays(text string) (Days, error) {
	clean := strings.ReplaceAll(normalize(text), "-", "..")
	switch clean {
	case "weekdays":
		return Days{int(time.Monday), int(time.Friday)}, nil
	case "weekend", "weekends":
		return Days{int(time.Saturday), int(time.Sunday)}, nil
	}
	first, last, err := parseRange(clean, parseWeekday)
	return Days{first, last}, err
}

func parseWeekday(text string) (int, error) {
	var names []string
	for d := time.Sunday; d <= time.Saturday; d++ {
		if abbreviates(text, d.String()) {
			return int(d), nil
		}
		names = append(names, strings.ToLower(d.String()))
	}
	if strings.ContainsAny(text, ",; ") {
		return 0, fmt.Errorf(`%.40q is not one day; write a list as ["fri", "sat"] and a range as "mon..fri"`, text)
	}
	return 0, fmt.Errorf("unknown day %.40q%s", text, suggest.Choose(text, names))
}

func abbreviates(text, name string) bool {
	return len(text) >= 3 && strings.HasPrefix(strings.ToLower(name), text)
}

// parseRange reads "first..last", or one value as both.
func parseRange[T any](text string, parse func(string) (T, error)) (first, last T, err error) {
	start, end, isRange := strings.Cut(strings.Replace(text, " to ", "..", 1), "..")
	first, err = parse(strings.TrimSpace(start))
	if err != nil || !isRange {
		return first, first, err
	}
	last, err = parse(strings.TrimSpace(end))
	return first, last, err
}

// inCycle tells whether value lies from first to last, going round the end if last is the lower.
func inCycle(value, first, last int) bool {
	if first <= last {
		return first <= value && value <= last
	}
	return value >= first || value <= last
}
