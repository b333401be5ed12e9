package player

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

const lobby = "[[zone]]\nname = 'lobby'\npixels = '3-4'\nshow = 'three'\n"

// wantReds lets any transition end, and then compares the light of each pixel.
func (r *rig) wantReds(want string) {
	r.t.Helper()
	r.skip(0)
	if got := fmt.Sprintf("%.2f", r.reds()); got != want {
		r.t.Fatalf("the light is %s, want %s; log:\n%s", got, want, &r.logged)
	}
}

func TestEachZoneHasItsOwnShowLevelAndOverrides(t *testing.T) {
	r := newRig(t, "show = 'one'", lobby).boot(noon)
	for _, step := range [][2]string{
		{"resume", "[0.10 0.10 0.30 0.30]"},
		{"show two", "[0.20 0.20 0.30 0.30]"},
		{"zone LOBBY override one 1h", "[0.20 0.20 0.10 0.10]"},
		{"zone lobby param red 0.8", "[0.20 0.20 0.80 0.80]"},
		{"zone lobby brightness 50%", "[0.20 0.20 0.40 0.40]"},
		{"brightness 50%", "[0.10 0.10 0.20 0.20]"},
		{"zone main blackout", "[0.00 0.00 0.20 0.20]"},
		{"zone main blackout toggle", "[0.10 0.10 0.20 0.20]"},
		{"blackout", "[0.00 0.00 0.00 0.00]"},
		{"blackout off", "[0.10 0.10 0.20 0.20]"},
		{"resume", "[0.05 0.05 0.20 0.20]"},
		{"param red 0.4", "[0.20 0.20 0.10 0.10]"},
		{"zone all show two", "[0.10 0.10 0.05 0.05]"},
	} {
		r.do(step[0])
		r.wantReds(step[1])
		r.boot(noon).wantReds(step[1])
	}
	if err := r.try("zone loby resume"); err == nil || !strings.Contains(err.Error(), `did you mean "lobby"`) {
		t.Errorf("got %v", err)
	}
}

func TestAZoneSeesOnlyItsOwnPixels(t *testing.T) {
	r := newRig(t, "show = 'ramp'", "[[zone]]\nname = 'end'\npixels = '4,3'\n"+
		"[[scene]]\nname = 'tip'\nlayer = [{ show = 'one' }, "+
		"{ show = 'two', group = '1,4' }, { show = 'three', group = '2' }]")
	r.write("ramp.lua", "function pixel(p) return p.i / 10 + pixels.count / 100, 0, 0 end")
	r.boot(noon).wantReds("[0.14 0.24 0.22 0.12]")
	r.do("zone end show tip")
	r.wantReds("[0.14 0.24 0.10 0.20]")
}

func TestZonesFollowTheirOwnSchedulesAsAnOfflineRenderDoes(t *testing.T) {
	r := newRig(t, "", nightly+lobby+`
[[zone]]
name = "sign"
pixels = "2"
[[schedule]]
play = "two"
from = "17:00"
until = "19:00"
zone = ["lobby", "sign"]`)
	for now, want := range map[string]string{
		"2026-12-31 12:00:00": "[0.00 0.00 0.30 0.30]",
		"2026-12-31 18:30:00": "[0.10 0.20 0.20 0.20]",
		"2026-12-31 22:30:00": "[0.40 0.00 0.30 0.30]",
	} {
		r.boot(now).wantReds(want)
		got, job := "", offline.Job{Scheduled: true, Date: at(now), Frames: 1}
		err := offline.Render(r.Config(), job, offline.Observer{Light: func(_ int64, light *colorspace.Light) error {
			got = fmt.Sprintf("%.2f", light.R)
			return nil
		}})
		if err != nil || got != want {
			t.Errorf("offline at %s: %s, %v", now, got, err)
		}
	}
}

func TestWithNoPixelsLeftForTheMainZoneAChoiceGoesToAll(t *testing.T) {
	r := newRig(t, "show = 'one'", lobby+"[[zone]]\nname = 'front'\npixels = '1-2'").boot(noon)
	r.wantReds("[0.10 0.10 0.30 0.30]")
	r.do("show two")
	r.wantReds("[0.20 0.20 0.20 0.20]")
}

func TestAnEditOfOneZoneLeavesTheOthersPlaying(t *testing.T) {
	r := newRig(t, "show = 'counting'", lobby)
	r.write("counting.lua", counting)
	r.boot(noon).do("zone lobby brightness 0.5")
	for _, step := range [][2]string{
		{strings.Replace(lobby, "3-4", "2-3", 1), "[0.15 0.15]"},
		{strings.Replace(lobby, "'3-4'\nshow = 'three'", "'2-3'\nshow = 'two'", 1), "[0.10 0.10]"},
		{"", ""},
		{strings.Replace(lobby, "3-4", "2-3", 1), "[0.15 0.15]"}, // with the brightness that it had
	} {
		r.edit("show = 'counting'" + hardware + step[0])
		r.skip(0)
		r.want(float64(r.frame+1)/10000, control.ByConfig)
		if got := fmt.Sprintf("%.2f", r.reds()[1:3]); step[1] != "" && got != step[1] {
			t.Errorf("the lobby is %s, want %s", got, step[1])
		}
	}
}

func TestAFailingZoneGivesWayAlone(t *testing.T) {
	r := newRig(t, "show = 'one'", lobby+"fallback = 'two'")
	r.write("three.lua", "function pixel(")
	r.boot(noon).wantReds("[0.10 0.10 0.20 0.20]")
	if zones := r.Status().Zones; zones[0].Reason != control.ByConfig || zones[1].Reason != control.ByFallback {
		t.Errorf("the zones are %+v", zones)
	}
}

func TestTheStatusSaysWhyAndWhatComesNext(t *testing.T) {
	r := newRig(t, "", nightly).boot("2026-12-31 21:00:00")
	for _, step := range [][2]string{
		{"resume", "schedule: the schedule says so (lumen.toml:12); two by schedule at 22:00"},
		{"show three", "manual: it was chosen by hand; two by schedule at 22:00"},
		{"override two 30m", "override: an override is in force; three by manual at 21:30"},
		{"override one 1m", "override: an override is in force; two by override at 21:01"},
		{"override off 4h", "override: an override is in force; one by schedule at 01:00"},
		{"blackout", "blackout: the whole install is blacked out; one by schedule at 01:00"},
	} {
		r.do(step[0])
		z := r.Status().Zones[0]
		got := fmt.Sprintf("%s: %s; %s by %s at %s",
			z.DecidedBy, z.Why, z.Next.Playing, z.Next.Reason, z.Next.At.Format("15:04"))
		got = strings.ReplaceAll(got, r.dir+string(filepath.Separator), "")
		if got != step[1] {
			t.Errorf("after %s: %s", step[0], got)
		}
	}
	r.do("resume")
	r.skip(90 * time.Minute)
	if next := r.Status().Zones[0].Next; next.Playing != "one" || next.At.Hour() != 23 {
		t.Errorf("later, the next is %+v", next)
	}
}
