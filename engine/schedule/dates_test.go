package schedule

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"
)

// daysOf lists the runs of days in a year that an expression includes, as "04-03..04-06 05-25".
func daysOf(t *testing.T, text string, year int) string {
	t.Helper()
	dates, err := ParseDates(text)
	if err != nil {
		t.Fatal(err)
	}
	var runs []string
	end := makeDay(year, time.December, 31)
	for d := makeDay(year, time.January, 1); d <= end; d++ {
		if !dates.includes(d) {
			continue
		}
		run := d.date().Format("01-02")
		if d < end && dates.includes(d+1) {
			for d < end && dates.includes(d+1) {
				d++
			}
			run += d.date().Format("..01-02")
		}
		runs = append(runs, run)
	}
	return strings.Join(runs, " ")
}

func TestMovingDatesMatchDateutil(t *testing.T) {
	table, err := os.ReadFile("testdata/moving-dates.txt")
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	for column, text := range []string{"easter", "orthodox easter", "last monday of may", "4th thu in nov"} {
		for _, row := range rows {
			year, want, _ := strings.Cut(strings.Fields(row)[column], "-")
			if got := daysOf(t, text, number(year)); got != want {
				t.Errorf("%s of %s is %q, want %s", text, year, got, want)
			}
		}
	}
}

// Easter is on 5 April 2026, 28 March 2027 and 16 April 2028.
func TestDates(t *testing.T) {
	for _, c := range []struct {
		text string
		year int
		want string
	}{
		{"12-24", 2026, "12-24"},
		{"Dec 1 .. Jan 6", 2026, "01-01..01-06 12-01..12-31"},
		{"1 December to 6 January", 2026, "01-01..01-06 12-01..12-31"},
		{"jan 2..jan 1", 2026, "01-01..12-31"},
		{"2-29", 2027, ""},
		{"2-29", 2028, "02-29"},
		{"feb 29..mar 2", 2027, "03-01..03-02"},
		{"feb 27..feb 29", 2027, "02-27..02-28"},
		{"mar 1..feb 29", 2027, "01-01..12-31"},
		{"2028-02-29", 2028, "02-29"},
		{"Sept 3, 2027", 2027, "09-03"},
		{"Sept 3, 2027", 2028, ""},
		{"2026-12-01…2027-01-06", 2027, "01-01..01-06"},
		{"2026-12-01..2030-01-06", 2028, "01-01..12-31"},

		{"Easter Sunday", 2026, "04-05"},
		{"easter-2", 2026, "04-03"},
		{"easter − 46 days", 2026, "02-18"},
		{"easter+49d", 2027, "05-16"},
		{"easter-2..easter+1", 2027, "03-26..03-29"},
		{"easter-100", 2026, "12-18"},
		{"easter..apr 10", 2026, "04-05..04-10"},
		{"easter..apr 10", 2028, ""},
		{"dec 24..easter", 2027, "01-01..03-28 12-24..12-31"},
		{"The last Monday of May", 2026, "05-25"},
		{"last mon of may-2..last mon of may", 2027, "05-29..05-31"},
		{"fourth thursday of november+1..jan 6", 2026, "01-01..01-06 11-27..12-31"},
		{"first mon of jan-10..dec 30", 2026, "12-25..12-30"},
		{"5th sunday of march", 2026, "03-29"},
		{"5th sunday of march", 2027, ""},
	} {
		if got := daysOf(t, c.text, c.year); got != c.want {
			t.Errorf("%q in %d is %q, want %q", c.text, c.year, got, c.want)
		}
	}
	refuses(t, ParseDates, map[string]string{
		"easter monday": `"easter-2"`, "easter+181": "more than 180 days", "easter..2027-04-10": "one end only",
		"sixth monday of may": `"last monday of may"`, "last fryday of may": "not a date", "last monday": "not a date",
	})
}

func TestYearlyRangesGoRoundTheCalendar(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	anyDay := func(years int) day { return makeDay(2024, time.January, 1+random.IntN(366*years)) }
	for range 300 {
		first, last := anyDay(1).date().Format("01-02"), anyDay(1).date().Format("01-02")
		dates, err := ParseDates(first + ".." + last)
		for range 50 {
			d := anyDay(4)
			today := d.date().Format("01-02")
			want := first <= today && today <= last || first > last && (today >= first || today <= last)
			if err != nil || dates.includes(d) != want {
				t.Fatalf("%s..%s includes %v: want %v (%v)", first, last, d.date(), want, err)
			}
		}
	}
}

func BenchmarkListOverlappingSunWindows(b *testing.B) {
	for _, windows := range []int{10, 100, 1000} {
		s := Schedule{Site: berlin()}
		for i := range windows {
			s.Windows = append(s.Windows, between(fmt.Sprintf("sunset+%ds", 5*i), fmt.Sprintf("sunrise-%ds", 5*i)))
		}
		start := time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)
		b.Run(fmt.Sprint(windows), func(b *testing.B) {
			for b.Loop() {
				s.List(start, start.AddDate(0, 0, 400))
			}
		})
	}
}
