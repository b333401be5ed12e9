// Package suite runs golden tests: it finds the cases of a config, renders them, and records or compares.
// It also compares two goldens, and plays one to the outputs.
package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/output"
)

const (
	extension     = ".golden"
	diffExtension = ".diff.png"
)

// A Case is a render, and the golden that it must match.
type Case struct {
	Path      string // of the golden
	Kind      recording.Kind
	Config    *config.Config
	Strip     int // the length of the built-in install, if Config is that and was given one
	Job       offline.Job
	Tolerance recording.Tolerance
	Remedy    string // the command that records it
}

// Name returns the golden's, without folder and extension.
func (c *Case) Name() string { return strings.TrimSuffix(filepath.Base(c.Path), extension) }

func (c *Case) diffPath() string { return strings.TrimSuffix(c.Path, extension) + diffExtension }

// An Outcome is how a case ended.
type Outcome string

// The outcomes, as they are printed.
const (
	Passed    Outcome = "ok"
	Failed    Outcome = "FAIL"
	Recorded  Outcome = "recorded"
	Updated   Outcome = "updated"
	Unchanged Outcome = "unchanged"
)

// A Result tells how a case went.
type Result struct {
	Case    *Case
	Outcome Outcome
	Details []string // the gist first
	Took    time.Duration
}

func (c *Case) failure(started time.Time, details ...string) Result {
	return Result{c, Failed, details, time.Since(started)}
}

func (c *Case) header() *recording.Header {
	cfg, job := c.Config, c.Job
	h := &recording.Header{FPS: cfg.FPS, First: job.FirstFrame(cfg.FPS), Frames: job.Frames, Pixels: cfg.Layout.Len()}
	h.Source = recording.Source{
		Kind: c.Kind, Show: job.Show, Strip: c.Strip, From: job.From, Date: job.Date, Seed: cmp.Or(job.Seed, cfg.Seed),
	}
	if h.Date.IsZero() {
		h.Date = offline.DefaultDate(cfg)
	}
	for _, event := range job.Events {
		h.Events = append(h.Events, recording.Event(event))
	}
	for _, out := range cfg.Outputs {
		h.Outputs = append(h.Outputs, recording.Output{
			Name: out.Name, Type: out.Type, Order: out.Chip.Order, Subframes: out.Subframes(),
			Indexes: out.Indexes, Duty: out.Chip.Duty, Dot: out.Chip.Dot,
		})
	}
	return h
}

// render gives each whole frame in turn to a function, which must not keep it.
func (c *Case) render(
	ctx context.Context, h *recording.Header, status io.Writer, each func(*recording.Frame) error,
) error {
	meter := progress.Start(status, c.Name(), h.Frames)
	defer meter.Stop()
	frame, perFrame, gathered := h.NewFrame(), 0, 0
	for _, out := range h.Outputs {
		perFrame += out.Subframes
	}
	gather := func(out int, codes *output.Frame, wire []output.Transfer) error {
		frame.Updates[out][codes.Sub].Set(recording.Update{Levels: codes.Levels, Dots: codes.Dots, Wire: wire})
		gathered++
		if gathered < perFrame {
			return nil
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		gathered, frame.Number = 0, codes.Number
		meter.Step()
		return each(frame)
	}
	return offline.Render(c.Config, c.Job, offline.Observer{Update: gather})
}

// Check compares the render with the golden. Long work is reported to status, unless that is nil.
func (c *Case) Check(ctx context.Context, status io.Writer) Result {
	started := time.Now()
	_ = os.Remove(c.diffPath()) // one from an earlier run would mislead
	expected, err := recording.Open(c.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return c.failure(started, fmt.Sprintf("%s: the golden is missing; record it with `%s`", c.Path, c.Remedy))
	}
	if errors.Is(err, recording.ErrNewer) || errors.Is(err, fs.ErrPermission) {
		return c.failure(started, err.Error())
	}
	if err != nil {
		return c.failure(started, err.Error(),
			fmt.Sprintf("restore it from version control, or record it again with `%s`", c.Remedy))
	}
	defer expected.Close()

	header := c.header()
	m := newMatch(expected, header, c.Tolerance)
	if m.Comparable() {
		if err := m.finish(c.render(ctx, header, status, m.add)); err != nil {
			return c.failure(started, err.Error())
		}
	}
	if m.Passed() {
		return Result{c, Passed, m.Report(), time.Since(started)}
	}
	details := append(m.Report(), m.draw(c.diffPath(), c.Config.Layout)...)
	return c.failure(started, append(details, fmt.Sprintf("if the change is meant, accept it with `%s`", c.Remedy))...)
}

// Update records the golden. One that would not change is left alone, as is any golden if the render fails.
func (c *Case) Update(ctx context.Context, status io.Writer) Result {
	started, outcome := time.Now(), Updated
	var before recording.Digest
	switch old, err := recording.Open(c.Path); {
	case err == nil:
		before = old.Digest
		old.Close()
	case errors.Is(err, fs.ErrNotExist):
		outcome = Recorded
	case errors.Is(err, recording.ErrNewer):
		return c.failure(started, err.Error()+", or delete it to record it anew")
	}
	if err := os.MkdirAll(filepath.Dir(c.Path), 0o777); err != nil {
		return c.failure(started, fmt.Sprintf("cannot write %s: %v", c.Path, err))
	}
	same := errors.New("nothing to replace")
	err := atomicfile.Write(c.Path, func(w io.Writer) error {
		digest, err := c.record(ctx, w, status)
		if err == nil && digest == before {
			return same
		}
		return err
	})
	if errors.Is(err, same) {
		outcome = Unchanged
	} else if err != nil {
		return c.failure(started, err.Error())
	}
	_ = os.Remove(c.diffPath())
	return Result{Case: c, Outcome: outcome, Took: time.Since(started)}
}

func (c *Case) record(ctx context.Context, w, status io.Writer) (recording.Digest, error) {
	header := c.header()
	writer, err := recording.NewWriter(w, header)
	if err == nil {
		err = c.render(ctx, header, status, writer.Write)
	}
	if err != nil {
		return recording.Digest{}, err
	}
	return writer.Finish()
}
