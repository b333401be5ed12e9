package saved

import (
	"log/slog"
	"maps"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
)

const (
	// A slider that is dragged all day costs an SD card under 3,000 saves.
	saveAfter    = time.Second // from the first change, so that a gesture is saved as one
	betweenSaves = 30 * time.Second
	// What decides whether there is light is saved at once. A sensor that flaps all day costs under 18,000 saves:
	// after a burst, those come one in urgentEvery.
	urgentBurst = 20
	urgentEvery = 5 * time.Second

	closeWithin = 3 * time.Second
)

// A Keeper saves the latest state on a goroutine of its own.
type Keeper struct {
	latest        chan State
	closing, done chan struct{}
}

// Keep starts a keeper for a file that holds onDisk.
func Keep(path string, onDisk State, log *slog.Logger) *Keeper {
	k := &Keeper{latest: make(chan State, 1), closing: make(chan struct{}), done: make(chan struct{})}
	go k.run(path, onDisk, log)
	return k
}

// Update takes a state that the caller will not change, without waiting. Calls must not overlap.
func (k *Keeper) Update(state State) {
	select {
	case <-k.latest:
	default:
	}
	k.latest <- state
}

// Close saves what is outstanding, but does not wait long for a stuck disk.
func (k *Keeper) Close() {
	close(k.closing)
	select {
	case <-k.done:
	case <-time.After(closeWithin):
	}
}

func (k *Keeper) run(path string, onDisk State, log *slog.Logger) {
	defer close(k.done)
	state, failing := onDisk, false
	var times saveTimes
	var due <-chan time.Time
	for closing := false; !closing; {
		select {
		case state = <-k.latest:
			if !reflect.DeepEqual(state, onDisk) {
				urgent := !failing && !reflect.DeepEqual(state.urgentPart(), onDisk.urgentPart())
				due = time.After(time.Until(times.changed(time.Now(), urgent)))
			}
			continue
		case <-due:
		case <-k.closing:
			closing = true
		}
		select {
		case state = <-k.latest:
		default:
		}
		due, times.due = nil, time.Time{}
		if reflect.DeepEqual(state, onDisk) {
			continue
		}
		err := Save(path, state)
		times.saved(time.Now())
		if err == nil {
			onDisk = state
		} else {
			due = time.After(time.Until(times.changed(time.Now(), false)))
		}
		if err != nil && !failing {
			log.Warn("settings are not being saved; the lights go on, and saving is retried", "cause", err)
		}
		failing = err != nil
	}
}

// saveTimes says when to save.
type saveTimes struct {
	due, last time.Time
	paidUntil time.Time // each save puts it off by urgentEvery
}

// changed returns when the next save is due.
func (t *saveTimes) changed(now time.Time, urgent bool) time.Time {
	at := later(now.Add(saveAfter), t.last.Add(betweenSaves))
	if urgent {
		at = later(now, t.paidUntil.Add(-(urgentBurst-1)*urgentEvery))
	}
	if t.due.IsZero() || at.Before(t.due) {
		t.due = at
	}
	return t.due
}

func (t *saveTimes) saved(now time.Time) {
	t.due, t.last, t.paidUntil = time.Time{}, now, later(now, t.paidUntil).Add(urgentEvery)
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// urgentPart returns the state without what faders set. Of a brightness it keeps whether that is 0.
func (s State) urgentPart() State {
	part := State{Brightness: math.Ceil(s.Brightness), Blackout: s.Blackout}
	for _, name := range append(slices.Collect(maps.Keys(s.Zones)), control.MainZone) {
		zone := s.Zone(name)
		zone.Brightness, zone.Params = math.Ceil(zone.Brightness), nil
		part = part.WithZone(name, zone)
	}
	return part
}
