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
