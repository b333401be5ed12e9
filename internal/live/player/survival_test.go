package player

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
)

// counting is as bright as the number of frames that it has drawn, in ten-thousandths.
const counting = "local n = 0\nfunction frame() n = n + 1 end\nfunction pixel() return n / 10000, 0, 0 end"

func TestABadEditKeepsTheOldConfig(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	const nested = "show = 'a'\nplaylist = [{ name = 'a', shows = ['one', 'b'] }, { name = 'b', shows = ['two'] }]"
	for text, want := range map[string]string{
		"show = 'two'\nfps = 0" + hardware:          "lumen.toml:2: fps must be",
		"show = 'tow'" + hardware:                   `lumen.toml:1: unknown show "tow"`,
		"show = 'two'\nparams.green = 1" + hardware: `lumen.toml:2: unknown parameter "green"`,
		"\n":              "empty",
		nested + hardware: `"b" cannot be played from here`,
	} {
		r.edit(text)
		r.skip(0)
		r.want(0.1, control.ByConfig)
		if !strings.Contains(r.Status().ConfigError, want) {
			t.Errorf("the error is %q, want %q", r.Status().ConfigError, want)
		}
	}
	r.edit("show = 'four'" + hardware)
	r.write("four.lua", steady(0.4))
	r.until("taking the config once its show exists", func() bool { return r.Status().ConfigError == "" })
	r.skip(0)
	r.want(0.4, control.ByConfig)
}

func TestAnEditThatLeavesShowAndOutputAloneDisturbsNeither(t *testing.T) {
	r := newRig(t, "show = 'counting'", "")
	r.write("counting.lua", counting)
	r.boot(noon).play(time.Second)
	port := r.director.outputs.Ports[0]
	r.edit("# moved down a line\nfps = 60\nshow = 'counting'" + hardware + "[[supply]]\nmax_ma = 1000\n")
	r.want(float64(r.frame+1)/10000, control.ByConfig)
	if r.director.outputs.Ports[0] != port || len(r.Status().Supplies) != 1 {
		t.Errorf("the output was reopened, or the supply is missing from %+v", r.Status())
	}
}

func TestAChangedPixelCountRestartsTheShow(t *testing.T) {
	r := newRig(t, "show = 'count'", "")
	r.write("count.lua", "local n = pixels.count\nfunction pixel() return n / 100, 0, 0 end")
	r.boot(noon).want(0.04, control.ByConfig)
	r.edit("show = 'count'" + strings.Replace(hardware, "strip = 4", "grid = [5, 2]", 1))
	r.want(0.1, control.ByConfig)
	if len(r.Codes(10)) != 3 || r.Layout().Len() != 10 {
		t.Errorf("pixel 10 was sent %v", r.Codes(10))
	}
}

func TestTheLayoutAndCalibrationFilesReload(t *testing.T) {
	r := newRig(t, "", "")
	r.write("map.csv", "x,y\n0,0\n1,0\n")
	r.write("measured.csv", "pixel,r,g,b\n1,1,1,1\n2,1,1,1\n")
	r.write("lumen.toml", "show = 'one'\nlayout.file = 'map.csv'\ncolor.calibration = 'measured.csv'\n"+
		"[[output]]\nbus = 'null'")
	r.boot(noon)
	r.write("map.csv", "x,y\n0,0\n1,0\n1,1\n")
	r.until("a third pixel", func() bool { return r.Status().Pixels == 3 })
	r.write("measured.csv", "pixel,r,g,b\n1,1.25,1,1\n2,1,1,1\n")
	r.until("less current for the bright LED", func() bool {
		codes := r.Codes(1)
		return len(codes) > 0 && *codes[0].Dot < 100
	})
}

func TestAChangedRateKeepsTheTime(t *testing.T) {
	r := newRig(t, "show = 'clock'", "")
	r.write("clock.lua", "function pixel(p, t) return t / 1000, 0, 0 end")
	r.boot(noon).play(10 * time.Second)
	r.edit("fps = 20\nshow = 'clock'" + hardware)
	r.play(time.Second)
	r.want(r.clock.Elapsed().Seconds()/1000, control.ByConfig)
	if r.Status().FPS != 20 {
		t.Errorf("status is %+v", r.Status())
	}
}

func TestAShowThatKeepsFailingGivesWayAndComesBack(t *testing.T) {
	r := newRig(t, "show = 'flaky'\nfallback = 'two'", "")
	r.write("flaky.lua", "function frame(t) assert(t < 1 or t > 100) end\n"+steady(0.5))
	r.boot(noon).play(1500 * time.Millisecond)
	r.want(0.5, control.ByConfig)
	r.play(90 * time.Second)
	r.want(0.2, control.ByFallback)
	r.play(90 * time.Second)
	r.want(0.5, control.ByConfig)
	if lines := r.timesLogged("\n"); lines > 6 {
		t.Errorf("%d lines were logged:\n%s", lines, &r.logged)
	}
}

func TestAShowThatDoesNotLoad(t *testing.T) {
	r := newRig(t, "show = 'one'", "")
	r.write("one.lua", "function pixel(")
	if err := r.tryBoot(at(noon), Options{}); err == nil || !strings.Contains(err.Error(), "one.lua:1") {
		t.Errorf("with nothing else to play, the start gave %v", err)
	}

	r.write("lumen.toml", hardware+nightly)
	r.boot("2026-12-20 19:00:00").want(0, control.BySchedule)

	r.write("lumen.toml", "fallback = 'three'"+hardware+nightly)
	r.boot("2026-12-20 19:00:00").skip(0)
	r.want(0.3, control.ByFallback)
	r.write("one.lua", steady(0.125))
	r.skip(0)
	r.want(0.125, control.BySchedule)
}

func TestAFailingLayerLeavesTheOthersPlaying(t *testing.T) {
	r := newRig(t, "fallback = 'three'", "[[layer]]\nshow = 'counting'\n[[layer]]\nshow = 'bad'\nblend = 'add'")
	r.write("counting.lua", counting)
	r.write("bad.lua", "function frame(t) assert(t < 1) end\n"+steady(0.5))
	r.boot(noon).play(30 * time.Second)
	r.want(0.5+0.1801, control.ByConfig)
	if r.Status().Layers[1].Error == nil || r.Status().Layers[0].Error != nil {
		t.Errorf("layers are %+v", r.Status().Layers)
	}
}

func TestALiveFrameDoesNotAllocate(t *testing.T) {
	r := newRig(t, "", "")
	r.write("rings.lua", "function pixel(p, t) return hsv(p.x + t, 1, wave(p.radius * 3 - t)) end")
	r.write("lumen.toml", `show = "rings.lua"
layout.grid = [32, 32]
color.dither = true
[[output]]
bus = "null"
refresh = 120
[[supply]]
max_ma = 2000`)
	r.boot(noon).play(time.Second)
	r.director.copies.Wait()
	port := r.director.outputs.Ports[0]
	frame := func() {
		sent := port.Stats().Sent
		for r.advance(1); port.Stats().Sent == sent; { // so that encoder and sink are counted too
			time.Sleep(time.Millisecond)
		}
	}
	// The least of a few, since the file watchers allocate when they look, on goroutines of their own.
	allocations := math.Inf(1)
	for range 10 {
		allocations = min(allocations, testing.AllocsPerRun(10, frame))
	}
	if allocations != 0 || !r.Status().Layers[0].Compiled {
		t.Errorf("%v allocations a frame", allocations)
	}
}
