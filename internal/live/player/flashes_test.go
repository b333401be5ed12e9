package player

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

func TestTheFlashLimiterHoldsAFastBlackoutAndAReplayAgrees(t *testing.T) {
	r := newRig(t, "fps = 20\nshow = 'white'", "[flashes]\nlimit = true\n[record]\n").boot(noon)
	live := []string{r.sent()}
	step := func(action string) (lit bool) {
		r.do(action)
		r.advance(1)
		live = append(live, r.sent())
		return !strings.Contains(r.sent(), ": 0/")
	}
	flashes := 0
	for range 20 {
		if step("blackout on") {
			t.Fatal("a blackout had to wait")
		}
		if step("blackout off") {
			flashes++
		}
	}
	r.round()
	if status := r.Status().FlashLimiter; flashes != 6 || !status.Active || status.Frames != 14 {
		t.Errorf("%d flashes in two seconds, and the status is %+v", flashes, status)
	}
	r.play(3 * time.Second)
	if status := r.Status().FlashLimiter; status.Active || r.red() == 0 {
		t.Errorf("it did not let go: %+v", status)
	}
	cfg := r.Config()
	r.stop()
	if got := replayed(t, cfg, offline.Job{Replay: cfg.Record.Path, Frames: len(live)}); !slices.Equal(got, live) {
		t.Errorf("the replay is\n%q, want\n%q", got, live)
	}
}

func TestTheFlashLimiterCountsOnThroughAnEdit(t *testing.T) {
	const keys, sections = "fps = 20\nshow = 'white'", "[flashes]\nlimit = true\n[record]\n"
	r := newRig(t, keys, sections).boot(noon)
	live := []string{r.sent()}
	flash := func() (lit bool) {
		for _, action := range []string{"blackout on", "blackout off"} {
			r.do(action)
			r.advance(1)
			live = append(live, r.sent())
		}
		return !strings.Contains(r.sent(), ": 0/")
	}
	for range 3 {
		if !flash() {
			t.Fatal("one of the first three flashes was held")
		}
	}
	edited, err := config.Parse(r.Config().Path, r.Config().Text+"[[supply]]\nmax_ma = 100000\n")
	if err == nil {
		err = r.director.reconfigure(edited)
	}
	if err != nil {
		t.Fatal(err)
	}
	if flash() {
		t.Error("a fourth flash in one second got through")
	}
	r.stop()
	got := replayed(t, edited, offline.Job{Replay: edited.Record.Path, Frames: len(live)})
	if !slices.Equal(got, live) {
		t.Errorf("the replay is\n%q, want\n%q", got, live)
	}
}
