package remote

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"

	"github.com/lumen-lights/lumen/internal/control"
)

const (
	maxWaiting = 256
	// With more actions than this waiting, a blackout goes first.
	longQueue = 16
)

// An inbox holds one remote's actions while the controller is busy, so that reading never waits for a frame.
type inbox struct {
	source     string
	controller Controller
	log        *slog.Logger
	// answer, if set, hears the outcome of each message: nil, or why it was dropped.
	answer func(error)

	arrived chan struct{}
	mu      sync.Mutex
	waiting []control.Action
}

func newInbox(source string, controller Controller, log *slog.Logger) *inbox {
	log = log.With("remote", source)
	return &inbox{source: source, controller: controller, log: log, arrived: make(chan struct{}, 1)}
}

func (in *inbox) drop(why error) {
	in.controller.Drop(in.source)
	in.log.Warn("dropped a message", "error", why)
	if in.answer != nil {
		in.answer(why)
	}
}

func (in *inbox) put(action control.Action) {
	if action.Verb == control.Input { // which never waits
		if err := in.controller.Do(action); err != nil {
			in.drop(err)
		}
		return
	}
	in.mu.Lock()
	in.forget(action)
	in.waiting = append(in.waiting, action)
	full := len(in.waiting) > maxWaiting
	if full {
		in.removeOneOfTheFlood()
	}
	in.mu.Unlock()
	if full {
		in.drop(errors.New("actions are arriving faster than they can be done"))
	}
	notify(in.arrived)
}

// removeOneOfTheFlood removes the oldest action of the most frequent verb, so that a flood displaces only its own kind.
func (in *inbox) removeOneOfTheFlood() {
	counts, most := map[control.Verb]int{}, 0
	for _, action := range in.waiting {
		counts[action.Verb]++
		most = max(most, counts[action.Verb])
	}
	oldest := slices.IndexFunc(in.waiting, func(a control.Action) bool { return counts[a.Verb] == most })
	in.waiting = slices.Delete(in.waiting, oldest, oldest+1)
}

// forget removes the waiting position of a fader that has moved again, so that the lights do not trail the hand.
// It looks no further back than another kind of action, which may depend on that position.
func (in *inbox) forget(newer control.Action) {
	for i := len(in.waiting) - 1; i >= 0 && isFader(newer) && isFader(in.waiting[i]); i-- {
		if old := in.waiting[i]; isSameFader(old, newer) {
			in.waiting = slices.Delete(in.waiting, i, i+1)
			return
		}
	}
}

func isSameFader(a, b control.Action) bool {
	a.Value = b.Value
	return a == b
}

func isFader(a control.Action) bool {
	return a.Verb == control.Brightness || a.Verb == control.Opacity || a.Verb == control.Param && a.Value != "toggle"
}

func switchesLight(a control.Action) bool {
	return a.Verb == control.Blackout || a.Verb == control.Power
}

func (in *inbox) take() (action control.Action, ok bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.waiting) == 0 {
		return action, false
	}
	next := 0
	if len(in.waiting) > longQueue {
		next = max(slices.IndexFunc(in.waiting, switchesLight), 0)
	}
	action = in.waiting[next]
	in.waiting = slices.Delete(in.waiting, next, next+1)
	return action, true
}

func (in *inbox) deliver(ctx context.Context) {
	for ctx.Err() == nil {
		action, ok := in.take()
		if !ok {
			select {
			case <-ctx.Done():
			case <-in.arrived:
			}
		} else if err := in.controller.Do(action); err != nil {
			in.drop(err)
		} else if in.answer != nil {
			in.answer(nil)
		}
	}
}

// notify wakes the reader of a channel with room for one, without waiting for it.
func notify(c chan<- struct{}) { offer(c, struct{}{}) }
