package schedule

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// maxDateOffset keeps a date within a year of the one that it is counted from.
const maxDateOffset = 180

// Dates is a date or a range of them, either every year or once, made by [ParseDates].
type Dates struct {
	first, last date
	yearsApart  int // from a yearly first to its last: 1 for a range across New Year
}

// A date is a day of one year, or a rule that names a day in each.
type date struct {
	rule       dateRule
	year       int // 0 for every year
	month      time.Month
	dayOfMonth int
	weekday    time.Weekday
	nth        int // of those weekdays in the month, from 1; or lastInMonth
	offset     int // in days
}

type dateRule int

const (
	byNumber dateRule = iota
	byWeekday
	byEaster
	byOrthodoxEaster
)

const lastInMonth = -1

// makeDay takes numbers out of range as time.Date does.
func makeDay(year int, month time.Month, dayOfMonth int) day {
	return day(time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC).Unix() / fullDay)
}

// in returns the first day that is not before the date in a year, and the last that is not after it. They differ for
// a date that the year lacks, such as 29 February or a fifth Monday, which lies between two months.
func (d date) in(year int) (earliest, latest day) {
	var found day
	switch d.rule {
	case byEaster:
		found = easter(year)
	case byOrthodoxEaster:
		found = orthodoxEaster(year)
	case byWeekday:
		found = d.weekdayIn(year)
	default:
		found = makeDay(year, d.month, d.dayOfMonth)
	}
	earliest, latest = found, found
	if nextMonth := makeDay(year, d.month+1, 1); d.month != 0 && found >= nextMonth {
		earliest, latest = nextMonth, nextMonth-1
	}
	return earliest + day(d.offset), latest + day(d.offset)
}

func (d date) weekdayIn(year int) day {
	weekStart := makeDay(year, d.month, 1+7*(d.nth-1))
	if d.nth == lastInMonth {
		weekStart = makeDay(year, d.month+1, 1) - 7
	}
	return weekStart + day(d.weekday-weekStart.date().Weekday()+7)%7
}

// easter is the Gregorian computus: the first Sunday after the tabular full moon on or after 21 March.
func easter(year int) day {
	cycle, century := year%19, year/100
	droppedLeapDays, moonDrift := century-century/4, (8*century+13)/25
	afterEquinox := (19*cycle + 15 + droppedLeapDays - moonDrift) % 30
	if afterEquinox == 29 || afterEquinox == 28 && cycle > 10 {
		afterEquinox--
	}
	return sundayAfter(makeDay(year, time.March, 21+afterEquinox))
}

// orthodoxEaster is the Julian computus.
func orthodoxEaster(year int) day {
	calendarsApart := year/100 - year/400 - 2
	return sundayAfter(makeDay(year, time.March, 21+(19*(year%19)+15)%30+calendarsApart))
}

func sundayAfter(d day) day { return d + 7 - day(d.date().Weekday()) }

func (r Dates) includes(d day) bool {
	this := d.date().Year()
	firstYear, lastYear := this-1-r.yearsApart, this+1 // an offset can cross New Year
	if r.first.year != 0 {
		firstYear, lastYear = r.first.year, r.first.year
	}
	for year := firstYear; year <= lastYear; year++ {
		if start, end := r.in(year); start <= d && d <= end {
			return true
		}
	}
	return false
}

// in returns the ends of the range that starts in a year. It is empty if the end comes first.
func (r Dates) in(year int) (start, end day) {
	start, _ = r.first.in(year)
	_, end = r.last.in(year + r.yearsApart)
	return start, end
}

// everOccurs tries three centuries, in which Easter falls on every date that it can.
func (r Dates) everOccurs() bool {
	for year := 2000; year < 2300; year++ {
		if start, end := r.in(year); start <= end {
			return true
		}
	}
	return false
}

