// Package remote turns MQTT messages, OSC packets and button presses into actions. It never touches a frame.
package remote

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/base/backoff"
	"github.com/lumen-lights/lumen/internal/base/same"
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
	controller Controller
	log        *slog.Logger
	running    []*remote
	datagrams  chan datagram // that rules send
	closing    sync.Once
}

// A remote is one of them.
type remote struct {
	settings config.Remotes // of this one alone
	inbox    *inbox
	mqtt     *mqttRemote // if it is that one
	run      func(context.Context) error
	stop     func() // set once it has been started
}

// Start starts the configured remotes. One that cannot start is logged and tried again, and never stops the lights.
func Start(settings config.Remotes, controller Controller, log *slog.Logger) *Remotes {
	r := &Remotes{controller: controller, log: log, datagrams: make(chan datagram, maxOutgoing)}
	go r.sendDatagrams()
	r.Reconfigure(settings)
	return r
}

// Reconfigure leaves each remote alone whose settings are the same. It stops the others before it starts any, since
// a new one may want an old one's port or pin. Calls must not overlap with each other or with Close.
func (r *Remotes) Reconfigure(settings config.Remotes) {
	wanted := r.remotesOf(settings)
	for _, old := range r.running {
		i := slices.IndexFunc(wanted, func(other *remote) bool { return same.Value(other.settings, old.settings) })
		if i >= 0 {
			wanted[i] = old
		} else {
			old.stop()
		}
	}
	for _, one := range wanted {
		if one.stop == nil {
			one.start()
		}
	}
	r.running = wanted
}

func (r *Remotes) remotesOf(settings config.Remotes) (all []*remote) {
	if settings.MQTT != nil {
		m := newMQTT(settings.MQTT, r.controller, r.log)
		all = append(all, &remote{settings: config.Remotes{MQTT: settings.MQTT}, inbox: m.inbox, mqtt: m, run: m.run})
	}
	if settings.OSC != nil {
		o := &oscServer{settings.OSC, newInbox("osc", r.controller, r.log)}
		all = append(all, &remote{settings: config.Remotes{OSC: settings.OSC}, inbox: o.inbox, run: o.run})
	}
	for i, wiring := range settings.Buttons {
		b := &button{wiring, newInbox("button", r.controller, r.log.With("pin", wiring.Pin))}
		alone := config.Remotes{Buttons: settings.Buttons[i : i+1]}
		all = append(all, &remote{settings: alone, inbox: b.inbox, run: b.run})
	}
	return all
}

func (r *remote) start() {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { r.inbox.deliver(ctx) })
	running.Go(func() { keepRunning(ctx, r.inbox.log, r.run) })
	r.stop = func() {
		cancel()
		running.Wait()
	}
}

// Close stops the remotes and waits for them.
func (r *Remotes) Close() {
	r.Reconfigure(config.Remotes{})
	r.closing.Do(func() { close(r.datagrams) })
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
