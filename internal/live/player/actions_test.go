package player

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/control"
)

const noon = "2026-12-20 12:00:00"

func TestSettingsSurviveARestart(t *testing.T) {
	r := newRig(t, "show = 'one'", "").boot(noon)
	r.do("show two")
	r.do("param red 0.8")
	r.do("brightness 50%")
	r.boot(noon).want(0.4, control.ByHand)
	// (409+1)/1024 is nearest 0.4.
	if codes := r.Codes(1); len(codes) != 3 || codes[0].Level != 409 || *codes[0].Dot != 127 {
		t.Errorf("pixel 1 was sent %+v", codes)
	}
	r.do("blackout")
	r.boot(noon).want(0, control.ByHand)
	r.do("blackout toggle")
	r.do("resume")
	r.skip(0)
	r.want(0.05, control.ByConfig)
}

func TestAnEditOfTheConfigBeatsWhatWasSetBefore(t *testing.T) {
	r := newRig(t, "show = 'one'\nparams.red = 0.5", "").boot(noon)
	r.do("param red 0.9")
	r.boot(noon).want(0.9, control.ByConfig)
	r.edit("show = 'one'\nparams.red = 0.6" + hardware)
	r.skip(0)
	r.want(0.6, control.ByConfig)

	r.do("show three")
	r.edit("show = 'two'" + hardware)
	r.skip(0)
	r.want(0.2, control.ByConfig)
}

func TestRefusedActionsChangeNothing(t *testing.T) {
	r := newRig(t, "show = 'one'", "")
	r.write("broken.lua", "function pixel(")
	r.boot(noon)
	for words, want := range map[string]string{
		"show tow":     `did you mean "two"`,
		"show two.lua": "unknown show",
		"show ../" + filepath.Base(r.dir) + "/two":  "unknown show",
		"show " + filepath.Join(r.dir, "three.lua"): "unknown show",
		"override broken 1h":                        "broken.lua:1",
		"param rde 1":                               `did you mean "red"`,
		"param red lots":                            "red",
		"trigger flash":                             "what is playing has none",
		"trigger red":                               "not a trigger",
	} {
		if err := r.try(words); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", words, err, want)
		}
	}
	r.skip(0)
	r.want(0.1, control.ByConfig)
}

func TestPauseAndStep(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'clock'", "")
	r.write("clock.lua", "params = { gain = { default = 1, min = 0, max = 2 } }\n"+
		"function pixel(p, t) return t / 10 * params.gain, 0, 0 end")
	r.boot(noon).play(time.Second)
	r.do("pause")
	r.play(time.Second)
	r.want(0.1, control.ByConfig)
	r.do("step")
	r.play(time.Second)
	r.want(0.11, control.ByConfig)
	if r.Status().Frame != 11 {
		t.Errorf("the status says frame %d", r.Status().Frame)
	}
	r.do("param gain 2")
	r.play(time.Second)
	r.want(0.22, control.ByConfig)
	r.write("clock.lua", "function pixel(p, t) return t / 5 + 0.1, 0, 0 end")
	r.until("a reload while paused", func() bool { return r.red() > 0.3 })
	r.want(0.32, control.ByConfig)
	r.do("pause off")
	r.play(time.Second)
	r.want(0.52, control.ByConfig)
}

func TestAShowFromTheCommandLineIgnoresTheScheduleAndKeepsSavedChoices(t *testing.T) {
	r := newRig(t, "", nightly).boot(noon)
	r.do("override three 1h")
	if err := r.tryBoot(at(noon), Options{Show: filepath.Join(r.dir, "two.lua")}); err != nil {
		t.Fatal(err)
	}
	r.want(0.2, control.ByConfig)
	r.do("brightness 1")
	r.boot(noon).want(0.3, control.ByOverride)
}

func TestADamagedStateFileDoesNotStopTheLights(t *testing.T) {
	r := newRig(t, "show = 'one'", "")
	if err := os.WriteFile(filepath.Join(r.dir, "lumen-state.json"), make([]byte, 512), 0o600); err != nil {
		t.Fatal(err)
	}
	r.boot(noon).want(0.1, control.ByConfig)
	if r.timesLogged("lumen-state.json.damaged") != 1 {
		t.Errorf("log:\n%s", &r.logged)
	}
}

func TestStatusTellsWhatAShowPrintsAndWhyItIsSlow(t *testing.T) {
	r := newRig(t, "show = 'chatty'", "")
	r.write("chatty.lua", "print('hello')\nlocal n = 0\nfunction pixel()\n"+
		"  for _ = 1, 200 do pcall(math.abs, n) end\n  return 1, 0, 0\nend")
	r.boot(noon).play(time.Second)
	r.Drop("osc")
	status := r.Status()
	if why := status.Layers[0].Interpreted; why == nil || why.Line != 4 || status.Printed[0].Text != "hello" ||
		status.Dropped["osc"] != 1 || status.Rendered != 61 {
		t.Errorf("status is %+v", status)
	}
	if rgb, frame := r.Picture(nil); len(rgb) != 12 || rgb[0] != 255 || rgb[1] != 0 || frame != 60 {
		t.Errorf("the picture of frame %d is %v", frame, rgb)
	}
}

func TestAPreviewKeepsLayersOnTheirShareOfTheLayout(t *testing.T) {
	r := newRig(t, "", "[[layer]]\nshow = 'one'\n[[layer]]\nshow = 'three'\ngroup = '3-4'").boot(noon)
	for pixels, want := range map[int]string{2: "[0.1 0.3]", 6: "[0.1 0.1 0.1 0.3 0.3 0.3]"} {
		strip, _ := layout.Strip(pixels)
		got := ""
		err := r.Preview("layers", strip, 1, func(light *colorspace.Light) { got = fmt.Sprintf("%.1f", light.R) })
		if err != nil || got != want {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}
