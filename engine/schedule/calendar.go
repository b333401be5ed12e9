package schedule

import (
	"fmt"
	"regexp"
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

// Dates is a date or a range of them, either every year or once, made by [ParseDates].
type Dates struct{ first, last date }

// A date is the digits YYYYMMDD. The year is 0 in one that comes every year.
type date int

const oneYear date = 10000

func makeDate(year int, month time.Month, dayOfMonth int) date {
	return date(year)*oneYear + date(month)*100 + date(dayOfMonth)
}

func (d date) yearly() bool { return d < oneYear }

func (r Dates) includes(d day) bool {
	today := makeDate(d.date().Date())
	if r.first.yearly() {
		today %= oneYear
	}
	return inCycle(today, r.first, r.last)
}

// ParseDates reads a date, or two with ".." between them, which include both ends. With a year, as in "2026-12-24",
// they come once. Without, as in "12-24", "dec 24" or "24 December", they come every year,
// and a range may cross New Year.
func ParseDates(text string) (Dates, error) {
	first, last, err := parseRange(normalize(text), parseDate)
	switch {
	case err != nil:
		return Dates{}, err
	case first.yearly() != last.yearly():
		return Dates{}, fmt.Errorf("%.60q has a year at one end only; "+
			"give both a year, or neither for every year", text)
	case !first.yearly() && last < first:
		return Dates{}, fmt.Errorf("%.60q ends before it starts; put the earlier date first", text)
	}
	return Dates{first, last}, nil
}

var (
	numericDate = regexp.MustCompile(`^(?:([1-9]\d{3})-)?(\d\d?)-(\d\d?)$`)
	namedDate   = regexp.MustCompile(`^(?:([a-z]+) ?(\d\d?)|(\d\d?) ?([a-z]+))(?:,? ([1-9]\d{3}))?$`)
)

func parseDate(text string) (date, error) {
	var year, dayOfMonth int
	var month time.Month
	if parts := numericDate.FindStringSubmatch(text); parts != nil {
		year, month, dayOfMonth = number(parts[1]), time.Month(number(parts[2])), number(parts[3])
	} else if parts := namedDate.FindStringSubmatch(text); parts != nil {
		year, month, dayOfMonth = number(parts[5]), monthNamed(parts[1]+parts[4]), number(parts[2]+parts[3])
	}
	if month < time.January || month > time.December {
		return 0, fmt.Errorf(`%.40q is not a date; write "dec 24" or "12-24" (month first), `+
			`"2026-12-24" for one year only, and a range as "dec 1..jan 6"`, text)
	}
	// Year 0 is a leap year, so a yearly date may be 29 February.
	if length := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day(); dayOfMonth < 1 || dayOfMonth > length {
		return 0, fmt.Errorf("%q is not a date: %v has days 1 to %d", text, month, length)
	}
	return makeDate(year, month, dayOfMonth), nil
}

// monthNamed returns 0 for what is not a month.
func monthNamed(text string) time.Month {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(text, month.String()) {
			return month
		}
	}
	return 0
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
func inCycle[T ~int](value, first, last T) bool {
	if first <= last {
		return first <= value && value <= last
	}
	return value >= first || value <= last
}
