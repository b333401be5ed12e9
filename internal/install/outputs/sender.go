package outputs

import (
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/base/signals"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// A sender is a group with its running port.
type sender struct {
	group
	port      *output.Port
	universes *patch.Encoder // nil unless the group is a line
}

// senderFor returns the sender of old that can stay, or starts one that opens once o has taken over.
func (o *Outputs) senderFor(g group, old *Outputs, report func(error)) sender {
	if at := slices.IndexFunc(old.senders, func(s sender) bool { return g.sendsAs(s.group) }); at >= 0 {
		return sender{g, old.senders[at].port, old.senders[at].universes}
	}
	// Channels that an edit has freed at the end of a universe are sent as 0, or a node would hold their last levels.
	var kept []dmx.Universe
	for _, s := range old.senders {
		kept = append(kept, g.continues(s.group)...)
	}
	first := g.members[0]
	encoder, universes := g.newEncoder(kept...)
	open := first.Device.Open
	if g.line != nil {
		open = func() (output.Sink, error) { return g.line.Open(o.artNet) }
	}
	opts := output.PortOpts{
		Encoder: encoder, Subframes: first.Subframes(), Period: time.Second / time.Duration(first.FPS), Report: report,
		Open: func() (output.Sink, error) {
			<-o.after
			return open()
		},
	}
	if first.Elsewhere {
		nothing := absent{encoder.Chip()}
		opts = output.PortOpts{
			Encoder: nothing, Subframes: first.Subframes(), Open: func() (output.Sink, error) { return nothing, nil },
		}
	}
	port := output.NewPort(opts)
	if isWiredHere(first) {
		signals.Watch(port)
	}
	return sender{g, port, universes}
}

// continues returns the universes in which the group carries on an older one's stream.
func (g group) continues(old group) []dmx.Universe {
	if g.line == nil || old.line == nil || g.members[0].Elsewhere {
		return nil
	}
	return g.line.Continues(old.line)
}

// handOver closes a sender. The universes that its successors carry on get no black and no termination, so the
// outputs in them that were not edited never blink.
func (s sender) handOver(successors []sender) error {
	var continuing []*patch.Encoder
	var kept []int
	for _, next := range successors {
		universes := next.continues(s.group)
		for _, universe := range universes {
			kept = append(kept, universe.Number)
		}
		if len(universes) > 0 {
			continuing = append(continuing, next.universes)
		}
	}
	if kept != nil {
		s.universes.Omit(kept)
	}
	err := s.port.Close()
	signals.Forget(s.port)
	for _, encoder := range continuing {
		encoder.Continue(s.universes)
	}
	return err
}

// absent is the encoder and the sink of another machine's output. Its codes are still worked out, so that every
// machine's power limits see the same load.
type absent struct{ chip output.Chip }

func (a absent) Chip() output.Chip                    { return a.chip }
func (absent) Encode(*output.Frame) []output.Transfer { return nil }
func (absent) Write([]output.Transfer) error          { return nil }
func (absent) Close() error                           { return nil }
