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
	"slices"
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

	sampling  *sampling // nil for an unbroken run
	steady    bool      // as in recording.Source
	ofOutputs bool      // the golden also holds their bytes, and says where each one sends
	namedAs   []string  // the config's words for the show, if it is tested only because the config names it
	former    []string  // stale goldens, one of which may be this one under an old name
}

// Name returns the golden's, without folder and extension.
func (c *Case) Name() string { return strings.TrimSuffix(filepath.Base(c.Path), extension) }

func (c *Case) diffPath() string { return strings.TrimSuffix(c.Path, extension) + diffExtension }

func (c *Case) start() Result {
	result := Result{Name: c.Name(), Path: c.Path, Size: fmt.Sprintf("%d frames", c.Job.Frames), started: time.Now()}
	if c.sampling != nil {
		result.Name, result.Size = installFolder+"/"+c.Name(), fmt.Sprintf("%d samples", c.Job.Frames)
	}
	return result
}

func (c *Case) header() *recording.Header {
	cfg, job := c.Config, c.Job
	h := &recording.Header{FPS: cfg.FPS, First: job.FirstFrame(cfg.FPS), Frames: job.Frames, Pixels: cfg.Layout.Len()}
	h.Source = recording.Source{
		Kind: c.Kind, Show: job.Show, Strip: c.Strip, From: job.From, Date: job.Date, Seed: cmp.Or(job.Seed, cfg.Seed),
	}
	if c.sampling != nil {
		h.Frames, h.Numbers, h.Steady = len(c.sampling.stored), c.sampling.stored, c.steady
	} else if h.Date.IsZero() {
		h.Date = offline.DefaultDate(cfg)
	}
	for _, event := range job.Events {
		h.Events = append(h.Events, recording.Event(event))
	}
	for i, out := range cfg.Outputs {
		h.Outputs = append(h.Outputs, recording.Output{
			Name: out.Name, Type: out.Type, Order: out.Chip.Order, Subframes: out.Subframes(),
			Indexes: out.Indexes, Duty: out.Chip.Duty, Dot: out.Chip.Dot,
		})
		if c.ofOutputs {
			h.Outputs[i].Route = out.Route()
		}
	}
	return h
}

// render gives each whole frame in turn to a function, which must not keep it.
func (c *Case) render(
	ctx context.Context, h *recording.Header, status io.Writer, each func(*recording.Frame) error,
) error {
	meter := progress.Start(status, c.Name(), c.Job.Frames)
	defer meter.Stop()
	frame, perFrame, gathered, count := h.NewFrame(), 0, 0, int64(0)
	for _, out := range h.Outputs {
		perFrame += out.Subframes
	}
	swaps := packetSwaps(c.Config)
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
		if c.Job.Replay != "" { // whose numbers have gaps, and start anew with each run
			frame.Number = h.First + count
		}
		count++
		meter.Step()
		for _, pair := range swaps {
			for sub := range frame.Updates[pair[0]] {
				a, b := &frame.Updates[pair[0]][sub], &frame.Updates[pair[1]][sub]
				a.Wire, b.Wire = b.Wire, a.Wire
			}
		}
		if h.Sampled() {
			return c.passSample(frame, each)
		}
		return each(frame)
	}
	job := c.Job
	if c.sampling != nil {
		job.Ticks = c.sampling.ticksFor(h.Steady)
	}
	return offline.Render(c.Config, job, offline.Observer{Update: gather})
}

// packetSwaps returns pairs of outputs whose bytes change places. The packets of shared universes come with the first
// output in the config. They are kept with the one that has the lowest pixel, so that the sections may be moved.
func packetSwaps(cfg *config.Config) (pairs [][2]int) {
	byPixel := func(a, b int) int { return cmp.Compare(cfg.Outputs[a].Indexes[0], cfg.Outputs[b].Indexes[0]) }
	for i, out := range cfg.Outputs {
		if out.Line != nil && out.Line.Clash == nil && out.Line.Outputs[0] == i {
			pairs = append(pairs, [2]int{i, slices.MinFunc(out.Line.Outputs, byPixel)})
		}
	}
	return pairs
}

