// Package trace writes the pins of one output as a Value Change Dump (IEEE 1364), for PulseView or GTKWave.
// The output's real driver runs on a bus that only takes notes, in virtual time.
package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/output"
)

// Opts chooses what is drawn.
type Opts struct {
	// Output is a name, or "" for the first output that is on a bus.
	Output string
	// Filler draws every clock. Without it, bytes that fall off the end of the chain before a latch show only as a
	// high FILLER wire, which keeps the file small and a decoder's words aligned.
	Filler bool
}

// maxSize is more than a viewer opens, and keeps a slip in --frames from filling a disk.
const maxSize = 1 << 30

// Write renders a job and replaces the file at path with its trace. If ctx ends first, the file is left alone.
func Write(ctx context.Context, cfg *config.Config, job offline.Job, path string, opts Opts) error {
	traced, tap, err := choose(cfg, opts.Output)
	if err != nil {
		return err
	}
	out := cfg.Outputs[traced]
	return atomicfile.Write(path, func(w io.Writer) error {
		p := player{recorder: newRecorder(w, out.Name, tap, opts.Filler), out: out, frames: job.Frames}
		p.sink, err = tap.Sink(p.bus())
		if err != nil {
			return err
		}
		p.start = p.now
		update := func(i int, _ *output.Frame, wire []output.Transfer) error {
			if i != traced {
				return nil
			}
			return cmp.Or(context.Cause(ctx), p.update(wire))
		}
		if err := offline.Render(cfg, job, offline.Observer{Update: update}); err != nil {
			return err
		}
		return errors.Join(p.sink.Close(), p.finish())
	})
}

// A player does a port's work in the recorder's time.
type player struct {
	*recorder
	out     config.Output
	sink    output.Sink
	start   time.Duration
	frames  int
	updates int64
}

func (p *player) update(wire []output.Transfer) error {
	p.updates++
	err := p.sink.Write(wire)
	next := p.start + pace.Start(p.updates, p.out.Refresh)
	for refresher, ok := p.sink.(output.Refresher); ok && err == nil && p.now < next; {
		err = refresher.Refresh()
	}
	p.Wait(next - p.now)

	const sample = 8 // updates, over which the start no longer counts for much
	fitting := maxSize / (p.file.size/p.updates + 1) / int64(p.out.Subframes())
	if err == nil && int64(p.frames) > fitting && (p.updates >= sample || p.file.size > maxSize) {
		return fmt.Errorf("the trace would pass 1 GiB after about %d frames; ask for fewer", fitting)
	}
	return err
}

func choose(cfg *config.Config, name string) (int, device.Tap, error) {
	var names []string
	for i, out := range cfg.Outputs {
		tap, ok := device.TapOf(out.Device)
		if ok && (name == "" || name == out.Name) {
			return i, tap, nil
		}
		if name == out.Name {
			return 0, tap, fmt.Errorf("output %q is of type %s, which has no pins to trace; "+
				"--format wire prints its packets", name, out.Type)
		}
		names = append(names, out.Name)
	}
	if name != "" {
		return 0, device.Tap{}, fmt.Errorf("there is no output %q%s", name, suggest.Choose(name, names))
	}
	return 0, device.Tap{}, fmt.Errorf("no output (%s) has pins to trace; --format wire prints their packets",
		strings.Join(names, ", "))
}