// ParseDates reads a date, or two with ".." between them, which include both ends. With a year, as in "2026-12-24",
// they come once. Without, as in "12-24", "dec 24" or "24 December", they come every year, and a range may cross
// New Year. So do "easter", "orthodox easter" and a weekday such as "last monday of may" or "2nd sun in oct", to which
// up to 180 days may be added, as in "easter-2".
//
// Whether a range crosses New Year does not change with the year: "easter..apr 10" is empty when Easter is later.
func ParseDates(text string) (Dates, error) {
	first, last, err := parseRange(normalize(text), parseDate)
	r := Dates{first: first, last: last, yearsApart: last.year - first.year}
	switch {
	case err != nil:
		return Dates{}, err
	case (first.year == 0) != (last.year == 0):
		return Dates{}, fmt.Errorf("%.60q has a year at one end only; "+
			"give both a year, or neither for every year", text)
	case first.year != 0:
		if start, end := r.in(first.year); end < start {
			return Dates{}, fmt.Errorf("%.60q ends before it starts; put the earlier date first", text)
		}
	default:
		for r.yearsApart = -1; !r.everOccurs(); {
			r.yearsApart++
		}
	}
	return r, nil
}

var (
	numericDate = regexp.MustCompile(`^(?:([1-9]\d{3})-)?(\d\d?)-(\d\d?)$`)
	namedDate   = regexp.MustCompile(`^(?:([a-z]+) ?(\d\d?)|(\d\d?) ?([a-z]+))(?:,? ([1-9]\d{3}))?$`)
	offsetDate  = regexp.MustCompile(`^(.*?)(?: ?([-+]) ?(\d{1,9}) ?(?:d|days?)?)?$`)
	easterDate  = regexp.MustCompile(`^(orthodox[-_ ])?easter(?: sunday)?$`)
	weekdayDate = regexp.MustCompile(`^(?:the )?(\w+) ([a-z]+) (?:of |in )?([a-z]+)$`)
)

func parseDate(text string) (date, error) {
	parts := offsetDate.FindStringSubmatch(text)
	d, ok := parseMovingDate(parts[1])
	if !ok {
		return parseFixedDate(text)
	}
	d.offset = number(parts[2] + parts[3])
	if d.offset < -maxDateOffset || d.offset > maxDateOffset {
		return date{}, fmt.Errorf("%.60q has an offset of more than %d days; count from a nearer date",
			text, maxDateOffset)
	}
	return d, nil
}

func parseMovingDate(text string) (date, bool) {
	if parts := easterDate.FindStringSubmatch(text); parts != nil {
		if parts[1] != "" {
			return date{rule: byOrthodoxEaster}, true
		}
		return date{rule: byEaster}, true
	}
	parts := weekdayDate.FindStringSubmatch(text)
	if parts == nil {
		return date{}, false
	}
	weekday, err := parseWeekday(parts[2])
	d := date{rule: byWeekday, nth: ordinal(parts[1]), weekday: time.Weekday(weekday), month: monthNamed(parts[3])}
	return d, err == nil && d.nth != 0 && d.month != 0
}

// ordinal returns 0 for a word that cannot count the weeks of a month.
func ordinal(word string) int {
	if word == "last" {
		return lastInMonth
	}
	spelled := slices.Index([]string{"first", "second", "third", "fourth", "fifth"}, word)
	return 1 + max(spelled, slices.Index([]string{"1st", "2nd", "3rd", "4th", "5th"}, word))
}

func parseFixedDate(text string) (date, error) {
	var d date
	if parts := numericDate.FindStringSubmatch(text); parts != nil {
		d = date{year: number(parts[1]), month: time.Month(number(parts[2])), dayOfMonth: number(parts[3])}
	} else if parts := namedDate.FindStringSubmatch(text); parts != nil {
		month := monthNamed(parts[1] + parts[4])
		d = date{year: number(parts[5]), month: month, dayOfMonth: number(parts[2] + parts[3])}
	}
	switch {
	case d.month >= time.January && d.month <= time.December:
	case strings.Contains(text, "easter"):
		return date{}, fmt.Errorf(`%.40q is not a date; count days from Easter Sunday, `+
			`as in "easter", "easter-2", "easter-2..easter+1" or "orthodox easter"`, text)
	default:
		return date{}, fmt.Errorf(`%.40q is not a date; write "dec 24" or "12-24" (month first), "2026-12-24" for `+
			`one year only, "easter-2", "last monday of may", and a range as "dec 1..jan 6"`, text)
	}
	// Year 0 is a leap year, so a yearly date may be 29 February.
	if length := makeDay(d.year, d.month+1, 0).date().Day(); d.dayOfMonth < 1 || d.dayOfMonth > length {
		return date{}, fmt.Errorf("%q is not a date: %v has days 1 to %d", text, d.month, length)
	}
	return d, nil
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
