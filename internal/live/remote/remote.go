// Package remote turns MQTT messages, OSC packets and button presses into actions. It never touches a frame.
package remote

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/base/backoff"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

const (
	firstRetry = 500 * time.Millisecond
	lastRetry  = 30 * time.Second
)

// A Controller is the install that the remotes steer.
type Controller interface {
	control.Controller
	// Drop counts a message from a source, such as "osc", that was not obeyed.
	Drop(source string)
}

// Remotes are the running remotes.
type Remotes struct {
	stop    context.CancelFunc
	running sync.WaitGroup
}

// Start starts the configured remotes. One that cannot start is logged and tried again, and never stops the lights.
func Start(settings config.Remotes, controller Controller, log *slog.Logger) *Remotes {
	ctx, stop := context.WithCancel(context.Background())
	r := &Remotes{stop: stop}
	start := func(in *inbox, run func(context.Context) error) {
		r.running.Go(func() { in.deliver(ctx) })
		r.running.Go(func() { keepRunning(ctx, in.log, run) })
	}
	if settings.MQTT != nil {
		m := newMQTT(settings.MQTT, controller, log)
		start(m.inbox, m.run)
	}
	if settings.OSC != nil {
		o := &oscServer{settings.OSC, newInbox("osc", controller, log)}
		start(o.inbox, o.run)
	}
	for _, wiring := range settings.Buttons {
		b := &button{wiring, newInbox("button", controller, log.With("pin", wiring.Pin))}
		start(b.inbox, b.run)
	}
	return r
}

// Close stops the remotes and waits for them.
func (r *Remotes) Close() {
	r.stop()
	r.running.Wait()
}

// keepRunning calls run again whenever it fails, at growing intervals, and logs a lasting failure once.
func keepRunning(ctx context.Context, log *slog.Logger, run func(context.Context) error) {
	retries, logged := backoff.Waits{First: firstRetry, Longest: lastRetry}, ""
	for {
		began := time.Now()
		err := run(ctx)
		if ctx.Err() != nil {
			return
		}
		if time.Since(began) > lastRetry {
			retries.Reset()
			logged = ""
		}
		if err.Error() != logged {
			logged = err.Error()
			log.Warn("remote control is down; trying again", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(retries.Next()):
		}
	}
}
