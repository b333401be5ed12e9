package schedule

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func place(latitude, longitude float64, zone string) Site {
	return Site{latitude, longitude, must(time.LoadLocation(zone))}
}

func berlin() Site { return place(52.52, 13.405, "Europe/Berlin") }
func tromso() Site { return place(69.65, 18.96, "Europe/Oslo") }

func at(t testing.TB, text string) time.Time {
	t.Helper()
	moment, err := time.Parse(time.RFC3339, text)
	if err != nil {
		t.Fatal(err)
	}
	return moment
}

func between(from, until string) Window {
	return Window{From: must(ParseTime(from)), Until: must(ParseTime(until))}
}

func (w Window) onDays(days string) Window {
	w.Days = append(w.Days, must(ParseDays(days)))
	return w
}

func (w Window) onDates(dates string) Window {
	w.Dates = append(w.Dates, must(ParseDates(dates)))
	return w
}

func only(site Site, w Window) Schedule { return Schedule{site, []Window{w}} }

func TestClockWindows(t *testing.T) {
	for _, c := range []struct {
		name           string
		site           Site
		window         Window
		opened, closes string
	}{
		{"within a day", berlin(), between("08:00", "17:30:15"),
			"2026-06-01T08:00:00+02:00", "2026-06-01T17:30:15+02:00"},
		{"across midnight", berlin(), between("22:00", "02:00"),
			"2026-06-01T22:00:00+02:00", "2026-06-02T02:00:00+02:00"},
		{"until 00:00", berlin(), between("22:00", "00:00"), "2026-06-01T22:00:00+02:00", "2026-06-02T00:00:00+02:00"},
		{"00:00 to 24:00", berlin(), between("00:00", "24:00").onDays("mon"),
			"2026-06-01T00:00:00+02:00", "2026-06-02T00:00:00+02:00"},
		{"equal ends", berlin(), between("06:00", "06:00").onDays("mon"),
			"2026-06-01T06:00:00+02:00", "2026-06-02T06:00:00+02:00"},
		{"Saturday into Sunday", berlin(), between("22:00", "02:00").onDays("sat"),
			"2026-06-06T22:00:00+02:00", "2026-06-07T02:00:00+02:00"},
		{"Sunday into Monday", berlin(), between("22:00", "02:00").onDays("fri-sun"),
			"2026-06-07T22:00:00+02:00", "2026-06-08T02:00:00+02:00"},
		{"across New Year", berlin(), between("23:00", "03:00").onDates("12-31"),
			"2026-12-31T23:00:00+01:00", "2027-01-01T03:00:00+01:00"},
		{"out of a leap year", berlin(), between("23:00", "03:00").onDates("2040-12-31"),
			"2040-12-31T23:00:00+01:00", "2041-01-01T03:00:00+01:00"},
		{"before 1970", place(0, 0, "America/Los_Angeles"), between("15:00", "17:00").onDays("wed"),
			"1969-12-31T15:00:00-08:00", "1969-12-31T17:00:00-08:00"},

		{"over the short night", berlin(), between("22:00", "06:00"),
			"2026-03-28T22:00:00+01:00", "2026-03-29T06:00:00+02:00"},
		{"over the long night", berlin(), between("22:00", "06:00"),
			"2026-10-24T22:00:00+02:00", "2026-10-25T06:00:00+01:00"},
		{"a day of 25 hours", berlin(), between("00:00", "24:00").onDays("sun"),
			"2026-10-25T00:00:00+02:00", "2026-10-26T00:00:00+01:00"},
		{"start in the skipped hour", berlin(), between("02:30", "04:00"),
			"2026-03-29T03:00:00+02:00", "2026-03-29T04:00:00+02:00"},
		{"end in the skipped hour", berlin(), between("22:00", "02:30"),
			"2026-03-28T22:00:00+01:00", "2026-03-29T03:00:00+02:00"},
		{"start in the repeated hour", berlin(), between("02:30", "04:00"),
			"2026-10-25T02:30:00+02:00", "2026-10-25T04:00:00+01:00"},
		{"end in the repeated hour", berlin(), between("22:00", "02:30"),
			"2026-10-24T22:00:00+02:00", "2026-10-25T02:30:00+02:00"},
		{"inside the repeated hour, once", berlin(), between("02:10", "02:40"),
			"2026-10-25T02:10:00+02:00", "2026-10-25T02:40:00+02:00"},
		{"skipped, west of Greenwich", place(0, 0, "America/New_York"), between("02:30", "04:00"),
			"2026-03-08T03:00:00-04:00", "2026-03-08T04:00:00-04:00"},
		{"repeated, west of Greenwich", place(0, 0, "America/New_York"), between("01:30", "03:00"),
			"2026-11-01T01:30:00-04:00", "2026-11-01T03:00:00-05:00"},
		{"midnight itself skipped", place(0, 0, "America/Sao_Paulo"), Window{}.onDays("sun"),
			"2018-11-04T01:00:00-02:00", "2018-11-05T00:00:00-02:00"},
		{"half an hour skipped", place(0, 0, "Australia/Lord_Howe"), between("02:15", "03:00"),
			"2026-10-04T02:30:00+11:00", "2026-10-04T03:00:00+11:00"},
		{"a whole day skipped", place(0, 0, "Pacific/Apia"), between("22:00", "02:00").onDates("12-29"),
			"2011-12-29T22:00:00-10:00", "2011-12-31T00:00:00+14:00"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, opened, closes := only(c.site, c.window), at(t, c.opened), at(t, c.closes)
			// Each question is a machine that boots at that moment.
			last := closes.Add(2 * time.Hour)
			for now := opened.Add(-2 * time.Hour); now.Before(last); now = now.Add(5 * time.Minute) {
				for _, now := range []time.Time{now, now.Add(-time.Nanosecond)} {
					active, open := s.At(now)
					if want := !now.Before(opened) && now.Before(closes); open != want {
						t.Fatalf("open at %v is %v", now, open)
					}
					if open && (!active.Opened.Equal(opened) || !active.Closes.Equal(closes)) {
						t.Fatalf("at %v: %v to %v", now, active.Opened, active.Closes)
					}
				}
			}
		})
	}
}

