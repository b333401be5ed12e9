package energy

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/repertoire"
)

// estimate is of the year 2027.
func estimate(t *testing.T, text string) *Estimate {
	t.Helper()
	dir := t.TempDir()
	for name, color := range map[string]string{
		"full":    "1, 1, 1",
		"red":     "1, 0, 0",
		"blink":   "t % 1 < 0.25 and 1 or 0, 0, 0",
		"morning": "clock.time() < 6 and 1 or 0, 0, 0",
	} {
		source := "function pixel(p, t) return " + color + " end"
		if err := os.WriteFile(filepath.Join(dir, name+".lua"), []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	text = strings.ReplaceAll(text, "STRIP", "type = 'sacn', address = '127.0.0.1', bits = 16")
	cfg, err := config.Parse(filepath.Join(dir, "lumen.toml"), "site.timezone = 'UTC'\n"+text)
	if err != nil {
		t.Fatal(err)
	}
	from := time.Date(2027, time.January, 1, 0, 0, 0, 0, time.UTC)
	e, err := Of(cfg, from, from.AddDate(1, 0, 0), nil)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func want(t *testing.T, what string, got, kWh, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-kWh) <= tolerance*kWh) {
		t.Errorf("%s is %v, want %v", what, got, kWh)
	}
}

func TestACaseWorkedOutByHand(t *testing.T) {
	e := estimate(t, `
layout.strip = 170
output = [
  { name = "wall", pixels = "1-100", STRIP, channel_ma = 20, idle_ma = 1 },
  { name = "door", pixels = "101-150", STRIP, universe = 9, channel_ma = 20 },
  { name = "sign", pixels = "151-160", STRIP, universe = 10, channel_ma = 10, led_volts = 24 },
  { name = "lamps", pixels = "161-170", STRIP, universe = 11 },
]
supply = [
  { name = "breaker", max_ma = 50000, outputs = ["wall", "door"] },
  { name = "wall", max_ma = 10000, outputs = ["wall"], volts = 12, efficiency = 0.8 },
  { name = "door", max_ma = 1000, outputs = ["door"] },
]
zone = [{ name = "porch", pixels = "101-170", show = "full" }]
playlist = [{ name = "evening", item = [{ play = "full", duration = "45m" }, { play = "red", duration = "15m" }] }]
schedule = [
  { play = "evening", from = "18:00", until = "22:30" },
  { play = "full", from = "22:30", until = "00:30", brightness = 0.1 },
]`)
	// The wall takes 6 A in white and 2 A in red. A day has 3.5 h of white, 1 h of red and 2 h at 0.6 A: 24.2 Ah.
	const wall = 24.2 * 365 * 12 / 0.8 / 1000
	const wallIdle = 0.1 * 8760 * 12 / 0.8 / 1000
	const door = 0.99 * 8760 * 5 / 1000 // it asks for 3 A, and the limit aims at 99 % of 1 A
	const sign = 0.3 * 8760 * 24 / 1000
	want(t, "the wall's light", e.Supplies[1].Light, wall, 0.001)
	want(t, "the wall's idling", e.Supplies[1].Idle, wallIdle, 0.001)
	want(t, "the door", e.Supplies[2].Total(), door, 0.001)
	want(t, "the breaker", e.Supplies[0].Total(), wall+wallIdle+door, 0.001)
	want(t, "the sign", e.Unsupplied[0].Total(), sign, 0.001)
	want(t, "the total", e.Total.Total(), wall+wallIdle+door+sign, 0.001)
	if !slices.Equal(e.Unknown, []string{"lamps"}) || !slices.Equal(e.Assumed, []string{"door"}) {
		t.Errorf("unknown: %v; assumed: %v", e.Unknown, e.Assumed)
	}
	var printed strings.Builder
	_ = e.Print(&printed)
	for _, text := range []string{"none: output sign", "63.07 kWh", "5, 12", `output "lamps" is left out`} {
		if !strings.Contains(printed.String(), text) {
			t.Errorf("%q is not in\n%s", text, &printed)
		}
	}
}

// oneAmpere is what ten pixels take in red. For a year at 5 V that is 43.8 kWh.
const oneAmpere = "layout.strip = 10\noutput = [{ STRIP, channel_ma = 100 }]\n"

func TestShowsThatChangeCountByTheirMean(t *testing.T) {
	for _, show := range []string{"blink", "morning"} {
		want(t, show, estimate(t, oneAmpere+fmt.Sprintf("show = %q", show)).Total.Light, 43.8/4, 0.03)
	}
	quick := "show = 'p'\nplaylist = [{ name = 'p', shows = ['red', 'full', 'off'], duration = 2, shuffle = true }]"
	want(t, "a quick playlist", estimate(t, oneAmpere+quick).Total.Light, 43.8*4/3, 0.001)
}

func TestZonesShareTheLimitOfTheirSupply(t *testing.T) {
	e := estimate(t, oneAmpere+`
supply = [{ max_ma = 2000 }]
zone = [{ name = "a", pixels = "1-5" }, { name = "b", pixels = "6-10" }]
schedule = [
  { zone = "a", play = "full", from = "10:00", until = "14:00" },
  { zone = "b", play = "full", from = "12:00", until = "15:00" },
]`)
	want(t, "the hours", e.LitHours, 5*365, 1e-9)
	want(t, "the energy", e.Total.Light, (3*1.5+2*1.98)*365*5/1000, 0.001)
}

func TestThinningKeepsTheHoursAndTheLongMixes(t *testing.T) {
	mixes := []*repertoire.Mix{{Hours: 5000}}
	for range 3000 {
		mixes = append(mixes, &repertoire.Mix{Hours: 1})
	}
	kept, hours := thin(mixes, 8000), 0.0
	for _, mix := range kept {
		hours += mix.Hours
	}
	if len(kept) > 400 || kept[0] != mixes[0] || hours != 8000 {
		t.Errorf("%d mixes of %v hours", len(kept), hours)
	}
}
