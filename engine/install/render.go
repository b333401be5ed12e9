package install

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/output"
)

// RenderOpts adjusts [Install.Render]. Only Frames is needed.
type RenderOpts struct {
	Frames int
	From   time.Duration // the clock in the first frame
	Date   time.Time     // the date and time of day when the clock is at 0; a fixed one if zero
	Seed   uint64        // of a Lua show's random numbers; the config's if 0
}

// A Frame is all that an install makes of one moment. It shares no memory, so the caller may keep it.
type Frame struct {
	Number  int64
	Light   *colorspace.Light // linear, before calibration and the power limit
	Updates []Update          // by subframe, and then by output
}

// An Update is what one output is sent for one subframe.
type Update struct {
	Output string // its name in the config
	Codes  output.Frame
	Wire   []output.Transfer
}

var errStopped = errors.New("the caller wants no more frames")

// Render yields the frames that `lumen render` would, as fast as it can. It reads no schedule, saved state or clock,
// so they are the same on every machine. An error, such as one in the show, is the last thing yielded.
func (in *Install) Render(show Choice, opts RenderOpts) iter.Seq2[Frame, error] {
	return func(yield func(Frame, error) bool) {
		if err := in.render(show, opts, yield); err != nil && !errors.Is(err, errStopped) {
			yield(Frame{}, err)
		}
	}
}

func (in *Install) render(show Choice, opts RenderOpts, yield func(Frame, error) bool) error {
	if err := show.check(); err != nil {
		return err
	}
	if opts.Frames < 1 {
		return fmt.Errorf("RenderOpts.Frames must be 1 or more, not %d", opts.Frames)
	}
	updates := 0
	for _, out := range in.cfg.Outputs {
		updates += out.Subframes()
	}
	job := offline.Job{
		Show: show.Name, GoShow: show.Go, Events: show.events(),
		Frames: opts.Frames, From: opts.From.Seconds(), Date: opts.Date, Seed: opts.Seed,
	}
	var frame Frame
	return offline.Render(in.cfg, job, offline.Observer{
		Light: func(number int64, light *colorspace.Light) error {
			frame = Frame{Number: number, Light: cloneLight(light)}
			return nil
		},
		Update: func(out int, codes *output.Frame, wire []output.Transfer) error {
			frame.Updates = append(frame.Updates, newUpdate(in.cfg.Outputs[out].Name, *codes, wire))
			if len(frame.Updates) == updates && !yield(frame, nil) {
				return errStopped
			}
			return nil
		},
	})
}

func cloneLight(light *colorspace.Light) *colorspace.Light {
	return &colorspace.Light{R: slices.Clone(light.R), G: slices.Clone(light.G), B: slices.Clone(light.B)}
}

func newUpdate(name string, codes output.Frame, wire []output.Transfer) Update {
	codes.Levels, codes.Dots, wire = slices.Clone(codes.Levels), slices.Clone(codes.Dots), slices.Clone(wire)
	for i := range wire {
		wire[i].Bytes = slices.Clone(wire[i].Bytes)
	}
	return Update{Output: name, Codes: codes, Wire: wire}
}
