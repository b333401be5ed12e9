// Package logging makes the slog logger of a running install. Logging never blocks the caller, and no one place in
// the code can flood the log.
package logging

import (
	"context"
	"io"
	"log/slog"
	"sync"
	"time"
)

const (
	// Each place in the code may log a burst of records, and then one each refill.
	burst  = 30
	refill = time.Second

	queueLength = 256
	flushWithin = time.Second
)

// The formats.
const (
	Text    = "text"
	JSON    = "json"
	Journal = "journal" // text with the priority in place of the time
)

// New returns a logger, and a function that writes out what is queued and stops it.
func New(w io.Writer, format string) (*slog.Logger, func()) {
	var inner slog.Handler = &textHandler{w: w, journal: format == Journal}
	if format == JSON {
		inner = slog.NewJSONHandler(w, nil)
	}
	g := &gate{sites: map[uintptr]*site{}, queue: make(chan queued, queueLength)}
	done := make(chan struct{})
	go func() {
		defer close(done)
		for q := range g.queue {
			_ = q.handler.Handle(context.Background(), q.record) // there is nowhere else to say so
		}
	}()
	return slog.New(limited{inner, g}), func() {
		g.close()
		select {
		case <-done:
		case <-time.After(flushWithin):
		}
	}
}

type queued struct {
	handler slog.Handler
	record  slog.Record
}

// A site is one place in the code that logs.
type site struct {
	refilledAt time.Time // when its allowance is whole again
	suppressed int
}

type gate struct {
	mu     sync.Mutex
	sites  map[uintptr]*site
	queue  chan queued
	closed bool
}

func (g *gate) pass(handler slog.Handler, record slog.Record) {
	g.mu.Lock()
	defer g.mu.Unlock()
	s := g.sites[record.PC]
	if s == nil {
		s = &site{}
		g.sites[record.PC] = s
	}
	if s.refilledAt.Before(record.Time) {
		s.refilledAt = record.Time
	}
	if g.closed || len(g.queue) == cap(g.queue) || s.refilledAt.Sub(record.Time) > (burst-1)*refill {
		s.suppressed++
		return
	}
	record = record.Clone()
	if s.suppressed > 0 {
		record.AddAttrs(slog.Int("suppressed", s.suppressed))
	}
	s.refilledAt, s.suppressed = s.refilledAt.Add(refill), 0
	g.queue <- queued{handler, record}
}

func (g *gate) close() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.closed {
		g.closed = true
		close(g.queue)
	}
}

type limited struct {
	slog.Handler
	gate *gate
}

func (l limited) Handle(_ context.Context, record slog.Record) error {
	l.gate.pass(l.Handler, record)
	return nil
}

func (l limited) WithAttrs(attrs []slog.Attr) slog.Handler {
	return limited{l.Handler.WithAttrs(attrs), l.gate}
}

func (l limited) WithGroup(name string) slog.Handler {
	return limited{l.Handler.WithGroup(name), l.gate}
}
