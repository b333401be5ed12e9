package config

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

func TestSpansAgreeWithScheduled(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		text := "site = { latitude = 67, longitude = 18, timezone = 'Europe/Stockholm' }\n" +
			"[[playlist]]\nname = 'once'\nshows = ['wash']\nduration = '3h'\nonce = true\n"
		for range 4 {
			times := []string{"00:00", "02:30", "18:00", "23:00", "sunset-2h", "dawn"}
			text += fmt.Sprintf("[[schedule]]\nplay = %q\nfrom = %q\nuntil = %q\n%s\n", pick("once", "rings"),
				pick(times...), pick(times...), pick("", "", "days = 'weekend'", "dates = 'mar 28..jun 2'"))
		}
		cfg, err := Parse("", text)
		if err != nil {
			t.Fatal(err)
		}
		from := time.Date(2026, time.Month(3+random.IntN(3)), 20, 0, 0, 0, 0, time.UTC)
		reached, until := from, from.AddDate(0, 0, 15)
		for _, span := range cfg.Schedule.Spans(from, until) {
			within := time.Duration(random.Int64N(int64(span.Until.Sub(span.From))))
			for _, moment := range []time.Time{reached, span.From.Add(within), span.Until.Add(-time.Second)} {
				_, active, on := cfg.Scheduled(moment)
				if !on {
					active.Index = NoEntry
				}
				if active.Index != span.Entry || !active.Opened.Equal(span.Opened) {
					t.Fatalf("at %v the span is %+v, and the schedule has %+v\n%s", moment, span, active, text)
				}
			}
			reached = span.Until
		}
		if !reached.Equal(until) {
			t.Fatalf("the spans end at %v, not at %v", reached, until)
		}
	}
}

// The time for each entry should stay about the same as their number grows.
func BenchmarkListOfPlaylistsThatPlayOnce(b *testing.B) {
	for _, entries := range []int{100, 1000} {
		text := "site = { latitude = 52, longitude = 13 }\n" +
			"[[playlist]]\nname = 'once'\nshows = ['wash']\nduration = '10s'\nonce = true\n"
		for i := range entries {
			text += fmt.Sprintf("[[schedule]]\nplay = 'once'\nfrom = 'sunset+%ds'\nuntil = 'sunrise'\n", 20*i)
		}
		cfg, err := Parse("", text)
		if err != nil {
			b.Fatal(err)
		}
		from := time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)
		b.Run(fmt.Sprint(entries), func(b *testing.B) {
			for b.Loop() {
				if changes := cfg.Schedule.List(from, from.AddDate(0, 0, 7)); len(changes) != 7*2*entries {
					b.Fatalf("%d changes, want %d", len(changes), 7*2*entries)
				}
			}
		})
	}
}