func TestOpenAndShut(t *testing.T) {
	type moments []string
	reykjavik := place(64.15, -21.94, "Atlantic/Reykjavik") // 21 June: sunset at 00:04 on the 22nd, sunrise 02:55
	newYork := place(40.71, -74.01, "America/New_York")     // sunset at 23:52 UTC on 1 May, 00:02 UTC after 11 May
	for _, c := range []struct {
		name       string
		site       Site
		window     Window
		open, shut moments
	}{
		{"the day is the one on which it opens", berlin(), between("22:00", "02:00").onDays("fri"),
			moments{"2026-06-06T01:00:00+02:00"}, moments{"2026-06-05T01:00:00+02:00", "2026-06-06T23:00:00+02:00"}},
		{"yearly dates across New Year", berlin(), Window{}.onDates("dec 20..jan 6"),
			moments{"2026-12-20T00:00:00+01:00", "2027-01-01T00:00:00+01:00", "2031-01-06T23:59:59+01:00"},
			moments{"2026-12-19T23:59:59+01:00", "2027-01-07T00:00:00+01:00", "2027-07-01T00:00:00+02:00"}},
		{"fixed dates come once", berlin(), Window{}.onDates("2026-12-20..2027-01-06"),
			moments{"2026-12-20T00:00:00+01:00", "2027-01-06T12:00:00+01:00"},
			moments{"2026-01-03T12:00:00+01:00", "2027-12-24T12:00:00+01:00"}},
		{"days and dates must both hold", berlin(), Window{}.onDates("nov 22..nov 28").onDays("thu"),
			moments{"2026-11-26T12:00:00+01:00"}, moments{"2026-11-19T12:00:00+01:00", "2026-11-25T12:00:00+01:00"}},
		{"29 February", berlin(), Window{}.onDates("02-29"),
			moments{"2028-02-29T12:00:00+01:00"}, moments{"2027-02-28T12:00:00+01:00", "2027-03-01T12:00:00+01:00"}},
		{"wholly in the skipped hour", berlin(), between("02:10", "02:40"),
			moments{"2026-03-30T02:10:00+02:00"},
			moments{"2026-03-29T01:59:59+01:00", "2026-03-29T03:00:00+02:00", "2026-03-29T03:20:00+02:00"}},

		{"sunset before 00:00 UTC", newYork, between("sunset", "23:00").onDates("05-01"),
			moments{"2026-05-01T23:56:00Z", "2026-05-02T02:59:00Z"},
			moments{"2026-05-01T00:30:00Z", "2026-05-01T23:48:00Z", "2026-05-02T03:00:00Z"}},
		{"sunset after 00:00 UTC", newYork, between("sunset", "23:00").onDates("05-11"),
			moments{"2026-05-12T00:06:00Z", "2026-05-12T02:59:00Z"},
			moments{"2026-05-11T00:30:00Z", "2026-05-11T23:58:00Z", "2026-05-12T03:00:00Z"}},
		{"sunrise before 00:00 UTC", place(-33.87, 151.21, "Australia/Sydney"),
			between("sunrise", "09:00").onDays("sun"),
			moments{"2026-06-21T07:05:00+10:00"}, moments{"2026-06-21T06:55:00+10:00", "2026-06-22T07:05:00+10:00"}},
		{"a zone a day ahead of its sun", place(1.87, -157.43, "Pacific/Kiritimati"),
			between("sunset", "23:00").onDays("sun"),
			moments{"2026-06-21T19:00:00+14:00"},
			moments{"2026-06-20T19:00:00+14:00", "2026-06-21T18:00:00+14:00", "2026-06-22T19:00:00+14:00"}},
		{"sunset after local midnight", reykjavik, between("sunset", "sunrise").onDays("sun"),
			moments{"2026-06-22T00:10:00Z", "2026-06-22T02:50:00Z"},
			moments{"2026-06-21T01:00:00Z", "2026-06-21T23:59:00Z", "2026-06-22T03:00:00Z"}},
		{"sunset after local midnight, until 02:00", reykjavik, between("sunset", "02:00"),
			moments{"2026-06-22T00:10:00Z"},
			moments{"2026-06-22T00:00:00Z", "2026-06-22T02:00:00Z", "2026-06-22T12:00:00Z"}},
		{"sunset later than the end is no 23-hour window", berlin(), between("sunset", "21:00"),
			moments{"2026-12-21T18:00:00+01:00"},
			moments{"2026-06-21T20:59:00+02:00", "2026-06-21T22:00:00+02:00", "2026-06-22T12:00:00+02:00"}},
		{"nor is sunrise earlier than the start", berlin(), between("06:30", "sunrise"),
			moments{"2026-12-21T07:00:00+01:00"},
			moments{"2026-06-21T06:31:00+02:00", "2026-06-21T12:00:00+02:00", "2026-06-22T03:00:00+02:00"}},
		{"sunrise until the small hours", berlin(), between("sunrise", "01:00"),
			moments{"2026-06-21T12:00:00+02:00", "2026-06-22T00:59:00+02:00"}, moments{"2026-06-22T01:00:00+02:00"}},
		{"late evening until the next sunset", berlin(), between("23:00", "sunset"),
			moments{"2026-12-21T23:00:00+01:00", "2026-12-22T15:00:00+01:00"}, moments{"2026-12-22T17:00:00+01:00"}},
		{"around sunset", berlin(), between("sunset-1h", "dusk"), // 15:54 and 16:36
			moments{"2026-12-21T15:00:00+01:00", "2026-12-21T16:30:00+01:00"},
			moments{"2026-12-21T14:50:00+01:00", "2026-12-21T16:40:00+01:00"}},
		{"a night without astronomical dawn ends at its darkest", berlin(), between("sunset", "astronomical-dawn"),
			moments{"2026-06-22T01:00:00+02:00"}, moments{"2026-06-22T01:15:00+02:00"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			for want, list := range map[bool]moments{true: c.open, false: c.shut} {
				for _, moment := range list {
					if _, open := only(c.site, c.window).At(at(t, moment)); open != want {
						t.Errorf("open at %s is %v", moment, open)
					}
				}
			}
		})
	}
}