// passSample takes a frame's checksum, and passes the frame on if it is one to store. Only the golden of the outputs
// stores bytes, which would double the size of the others.
func (c *Case) passSample(frame *recording.Frame, each func(*recording.Frame) error) error {
	frame.Checksums = append(frame.Checksums, frame.Checksum())
	if !slices.Contains(c.sampling.stored, frame.Number) {
		return nil
	}
	for _, updates := range frame.Updates {
		for sub := 0; sub < len(updates) && !c.ofOutputs; sub++ {
			updates[sub].Wire = updates[sub].Wire[:0]
		}
	}
	err := each(frame)
	frame.Checksums = frame.Checksums[:0]
	return err
}

// Check compares the render with the golden.
func (c *Case) Check(ctx context.Context, opts Opts) Result {
	result := c.start()
	_ = os.Remove(c.diffPath()) // one from an earlier run would mislead
	expected, err := recording.Open(c.Path)
	if errors.Is(err, fs.ErrNotExist) {
		if path, found := c.findFormer(ctx); found {
			result.Verdict.Lines = []string{"it has no golden of this name, but matches " + path}
			return result.ended(Passed)
		}
	}
	if err != nil {
		return result.unreadable(err, c.Remedy, c.Optional)
	}
	defer expected.Close()
	verdict, err := c.compare(ctx, expected, c.reviewOpts(c.Tolerance, opts), opts.Status)
	if err != nil {
		return result.failed(err.Error())
	}
	if verdict.FirstSample > 0 && c.sampling != nil && !c.ofOutputs {
		tick := c.sampling.tickOf(verdict.FirstSample)
		verdict.Lines = append(verdict.Lines, fmt.Sprintf("in frame %d, t is %.2f and the clock shows %s%s",
			tick.Frame, tick.T, tick.Wall.Format("Mon 2006-01-02 15:04:05"), describeInputs(tick.Inputs)))
	}
	return result.judged(verdict, c.Remedy)
}

// findFormer looks for the golden of a show or test that has only been renamed.
func (c *Case) findFormer(ctx context.Context) (path string, found bool) {
	for _, path := range c.former {
		expected, err := recording.Open(path)
		if err != nil {
			continue
		}
		verdict, err := c.compare(ctx, expected, review.Opts{Tolerance: c.Tolerance}, nil)
		expected.Close()
		if err == nil && verdict.Passed {
			return path, true
		}
	}
	return "", false
}

func (c *Case) compare(
	ctx context.Context, expected *recording.Reader, opts review.Opts, status io.Writer,
) (review.Verdict, error) {
	header := c.header()
	header.Steady = expected.Header.Steady
	actual := review.Frames{Header: header, Play: func(each func(*recording.Frame) error) error {
		return c.render(ctx, header, status, each)
	}}
	return review.Compare(expected, actual, opts)
}

func (c *Case) reviewOpts(tolerance recording.Tolerance, opts Opts) review.Opts {
	how := review.Opts{Tolerance: tolerance, Layout: c.Config.Layout, Clips: opts.Clips}
	if !opts.NoPicture {
		how.Picture = c.diffPath()
	}
	return how
}

// Update records the golden, and tells how it differs from the one that it replaces. One that would not change is
// left alone, as is any golden if the render fails.
func (c *Case) Update(ctx context.Context, opts Opts) Result {
	c.steady = false
	result := c.update(ctx, opts)
	if result.Outcome == Failed && c.sampling != nil && ctx.Err() == nil {
		// A show may be unable to catch up with hours in one frame, which it is never asked to do on site.
		c.steady = true
		return c.update(ctx, opts)
	}
	return result
}

func (c *Case) update(ctx context.Context, opts Opts) Result {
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
