package config

import (
	"strings"
	"testing"
	"time"
)

const berlinSite = "[site]\nlatitude = 52.52\nlongitude = 13.405\ntimezone = 'Europe/Berlin'\n"

func TestScheduleMistakesAreExplained(t *testing.T) {
	const entry = "[[schedule]]\nplay = 'off'\n"
	for text, want := range map[string]string{
		entry + "from = 'sunset'":                        "lumen.toml:3: \"sunset\" needs to know where the lights are",
		"site.latitude = 1\n" + entry + "until = 'dawn'": "lumen.toml:4: \"dawn\" needs to know where the lights are",
		entry + "from = 18":                              "lumen.toml:3: from must be a time in quotes",
		entry + "from = 2026-12-01": "lumen.toml:3: from is a time of day; " +
			"for a range of dates write dates =",
		entry + "until = '25:00'":              `lumen.toml:3: until: "25:00" is not a time of day`,
		entry + "days = []":                    "lumen.toml:3: days is empty",
		entry + "days = [5, 6]":                `lumen.toml:3: days must be a list such as ["fri", "sat"]`,
		entry + "dates = ['dec 24', 'feb 30']": "February has days 1 to 29",
		"site.timezone = 'Berlin'":             `lumen.toml:1: unknown timezone "Berlin"`,
		"site.timezone = ''":                   "unknown timezone",
		"site.latitude = 113.4":                "from -90 to 90",
		strings.Repeat(entry, maxEntries+1):    "the limit is 1000",
	} {
		if _, err := Parse("lumen.toml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: %v; want %q", text, err, want)
		}
	}
}

func TestScheduleWarnings(t *testing.T) {
	window := func(from, until string) string {
		return berlinSite + "[[schedule]]\nplay = 'off'\nfrom = '" + from + "'\nuntil = '" + until + "'"
	}
	for text, want := range map[string]string{
		"[site]\nlongitude = 74\ntimezone = 'America/New_York'":       "west of Greenwich is negative",
		"[site]\nlongitude = -74\ntimezone = 'America/New_York'":      "",
		"[site]\nlongitude = -157.4\ntimezone = 'Pacific/Kiritimati'": "",
		"[site]\nlongitude = 76\ntimezone = 'Asia/Shanghai'":          "",
		window("sunset", "15:00"): "lumen.toml:8: at this site, " +
			"until does not come after from",
		window("sunset", "16:00"): "",
		window("00:00", "24:00"):  "",
	} {
		c, err := Parse("lumen.toml", text)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(c.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: warns %q, want %q", text, got, want)
		}
	}
}

func TestZonesAreFoundInAnyLetterCase(t *testing.T) {
	offsets := map[string]int{"america/new york": -5, "EUROPE/BERLIN": 1, "utc": 0, "America/Port-au-Prince": -5}
	for name, want := range offsets {
		c, err := Parse("lumen.toml", "site.timezone = '"+name+"'")
		if err != nil {
			t.Fatal(err)
		}
		_, offset := time.Date(2026, 1, 1, 0, 0, 0, 0, c.Schedule.Location).Zone()
		if offset != want*3600 || !c.Schedule.TimezoneNamed {
			t.Errorf("%s: %d s from UTC", name, offset)
		}
	}
}
