package player

import (
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/plan"
)

func TestAShortOverrideDoesNotCancelALongOne(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.do("override two 4h")
	for _, short := range []string{"three", "two"} {
		r.do("override " + short + " 10s")
		r.boot("2026-12-20 12:00:03").skip(time.Minute)
		r.want(0.2, control.ByOverride)
	}
	r.do("override three 1h")
	r.do("override off 1h")
	r.do("release three")
	r.do("release")
	r.skip(0)
	r.want(0.2, control.ByOverride)
	r.skip(4 * time.Hour)
	r.want(0.1, control.ByConfig)
}

func TestAFloodOfOverridesLeavesABookingInPlace(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.do("override two 4h")
	for seconds := range 100 {
		r.do("override off " + (time.Duration(200-seconds) * time.Second).String())
	}
	if n := len(r.Status().Zones[0].Overrides); n != plan.MaxOverrides {
		t.Errorf("%d overrides", n)
	}
	r.do("override three 5m")
	r.advance(1)
	r.do("release off")
	r.do("override three 5m")
	if n := len(r.Status().Zones[0].Overrides); n != 2 {
		t.Errorf("a repeated override left %d", n)
	}
	r.skip(10 * time.Minute)
	r.want(0.2, control.ByOverride)
}

const three = "[[playlist]]\nname = 'all'\nshows = ['one', 'two', 'three']\nduration = '1m'\n"

func TestNextAndPreviousMoveThroughAPlaylistAndKeepItsEntry(t *testing.T) {
	r := newRig(t, "", three+"[[schedule]]\nplay = 'all'\nfrom = '12:00'\nuntil = '13:00'\nbrightness = 0.5\n"+
		"[site]\ntimezone = 'UTC'").boot(noon)
	r.do("previous")
	r.skip(50 * time.Second)
	r.want(0.15, control.BySchedule)
	r.do("next")
	r.do("next")
	r.skip(50 * time.Second) // an item that was skipped to lasts its whole time
	r.want(0.1, control.BySchedule)
	r.skip(10 * time.Second)
	r.want(0.15, control.BySchedule)
	r.do("previous")
	r.skip(0)
	r.want(0.1, control.BySchedule)
	r.skip(24*time.Hour - r.clock.Elapsed())
	r.want(0.05, control.BySchedule)
}

func TestWithoutAPlaylistNextChoosesTheNextShowThatLoads(t *testing.T) {
	r := newRig(t, "show = 'one'", "")
	r.write("one-broken.lua", "function pixel(")
	r.write("other.lua", "function pixel(")
	r.boot(noon).do("next")
	r.skip(0)
	r.want(0.3, control.ByHand) // in the order of their names
	r.do("previous")
	r.skip(0)
	r.want(0.1, control.ByHand)
}

func TestAPlaylistThatPlaysOnceThenMakesWay(t *testing.T) {
	r := newRig(t, "", nightly+three+"once = true\n[[schedule]]\nplay = 'all'\nfrom = '20:00'\nbrightness = 0.5")
	r.boot("2026-12-31 20:02:30").want(0.15, control.BySchedule)
	if next := r.Status().Zones[0].Next; next.Playing != "one" || !next.At.Equal(at("2026-12-31 20:03:00")) {
		t.Errorf("the next is %+v", next)
	}
	r.skip(time.Minute)
	r.want(0.1, control.BySchedule)
	for _, choice := range []string{"show all", "override all 1h"} {
		r.do(choice)
		r.skip(150 * time.Second)
		if r.red() < 0.29 {
			t.Errorf("%s: the last item has the light %v", choice, r.red())
		}
		r.skip(30 * time.Second)
		r.want(0.1, control.BySchedule)
	}
}

func TestPowerOnGivesLightAndTheStatusFollowsTheLight(t *testing.T) {
	for _, dark := range []string{"resume", "blackout", "brightness 0", "override off 1h", "show off", "power off"} {
		r := newRig(t, "", nightly).boot(noon)
		r.do(dark)
		if r.Status().Lit {
			t.Errorf("after %s by day, the status says lit", dark)
		}
		r.do("power on")
		r.skip(0)
		r.want(0.1, control.ByHand)
		if !r.Status().Lit {
			t.Errorf("after %s and power on, the status says dark", dark)
		}
	}
	r := newRig(t, "show = 'one'", lobby).boot(noon)
	r.do("power toggle")
	r.do("zone lobby power on")
	r.wantReds("[0.00 0.00 0.30 0.30]")
	r.do("zone lobby power off")
	r.do("power on")
	r.wantReds("[0.10 0.10 0.30 0.30]")
}

func TestAPauseEndsWithTheSchedulesNextChange(t *testing.T) {
	r := newRig(t, "", nightly).boot("2026-12-31 21:59:00")
	r.do("pause")
	r.skip(30 * time.Second)
	if !r.Status().Paused {
		t.Fatal("the pause ended early")
	}
	r.skip(30 * time.Second)
	r.want(0.4, control.BySchedule)
	if r.Status().Paused {
		t.Error("the pause outlived the change")
	}
}

func TestAChoiceByHandEndsByTheEditedSchedule(t *testing.T) {
	r := newRig(t, "", nightly).boot("2026-12-31 21:00:00")
	r.do("show three")
	r.edit(hardware + strings.Replace(nightly, `"22:00"`, `"22:30"`, 1))
	r.skip(75 * time.Minute)
	r.want(0.3, control.ByHand)
	r.skip(20 * time.Minute)
	r.want(0.4, control.BySchedule)
}
