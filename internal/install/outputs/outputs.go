// Package outputs turns light into the codes of a config's outputs, and runs the ports that send them.
package outputs

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output"
)

// Outputs are the running ports of a config's outputs, in its order.
type Outputs struct {
	Ports []*output.Port

	specs []config.Output
	next  [][]output.Frame
	after chan struct{} // closed once the hardware is free to be opened
}

// Clashes reports outputs of one machine that want the same port, pin or universe. Such a config can still be rendered.
func Clashes(cfg *config.Config) error {
	var errs []error
	owners := map[string][]*config.Output{}
	for i := range cfg.Outputs {
		out := &cfg.Outputs[i]
		rival := func(other *config.Output) bool {
			return other != out && (other.Machine == out.Machine || other.Machine == "" || out.Machine == "")
		}
		for _, claim := range device.Claims(out.Device) {
			if j := slices.IndexFunc(owners[claim], rival); j >= 0 {
				errs = append(errs, fmt.Errorf("%s: output %q wants %s, which output %q has; give each its own",
					out.Where, out.Name, claim, owners[claim][j].Name))
				break
			}
			owners[claim] = append(owners[claim], out)
		}
	}
	return errors.Join(errs...)
}

// CheckLimits refuses a config whose outputs clash, or that would take a real bus past what its chips can stand.
func CheckLimits(cfg *config.Config) error {
	errs := []error{Clashes(cfg)}
	for _, out := range cfg.Outputs {
		if out.Elsewhere || !out.Device.Real() {
			continue
		}
		for _, finding := range out.Device.Check() {
			if finding.Severity == device.Error {
				errs = append(errs,
					fmt.Errorf("%s: output %q is not driven: %s: %s", out.Where, out.Name, finding.Topic, finding.Text))
			}
		}
	}
	return errors.Join(errs...)
}

// Open starts this machine's outputs. One that cannot be opened is logged and retried, unless no output could be
// and all are buses of this machine: then there is nothing to wait for.
func Open(cfg *config.Config, log *slog.Logger) (*Outputs, error) {
	if err := CheckLimits(cfg); err != nil {
		return nil, err
	}
	var started atomic.Bool // until then, a bus's failure may yet become the returned error
	o := (&Outputs{}).successor(cfg, func(out *config.Output, err error) {
		if started.Load() || !out.OnBus() {
			reportOutput(log, out, err)
		}
	})
	close(o.after)
	var errs []error
	for i, out := range cfg.Outputs {
		if out.OnBus() && o.Ports[i].Opened() != nil {
			errs = append(errs, fmt.Errorf("output %q: %w", out.Name, o.Ports[i].Opened()))
		}
	}
	if len(errs) > 0 && len(errs) == countHere(cfg) {
		return nil, errors.Join(append(errs, o.Close())...)
	}
	started.Store(true)
	for i, out := range cfg.Outputs {
		if err := o.Ports[i].Stats().Err; err != nil && out.OnBus() {
			reportOutput(log, &out, err)
		}
	}
	warnIfIdle(cfg, log)
	return o, nil
}

func countHere(cfg *config.Config) (here int) {
	for _, out := range cfg.Outputs {
		if !out.Elsewhere {
			here++
		}
	}
	return here
}

func warnIfIdle(cfg *config.Config, log *slog.Logger) {
	named := func(out config.Output) bool { return out.Machine != "" }
	mine := func(out config.Output) bool { return named(out) && !out.Elsewhere }
	if slices.ContainsFunc(cfg.Outputs, named) && !slices.ContainsFunc(cfg.Outputs, mine) {
		log.Warn(fmt.Sprintf("no output names this machine, %q; "+
			"if one should, correct its machine key or set LUMEN_MACHINE", config.ThisMachine()))
	}
}

// absent is the encoder and the sink of another machine's output. Its codes are still worked out, so that every
// machine's power limits see the same load.
type absent struct{ chip output.Chip }

func (a absent) Chip() output.Chip                    { return a.chip }
func (absent) Encode(*output.Frame) []output.Transfer { return nil }
func (absent) Write([]output.Transfer) error          { return nil }
func (absent) Close() error                           { return nil }

func reportOutput(log *slog.Logger, out *config.Output, err error) {
	if err != nil {
		log.Error("output is down; retrying", "output", out.Name, "cause", err)
	} else {
		log.Info("output is back", "output", out.Name)
	}
}

// Successor returns the outputs of a changed config. Those that are the same share their ports with o and never
// blink; the others open once TakeOver has been called.
func (o *Outputs) Successor(cfg *config.Config, log *slog.Logger) *Outputs {
	warnIfIdle(cfg, log)
	return o.successor(cfg, func(out *config.Output, err error) { reportOutput(log, out, err) })
}

func (o *Outputs) successor(cfg *config.Config, report func(*config.Output, error)) *Outputs {
	after := make(chan struct{})
	next := &Outputs{specs: cfg.Outputs, next: make([][]output.Frame, len(cfg.Outputs)), after: after}
	for _, out := range cfg.Outputs {
		if i := slices.IndexFunc(o.specs, func(old config.Output) bool { return old.Same(&out) }); i >= 0 {
			next.Ports = append(next.Ports, o.Ports[i])
			continue
		}
		next.Ports = append(next.Ports, startPort(&out, after, func(err error) { report(&out, err) }))
	}
	return next
}

func startPort(out *config.Output, after <-chan struct{}, report func(error)) *output.Port {
	if out.Elsewhere {
		nothing := absent{out.Chip}
		return output.NewPort(output.PortOpts{
			Encoder: nothing, Subframes: out.Subframes(),
			Open: func() (output.Sink, error) { return nothing, nil },
		})
	}
	return output.NewPort(output.PortOpts{
		Encoder: out.Device.NewEncoder(),
		Open: func() (output.Sink, error) {
			<-after
			return out.Device.Open()
		},
		Subframes: out.Subframes(),
		Period:    time.Second / time.Duration(out.FPS),
		Report:    report,
	})
}

// TakeOver closes what o does not share with its predecessor, which must no longer be published to,
// and then opens the new outputs: two cannot hold the same pins.
func (o *Outputs) TakeOver(old *Outputs) error {
	defer close(o.after)
	return old.closeExcept(o.Ports)
}

// Next returns the codes to fill, by output and subframe.
func (o *Outputs) Next() [][]output.Frame {
	for i, port := range o.Ports {
		o.next[i] = port.Next()
	}
	return o.next
}

// Publish sends what Next returned, without waiting.
func (o *Outputs) Publish() {
	for _, port := range o.Ports {
		port.Publish()
	}
}

// Close blanks and releases all outputs.
func (o *Outputs) Close() error { return o.closeExcept(nil) }

func (o *Outputs) closeExcept(kept []*output.Port) error {
	errs := make([]error, len(o.Ports))
	var closing sync.WaitGroup
	for i, port := range o.Ports {
		if slices.Contains(kept, port) {
			continue
		}
		closing.Go(func() {
			if err := port.Close(); err != nil {
				errs[i] = fmt.Errorf("output %q: %w", o.specs[i].Name, err)
			}
		})
	}
	closing.Wait()
	return errors.Join(errs...)
}
