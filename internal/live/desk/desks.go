// Package desk follows the lighting desks of a running install. Once a frame it samples what they send. Pixels, inputs
// and released outputs take effect in that frame; what changes a zone's plan is left for the player, as Orders.
package desk

import (
	"io"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/hardware/dmxin"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/overlay"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

const retryEvery = time.Second

// Options are what stays the same through every edit of the config.
type Options struct {
	Log    *slog.Logger
	Now    func() time.Duration // on a clock that never steps
	Inputs *inputs.Sampler
}

// shared is what all successors have in common.
type shared struct {
	Options
	sockets dmxin.Sockets
	changed chan struct{}

	mu        sync.Mutex // guards all that Sample reads or writes
	sampledAt time.Duration
	pressed   []*config.DeskChannel
}

// Desks are those of one config. The renderer calls Sample, and uses Overlay. The other methods are for one other
// goroutine at a time.
type Desks struct {
	*shared
	Overlay *overlay.Overlay

	list     []*desk
	cfg      *config.Config // as it is played
	outputs  *outputs.Outputs
	released []bool // by output, in the latest frame
	kept     []bool // by output: a blackout keeps it from being released
}

// A desk is one [[desk]] of this machine.
type desk struct {
	*config.Desk
	*connection
	layer   *overlay.Layer
	pixels  [][]int // for each part of the layer, how many pixels of each zone it has
	outputs []releasable
	steered [][]int // for each control channel, the places of its zones
}

// A releasable is an output that a desk may be left.
type releasable struct {
	index  int
	pixels []int // by zone
}

// A connection is what has come from a desk. It outlasts an edit that leaves the desk's mode and input the same.
type connection struct {
	receiver  *dmxin.Receiver
	universes []dmxin.Universe
	live      []bool    // of each universe, in the latest frame
	shares    []float64 // how far each has faded in
	previous  dmxin.Universe

	socket    io.Closer // nil until it listens
	err       error
	retryAt   time.Duration
	announced bool // that it is in control
}

// None returns the predecessor of an install's first desks.
func None(opts Options) *Desks {
	return &Desks{shared: &shared{
		Options: opts, changed: make(chan struct{}, 1), sampledAt: opts.Now(),
		pressed: make([]*config.DeskChannel, 0, maxPressed),
	}}
}

// Successor returns the desks of a config. Those whose input is the same miss no packet; the others listen once
// TakeOver has been called.
func (d *Desks) Successor(cfg *config.Config, zones *stage.Zones, out *outputs.Outputs) *Desks {
	next := &Desks{
		shared: d.shared, Overlay: overlay.New(cfg, zones), cfg: cfg, outputs: out,
		released: make([]bool, len(cfg.Outputs)), kept: make([]bool, len(cfg.Outputs)),
	}
	for i := range cfg.Desks {
		if spec := &cfg.Desks[i]; !spec.Elsewhere {
			next.add(&desk{Desk: spec, connection: d.connectionFor(spec), layer: next.Overlay.Layers[i]})
		}
	}
	return next
}

func (d *Desks) connectionFor(spec *config.Desk) *connection {
	for _, old := range d.list {
		if old.Name == spec.Name && old.Mode == spec.Mode && same.Value(old.Input, spec.Input) {
			return old.connection
		}
	}
	n := spec.Input.Count
	return &connection{
		receiver:  dmxin.NewReceiver(spec.Input, d.Now),
		universes: make([]dmxin.Universe, n), live: make([]bool, n), shares: make([]float64, n),
	}
}

func (d *Desks) add(one *desk) {
	one.receiver.Ignore(outputs.CIDs(d.cfg))
	for part := 0; one.layer != nil && part < one.layer.Parts(); part++ {
		one.pixels = append(one.pixels, d.Overlay.CountByZone(one.layer.Pixels(part)))
	}
	for i, out := range d.cfg.Outputs {
		if slices.Contains(one.Outputs, out.Name) {
			one.outputs = append(one.outputs, releasable{i, d.Overlay.CountByZone(out.Indexes)})
		}
	}
	for i := range one.Channels {
		one.steered = append(one.steered, d.zonesOf(&one.Channels[i]))
	}
	d.list = append(d.list, one)
}

// TakeOver closes what d does not share with its predecessor, which must no longer be sampled, and then listens.
func (d *Desks) TakeOver(old *Desks) {
	d.sockets.ArtNet = d.outputs.ArtNet()
	for _, gone := range old.list {
		var kept []config.DeskChannel
		if i := slices.IndexFunc(d.list, func(one *desk) bool { return one.connection == gone.connection }); i >= 0 {
			kept = d.list[i].Channels
		} else {
			gone.close()
		}
		if slices.Contains(d.liveOf(gone), true) {
			d.resetInputs(gone.Channels, kept)
		}
	}
	d.Listen()
}

// Close stops listening.
func (d *Desks) Close() {
	for _, one := range d.list {
		one.close()
	}
}

func (c *connection) close() {
	if c.socket != nil {
		_ = c.socket.Close() // a socket that only receives has nothing to lose
		c.socket = nil
	}
}

// Listen opens each desk that is not listening yet, if its next try is due. It logs a lasting failure once.
func (d *Desks) Listen() {
	for _, one := range d.list {
		if one.socket != nil || one.err != nil && d.Now() < one.retryAt {
			continue
		}
		before := one.err
		one.socket, one.err = d.sockets.Listen(one.receiver)
		one.retryAt = d.Now() + retryEvery
		if one.err == nil {
			d.Log.Info("listening for a desk at "+one.Input.Listen.String(), "desk", one.Name)
		} else if before == nil || before.Error() != one.err.Error() {
			d.Log.Error("cannot listen for the desk; retrying", "desk", one.Name, "cause", one.err)
		}
	}
}

func (d *Desks) liveOf(one *desk) []bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(one.live)
}

// Status lists this machine's desks.
func (d *Desks) Status() []control.Desk {
	all := []control.Desk{}
	for _, one := range d.list {
		counts, senders := one.receiver.Status()
		live := len(slices.DeleteFunc(d.liveOf(one), func(live bool) bool { return !live }))
		status := control.Desk{
			Name: one.Name, Type: one.Input.Protocol, Mode: one.Mode, Listen: one.Input.Listen.String(),
			Universe: one.Input.First, Universes: one.Input.Count,
			InControl: live > 0, Live: live, Sources: []control.DeskSource{},
			Packets: counts.Taken, Malformed: counts.Malformed, Refused: counts.Refused, OutOfOrder: counts.OutOfOrder,
		}
		if one.err != nil {
			status.Error = one.err.Error()
		}
		for _, s := range senders {
			status.Sources = append(status.Sources, control.DeskSource{
				Address: s.Address.String(), Name: s.Name, CID: s.CID, Priority: s.Priority, Universes: s.Universes,
			})
		}
		all = append(all, status)
	}
	return all
}

// Announce logs each desk that has taken over or handed back. It returns those that outputs have just been left to.
func (d *Desks) Announce() (releasedTo []string) {
	for _, one := range d.list {
		live := slices.Contains(d.liveOf(one), true)
		if live == one.announced {
			continue
		}
		one.announced = live
		if !live {
			d.Log.Info("the desk has handed back", "desk", one.Name)
			continue
		}
		log := d.Log.With("desk", one.Name)
		if _, senders := one.receiver.Status(); len(senders) > 0 {
			log = log.With("from", senders[0].Address.String())
		}
		log.Info("the desk has taken over")
		if one.Mode == config.DeskRelease {
			releasedTo = append(releasedTo, one.Name)
		}
	}
	return releasedTo
}
