// Package dmx is what the transports of DMX universes have in common. Each of sacn, artnet, kinet and enttec makes
// [Packets] for a list of universes, so that whatever fills their channels serves all four.
package dmx

import (
	"fmt"

	"github.com/lumen-lights/lumen/output"
)

// MaxChannels is the most channels that a universe has.
const MaxChannels = 512

// A Universe is a number, and how many channels are in use.
type Universe struct {
	Number, Channels int
}

// Check makes sure that universes ascend within a transport's numbers, and have from 1 to MaxChannels channels.
func Check(universes []Universe, lowest, highest int) error {
	for i, u := range universes {
		switch {
		case u.Number < lowest || u.Number > highest:
			return fmt.Errorf("the universe must be from %d to %d, not %d", lowest, highest, u.Number)
		case i > 0 && u.Number <= universes[i-1].Number:
			return fmt.Errorf("universes must ascend, and %d follows %d", u.Number, universes[i-1].Number)
		case u.Channels < 1 || u.Channels > MaxChannels:
			return fmt.Errorf("a universe has from 1 to %d channels, not %d", MaxChannels, u.Channels)
		}
	}
	return nil
}

// Packets are the bytes of one update, made once and filled in for each.
type Packets struct {
	// Transfers has one for each universe, and then any that end an update.
	Transfers []output.Transfer
	// Channels has the levels of each universe, where they lie in its transfer. Channel 1 is at index 0.
	Channels [][]byte
	// Number writes the sequence numbers of an update, counted from 0. It is nil if the transport has none.
	Number func(update uint64)
}

// Add appends a packet with room for some channels between a header and a trailer. One without channels ends an update.
func (p *Packets) Add(header []byte, channels int, trailer ...byte) {
	bytes := make([]byte, len(header)+channels+len(trailer))
	copy(bytes, header)
	copy(bytes[len(header)+channels:], trailer)
	p.Transfers = append(p.Transfers, output.Transfer{Kind: output.Packet, Bytes: bytes})
	if channels > 0 {
		p.Channels = append(p.Channels, bytes[len(header):][:channels])
	}
}
