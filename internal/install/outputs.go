package install

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/device"
	"github.com/lumen-lights/lumen/output"
)

// Outputs are the running ports of a config's outputs, in its order.
type Outputs struct {
	Ports []*output.Port

	specs []config.Output
	next  [][]output.Frame
	after chan struct{} // closed once the hardware is free to be opened
}

// Clashes reports outputs that want the same port, pin or universe. Such a config can still be rendered.
func Clashes(cfg *config.Config) error {
	var errs []error
	owners := map[string]string{}
	for _, out := range cfg.Outputs {
		for _, claim := range device.Claims(out.Device) {
			if owner, taken := owners[claim]; taken && owner != out.Name {
				errs = append(errs, fmt.Errorf("%s: output %q wants %s, which output %q has; give each its own", out.Where, out.Name, claim, owner))
				break
			}
			owners[claim] = out.Name
		}
	}
	return errors.Join(errs...)
}

// CheckLimits refuses a config whose outputs clash, or that would take a real bus past what its chips can stand.
func CheckLimits(cfg *config.Config) error {
	errs := []error{Clashes(cfg)}
	for _, out := range cfg.Outputs {
		if !out.Device.Real() {
			continue
		}
		for _, finding := range out.Device.Check() {
			if finding.Severity == device.Error {
				errs = append(errs, fmt.Errorf("%s: output %q is not driven: %s: %s", out.Where, out.Name, finding.Topic, finding.Text))
			}
		}
	}
	return errors.Join(errs...)
}

// OpenOutputs starts every output. One that cannot be opened is logged and retried, unless no output could be
// and all are buses of this machine: then there is nothing to wait for.
func OpenOutputs(cfg *config.Config, log *slog.Logger) (*Outputs, error) {
	if err := CheckLimits(cfg); err != nil {
		return nil, err
	}
	var started sync.WaitGroup // keeps the log quiet until it is clear who reports
	var errs []error
	started.Add(1)
	defer started.Done()
	o := (&Outputs{}).successor(cfg, func(name string, err error) {
		go func() {
			if started.Wait(); len(errs) < len(cfg.Outputs) {
				reportOutput(log, name, err)
			}
		}()
	})
	close(o.after)
	for i, out := range cfg.Outputs {
		if !out.OnBus() {
			continue
		}
		if err := o.Ports[i].Opened(); err != nil {
			errs = append(errs, fmt.Errorf("output %q: %w", out.Name, err))
		}
	}
	if len(errs) == len(cfg.Outputs) {
		return nil, errors.Join(append(errs, o.Close())...)
	}
	return o, nil
}

func reportOutput(log *slog.Logger, name string, err error) {
	if err != nil {
		log.Error("output is down; retrying", "output", name, "cause", err)
	} else {
		log.Info("output is back", "output", name)
	}
}

// Successor returns the outputs of a changed config. Those that are the same share their ports with o and never
// blink; the others open once TakeOver has been called.
func (o *Outputs) Successor(cfg *config.Config, log *slog.Logger) *Outputs {
	return o.successor(cfg, func(name string, err error) { reportOutput(log, name, err) })
}

func (o *Outputs) successor(cfg *config.Config, report func(name string, err error)) *Outputs {
	after := make(chan struct{})
	next := &Outputs{specs: cfg.Outputs, next: make([][]output.Frame, len(cfg.Outputs)), after: after}
	for _, out := range cfg.Outputs {
		if i := slices.IndexFunc(o.specs, func(old config.Output) bool { return old.Same(&out) }); i >= 0 {
			next.Ports = append(next.Ports, o.Ports[i])
			continue
		}
		name, dev := out.Name, out.Device
		next.Ports = append(next.Ports, output.NewPort(output.PortOpts{
			Encoder: dev.NewEncoder(),
			Open: func() (output.Sink, error) {
				<-after
				return dev.Open()
			},
			Subframes: out.Subframes(),
			Period:    time.Second / time.Duration(cfg.FPS),
			Report:    func(err error) { report(name, err) },
		}))
	}
	return next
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
