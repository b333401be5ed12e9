package player

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

func TestAnEditedTimezoneReachesTheShows(t *testing.T) {
	r := newRig(t, "show = 'hour'\nsite.timezone = 'UTC'", "")
	r.write("hour.lua", "function pixel() return math.floor(clock.hours()) / 100, 0, 0 end")
	r.boot(noon).want(0.12, control.ByConfig)
	r.edit("show = 'hour'\nsite.timezone = 'Asia/Tokyo'" + hardware)
	r.want(0.21, control.ByConfig)
}

const seconds = "function pixel(p, t) return t % 100 / 100, 0, 0 end"

func TestAPauseOutlastsAnEditOfTheRate(t *testing.T) {
	r := newRig(t, "show = 'seconds'", "")
	r.write("seconds.lua", seconds)
	r.boot(noon).play(5 * time.Second)
	r.do("pause")
	r.edit("fps = 120\nshow = 'seconds'" + hardware)
	r.play(3 * time.Second)
	if red := r.red(); red < 0.049 || red > 0.051 || !r.Status().Paused {
		t.Errorf("the light is %v", red)
	}
}

func TestAfterAPauseAMachineIsBackInStep(t *testing.T) {
	r := newRig(t, "sync = true\nshow = 'seconds'", "")
	r.write("seconds.lua", seconds)
	r.boot("2026-01-01 00:00:10").do("pause")
	r.play(5 * time.Second)
	r.want(0.1, control.ByConfig)
	r.do("pause off")
	r.play(time.Second)
	r.want(0.16, control.ByConfig)
}

func TestAShowMakesUpForSkippedFramesButNotForAJump(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'step'", "")
	r.write("step.lua", "local step\nfunction frame(t, dt) step = dt end\nfunction pixel() return step, 0, 0 end")
	r.boot(noon).advance(5)
	r.want(0.5, control.ByConfig)
	r.advance(500)
	r.want(0.1, control.ByConfig)
}

func TestAConfigIsNotReadWhileItIsBeingWritten(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.director.file.close() // the test takes the watcher's place
	for _, text := range []string{"show = 'two'", "show = 'two'\n[layout]\nstrip = 4", "show = 'two'" + hardware} {
		r.write(config.DefaultName, text)
		r.director.file.touched.Store(true)
		r.play(100 * time.Millisecond)
	}
	r.skip(0)
	r.want(0.2, control.ByConfig)
	if n := r.Status().Generation; n != 1 {
		t.Errorf("the config was taken %d times", n)
	}
}

func TestAFailingShowIsTriedAtGrowingIntervals(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'late'\nfallback = 'two'", "")
	r.write("late.lua", "function frame(t) assert(t > 75) end\n"+steady(0.5))
	r.boot(noon).play(140 * time.Second) // it is tried after 10, 30, 70 and 150 s
	r.want(0.2, control.ByFallback)
	r.play(15 * time.Second)
	r.want(0.5, control.ByConfig)
}

func TestAnEditThatMakesOutputsClashIsRefused(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	const output = "[[output]]\ntype = 'sacn'\naddress = '127.0.0.1:9'\n"
	r.edit("show = 'two'\n" + output + output)
	r.skip(0)
	r.want(0.1, control.ByConfig)
}

func TestARefusedEditLeavesNoShowOpen(t *testing.T) {
	r, edits := newRig(t, "show = 'one'", "").boot(noon), 0
	expectNoMoreGoroutines(t, func() {
		edits++
		r.edit(fmt.Sprintf("show = 'two'\nparams.green%d = 1", edits) + hardware)
		r.edit(fmt.Sprintf("show = 'two'\nseed = 9\nparams.blue%d = 1", edits) + hardware)
	})
}

func TestWhenTheLastZoneGoesNoHiddenLevelStays(t *testing.T) {
	r := newRig(t, "show = 'one'", lobby).boot(noon)
	r.do("zone main blackout")
	r.edit("show = 'one'" + hardware)
	r.wantReds("[0.10 0.10 0.10 0.10]")
}

func TestAnInputAddedByAnEditIsReadAndRecorded(t *testing.T) {
	r := newRig(t, "show = 'sense'", "[record]\n")
	r.write("sense.lua", "function pixel() return inputs.level, 0, 0 end")
	r.boot(noon).edit("show = 'sense'" + hardware + "[record]\n[[input]]\nname = 'level'")
	r.do("input level 0.7")
	r.advance(1)
	r.want(0.7, control.ByConfig)
	want, cfg := r.sent(), r.Config()
	r.stop()
	warnings := ""
	got := replayed(t, cfg, offline.Job{Replay: cfg.Record.Path, Warn: func(text string) { warnings += text }})
	if got[len(got)-1] != want || !strings.Contains(warnings, "afresh") {
		t.Errorf("the replay ends with %s, want %s; warnings: %s", got[len(got)-1], want, warnings)
	}
}
