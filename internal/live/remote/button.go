package remote

import (
	"context"
	"fmt"
	"time"

	"periph.io/x/conn/v3/gpio"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/output/bus"
)

// steadyReadings is how many readings in a row, spread over the debounce time, must agree.
const steadyReadings = 4

type button struct {
	wiring config.Button
	inbox  *inbox
}

func (b *button) run(ctx context.Context) error {
	pin, err := bus.Pin(b.wiring.Pin)
	if err == nil {
		err = b.watch(ctx, pin)
	}
	return fmt.Errorf("%s: %w", b.wiring.Where, err)
}

// watch polls, since edge detection is missing from some of periph's drivers and a noisy cable can flood the rest.
func (b *button) watch(ctx context.Context, pin gpio.PinIn) error {
	pull := map[string]gpio.Pull{"up": gpio.PullUp, "down": gpio.PullDown, "none": gpio.Float}[b.wiring.Pull]
	if err := pin.In(pull, gpio.NoEdge); err != nil {
		return err
	}
	ticker := time.NewTicker(b.wiring.Debounce / steadyReadings)
	defer ticker.Stop()
	var c contact
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case now := <-ticker.C:
			c.read(pin.Read() == gpio.Level(b.wiring.ActiveHigh), now, b)
		}
	}
}

func (b *button) fire(action control.Action) {
	if action.Verb != "" {
		b.inbox.put(action)
	}
}

// A contact is the debounced state of a button.
type contact struct {
	closed  bool // the latest reading
	repeats int  // readings in a row like it
	phase   phase
	since   time.Time // of the press
}

type phase int

const (
	// unarmed lasts until the contact is first seen open: a jammed button must not act at every start.
	unarmed phase = iota
	released
	pressed
	held
)

func (c *contact) read(closed bool, now time.Time, b *button) {
	if closed != c.closed {
		c.closed, c.repeats = closed, 0
	}
	if c.repeats < steadyReadings {
		c.repeats++
		return
	}
	// With a hold action, only the release shows that a press was a short one.
	canHold := b.wiring.Hold.Verb != ""
	switch {
	case closed && (c.phase == released || c.phase == unarmed && b.wiring.Switch):
		c.phase, c.since = pressed, now
		if !canHold {
			b.fire(b.wiring.Press)
		}
	case closed && c.phase == pressed && canHold && now.Sub(c.since) >= b.wiring.HoldTime:
		c.phase = held
		b.fire(b.wiring.Hold)
	case !closed:
		if c.phase == pressed && canHold {
			b.fire(b.wiring.Press)
		}
		if c.phase >= pressed || c.phase == unarmed && b.wiring.Switch {
			b.fire(b.wiring.Release)
		}
		c.phase = released
	}
}
