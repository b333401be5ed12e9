// Package suite runs golden tests: it finds the cases of a config, renders them, and records or compares.
// It also plays a golden to the outputs.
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
	"github.com/lumen-lights/lumen/internal/goldens/review"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/output"
)

// Folder is where goldens lie, beside the config.
const Folder = "golden"

const (
	extension     = recording.Extension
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
	Optional  bool   // a missing golden is listed, and is no failure
}

// Name returns the golden's, without folder and extension.
func (c *Case) Name() string { return strings.TrimSuffix(filepath.Base(c.Path), extension) }

func (c *Case) diffPath() string { return strings.TrimSuffix(c.Path, extension) + diffExtension }

func (c *Case) start() Result {
	return Result{Name: c.Name(), Path: c.Path, Size: fmt.Sprintf("%d frames", c.Job.Frames), started: time.Now()}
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

// Check compares the render with the golden.
func (c *Case) Check(ctx context.Context, opts Opts) Result {
	result := c.start()
	_ = os.Remove(c.diffPath()) // one from an earlier run would mislead
	expected, err := recording.Open(c.Path)
	if err != nil {
		return result.unreadable(err, c.Remedy, c.Optional)
	}
	defer expected.Close()

	header := c.header()
	actual := review.Frames{Header: header, Play: func(each func(*recording.Frame) error) error {
		return c.render(ctx, header, opts.Status, each)
	}}
	verdict, err := review.Compare(expected, actual, c.reviewOpts(c.Tolerance, opts))
	if err != nil {
		return result.failed(err.Error())
	}
	return result.judged(verdict, c.Remedy)
}

func (c *Case) reviewOpts(tolerance recording.Tolerance, opts Opts) review.Opts {
	return review.Opts{Tolerance: tolerance, Layout: c.Config.Layout, Picture: c.diffPath(), Clips: opts.Clips}
}

// Update records the golden, and tells how it differs from the one that it replaces. One that would not change is
// left alone, as is any golden if the render fails.
func (c *Case) Update(ctx context.Context, opts Opts) Result {
	result, outcome := c.start(), Updated
	var before recording.Digest
	switch old, err := recording.Open(c.Path); {
	case err == nil:
		before = old.Digest
		old.Close()
	case errors.Is(err, fs.ErrNotExist):
		outcome = Recorded
	case errors.Is(err, recording.ErrNewer):
		return result.tooNew(err)
	}
	if err := os.MkdirAll(filepath.Dir(c.Path), 0o777); err != nil {
		return result.failed(fmt.Sprintf("cannot write %s: %v", c.Path, err))
	}
	var copies review.Finder
	defer copies.Close()
	pair := review.Pair{After: &review.File{Path: c.Path, Name: c.Path}}
	same := errors.New("nothing to replace")
	err := atomicfile.Write(c.Path, func(w io.Writer) error {
		digest, err := c.record(ctx, w, opts.Status)
		if err == nil && digest == before {
			return same
		}
		if err == nil && before != (recording.Digest{}) {
			pair.Before = copies.Keep(c.Path)
		}
		return err
	})
	if err != nil && !errors.Is(err, same) {
		return result.failed(err.Error())
	}
	_ = os.Remove(c.diffPath())
	if err != nil {
		return result.ended(Unchanged)
	}
	// The golden is recorded, whether or not the old one can be read to its end.
	if verdict, err := pair.Diff(ctx, c.reviewOpts(recording.Tolerance{}, opts), nil); err == nil {
		result.Verdict = verdict
	}
	return result.ended(outcome)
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
