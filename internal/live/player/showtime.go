package player

import (
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// syncEpoch is when frame 0 was due on machines that are in step. It is the same in every release.
func syncEpoch() time.Time { return time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC) }

// showTime turns the loop's frames, which never stop, into the shows' ticks, which can be paused.
type showTime struct {
	fps  int
	sync bool
	zone *time.Location

	frame  int64     // the loop's latest
	origin time.Time // the time of day at the loop's frame 0
	behind int64     // frames spent paused
	ticked int64     // the shows' latest frame

	started, paused bool
	redraw          bool // something has changed, so draw even if paused
	retimed         bool // the loop must start anew
}

func newShowTime(cfg *config.Config, now time.Time) showTime {
	t := showTime{fps: cfg.FPS, sync: cfg.Sync, zone: cfg.Schedule.Location, origin: now}
	if t.sync && now.After(syncEpoch()) {
		t.origin, t.frame = syncEpoch(), pace.FrameAt(now.Sub(syncEpoch()), t.fps)
	}
	return t
}

// under returns the time under a changed config, going on from the same moment.
func (t showTime) under(cfg *config.Config, now time.Time) showTime {
	t.zone = cfg.Schedule.Location
	if cfg.FPS == t.fps && cfg.Sync == t.sync {
		return t
	}
	next := newShowTime(cfg, now)
	if !cfg.Sync {
		convert := func(frame int64) int64 { return pace.FrameAt(pace.Start(frame, t.fps), cfg.FPS) }
		next.origin, next.frame, next.behind = t.origin, convert(t.frame), convert(t.behind)
	}
	next.paused, next.retimed = t.paused, true
	return next
}

// loop returns a loop that goes on from the latest frame.
func (t *showTime) loop(clock engine.Clock) engine.Loop {
	t.retimed = false
	loop := engine.Loop{FPS: t.fps, Clock: clock, First: t.frame}
	if t.sync {
		loop.Epoch = syncEpoch()
	}
	return loop
}

// advance follows steps of the clock but not its jitter, so that a frame's time of day is the same however often
// it is asked for.
func (t *showTime) advance(frame int64, now time.Time) {
	if t.paused {
		t.behind += frame - t.frame
	}
	t.frame = frame
	tolerance := 250*time.Millisecond + time.Second/time.Duration(t.fps)
	if t.sync && now.After(syncEpoch()) {
		t.origin = syncEpoch()
	} else if now.Sub(t.wallAt(frame)).Abs() > tolerance {
		t.origin = now.Add(-pace.Start(frame, t.fps))
	}
}

func (t *showTime) wallAt(frame int64) time.Time { return t.origin.Add(pace.Start(frame, t.fps)) }

func (t *showTime) secondsAt(frame int64) float64 { return float64(frame-t.behind) / float64(t.fps) }

// tick reports false if the last picture still stands.
func (t *showTime) tick() (tick engine.Tick, due bool) {
	frame := t.frame - t.behind
	passed := frame - t.ticked
	if t.started && passed == 0 && !t.redraw {
		return tick, false
	}
	tick = stage.TickAt(frame, t.fps, t.origin)
	tick.Wall = t.wallAt(t.frame).In(t.zone)
	if t.started && passed >= 0 && passed <= int64(t.fps) { // anything else is a jump, which a show should not try to make up
		tick.DT = float64(passed) / float64(t.fps)
	}
	t.ticked, t.started, t.redraw = frame, true, false
	return tick, true
}

func (t *showTime) pause(on bool) {
	t.paused = on
	if !on && t.sync {
		t.behind = 0 // back in step with the other machines
	}
}

func (t *showTime) step() {
	t.paused = true
	t.behind--
}
