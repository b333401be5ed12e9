package script

import (
	"bytes"
	"image"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"golang.org/x/image/font/gofont/goregular"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/files/clip"
)

// rampClip is 4 × 1 pixels at 30 frames a second. Red is the frame's number, and green the column's.
func rampClip(frames int) string {
	format := clip.Format{Width: 4, Height: 1, Rate: clip.Rate{Frames: 30, Seconds: 1}}
	var file bytes.Buffer
	w, _ := clip.NewWriter(&file, format)
	for n := range byte(frames) {
		_ = w.Write([]byte{n, 0, 0, n, 85, 0, n, 170, 0, n, 255, 0})
	}
	_ = w.Finish()
	return file.String()
}

func whitePNG() string {
	var file bytes.Buffer
	_ = png.Encode(&file, &image.Gray{Pix: []byte{255, 255, 255}, Stride: 3, Rect: image.Rect(0, 0, 3, 1)})
	return file.String()
}

func TestAClipPlaysExactly(t *testing.T) {
	files := folderOf(`function pixel(p, t) return video("ca\"fé.clip")(p.x, p.y, t) end`, `ca"fé.clip`, rampClip(200))
	for _, name := range []string{"show.lua", `ca"fé.clip`} {
		for _, interpret := range []bool{false, true} {
			s, opts := newStage(t, 4)
			opts.Interpret = interpret
			show, err := Load(files, name, opts)
			if err != nil {
				t.Fatal(err)
			}
			s.show = show
			for _, frame := range []int64{0, 1, 2, 399, 400, 77, 1e9} {
				s.frame = frame
				s.run(1)
				red := float64(frame/2%200) / 255
				wantColumn(t, "red", s.buffer.R, red, red, red, red)
				wantColumn(t, "green", s.buffer.G, 0, 1.0/3, 2.0/3, 1)
			}
			if status := show.Status(); status.Compiled == interpret {
				t.Errorf("%s: %+v", name, status)
			}
		}
	}
}

