package schedule

import (
	"strings"
	"testing"
	"time"
)

func TestParseTime(t *testing.T) {
	for text, want := range map[string]Time{
		"00:00": {}, "Midnight": {}, "12am": {}, "noon": {seconds: 43200}, "12:00 PM": {seconds: 43200},
		"7:05": {seconds: 25500}, " 18:30:15 ": {seconds: 66615}, "6:30pm": {seconds: 66600}, "24:00": {seconds: 86400},
		"SUNSET": {sunset, 0}, "sunset-15m": {sunset, -900}, "sunset − 15 min": {sunset, -900},
		"sunrise + 1h 30m": {sunrise, 5400},
		"dusk+1.5h":        {civilDusk, 5400},
		"civil_dawn":       {civilDawn, 0}, "Nautical Dusk-12h": {nauticalDusk, -43200},
		"astronomical-dawn+30s": {astronomicalDawn, 30},
	} {
		if got, err := ParseTime(text); got != want || err != nil {
			t.Errorf("%q: %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestParseDays(t *testing.T) {
	for text, want := range map[string]Days{
		"sun": {0, 0}, "Thurs": {4, 4}, "FRIDAY": {5, 5}, "mon-fri": {1, 5}, "Fri – Mon": {5, 1}, "sat..sun": {6, 0},
		"tue to thu": {2, 4}, "weekdays": {1, 5}, "weekend": {6, 0},
	} {
		if got, err := ParseDays(text); got != want || err != nil {
			t.Errorf("%q: %v, %v; want %v", text, got, err, want)
		}
	}
}

func refuses[T any](t *testing.T, parse func(string) (T, error), messages map[string]string) {
	t.Helper()
	for text, want := range messages {
		if got, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, %v; want an error with %q", text, got, err, want)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	refuses(t, ParseTime, map[string]string{
		"": "not a time", "24:01": `to "24:00"`, "18.30": "not a time", "18": "not a time",
		"7:60": "not a time", "13pm": "not a time",
		"sunst": `did you mean "sunset"`, "twilight": "civil-dusk", "sunset-15": "a unit", "sunset 15m": "a sign",
		"sunset+13h": "more than 12 hours", "sunset+99999999999h": "more than 12 hours",
	})
	refuses(t, ParseDays, map[string]string{
		"": "unknown day", "fryday": `did you mean "friday"`, "s": "sunday, monday",
		"fri,sat": `["fri", "sat"]`, "mon..": "unknown day",
	})
	refuses(t, ParseDates, map[string]string{
		"24-12": "month first", "01/02": "not a date",
		"2027-02-29": "February has days 1 to 28", "apr 31": "April has days 1 to 30",
		"2026-12-01..01-06": "one end only", "2027-01-06..2026-12-01": "ends before it starts",
		"dec 1 - jan 6": `"dec 1..jan 6"`,
	})
}

func FuzzExpressions(f *testing.F) {
	f.Add("sunset-15m", "02:00", "fri..sat", "dec 1..jan 6", int64(1797730000), int16(5252), int16(1340))
	f.Add("6:30 pm", "nautical dawn + 1h30m", "weekend", "2026-03-01 to 2026-10-25",
		int64(1774746000), int16(9000), int16(-18000))
	zone := berlin().Location
	f.Fuzz(func(t *testing.T, from, until, days, dates string, unix int64, latitude, longitude int16) {
		var w Window
		w.From, _ = ParseTime(from)
		w.Until, _ = ParseTime(until)
		if r, err := ParseDays(days); err == nil {
			w.Days = []Days{r}
		}
		if r, err := ParseDates(dates); err == nil {
			w.Dates = []Dates{r}
		}
		s := only(Site{float64(latitude%9001) / 100, float64(longitude%18001) / 100, zone}, w)
		now := time.Unix(unix%(1<<34), 0)
		active, open := s.At(now)
		if !open {
			return
		}
		if now.Before(active.Opened) || !now.Before(active.Closes) {
			t.Fatalf("%v is outside %v", now, active)
		}
		if first, _ := s.At(active.Opened); first != active {
			t.Fatalf("%v at %v, but %v as it opened", active, now, first)
		}
	})
}
