package player

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// A footprint is what a process holds on to.
type footprint struct {
	heapKiB    float64
	goroutines int
}

// measureFootprint takes the least of a few looks, since what has just been closed needs a moment to go.
func measureFootprint() footprint {
	least := footprint{1e18, 1 << 30}
	for range 5 {
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		least.heapKiB = min(least.heapKiB, float64(memory.HeapAlloc)/1024)
		least.goroutines = min(least.goroutines, runtime.NumGoroutine())
		time.Sleep(40 * time.Millisecond)
	}
	return least
}

func reportFootprints(b *testing.B, before, after footprint) {
	b.ReportMetric(before.heapKiB, "heap-KiB-before")
	b.ReportMetric(after.heapKiB, "heap-KiB-after")
	b.ReportMetric(float64(before.goroutines), "goroutines-before")
	b.ReportMetric(float64(after.goroutines), "goroutines-after")
}

const yearRound = `
[site]
latitude = 52.52
longitude = 13.405
timezone = "Europe/Berlin"
[[playlist]]
name = "mix"
shows = ["one", "two", "three"]
duration = "20m"
shuffle = true
[[schedule]]
play = "mix"
from = "sunset-15m"
until = "23:00"
[[schedule]]
play = "two"
from = "21:00"
until = "02:30"
days = ["fri", "sat"]
[[schedule]]
play = "three"
from = "dusk"
until = "dawn"
dates = "dec 20..jan 6"
`

// playDays plays a few seconds around every change of the schedule, and one in every ten minutes between them.
// It returns the number of changes.
func (r *rig) playDays(days int) int {
	const stride = 10 * time.Minute
	start, cfg := r.clock.Now(), r.Config()
	changes := cfg.Schedule.Changes(start, start.AddDate(0, 0, days))
	for _, change := range changes {
		for gap := change.Sub(r.clock.Now()); gap > 2*time.Second; gap = change.Sub(r.clock.Now()) {
			r.advance(pace.FrameAt(min(gap-2*time.Second, stride), cfg.FPS))
			r.play(time.Second)
		}
		r.play(4 * time.Second)
		want := config.Off
		if entry, _, on := cfg.Scheduled(r.clock.Now()); on {
			want = entry.Play
		}
		if got := r.Status().Playing; got != want || (r.red() == 0) != (want == config.Off) {
			r.t.Fatalf("after %v: %s plays with light %v, want %s", change, got, r.red(), want)
		}
		r.logLock.Lock()
		r.logged.Reset()
		r.logLock.Unlock()
	}
	return len(changes)
}

// BenchmarkSoakYear plays a year of schedule on a fake clock.
func BenchmarkSoakYear(b *testing.B) {
	r := newRig(b, "fps = 10", yearRound).boot("2026-12-01 12:00:00")
	r.playDays(7)
	before, changes := measureFootprint(), 0
	for b.Loop() {
		changes = r.playDays(365)
	}
	reportFootprints(b, before, measureFootprint())
	b.ReportMetric(float64(changes), "changes")
}

// A flakyServer takes Open Pixel Control, and hangs up when told to.
type flakyServer struct {
	net.Listener
	accepted chan net.Conn
}

func newFlakyServer(t testing.TB) *flakyServer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	s := &flakyServer{listener, make(chan net.Conn, 100)}
	go func() {
		for conn, err := s.Accept(); err == nil; conn, err = s.Accept() {
			s.accepted <- conn
			go func() { _, _ = io.Copy(io.Discard, conn) }()
		}
	}()
	return s
}

// An ordeal is a player on the real clock, with a viewer, whose files and controller are never left in peace.
type ordeal struct {
	*rig
	server *flakyServer
	pixels int
	edits  int
}

func startOrdeal(t testing.TB, pixels int) *ordeal {
	o := &ordeal{rig: newRig(t, "", ""), server: newFlakyServer(t), pixels: pixels}
	o.writeShow("")
	o.writeConfig("")
	cfg, err := config.Load(filepath.Join(o.dir, config.DefaultName))
	if err == nil {
		o.Player, err = New(cfg, Options{Log: slog.New(slog.DiscardHandler)})
	}
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() { _ = o.Run(t.Context()) })
	running.Go(func() { o.watch(t.Context()) })
	return o
}