func TestPolarDayAndNight(t *testing.T) {
	const june, december = "2026-06-10T00:00:00Z", "2026-12-10T00:00:00Z"
	for _, c := range []struct {
		site        Site
		start       string
		from, until string
		open        bool
	}{
		{tromso(), june, "sunset", "sunrise", false},
		{tromso(), june, "sunset-30m", "sunrise+30m", false},
		{tromso(), june, "sunset", "02:00", false},
		{tromso(), june, "22:00", "sunrise", false},
		{tromso(), june, "sunrise+1h", "sunset-1h", true},
		{tromso(), december, "sunset", "sunrise", true},
		{tromso(), december, "sunset+30m", "sunrise-30m", true},
		{tromso(), december, "sunrise", "sunset", false},
		{tromso(), december, "08:00", "sunset", false},
		{place(-90, 0, "Antarctica/McMurdo"), june, "sunset", "sunrise", true},
		{place(-90, 0, "Antarctica/McMurdo"), december, "sunset", "sunrise", false},
		{place(90, 0, "UTC"), december, "dusk", "dawn", true},
	} {
		s, start := only(c.site, between(c.from, c.until)), at(t, c.start)
		_, open := s.At(start)
		if changes := s.Changes(start, start.AddDate(0, 0, 25)); open != c.open || len(changes) > 0 {
			t.Errorf("%s to %s at latitude %v from %s: open is %v, and changes at %v",
				c.from, c.until, c.site.Latitude, c.start, open, changes)
		}
	}
}

func TestTheLastWindowWinsWhereverTheClockJumps(t *testing.T) {
	s := Schedule{berlin(), []Window{between("18:00", "02:00"), between("20:00", "21:00")}}
	for _, step := range []struct {
		now    string
		index  int
		opened string
	}{
		{"1970-01-01T00:00:05Z", 0, "1969-12-31T18:00:00+01:00"},
		{"2026-12-20T20:30:00+01:00", 1, "2026-12-20T20:00:00+01:00"},
		{"2026-12-20T19:59:00+01:00", 0, "2026-12-20T18:00:00+01:00"},
		{"2026-12-21T01:00:00+01:00", 0, "2026-12-20T18:00:00+01:00"},
		{"2126-12-20T20:30:00+01:00", 1, "2126-12-20T20:00:00+01:00"},
	} {
		active, open := s.At(at(t, step.now))
		if !open || active.Index != step.index || !active.Opened.Equal(at(t, step.opened)) {
			t.Errorf("at %s: %v, %v", step.now, active, open)
		}
	}
}

func TestAtAllocatesNothing(t *testing.T) {
	s, now := only(berlin(), between("sunset-15m", "02:00").onDays("fri-sun")), at(t, "2026-12-20T20:30:00Z")
	if n := testing.AllocsPerRun(10, func() { s.At(now) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkAt(b *testing.B) {
	s, now := only(berlin(), between("sunset-15m", "sunrise")), at(b, "2026-12-20T20:30:00Z")
	for b.Loop() {
		s.At(now)
	}
}
