// Package capture listens to the source of sound that a config names, and keeps its latest measures for the frame
// loop. A source that fails is silence, and is tried again. The samples are never kept.
package capture

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/backoff"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/sound"
)

const (
	watchInterval = 100 * time.Millisecond
	// A source that sends nothing for gapTime is taken as silent, and after stallTime as having failed.
	gapTime   = 250 * time.Millisecond
	stallTime = 3 * time.Second

	firstRetry, longestRetry = 250 * time.Millisecond, 5 * time.Second
)

var errStalled = fmt.Errorf("no samples have come for %v", stallTime)

// A Capture is a source that is being listened to. Its methods may be called from any goroutine, but for Measure.
type Capture struct {
	cfg     config.Audio
	open    opener
	log     *slog.Logger
	stop    context.CancelFunc
	running sync.WaitGroup

	analysing sync.Mutex
	tuning    config.AudioTuning
	analyzer  *sound.Analyzer // nil while there is nothing to analyse
	rate      int
	heardAt   time.Time               // of the latest samples, or else of the start of this attempt
	abandon   context.CancelCauseFunc // ends this attempt

	publishing sync.Mutex // held only for a copy
	published  engine.Audio
	health     control.AudioSource

	taken engine.Audio // what Measure last saw
}

// Start returns at once, whether or not the source is there.
func Start(cfg config.Audio, log *slog.Logger) *Capture { return start(cfg, openerOf(cfg), log) }

func start(cfg config.Audio, open opener, log *slog.Logger) *Capture {
	ctx, stop := context.WithCancel(context.Background())
	c := &Capture{
		cfg: cfg, open: open, log: log, stop: stop, tuning: cfg.Tuning, health: control.AudioSource{Name: cfg.String()},
	}
	c.running.Go(func() { c.keepListening(ctx) })
	c.running.Go(func() { c.watch(ctx) })
	return c
}

// Close lets go of the source.
func (c *Capture) Close() {
	c.stop()
	c.running.Wait()
}

// Measure is for one goroutine. It never waits: if the measures are just being replaced, it repeats the last ones,
// and an onset waits for the next call.
func (c *Capture) Measure(dst *engine.Audio) {
	c.taken.Onset = false
	if c.publishing.TryLock() {
		c.taken, c.published.Onset = c.published, false
		c.publishing.Unlock()
	}
	*dst = c.taken
}

// Health tells whether samples are coming, and if not, why.
func (c *Capture) Health() control.AudioSource {
	c.publishing.Lock()
	defer c.publishing.Unlock()
	return c.health
}

// Retune starts the analysis afresh, and leaves the source open, since closing a pipe would end its writer.
func (c *Capture) Retune(tuning config.AudioTuning) {
	c.analysing.Lock()
	defer c.analysing.Unlock()
	if tuning != c.tuning {
		c.tuning, c.analyzer = tuning, nil
	}
}

func (c *Capture) keepListening(ctx context.Context) {
	waits := backoff.Waits{First: firstRetry, Longest: longestRetry}
	for {
		heard, err := c.listen(ctx)
		if ctx.Err() != nil {
			return
		}
		c.fail(err)
		if heard {
			waits.Reset()
		}
		if sleep(ctx, waits.Next()) != nil {
			return
		}
	}
}

// listen makes one attempt, and returns why it ended.
func (c *Capture) listen(ctx context.Context) (heard bool, err error) {
	ctx, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	c.analysing.Lock()
	c.heardAt, c.abandon = time.Now(), abandon
	c.analysing.Unlock()

	s, err := c.open(ctx)
	if err == nil {
		defer s.close()
	}
	for err == nil {
		var samples []float64
		samples, err = s.next()
		if err == nil {
			heard = true
			c.hear(samples, s.rate)
		}
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	} else if errors.Is(err, io.EOF) {
		err = errors.New("the sound has ended")
	}
	return heard, err
}

func (c *Capture) hear(samples []float64, rate int) {
	c.analysing.Lock()
	defer c.analysing.Unlock()
	if c.analyzer == nil || rate != c.rate {
		c.analyzer, c.rate = sound.NewAnalyzer(rate, c.tuning), rate
	}
	c.heardAt = time.Now()
	c.analyzer.Write(samples)
	c.publish()

	c.publishing.Lock()
	wasUp := c.health.Up
	c.health.Up, c.health.Error = true, ""
	c.publishing.Unlock()
	if !wasUp {
		c.log.Info("listening to " + c.cfg.String())
	}
}

// publish hands over the measures, with any onset that no frame has taken yet. It needs the lock on the analysis.
func (c *Capture) publish() {
	var measures engine.Audio
	if c.analyzer != nil {
		c.analyzer.Measure(&measures)
	}
	c.publishing.Lock()
	defer c.publishing.Unlock()
	measures.Onset = measures.Onset || c.published.Onset
	c.published = measures
}

// fail logs a cause once, however often it recurs.
func (c *Capture) fail(err error) {
	c.publishing.Lock()
	isNew := c.health.Error != err.Error()
	if c.health.Up {
		c.health.Losses++
	}
	c.health.Up, c.health.Error = false, err.Error()
	c.publishing.Unlock()
	if isNew {
		c.log.Warn(fmt.Sprintf("no sound from %s: %v; lumen keeps trying", c.cfg, err))
	}
}

func (c *Capture) watch(ctx context.Context) {
	for sleep(ctx, watchInterval) == nil {
		c.fillGap()
	}
}

// fillGap lets the measures fall while no samples come, and gives up on a source that has stalled.
func (c *Capture) fillGap() {
	c.analysing.Lock()
	defer c.analysing.Unlock()
	gap := time.Since(c.heardAt)
	if c.analyzer != nil && (gap > gapTime || !c.Health().Up) {
		c.analyzer.WriteSilence(c.rate / int(time.Second/watchInterval))
	}
	c.publish()
	switch {
	case gap < stallTime || c.abandon == nil:
	case c.cfg.Source != config.AudioPipe:
		c.abandon(errStalled)
	case c.Health().Error == "": // a writer may just have paused, so its pipe stays open
		c.fail(errStalled)
	}
}

// sleep returns early if ctx ends, with the cause.
func sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-timer.C:
		return nil
	}
}
