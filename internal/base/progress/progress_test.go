package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func work(frames int, each time.Duration, terminal bool) string {
	var shown strings.Builder
	meter := Start(&shown, "sky", frames)
	meter.terminal = terminal
	for range frames {
		time.Sleep(each)
		meter.Step()
	}
	meter.Stop()
	return shown.String()
}

func TestOnlyLongWorkShows(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		if got := work(100, time.Millisecond, true) + work(9, time.Second, false); got != "" {
			t.Errorf("short work shows %q", got)
		}
		if got, want := work(25, time.Second, false), "sky: 10 of 25 frames\nsky: 20 of 25 frames\n"; got != want {
			t.Errorf("a log gets %q, want %q", got, want)
		}
		if got := work(10, time.Second, true); !strings.Contains(got, "50%") || strings.Contains(got, "\n") {
			t.Errorf("a terminal gets %q", got)
		}
	})
}
