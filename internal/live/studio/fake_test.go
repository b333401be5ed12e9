package studio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"log/slog"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

const (
	patience  = 30 * time.Second
	testToken = "correct horse battery"
)

// TestMain keeps notes out of the real cache folder, and the user's token out of the tests.
func TestMain(m *testing.M) {
	home, err := os.MkdirTemp("", "lumen-studio")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(home)
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		os.Setenv(name, home)
	}
	os.Unsetenv("LUMEN_TOKEN")
	m.Run()
}

// A fakeInstall is a Backend whose state a test sets.
type fakeInstall struct {
	calls, pictures, previews atomic.Int64

	mu        sync.Mutex
	layout    *layout.Layout
	paint     func(index int, frame int64) [3]byte
	status    control.Status
	playables []control.Playable
	actions   []control.Action
	dropped   int
	stalled   bool
}

func grid(t testing.TB, columns, rows int) *layout.Layout {
	t.Helper()
	return must(layout.Grid(columns, rows, layout.Wiring{}))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newFakeInstall(l *layout.Layout) *fakeInstall {
	return &fakeInstall{
		layout: l,
		paint:  func(index int, frame int64) [3]byte { return [3]byte{byte(index), byte(frame), 7} },
		playables: []control.Playable{
			{Name: "rings", Kind: "show", About: "Rings that drift.", Revision: "1"},
			{Name: "fire", Kind: "show", Bundled: true, Revision: "1"},
			{Name: "broken", Kind: "show", Revision: "1"},
		},
		status: control.Status{
			Playing: "rings", Item: "rings", Reason: control.BySchedule, Brightness: 1, FPS: 60, Pixels: l.Len(),
			Rendered: 1200, Late: 3, FrameMS: 1.5,
			Layers: []control.Layer{{Show: "rings", Opacity: 1, Compiled: true, Params: []engine.Param{
				{Name: "speed", Kind: engine.Number, Value: "1", Default: "1", Max: 4, Step: 0.5},
				{Name: "mirror", Kind: engine.Toggle, Value: "false", Default: "false"},
				{Name: "mood", Kind: engine.Choice, Value: "calm", Default: "calm", Choices: []string{"calm", "wild"}},
				{Name: "tint", Kind: engine.Color, Value: "#ff8800", Default: "#ff8800"},
				{Name: "flash", Kind: engine.Trigger},
			}}},
			Outputs:  []control.Output{{Name: "facade", Type: "a6280", Pixels: l.Len(), Sent: 1190, Skipped: 10}},
			Supplies: []control.Supply{{Name: "psu", MaxMA: 2000, AskedMA: 2500, DeliveredMA: 2000}},
			Dropped:  map[string]uint64{"osc": 4},
		},
	}
}

func (f *fakeInstall) change(edit func()) {
	f.calls.Add(1)
	f.mu.Lock()
	defer f.mu.Unlock()
	edit()
}

func (f *fakeInstall) Do(action control.Action) (err error) {
	f.change(func() {
		if action.Name == "nosuch" {
			err = errors.New(`no show is named "nosuch"`)
			return
		}
		f.actions = append(f.actions, action)
		if action.Verb == control.Blackout {
			f.status.Blackout, _ = action.Switch(f.status.Blackout)
		}
	})
	return err
}

func (f *fakeInstall) done() (actions []control.Action) {
	f.change(func() { actions = slices.Clone(f.actions) })
	return actions
}

func (f *fakeInstall) Drop(string) { f.change(func() { f.dropped++ }) }

func (f *fakeInstall) Status() (status control.Status) {
	f.change(func() {
		status = f.status
		if status.Zones == nil {
			status.Zones = []control.Zone{{
				Name: control.MainZone, Playing: status.Playing, Item: status.Item, Reason: status.Reason,
				DecidedBy: status.Reason, Why: "it is so", Layers: status.Layers, Brightness: 1, Lit: true,
			}}
		}
		if !f.stalled {
			status.LastFrame = time.Now()
		}
	})
	return status
}

func (f *fakeInstall) Playables() (playables []control.Playable) {
	f.change(func() { playables = slices.Clone(f.playables) })
	return playables
}

func (f *fakeInstall) Layout() (l *layout.Layout) {
	f.change(func() { l = f.layout })
	return l
}

func (f *fakeInstall) Picture(dst []byte) ([]byte, int64) {
	frame := f.pictures.Add(1)
	dst = dst[:0]
	f.change(func() {
		for i := range f.layout.Len() {
			rgb := f.paint(i, frame)
			dst = append(dst, rgb[:]...)
		}
	})
	return dst, frame
}

func (f *fakeInstall) Codes(pixel int) []control.Codes {
	codes := []control.Codes{{Output: "facade", Channel: "r", Level: 1000 + pixel, Dot: new(127)}}
	if pixel == 5 {
		codes = append(codes, control.Codes{Output: "wash", Channel: "a", Level: 9, Address: "universe 2, channel 41"})
	}
	return codes
}

// Preview lights the top left pixel: red at half its light, and green by the frame's number.
func (f *fakeInstall) Preview(name string, on *layout.Layout, frames int, each func(*colorspace.Light)) error {
	f.previews.Add(1)
	if name == "broken" {
		return errors.New("broken.lua:1: unexpected symbol")
	}
	light := colorspace.NewLight(on.Len())
	for frame := range frames {
		light.R[0], light.G[0] = 0.5, float32(math.Min(float64(frame), 1))
		each(light)
	}
	return nil
}

func (f *fakeInstall) Looks() []control.Look { return nil }

func (f *fakeInstall) Week(string) (control.Week, error) { return control.Week{}, nil }

func (f *fakeInstall) LightAt(string, time.Duration) iter.Seq2[*colorspace.Light, error] {
	return func(yield func(*colorspace.Light, error) bool) { yield(colorspace.NewLight(f.Layout().Len()), nil) }
}

// settings reads the text of a config that lives in a folder of its own, and puts the studio on a free port.
func settings(t testing.TB, text string) config.Studio {
	t.Helper()
	cfg, err := config.Parse(filepath.Join(t.TempDir(), config.DefaultName), text)
	if err != nil {
		t.Fatal(err)
	}
	return must(cfg.Studio.At("127.0.0.1:0"))
}

func serve(t testing.TB, s config.Studio, backend Backend) *Server {
	t.Helper()
	server, err := Listen(s, backend, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { server.Close() })
	return server
}

func serveFake(t testing.TB, text string) (*Server, *fakeInstall) {
	t.Helper()
	install := newFakeInstall(grid(t, 4, 2))
	return serve(t, settings(t, text), install), install
}

// fetch sends a request such as "GET /healthz", with headers such as "Host: localhost".
func fetch(t testing.TB, s *Server, request, body string, headers ...string) (*http.Response, string) {
	t.Helper()
	method, path, _ := strings.Cut(request, " ")
	r := must(http.NewRequest(method, s.URL()+path, strings.NewReader(body)))
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		r.Header.Set(name, value)
		if name == "Host" {
			r.Host = value
		}
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(r)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	return response, string(bytes.TrimSpace(must(io.ReadAll(response.Body))))
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func withToken() string { return fmt.Sprintf("[studio]\ntoken = %q\n", testToken) }
