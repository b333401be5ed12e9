// Package packet spreads a frame's levels over the packets of a network protocol.
package packet

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// A Packer holds the packets of one frame. A protocol adds them once, with their headers, and Pack fills in the levels.
type Packer struct {
	chip      output.Chip
	width     int    // bytes in a level
	stream    []byte // all levels, high byte first
	payloads  [][]byte
	transfers []output.Transfer
}

// New returns a Packer with no packets yet. An empty order is "rgb", and 0 bits are 8.
func New(pixels int, order string, bits int) (*Packer, error) {
	if pixels < 1 {
		return nil, fmt.Errorf("there must be at least one pixel, not %d", pixels)
	}
	bits = cmp.Or(bits, 8)
	if bits != 8 && bits != 16 {
		return nil, fmt.Errorf("bits must be 8 or 16, not %d", bits)
	}
	chip := output.Chip{Pixels: pixels, Order: cmp.Or(order, "rgb"), Duty: output.LinearSteps(1<<bits - 1)}
	return &Packer{chip: chip, width: bits / 8, stream: make([]byte, chip.Channels()*bits/8)}, nil
}

// Chip describes a receiver whose light is in proportion to the level.
func (p *Packer) Chip() output.Chip { return p.chip }

// Wide tells whether a level takes two bytes.
func (p *Packer) Wide() bool { return p.width == 2 }

// A Span is one packet's share of the frame.
type Span struct {
	Skip  int // zero bytes before the levels
	Bytes int // of levels
}

// Len returns the length of the packet's data.
func (s Span) Len() int { return s.Skip + s.Bytes }

// Split cuts the frame into spans of at most size bytes, of which the first starts with skip unused ones.
// Unless packed, no pixel is cut in two.
func (p *Packer) Split(skip, size int, packed bool) ([]Span, error) {
	unit := len(p.chip.Order) * p.width
	if packed {
		unit = 1
	}
	if skip < 0 || skip+unit > size {
		return nil, fmt.Errorf("a pixel of %d bytes that starts at channel %d does not fit into %d channels",
			len(p.chip.Order)*p.width, skip+1, size)
	}
	var spans []Span
	for left := len(p.stream); left > 0; skip = 0 {
		span := Span{Skip: skip, Bytes: min(left, (size-skip)/unit*unit)}
		spans, left = append(spans, span), left-span.Bytes
	}
	return spans, nil
}

// Universes is Split for DMX, with a span for each universe from first, none of which may be past last.
// A start channel of 0 is 1, and a size of 0 is 512.
func (p *Packer) Universes(first, last, startChannel, size int, packed bool) ([]Span, error) {
	if size > dmx.MaxChannels {
		return nil, fmt.Errorf("a universe has at most %d channels, not %d", dmx.MaxChannels, size)
	}
	spans, err := p.Split(cmp.Or(startChannel, 1)-1, cmp.Or(size, dmx.MaxChannels), packed)
	if err == nil && first > last-len(spans)+1 {
		err = fmt.Errorf("%d pixels need %d universes, and from %d they run past the last one, %d",
			p.chip.Pixels, len(spans), first, last)
	}
	return spans, err
}

// Add appends a packet: the header, the next span of the frame, and zero bytes of padding.
func (p *Packer) Add(header []byte, span Span, padding int) {
	bytes := make([]byte, len(header)+span.Len()+padding)
	copy(bytes, header)
	p.payloads = append(p.payloads, bytes[len(header)+span.Skip:][:span.Bytes])
	p.transfers = append(p.transfers, output.Transfer{Kind: output.Packet, Bytes: bytes})
}

// Fill is Add for the packets of a DMX transport, which have a universe for each span.
func (p *Packer) Fill(packets *dmx.Packets, spans []Span) {
	p.transfers = packets.Transfers
	for i, span := range spans {
		p.payloads = append(p.payloads, packets.Channels[i][span.Skip:span.Len()])
	}
}

// Pack puts the frame into the packets and returns them.
func (p *Packer) Pack(frame *output.Frame) []output.Transfer {
	if p.Wide() {
		for i, level := range frame.Levels {
			binary.BigEndian.PutUint16(p.stream[2*i:], level)
		}
	} else {
		stream := p.stream[:len(frame.Levels)]
		for i, level := range frame.Levels {
			stream[i] = byte(level)
		}
	}
	rest := p.stream
	for _, payload := range p.payloads {
		rest = rest[copy(payload, rest):]
	}
	return p.transfers
}
