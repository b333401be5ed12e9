package draft

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/shows"
)

// newTestPreview returns a preview on 8 pixels, for whose clock each frame takes frameTime.
func newTestPreview(t *testing.T, frameTime time.Duration) *preview {
	cfg, err := config.Parse("", "layout.grid = [4, 2]\n[[input]]\nname = 'door'\ndefault = 0.25")
	if err != nil {
		t.Fatal(err)
	}
	now := time.Now()
	clock := func() time.Time { now = now.Add(frameTime / 2); return now } // it is read before and after
	p, err := newPreview(cfg, setup{Folder: t.TempDir(), Shown: []int32{1, 2, 3, 4, 5, 6, 7, 8}}, clock)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func typed(text string) *Draft { return &Draft{File: "a", Text: text} }

func expectPixel(t *testing.T, p *preview, request Request, want string) Answer {
	t.Helper()
	request.Pixel = 1
	answer, _ := p.answer(request)
	if answer.Pixel == nil || strings.Join(answer.Pixel.Returned, " ") != want {
		t.Fatalf("frame %d gave %+v and %+v, want %s", request.Frame, answer.Pixel, answer.Error, want)
	}
	return answer
}

func TestAScrubbedPreviewIsWhatRenderDraws(t *testing.T) {
	for _, name := range []string{"fire", "storm", "sparkle"} {
		p := newTestPreview(t, 0)
		var want [][]byte
		err := offline.Render(p.cfg, offline.Job{Show: name, Frames: 200}, offline.Observer{
			Light: func(_ int64, light *colorspace.Light) error {
				var rgb []byte
				for i := range light.Len() {
					rgb = append(rgb, srgb.Byte(light.R[i]), srgb.Byte(light.G[i]), srgb.Byte(light.B[i]))
				}
				want = append(want, rgb)
				return nil
			},
		})
		text, _ := shows.FS.ReadFile(name + ".lua")
		if err != nil {
			t.Fatal(err)
		}
		draft := typed(string(text))
		for _, frame := range []int64{150, 151, 199, 80, 80} {
			if _, rgb := p.answer(Request{Draft: draft, Frame: frame}); !slices.Equal(rgb, want[frame]) {
				t.Errorf("frame %d of %s is %v, want %v", frame, name, rgb, want[frame])
			}
			draft = nil
		}
	}
}

func TestASlowDraftDrawsOnlyTheFramesThatItHasTimeFor(t *testing.T) {
	p := newTestPreview(t, 2*time.Millisecond)
	counter := "local n, longest = 0, 0\nfunction frame(t, dt) n, longest = n + 1, math.max(longest, dt) end\n" +
		"function pixel(p, t) return t, (n > 5 and n < 20) and 1 or n, longest < 0.3 and 1 or longest end"
	expectPixel(t, p, Request{Draft: typed(counter), Frame: 60 * 3600}, "3600 1 1")
}

func TestTheLastDraftThatWorkedPlaysOn(t *testing.T) {
	p := newTestPreview(t, 0)
	expectPixel(t, p, Request{Draft: typed("function pixel(p, t) return t, -2, 0/0, 0.5 end")}, "0 -2 NaN 0.5")
	for i, broken := range []string{"\nfunction pixel(", "function pixel(p)\nreturn p.x.y end"} {
		frame := int64(120 - 60*i)
		answer := expectPixel(t, p, Request{Draft: typed(broken), Frame: frame}, fmt.Sprint(frame/60, " -2 NaN 0.5"))
		if !answer.Earlier || answer.Error == nil || answer.Error.Line != 2 {
			t.Errorf("%q gave %+v", broken, answer)
		}
	}
	if answer, rgb := p.answer(Request{Draft: &Draft{File: "b", Text: "("}}); answer.Earlier || rgb != nil {
		t.Errorf("another file shows %v", rgb)
	}
}

func TestSettings(t *testing.T) {
	p := newTestPreview(t, 0)
	text := "local hits = 0\n" +
		"params = { a = { default = 0.5, min = 0, max = 9 }, hit = { trigger = function() hits = 7 end } }\n" +
		"function pixel() return params.a + hits, inputs.door, clock.hours() end"
	evening := Settings{Date: "2026-06-01T18:30"}
	expectPixel(t, p, Request{Draft: typed(text), Settings: evening}, "0.5 0.25 18.5")
	chosen := Settings{Date: evening.Date, Params: map[string]string{"a": "2"}, Inputs: map[string]float64{"door": 1}}
	expectPixel(t, p, Request{Settings: chosen}, "2 1 18.5")
	expectPixel(t, p, Request{Settings: evening, Frame: 1, Triggers: []string{"hit"}}, "7.5 0.25 18.5")
	evening.Params = map[string]string{"a": "red", "gone": "1"}
	expectPixel(t, p, Request{Settings: evening, Frame: 2}, "7.5 0.25 18.5")

	beats := "local n = 0\nfunction frame() if audio.onset then n = n + 1 end end\n" +
		"function pixel() return n, audio.beat, audio.bpm end"
	expectPixel(t, p, Request{Draft: typed(beats), Settings: Settings{BPM: 90}, Frame: 620}, "16 0.5 90")
	expectPixel(t, p, Request{Frame: 620}, "0 0 0")
}

func TestAModuleIsPreviewedInItsShow(t *testing.T) {
	p := newTestPreview(t, 0)
	show := "local red = require 'lib'\nfunction pixel() return red, 0, 0 end"
	if err := os.WriteFile(filepath.Join(p.folder, "a.lua"), []byte(show), 0o666); err != nil {
		t.Fatal(err)
	}
	expectPixel(t, p, Request{Draft: &Draft{File: "lib", Text: "return 0.75", Show: "a"}}, "0.75 0 0")
	if answer, _ := p.answer(Request{Draft: &Draft{File: "lib", Show: "./a"}}); answer.Error == nil {
		t.Error("a path was taken for a name")
	}
}
