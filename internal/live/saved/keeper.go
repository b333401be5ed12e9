package saved

import (
	"log/slog"
	"reflect"
	"time"
)

// A slider that is dragged all day then costs an SD card under 3,000 saves.
const (
	saveAfter    = time.Second // from the first change, so that a gesture is saved as one
	betweenSaves = 30 * time.Second
	closeWithin  = 3 * time.Second
)

// A Keeper saves the latest state on a goroutine of its own, seldom.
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
	var due <-chan time.Time
	for closing := false; !closing; {
		select {
		case state = <-k.latest:
			if due == nil {
				due = time.After(saveAfter)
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
		due = nil
		if reflect.DeepEqual(state, onDisk) {
			continue
		}
		err := Save(path, state)
		if err == nil {
			onDisk = state
		} else if !failing {
			log.Warn("settings are not being saved; the lights go on, and saving is retried", "cause", err)
		}
		failing, due = err != nil, time.After(betweenSaves)
	}
}
