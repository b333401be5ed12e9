package suite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/output"
)

// Outputs take a frame's codes, by output and subframe.
type Outputs interface {
	Next() [][]output.Frame
	Publish()
}

// A Replay sends a golden's codes to the outputs of a config. No show runs, and no colour setting applies.
// It is a terminal.Source.
type Replay struct {
	Config *config.Config
	Loop   bool
	Clock  engine.Clock // nil for the system's

	path   string
	header *recording.Header

	mu         sync.Mutex
	reader     *recording.Reader
	frame      *recording.Frame // the latest
	read, sent int64
}

// OpenReplay checks that a golden is whole and fits the config. The built-in install takes the golden's length.
func OpenReplay(cfg *config.Config, path string) (*Replay, error) {
	reader, err := recording.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Replay{Config: cfg, header: reader.Header, path: path, reader: reader}
	if cfg.Path == "" && (r.header.Strip > 0 || cfg.Layout.Len() != r.header.Pixels) {
		r.Config, err = config.Builtin(r.header.Pixels)
	}
	if err == nil {
		err = r.checkFit()
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Replay) checkFit() error {
	describe := func(h *recording.Header) string {
		text := fmt.Sprintf("%d fps", h.FPS)
		for _, out := range h.Outputs {
			text += fmt.Sprintf("; %d %s pixels with %d levels and %d dot codes at %d Hz",
				len(out.Indexes), out.Order, len(out.Duty), len(out.Dot), h.FPS*out.Subframes)
		}
		return text
	}
	recorded, present := describe(r.header), describe((&Case{Config: r.Config}).header())
	if recorded != present {
		return fmt.Errorf("%s does not fit these outputs; name the config that it was recorded with, using -c\n"+
			"  the golden: %s\n  the config: %s", r.path, recorded, present)
	}
	return nil
}

// Close releases the file.
func (r *Replay) Close() { r.reader.Close() }

// Run plays at the golden's rate until its last frame has had its time, or ctx ends.
func (r *Replay) Run(ctx context.Context, outputs Outputs) error {
	err := engine.Loop{FPS: r.header.FPS, Clock: r.Clock}.Run(ctx, func(due int64) error {
		if err := r.advance(due); err != nil {
			return err
		}
		for out, subframes := range outputs.Next() {
			for sub := range subframes {
				codes, update := &subframes[sub], &r.frame.Updates[out][sub]
				codes.Number, codes.Sub = r.frame.Number, sub
				copy(codes.Levels, update.Levels)
				copy(codes.Dots, update.Dots)
			}
		}
		outputs.Publish()
		return nil
	})
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// advance reads even the frames that are too late to send, since each is stored as a change from the one before.
func (r *Replay) advance(due int64) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.read <= due/int64(r.header.Hold()) {
		frame, err := r.reader.Next()
		if err == nil {
			r.frame, r.read = frame, r.read+1
			continue
		}
		if r.Loop && errors.Is(err, io.EOF) {
			err = r.reader.Rewind()
		}
		if err != nil {
			r.frame = nil
			return err
		}
	}
	r.sent++
	return nil
}

// Sent returns the number of frames that have gone to the outputs.
func (r *Replay) Sent() int64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.sent
}

// Layout returns the config's.
func (r *Replay) Layout() *layout.Layout { return r.Config.Layout }

// Measured gives the light of the latest frame's codes.
func (r *Replay) Measured(dst *colorspace.Light) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if dst.Len() != r.header.Pixels {
		*dst = *colorspace.NewLight(r.header.Pixels)
	}
	if r.frame != nil {
		r.header.Light(r.frame, dst)
	}
}

// Status fills in what applies to a replay.
func (r *Replay) Status() control.Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	return control.Status{Item: r.path, Pixels: r.header.Pixels, FPS: r.header.FPS, Late: uint64(max(r.read-r.sent, 0))}
}
