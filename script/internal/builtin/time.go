package builtin

import (
	"math"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func (e *Env) timeRows() []Row {
	return []Row{
		impure("Time", "timeline", nil, typed("pace", "fun(t: number, speed: number): number"),
			"Returns a function for `frame` that gives `t * speed`, but carries on from where it is when the speed "+
				"changes.", callTimeline),
		e.clockRow("clock.hours", numbers("hours"),
			"The time of day from 0 to 24: 18.5 is half past six in the evening.",
			func(now time.Time) (hours, _, _, _ float64) {
				return float64(now.Hour()) + (float64(now.Minute()*60)+seconds(now))/3600, 0, 0, 0
			}),
		e.clockRow("clock.time", numbers("hour", "minute", "second"), "The time of day. The second has a fraction.",
			func(now time.Time) (hour, minute, second, _ float64) {
				return float64(now.Hour()), float64(now.Minute()), seconds(now), 0
			}),
		e.clockRow("clock.date", numbers("year", "month", "day", "weekday"),
			"The date. Weekdays run from 1 for Monday to 7 for Sunday.",
			func(now time.Time) (_, _, _, _ float64) {
				year, month, day := now.Date()
				return float64(year), float64(month), float64(day), float64((now.Weekday()+6)%7 + 1)
			}),
		e.clockRow("clock.yearday", numbers("day"), "The day of the year, from 1.",
			func(now time.Time) (day, _, _, _ float64) { return float64(now.YearDay()), 0, 0, 0 }),
	}
}

func seconds(now time.Time) float64 { return float64(now.Second()) + float64(now.Nanosecond())/1e9 }

func (e *Env) clockRow(name string, results []op.Param, doc string, read func(time.Time) (_, _, _, _ float64)) Row {
	known := &op.Native{Results: 1, Call: func(_ op.Callable, _, _, _, _, _ float64) (yes, _, _, _ float64) {
		if !e.now().IsZero() {
			yes = 1
		}
		return yes, 0, 0, 0
	}}
	reading := &op.Native{Results: len(results)}
	reading.Call = func(_ op.Callable, _, _, _, _, _ float64) (_, _, _, _ float64) { return read(e.now()) }
	complaint := name + ": the time is known only once frames are drawn; ask for it in frame, pixel or a cue"
	return pure("Time", name, nil, results, doc, func(b *op.Builder, _ []op.Value) op.Results {
		b.Require(b.Equal(b.Native(known).Values[0], 1), complaint)
		return b.Native(reading)
	})
}

func (e *Env) now() time.Time {
	if e.host.Wall == nil {
		return time.Time{}
	}
	return e.host.Wall()
}

// A timeline is a straight line through the point at which the speed last changed. Unlike a sum of dt * speed,
// it does not depend on when the show began or on frames skipped, so several machines agree.
type timeline struct {
	since, reached, speed float64
	started               bool
}

func (l *timeline) at(t, speed float64) float64 {
	now := func() float64 { return l.reached + float64((t-l.since)*l.speed) }
	if l.started && speed != l.speed {
		l.reached, l.since = now(), t
	}
	l.speed, l.started = speed, true
	return now()
}

func callTimeline(state *lua.LState) int {
	var line timeline
	state.Push(state.NewFunction(func(state *lua.LState) int {
		return push(state, line.at(checkFinite(state, 1), checkFinite(state, 2)))
	}))
	return 1
}

func checkFinite(state *lua.LState, arg int) float64 {
	v := lua51.CheckNumber(state, arg)
	if math.IsNaN(v) || math.IsInf(v, 0) {
		lua51.ArgError(state, arg, "the number must be finite")
	}
	return v
}
