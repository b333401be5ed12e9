// Package outputs turns light into the codes of a config's outputs, and runs the ports that send them.
package outputs

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output"
)

// Outputs are the running ports of a config's outputs.
type Outputs struct {
	// Ports has each output's, in the config's order. Outputs that share a universe have the same one.
	Ports []*output.Port

	senders []sender
	specs   []config.Output
	next    [][]output.Frame
	quiet   []*quiet
	artNet  *artnode.Sockets
	after   chan struct{} // closed once the hardware is free to be opened
}

// ArtNet returns the sockets that the outputs listen on, for whatever else needs their port. Successors have the same.
func (o *Outputs) ArtNet() *artnode.Sockets { return o.artNet }

// CIDs returns the UUIDs that this machine's sACN outputs send under.
func CIDs(cfg *config.Config) (cids [][16]byte) {
	for _, g := range groupsOf(cfg) {
		if g.members[0].Type == "sacn" && !g.members[0].Elsewhere {
			cids = append(cids, g.line.CID())
		}
	}
	return cids
}

// Clashes reports outputs of one machine that want the same port, pin or channel. Such a config can still be rendered.
func Clashes(cfg *config.Config) error {
	var errs []error
	owners := map[string][]*config.Output{}
	for i := range cfg.Outputs {
		out := &cfg.Outputs[i]
		if out.Line != nil && out.Line.Outputs[0] == i {
			errs = append(errs, out.Line.Clash)
		}
		competes := func(other *config.Output) bool {
			together := other == out || out.Line != nil && other.Line == out.Line
			return !together && (other.Machine == out.Machine || other.Machine == "" || out.Machine == "")
		}
		for _, claim := range device.Claims(out.Device) {
			if j := slices.IndexFunc(owners[claim], competes); j >= 0 {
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

// Open starts this machine's outputs. One that cannot be opened is logged and retried. Open fails if all outputs
// are buses of this machine and none can be opened, since there is then nothing to wait for.
func Open(cfg *config.Config, log *slog.Logger) (*Outputs, error) {
	if err := CheckLimits(cfg); err != nil {
		return nil, err
	}
	var started atomic.Bool // until then, a bus's failure may yet become the returned error
	o := (&Outputs{artNet: new(artnode.Sockets)}).successor(cfg, func(out *config.Output, err error) {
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
	warnOfHost(cfg, log)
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
	warnOfHost(cfg, log)
	return o.successor(cfg, func(out *config.Output, err error) { reportOutput(log, out, err) })
}

func (o *Outputs) successor(cfg *config.Config, report func(*config.Output, error)) *Outputs {
	n := len(cfg.Outputs)
	next := &Outputs{
		Ports: make([]*output.Port, n), specs: cfg.Outputs, next: make([][]output.Frame, n),
		artNet: o.artNet, after: make(chan struct{}),
	}
	for _, out := range cfg.Outputs {
		state := new(quiet)
		if at := slices.IndexFunc(o.specs, func(old config.Output) bool { return old.Name == out.Name }); at >= 0 {
			state = o.quiet[at]
		}
		next.quiet = append(next.quiet, state)
	}
	for _, g := range groupsOf(cfg) {
		s := next.senderFor(g, o, func(err error) {
			for _, out := range g.members {
				report(out, err)
			}
		})
		next.senders = append(next.senders, s)
		for _, i := range g.indexes {
			next.Ports[i] = s.port
		}
	}
	return next
}

// TakeOver closes what o does not share with its predecessor, which must no longer be published to,
// and then opens the new outputs: two cannot hold the same pins.
func (o *Outputs) TakeOver(old *Outputs) error {
	defer close(o.after)
	return old.giveWayTo(o)
}

// Next returns the codes to fill, by output and subframe.
func (o *Outputs) Next() [][]output.Frame {
	for _, s := range o.senders {
		s.split(s.port.Next(), o.next)
	}
	return o.next
}

// Publish sends what Next returned, without waiting.
func (o *Outputs) Publish() {
	for _, s := range o.senders {
		o.mute(s)
		s.port.Publish()
	}
}

// Close blanks and releases all outputs.
func (o *Outputs) Close() error { return o.giveWayTo(&Outputs{}) }

func (o *Outputs) giveWayTo(next *Outputs) error {
	errs := make([]error, len(o.senders))
	var closing sync.WaitGroup
	for i, s := range o.senders {
		if slices.Contains(next.Ports, s.port) {
			continue
		}
		closing.Go(func() {
			if err := s.handOver(next.senders); err != nil {
				errs[i] = fmt.Errorf("output %q: %w", s.members[0].Name, err)
			}
		})
	}
	closing.Wait()
	return errors.Join(errs...)
}
