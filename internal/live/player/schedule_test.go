package player

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/install/plan"
)

const nightly = `
[site]
timezone = "UTC"
[[schedule]]
play = "one"
from = "18:00"
until = "02:00"
[[schedule]]
play = "two"
from = "22:00"
until = "23:00"
brightness = 0.5
params = { red = 0.8 }
`

func TestBootingInTheMiddleOfAWindow(t *testing.T) {
	for now, red := range map[string]float64{
		"2026-12-31 19:00:00": 0.1, "2026-12-31 22:30:00": 0.4, "2027-01-01 01:30:00": 0.1, "2027-01-01 02:00:00": 0,
	} {
		newRig(t, "", nightly).boot(now).want(red, control.BySchedule)
	}
}

func TestAWindowFadesInFromItsExactFrame(t *testing.T) {
	r := newRig(t, "", nightly).boot("2026-12-31 17:59:58")
	r.play(2 * time.Second)
	r.want(0, control.BySchedule)
	r.play(500 * time.Millisecond)
	r.want(0.05, control.BySchedule)
	r.play(500 * time.Millisecond)
	r.want(0.1, control.BySchedule)
}

func TestAClockThatJumpsGivesTheRightShowOnceAndNoJerk(t *testing.T) {
	r := newRig(t, "transition = 'cut'", nightly)
	r.write("one.lua", "function pixel(p, t) return t / 100, 0, 0 end")
	r.boot("1970-01-01 00:00:00").play(time.Second)
	r.want(0.01, control.BySchedule)

	r.clock.Set(at("2026-12-31 19:00:00"))
	r.play(time.Second)
	r.want(0.02, control.BySchedule)

	r.clock.Set(at("2027-06-01 22:00:30"))
	r.play(time.Second)
	r.want(0.4, control.BySchedule)

	r.clock.Set(at("2027-06-01 21:59:00"))
	r.play(time.Second)
	r.want(0.04, control.BySchedule)
	if n := r.timesLogged("playing"); n != 3 {
		t.Errorf("the show changed %d times", n)
	}
}

func TestAChoiceByHandLastsUntilTheScheduleChanges(t *testing.T) {
	r := newRig(t, "", nightly).boot("2026-12-31 21:00:00")
	r.do("show three")
	r.skip(30 * time.Minute)
	r.want(0.3, control.ByHand)
	r.boot("2026-12-31 21:45:00").want(0.3, control.ByHand)
	r.skip(15 * time.Minute)
	r.want(0.4, control.BySchedule)

	r.do("show off")
	r.boot("2027-01-01 22:30:00").want(0.4, control.BySchedule) // the same entry, but a day later
}

func TestAnOverrideOutlastsTheScheduleAndARestart(t *testing.T) {
	r := newRig(t, "", nightly).boot("2026-12-31 21:30:00")
	r.do("override three 1h")
	r.skip(45 * time.Minute)
	r.want(0.3, control.ByOverride)
	r.boot("2026-12-31 22:20:00").want(0.3, control.ByOverride)
	r.boot("1970-01-01 00:00:00").want(0.3, control.ByOverride)
	r.clock.Set(at("2026-12-31 22:31:00"))
	r.play(2 * time.Second)
	r.want(0.4, control.BySchedule)

	r.do("override off 8h")
	r.do("resume")
	r.play(2 * time.Second)
	r.want(0.4, control.BySchedule)
}

func TestAnOverrideGivenBeforeTheClockWasSetKeepsItsLength(t *testing.T) {
	r := newRig(t, "", nightly).boot("1970-01-01 00:00:00")
	r.do("override three 10m")
	r.clock.Set(at("2026-12-31 19:00:00"))
	r.skip(9 * time.Minute)
	r.want(0.3, control.ByOverride)
	r.skip(time.Minute)
	r.want(0.1, control.BySchedule)
}

const rotation = `
[[playlist]]
name = "all"
shows = ["one", "two", "three", "ramp"]
duration = "2s"
shuffle = true
seed = 7
transition = "wipe"
transition_time = "1.5s"
`

// Machines join at different moments, one of them in the middle of a transition, and must all match an offline render.
func TestMachinesInStepAgreeBitForBit(t *testing.T) {
	start := at("2027-03-01 12:00:00")
	for _, late := range []time.Duration{0, 2500 * time.Millisecond, 3750 * time.Millisecond} {
		r := newRig(t, "sync = true\nshow = 'all'", rotation)
		r.write("ramp.lua", "function pixel(p, t) return wave(t / 3 + p.x), 0, 0 end")
		if err := r.tryBoot(start.Add(late), Options{}); err != nil {
			t.Fatal(err)
		}
		job := offline.Job{From: start.Sub(plan.Epoch()).Seconds(), Frames: 600}
		compared := 0
		compare := func(frame int64, offline *colorspace.Light) error {
			if frame == r.frame {
				compared++
				if !slices.Equal(r.reds(), offline.R) {
					t.Fatalf("joined %v late: frame %d is %v, want %v", late, frame, r.reds(), offline.R)
				}
				r.play(pace.Start(1, 60))
			}
			return nil
		}
		err := offline.Render(r.Config(), job, offline.Observer{Light: compare})
		if err != nil || compared != 600-int(math.Round(late.Seconds()*60)) {
			t.Errorf("compared %d frames: %v", compared, err)
		}
	}
}
