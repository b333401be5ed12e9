package renderer

import (
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// Time turns the loop's frames, which never stop, into the shows' ticks, which can be paused.
type Time struct {
	FPS    int
	Frame  int64 // the loop's latest
	Paused bool

	sync     bool
	location *time.Location
	origin   time.Time     // the time of day at the loop's frame 0
	elapsed  time.Duration // on the clock that never steps, at Frame
	behind   int64         // frames spent paused
	ticked   int64         // the shows' latest frame

	started bool
	redraw  bool // something has changed, so draw even if paused
	retimed bool // the loop must start anew
}

// NewTime returns the time of an install that starts now.
func NewTime(cfg *config.Config, now time.Time, elapsed time.Duration) Time {
	t := Time{FPS: cfg.FPS, sync: cfg.Sync, location: cfg.Schedule.Location, origin: now, elapsed: elapsed}
	if t.sync && now.After(plan.Epoch()) {
		t.origin, t.Frame = plan.Epoch(), pace.FrameAt(now.Sub(plan.Epoch()), t.FPS)
	}
	return t
}

// Under returns the time under a changed config, going on from the same moment.
func (t Time) Under(cfg *config.Config, now time.Time) Time {
	t.location = cfg.Schedule.Location
	if cfg.FPS == t.FPS && cfg.Sync == t.sync {
		return t
	}
	next := NewTime(cfg, now, t.elapsed)
	if !cfg.Sync {
		convert := func(frame int64) int64 { return pace.FrameAt(pace.Start(frame, t.FPS), cfg.FPS) }
		next.origin, next.Frame, next.behind = t.origin, convert(t.Frame), convert(t.behind)
	}
	next.Paused, next.retimed = t.Paused, true
	return next
}

// Moment returns when one of the loop's frames is due.
func (t Time) Moment(frame int64) plan.Moment {
	start := pace.Start(frame, t.FPS)
	ahead := start - pace.Start(t.Frame, t.FPS)
	return plan.Moment{Wall: t.origin.Add(start), SinceFirst: start, Elapsed: t.elapsed + ahead}
}

// Tick returns a tick for the latest frame.
func (t Time) Tick() engine.Tick {
	t.redraw = true
	tick, _ := t.tick()
	return tick
}

// loop returns a loop that goes on from the latest frame.
func (t *Time) loop(clock engine.Clock) engine.Loop {
	t.retimed = false
	loop := engine.Loop{FPS: t.FPS, Clock: clock, First: t.Frame}
	if t.sync {
		loop.Epoch = plan.Epoch()
	}
	return loop
}

// advance follows steps of the clock but not its jitter, so that a frame's time of day is the same however often
// it is asked for.
func (t *Time) advance(frame int64, now time.Time, elapsed time.Duration) {
	if t.Paused {
		t.behind += frame - t.Frame
	}
	t.Frame, t.elapsed = frame, elapsed
	tolerance := 250*time.Millisecond + time.Second/time.Duration(t.FPS)
	if t.sync && now.After(plan.Epoch()) {
		t.origin = plan.Epoch()
	} else if now.Sub(t.Moment(frame).Wall).Abs() > tolerance {
		t.origin = now.Add(-pace.Start(frame, t.FPS))
	}
}

func (t *Time) secondsAt(frame int64) float64 { return float64(frame-t.behind) / float64(t.FPS) }

// tick reports false if the last picture still stands.
func (t *Time) tick() (tick engine.Tick, due bool) {
	frame := t.Frame - t.behind
	passed := frame - t.ticked
	if t.started && passed == 0 && !t.redraw {
		return tick, false
	}
	tick = stage.TickAt(frame, t.FPS, t.origin)
	tick.Wall = t.Moment(t.Frame).Wall.In(t.location)
	// Anything longer is a jump, which a show should not try to make up.
	if t.started && passed >= 0 && passed <= int64(t.FPS) {
		tick.DT = float64(passed) / float64(t.FPS)
	}
	t.ticked, t.started, t.redraw = frame, true, false
	return tick, true
}

func (t *Time) pause(on bool) {
	t.Paused = on
	if !on && t.sync {
		t.behind = 0 // back in step with the other machines
	}
}

func (t *Time) step() {
	t.Paused = true
	t.behind--
}
