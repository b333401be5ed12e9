package schedule

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

const toTheMinute = "2006-01-02T15:04Z"

func sampleLines(t *testing.T, name string) []string {
	t.Helper()
	text, err := os.ReadFile(needs.Sample(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}

// distance returns how far the nearest event of a kind is from a published one.
func distance(t *testing.T, site Site, e event, published string) time.Duration {
	t.Helper()
	want, err := time.Parse(toTheMinute, published)
	if err != nil {
		t.Fatal(err)
	}
	nearest := time.Duration(math.MaxInt64)
	for d := site.dayOf(want) - 2; d <= site.dayOf(want)+2; d++ {
		if moment, how := site.sun(d, e); how == happens {
			nearest = min(nearest, site.time(moment).Sub(want).Abs())
		}
	}
	return nearest
}

func TestSunriseAndSunsetMatchTheNavalObservatory(t *testing.T) {
	type band struct {
		upTo      float64
		tolerance time.Duration
		worst     time.Duration
	}
	bands := []*band{
		{upTo: 60, tolerance: time.Minute},
		{upTo: 89, tolerance: 3 * time.Minute},
		{upTo: 90, tolerance: 15 * time.Minute},
	}
	published := map[Site]int{}
	for _, line := range sampleLines(t, "sun/usno-riseset.txt") {
		var site Site
		var when, kind string
		if _, err := fmt.Sscanf(line, "Sun %f %f %s %s", &site.Longitude, &site.Latitude, &when, &kind); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		published[site]++
		off := distance(t, site, map[string]event{"r": sunrise, "s": sunset}[kind], when)
		for _, b := range bands {
			if math.Abs(site.Latitude) <= b.upTo {
				b.worst = max(b.worst, off)
				if off > b.tolerance {
					t.Errorf("%s: off by %v", line, off)
				}
				break
			}
		}
	}
	for _, b := range bands {
		t.Logf("up to latitude %v: at worst %v", b.upTo, b.worst)
	}

	// The table has every event of 2022 for its sites, so none may be made up either.
	for site, want := range published {
		got := 0
		for d := site.dayOf(at(t, "2021-12-30T00:00:00Z")); d.date().Before(at(t, "2023-01-03T00:00:00Z")); d++ {
			for _, e := range []event{sunrise, sunset} {
				if moment, how := site.sun(d, e); how == happens && site.time(moment).Year() == 2022 {
					got++
				}
			}
		}
		if got != want {
			t.Errorf("%v: %d events in 2022, want %d", site, got, want)
		}
	}
}

func TestTwilightsMatchThePublishedTable(t *testing.T) {
	var worst time.Duration
	for _, line := range sampleLines(t, "sun/twilight.txt") {
		var site Site
		if _, err := fmt.Sscan(line, &site.Latitude, &site.Longitude); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		twilights := []event{astronomicalDawn, nauticalDawn, civilDawn, civilDusk, nauticalDusk, astronomicalDusk}
		for i, e := range twilights {
			worst = max(worst, distance(t, site, e, strings.Fields(line)[3+i]))
		}
	}
	t.Logf("at worst %v", worst)
	if worst > time.Minute {
		t.Error("want at most a minute")
	}
}
