package player

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// playAndKeep plays until all that is on has been copied.
func (r *rig) playAndKeep() {
	r.skip(0)
	r.director.copies.Wait()
}

func (r *rig) wantCopies(names ...string) {
	r.t.Helper()
	if status := r.Status(); !slices.Equal(status.LastGood, names) || (len(status.Problems()) == 0) != (names == nil) {
		r.t.Fatalf("copies of %q play, with the problems %q; want %q", status.LastGood, status.Problems(), names)
	}
}

func (r *rig) remove(name string) {
	if err := os.RemoveAll(filepath.Join(r.dir, name)); err != nil {
		r.t.Fatal(err)
	}
}

func TestASpoiltConfigStartsFromItsCopyAndIsTakenOnceMended(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	for _, state := range []string{"", "state = 'elsewhere.json'\n"} {
		r := newRig(t, state+"show = 'one'", "")
		for _, spoilt := range []string{
			state + "show = 'two'\nfps 60", state + "shwo = 'two'", "", "\n", strings.Repeat("\x00", 300),
			state + "show = 'tow'" + hardware, state + "show = 'two'\nparams.green = 1" + hardware,
			"# The facade\n# on the no",
		} {
			r.write(config.DefaultName, state+"show = 'one'"+hardware)
			r.boot(noon).do("brightness 0.5")
			r.playAndKeep()
			r.stop()
			r.write(config.DefaultName, spoilt)
			r.boot(noon).playAndKeep()
			r.boot(noon).want(0.05, control.ByConfig) // a second power cut
			r.wantCopies(config.DefaultName)
		}
		if r.timesLogged("starting from the last good copy") == 0 {
			t.Errorf("log:\n%s", &r.logged)
		}
		r.edit(state + "show = 'three'" + hardware)
		r.playAndKeep()
		r.want(0.15, control.ByConfig)
		r.wantCopies()
		r.remove(config.DefaultName)
		r.boot(noon).want(0.15, control.ByConfig)
	}
}

func TestAGoodEditMadeWhileStoppedIsTaken(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.playAndKeep()
	r.stop()
	r.write(config.DefaultName, "show = 'two'"+hardware)
	r.boot(noon).want(0.2, control.ByConfig)
	r.wantCopies()
}

func TestAnEmptiedSheetStartsFromItsCopy(t *testing.T) {
	const sheet = "pixel,r,g,b\n1,1.25,1,1\n2,1,1,1\n"
	r := newRig(t, "", "")
	r.write("measured.csv", sheet)
	r.write(config.DefaultName, "show = 'one'\nlayout.strip = 2\ncolor.calibration = 'measured.csv'\n"+
		"output = [{bus = 'null'}]")
	r.boot(noon).playAndKeep()
	calibrated := *r.Codes(1)[0].Dot
	r.stop()
	r.write("measured.csv", "")
	r.boot(noon).wantCopies(config.DefaultName)
	if dot := *r.Codes(1)[0].Dot; dot != calibrated || dot == *r.Codes(2)[0].Dot {
		t.Errorf("the dot code is %d, and was %d", dot, calibrated)
	}
	r.write("measured.csv", sheet)
	r.until("taking the sheet", func() bool { return len(r.Status().LastGood) == 0 })
}

func TestABrokenShowPlaysFromItsCopyUntilItIsMended(t *testing.T) {
	const usesModule = "local red = require 'shade'\nfunction pixel() return red, 0, 0 end"
	for _, damage := range [][2]string{
		{"one.lua", "function pixel("}, {"one.lua", ""}, {"one.lua", "function pixel() error('no') end"},
		{"shade.lua", "return {"}, {"one.lua", "gone"},
	} {
		r := newRig(t, "", nightly)
		r.write("one.lua", usesModule)
		r.write("shade.lua", "return 0.6")
		r.boot("2026-12-31 19:00:00").playAndKeep()
		r.stop()
		r.write(damage[0], damage[1])
		if damage[1] == "gone" {
			r.remove(damage[0])
		}
		r.boot("2026-12-31 19:00:00").playAndKeep()
		r.boot("2027-01-01 17:59:50").skip(10 * time.Second)
		r.want(0.6, control.BySchedule)
		r.wantCopies("one")
		r.write("shade.lua", "return 0.7")
		if damage[0] == "one.lua" {
			r.write("one.lua", usesModule)
		}
		r.skip(0)
		r.want(0.7, control.BySchedule)
		r.wantCopies()
	}
}

func TestAShowChosenByHandHasACopyToo(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.do("show two")
	r.write("two.lua", steady(0.25))
	r.until("the reload", func() bool { return r.red() > 0.24 })
	r.playAndKeep()
	r.write("two.lua", "function pixel(")
	r.until("the refusal", func() bool { return r.Status().Layers[0].Error != nil })
	r.playAndKeep()
	r.boot(noon).want(0.25, control.ByHand)
}

func TestAVersionThatFailsLaterDoesNotStayTheGoodOne(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.playAndKeep()
	r.write("one.lua", steady(0.5)+"function frame() assert(clock.hours() < 13) end")
	r.until("the reload", func() bool { return r.red() > 0.4 })
	r.playAndKeep()
	r.skip(time.Hour)
	r.playAndKeep()
	r.boot("2026-12-20 14:00:00").want(0.1, control.ByConfig)
}

func TestYourOwnCopyOfAPlayingBundledShowTakesOver(t *testing.T) {
	r := newRig(t, "show = 'white'", "").boot(noon)
	r.playAndKeep()
	bundled := r.red()
	r.write("white.lua", "function pixel(")
	r.skip(0)
	r.want(bundled, control.ByConfig)
	r.wantCopies("white")
	r.boot(noon).want(bundled, control.ByConfig)
	r.write("white.lua", steady(0.125))
	r.skip(0)
	r.want(0.125, control.ByConfig)
	r.remove("white.lua")
	r.skip(0)
	r.want(bundled, control.ByConfig)
}

func TestNoCopyIsKeptOrUsedWithTheStateOffOrInATrial(t *testing.T) {
	r := newRig(t, "state = 'off'\nshow = 'one'", "").boot(noon)
	r.playAndKeep()
	if kept, _ := filepath.Glob(filepath.Join(r.dir, "*last-good*")); kept != nil {
		t.Errorf("found %v", kept)
	}
	r.write(config.DefaultName, "show = 'one'"+hardware)
	r.boot(noon).playAndKeep()
	r.write("one.lua", "function pixel(")
	if err := r.tryBoot(at(noon), Options{Show: "one"}); err == nil {
		t.Error("a broken show was tried from its copy")
	}
}

func TestADamagedCopyIsMadeAnewAndANewerOneIsLeftAlone(t *testing.T) {
	const index = "lumen-state.last-good/index.json"
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.playAndKeep()
	if info, err := os.Stat(filepath.Join(r.dir, filepath.Dir(index))); err != nil || info.Mode().Perm()&0o077 != 0 {
		t.Errorf("the copy is not private: %v, %v", info, err)
	}
	for text, stays := range map[string]bool{"\x00\x00": false, `{"version": 2}`: true} {
		r.stop()
		r.write(index, text)
		r.boot(noon).playAndKeep()
		r.want(0.1, control.ByConfig)
		if now, _ := os.ReadFile(filepath.Join(r.dir, index)); (string(now) == text) != stays {
			t.Errorf("%q has become %q", text, now)
		}
	}
}
