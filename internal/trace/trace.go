// Package trace writes the pins of one output as a Value Change Dump (IEEE 1364), for PulseView or GTKWave.
// The output's real driver runs on a bus that only takes notes, in virtual time.
package trace

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/lumen-lights/lumen/internal/atomicfile"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/device"
	"github.com/lumen-lights/lumen/internal/install"
	"github.com/lumen-lights/lumen/internal/pace"
	"github.com/lumen-lights/lumen/internal/suggest"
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

// Write renders a job and replaces the file at path with its trace.
func Write(cfg *config.Config, job install.Job, path string, opts Opts) error {
	traced, tap, err := choose(cfg, opts.Output)
	if err != nil {
		return err
	}
	out := cfg.Outputs[traced]
	return atomicfile.Write(path, func(w io.Writer) error {
		r := newRecorder(w, out.Name, tap, opts.Filler)
		sink, err := tap.Sink(r.bus())
		if err != nil {
			return err
		}
		start, updates := r.now, int64(0)
		err = install.Render(cfg, job, install.Observer{Update: func(i int, _ *output.Frame, wire []output.Transfer) error {
			if i != traced {
				return nil
			}
			updates++
			err := sink.Write(wire)
			next := start + pace.Start(updates, out.Refresh)
			for refresher, ok := sink.(output.Refresher); ok && err == nil && r.now < next; {
				err = refresher.Refresh()
			}
			r.Wait(next - r.now)
			return err
		}})
		if err != nil {
			return err
		}
		return errors.Join(sink.Close(), r.finish())
	})
}

func choose(cfg *config.Config, name string) (int, device.Tap, error) {
	var names []string
	for i, out := range cfg.Outputs {
		tap, ok := device.TapOf(out.Device)
		if ok && (name == "" || name == out.Name) {
			return i, tap, nil
		}
		if name == out.Name {
			return 0, tap, fmt.Errorf("output %q is of type %s, which has no pins to trace; --format wire prints its packets", name, out.Type)
		}
		names = append(names, out.Name)
	}
	if name != "" {
		return 0, device.Tap{}, fmt.Errorf("there is no output %q%s", name, suggest.Choose(name, names))
	}
	return 0, device.Tap{}, fmt.Errorf("no output (%s) has pins to trace; --format wire prints their packets", strings.Join(names, ", "))
}