func TestADamagedClipIsAnErrorWithItsCause(t *testing.T) {
	const source = "local film = video('a.clip')\nfunction pixel(p, t) return film(p.x, 0, t) end"
	whole := rampClip(3)
	lastFrame := len(whole) - 20 - 3*8 - 6
	for file, want := range map[string]string{
		whole[:100]: `show.lua:1: cannot use the clip "a.clip": it is cut short`,
		whole[:lastFrame] + "?" + whole[lastFrame+1:]: `show.lua: cannot use the clip "a.clip": frame 2, at 0.07 s`,
	} {
		if err := failure(t, 6, source, "a.clip", file); !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// A stoppedFolder answers only while it is unlocked.
type stoppedFolder struct {
	sync.Mutex
	files fs.FS
}

func (f *stoppedFolder) Open(name string) (fs.File, error) {
	f.Lock()
	defer f.Unlock()
	return f.files.Open(name)
}

func TestALiveShowHoldsItsPictureWhileItReads(t *testing.T) {
	for call, want := range map[string]string{
		`image("a.png").width`:                    "3",
		`(pcall(image, "missing.png"))`:           "false",
		`video("a.clip").duration`:                "0.1",
		`text("i", { font = "a.ttf" }).width > 0`: "true",
		`require("m" .. "")`:                      "7",
	} {
		folder := &stoppedFolder{files: folderOf(`local n, total = 0, 0
function frame(t, dt)
  n, total = n + 1, total + dt
  pixels.fill(n, total - t, 0)
  if n == 2 then print(`+call+`) end
end`, "a.png", whitePNG(), "a.clip", rampClip(3), "a.ttf", string(goregular.TTF), "m.lua", "return 7")}
		s, opts := newStage(t, 1)
		show, _ := newShow(folder, "show.lua", opts)
		v := &version{Show: show}
		if err := v.load(); err != nil {
			t.Fatal(err)
		}
		v.goLive(t.Context().Done())
		s.show = v
		folder.Lock()
		s.run(10)
		wantColumn(t, call+": the held picture", s.buffer.R, 1)
		folder.Unlock()
		for s.buffer.R[0] < 3 {
			runtime.Gosched()
			s.run(1)
		}
		s.wantPrinted(want)
		if lost := s.buffer.G[0] - 1.0/60; lost > 1e-6 || lost < -1e-6 {
			t.Errorf("%s: the sum of dt is off by %v", call, lost)
		}
	}
}

func TestAReloadedShowHasItsFilesAtOnce(t *testing.T) {
	const source = `state.film = state.film or video("a.clip")
function frame() white = image("a.png") end
function pixel(p, t) return state.film(0, 0, t), video("a.clip")(0, 0, t), (white(0, 0)) end`
	dir := t.TempDir()
	if err := os.CopyFS(dir, folderOf(source, "a.clip", rampClip(200), "a.png", whitePNG())); err != nil {
		t.Fatal(err)
	}
	s, opts := newStage(t, 1)
	live, err := Watch(filepath.Join(dir, "show.lua"), opts, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer live.Close()
	tick := engine.Tick{T: 5}
	for s.buffer.R[0] != 150.0/255 {
		runtime.Gosched()
		if err := live.Render(tick, s.buffer); err != nil {
			t.Fatal(err)
		}
	}
	live.reload()
	fresh := engine.NewBuffer(1)
	if err := live.Render(tick, fresh); err != nil || live.Status().Reloads != 1 || !live.Status().Compiled {
		t.Fatal(err, live.Status())
	}
	wantColumn(t, "the first frame", []float64{fresh.R[0], fresh.G[0], fresh.B[0]}, 150.0/255, 150.0/255, 1)
}

func TestConfineRefusesLinksOutOfTheFolder(t *testing.T) {
	dir := t.TempDir()
	files := folderOf("", "shared/m.lua", "return 1", "shared/a.png", whitePNG(), "shows/lib/m.lua", "return 1")
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	for link, target := range map[string]string{
		"inside.lua": "lib/../lib/m.lua", "outside.lua": "../shared/m.lua", "art": filepath.Join(dir, "shared"),
		"lib/up": "..", "lib/sly.lua": "up/../shared/m.lua", "loop.lua": "loop.lua",
	} {
		if err := os.Symlink(target, filepath.Join(dir, "shows", link)); err != nil {
			t.Skip(err)
		}
	}
	for call, want := range map[string][2]bool{
		`require "inside"`: {true, true}, `require "lib.up.inside"`: {true, true}, `require "loop"`: {false, false},
		`require "outside"`: {true, false}, `require "lib.sly"`: {true, false}, `image "art/a.png"`: {true, false},
	} {
		path := filepath.Join(dir, "shows", "show.lua")
		if err := os.WriteFile(path, []byte(call+black), 0o666); err != nil {
			t.Fatal(err)
		}
		for i, confine := range []bool{false, true} {
			_, opts := newStage(t, 1)
			opts.Confine = confine
			_, err := Open(path, opts)
			if (err == nil) != want[i] || err != nil && !strings.Contains(err.Error(), "symbolic link") {
				t.Errorf("%s, with Confine %v: %v", call, confine, err)
			}
		}
	}
}

func TestACharacterThatTheFontLacksIsAWarning(t *testing.T) {
	s, show := play(t, "params = { words = { text = 'ok' } }\nfunction frame() text(params.words) end")
	s.run(1)
	s.wantPrinted()
	if err := show.Set("words", "a 漢字"); err != nil {
		t.Fatal(err)
	}
	s.run(3)
	if len(s.printed) != 1 || !strings.HasPrefix(s.printed[0], `warning: show.lua:2: the font lacks "漢字"`) {
		t.Errorf("printed %q", s.printed)
	}
}

func TestATextParameterStaysText(t *testing.T) {
	s, show := play(t, `params = { m = { text = "", max_length = 7 } }
function frame() print(type(params.m) .. " <" .. params.m .. ">") end`)
	for text, want := range map[string]string{
		"": "", "007": "007", "true": "true", " #FFF ": " #FFF ", "ééééééé": "ééééééé", "a\r\nb\x1bc\n": "a b c",
	} {
		if err := show.Set("m", text); err != nil || show.Params()[0].Value != want {
			t.Errorf("%q: %v, %+v", text, err, show.Params())
		}
		s.run(1)
		s.wantPrinted("string <" + want + ">")
	}
	for text, want := range map[string]string{"12345678": "8 characters, and the limit is 7", "caf\xe9": "UTF-8"} {
		if err := show.Set("m", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
