package player

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/live/renderer"
	"github.com/lumen-lights/lumen/internal/testkit/fakeclock"
)

// With gamma 1, a show's red is the light of pixel 1. Tests put their own keys before this and sections after it.
const hardware = `
[layout]
strip = 4
[color]
gamma = 1
[[output]]
bus = "null"
`

func steady(red float64) string {
	return fmt.Sprintf("params = { red = { default = %v, min = 0, max = 1 } }\n"+
		"function pixel(p, t) return params.red, 0, 0 end\n", red)
}

func at(text string) time.Time {
	moment, err := time.Parse(time.DateTime, text)
	if err != nil {
		panic(err)
	}
	return moment
}

// A rig is a player whose loop and director are stepped by the test, on a fake clock.
type rig struct {
	*Player
	t     testing.TB
	dir   string
	clock *fakeclock.Clock
	frame int64

	logLock sync.Mutex
	logged  bytes.Buffer
}

// newRig has the shows one, two and three, whose light is 0.1, 0.2 and 0.3.
func newRig(t testing.TB, keys, sections string) *rig {
	r := &rig{t: t, dir: t.TempDir()}
	for i, name := range []string{"one", "two", "three"} {
		r.write(name+".lua", steady(float64(i+1)/10))
	}
	r.write(config.DefaultName, keys+hardware+sections)
	t.Cleanup(r.stop)
	return r
}

func (r *rig) Write(line []byte) (int, error) {
	r.logLock.Lock()
	defer r.logLock.Unlock()
	return r.logged.Write(line)
}

func (r *rig) timesLogged(text string) int {
	r.logLock.Lock()
	defer r.logLock.Unlock()
	return strings.Count(r.logged.String(), text)
}

func (r *rig) write(name, text string) {
	path := filepath.Join(r.dir, name)
	if err := errors.Join(os.WriteFile(path+"~", []byte(text), 0o600), os.Rename(path+"~", path)); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) tryBoot(now time.Time, opts Options) error {
	r.stop()
	r.clock = fakeclock.New(now)
	opts.Clock, opts.Log = r.clock, slog.New(slog.NewTextHandler(r, nil))
	var err error
	r.Player, err = Open(filepath.Join(r.dir, config.DefaultName), opts)
	if err != nil {
		return err
	}
	r.frame = r.renderer.Time().Frame
	return r.renderer.Draw(r.frame)
}

func (r *rig) boot(now string) *rig {
	r.t.Helper()
	if err := r.tryBoot(at(now), Options{}); err != nil {
		r.t.Fatal(err)
	}
	return r
}

func (r *rig) stop() {
	if r.Player != nil {
		if err := r.Close(); err != nil {
			r.t.Error(err)
		}
		r.Player = nil
	}
}

// advance draws the frame that is n further on.
func (r *rig) advance(n int64) {
	fps := r.fps()
	r.clock.Pass(pace.Start(r.frame+n, fps) - pace.Start(r.frame, fps))
	r.frame += n
	if errors.Is(r.renderer.Draw(r.frame), renderer.ErrRetimed) {
		r.frame = r.renderer.Loop().First
		r.stepClock(r.clock.Now())
	}
}

// stepClock sets the time of day, and draws the frame that the loop would.
func (r *rig) stepClock(now time.Time) {
	r.clock.Set(now)
	if r.Config().Sync && now.Before(plan.Epoch()) {
		r.frame = pace.FrameAt(now.Sub(time.Unix(0, 0)), r.fps())
	} else if r.Config().Sync {
		r.frame = pace.FrameAt(now.Sub(plan.Epoch()), r.fps())
	}
	r.advance(0)
}

// play draws every frame for a time, and directs as often as a real player does.
func (r *rig) play(d time.Duration) {
	for range pace.FrameAt(d, r.fps()) {
		r.advance(1)
		r.fireRules()
		if r.frame%int64(max(r.fps()/10, 1)) == 0 {
			r.round()
		}
	}
}

// skip lets time pass unseen, and then plays long enough for any transition.
func (r *rig) skip(d time.Duration) {
	r.advance(pace.FrameAt(d, r.fps()))
	r.play(2 * time.Second)
}

// until plays on while a file watcher, which is on real time, notices something.
func (r *rig) until(what string, done func() bool) {
	r.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(2 * time.Millisecond) {
		r.play(100 * time.Millisecond)
		if time.Now().After(deadline) {
			r.t.Fatalf("%s: it never happened; log:\n%s", what, &r.logged)
		}
	}
}

func (r *rig) edit(text string) {
	r.t.Helper()
	before := r.Status()
	r.write(config.DefaultName, text)
	r.until("reading the config", func() bool {
		return r.Status().Generation != before.Generation || r.Status().ConfigError != before.ConfigError
	})
	r.advance(1)
}

func (r *rig) do(words string) {
	r.t.Helper()
	if err := r.try(words); err != nil {
		r.t.Fatalf("%s: %v", words, err)
	}
}

func (r *rig) try(words string) error {
	action, err := control.Parse(strings.Fields(words)...)
	if err != nil {
		return err
	}
	return r.Do(action)
}

func (r *rig) fps() int { return r.renderer.Time().FPS }

// reds returns the red light of each pixel. A null bus measures none, so that is the light that was asked for.
func (r *rig) reds() []float32 {
	var light colorspace.Light
	r.Measured(&light)
	return light.R
}

func (r *rig) red() float64 { return float64(r.reds()[0]) }

func (r *rig) want(red float64, reason control.Reason) {
	r.t.Helper()
	if status := r.Status(); math.Abs(r.red()-red) > 1e-4 || status.Reason != reason {
		r.t.Fatalf("the light is %.4f by %s, want %v by %s; log:\n%s", r.red(), status.Reason, red, reason, &r.logged)
	}
}