func (o *ordeal) watch(ctx context.Context) {
	for picture := []byte(nil); ctx.Err() == nil; time.Sleep(time.Second / 30) {
		picture, _ = o.Picture(picture)
	}
}

func (o *ordeal) writeShow(extra string) {
	o.edits++
	const show = "function pixel(p, t) return hsv(p.x + t / %d, 1, wave(p.radius * 3 - t)) end\n%s"
	o.write("waves.lua", fmt.Sprintf(show, o.edits, extra))
}

func (o *ordeal) writeConfig(extra string) {
	o.write(config.DefaultName, fmt.Sprintf(`show = "waves"
%s
layout.strip = %d
color.dither = true
output = [{ type = "opc", pixels = "1-50", address = "%s" }, { bus = "null" }]`, extra, o.pixels, o.server.Addr()))
}

func (o *ordeal) await(what string, done func(s control.Status) bool) {
	for deadline := time.Now().Add(time.Minute); !done(o.Status()); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			o.t.Fatalf("%s never happened: %+v", what, o.Status())
		}
	}
}

const mishapsInRound = 8

// mishaps waits for the player to have dealt with each mishap before it makes the next.
func (o *ordeal) mishaps() {
	showSays := func(text string) func(control.Status) bool {
		return func(s control.Status) bool {
			return s.Layers[0].Error != nil && strings.Contains(s.Layers[0].Error.Source, text)
		}
	}
	saveGoodShow := func() {
		reloads := o.Status().Layers[0].Reloads
		o.writeShow("")
		o.await("a reload", func(s control.Status) bool {
			return s.Layers[0].Reloads > reloads && s.Layers[0].Error == nil
		})
	}
	saveGoodShow()
	o.writeShow("half a line")
	o.await("the refusal of a show", showSays("half a line"))
	saveGoodShow()
	o.writeShow("function frame() error('late') end")
	o.await("a fall back", showSays("late"))
	saveGoodShow()

	o.writeConfig("fps = 0")
	o.await("the refusal of a config", func(s control.Status) bool { return s.ConfigError != "" })
	generation := o.Status().Generation
	o.pixels ^= 1 // restarts the show and one output
	o.writeConfig("")
	o.await("a new layout", func(s control.Status) bool { return s.Generation > generation })

	o.await("a connection", func(control.Status) bool { return len(o.server.accepted) > 0 })
	(<-o.server.accepted).Close()
	o.await("a new connection", func(control.Status) bool { return len(o.server.accepted) > 0 })
}

// BenchmarkSoakMishaps plays 10,000 pixels at 60 fps through 1,000 reloads, broken saves and output faults.
func BenchmarkSoakMishaps(b *testing.B) {
	o := startOrdeal(b, 10000)
	o.mishaps()
	before, start := measureFootprint(), o.Status()
	for b.Loop() {
		for range 1000 / mishapsInRound {
			o.mishaps()
		}
	}
	end := o.Status()
	reportFootprints(b, before, measureFootprint())
	b.ReportMetric(float64(end.Rendered-start.Rendered), "frames")
	b.ReportMetric(float64(end.Late-start.Late), "frames-lost")
}

func expectNoMoreGoroutines(t *testing.T, work func()) {
	t.Helper()
	work()
	before := measureFootprint().goroutines
	work()
	for deadline := time.Now().Add(30 * time.Second); measureFootprint().goroutines > before; {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines have become %d", before, runtime.NumGoroutine())
		}
	}
}

func TestDaysOfScheduleLeaveNothingBehind(t *testing.T) {
	r := newRig(t, "fps = 10", yearRound).boot("2026-10-21 12:00:00")
	expectNoMoreGoroutines(t, func() { r.playDays(3) })
}

func TestMishapsLeaveNothingBehind(t *testing.T) {
	expectNoMoreGoroutines(t, startOrdeal(t, 100).mishaps)
}
