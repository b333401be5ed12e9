// Package ddp sends frames in the Distributed Display Protocol, version 1, which WLED and most pixel controllers take.
// It has no universes: a frame is one run of bytes, shown when its last packet arrives.
package ddp

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/internal/packet"
	"github.com/lumen-lights/lumen/output/internal/transport"
)

// Port is where displays listen.
const Port = 4048

const (
	maxData        = 1440 // keeps a packet within one Ethernet frame
	version1       = 0x40
	push           = 0x01
	defaultDisplay = 1
	sequenceAt     = 1
	lastSequence   = 15
)

// The data type is the bits 00TTTSSS: what a pixel is, and the size of each of its channels.
const (
	typeRGB  = 1 << 3
	typeRGBW = 3 << 3
	typeGrey = 4 << 3
	size8    = 3
	size16   = 4
)

// Opts describes a run of pixels on a display.
type Opts struct {
	Pixels       int
	Order        string // "rgb" if empty
	Bits         int    // 8 or 16; 8 if 0. A display that knows only 8 shows noise on twice the pixels
	StartChannel int    // the display's byte that the first pixel starts at; 1 if 0
}

// An Encoder cuts a frame into packets of whole pixels.
type Encoder struct {
	packer   *packet.Packer
	sequence byte
}

// New returns an encoder whose sequence numbers start at 1.
func New(opts Opts) (*Encoder, error) {
	if opts.StartChannel < 0 {
		return nil, fmt.Errorf("the start channel counts from 1, and cannot be %d", opts.StartChannel)
	}
	packer, err := packet.New(opts.Pixels, opts.Order, opts.Bits)
	if err != nil {
		return nil, err
	}
	spans, err := packer.Split(0, maxData, false)
	if err != nil {
		return nil, err
	}
	offset := uint32(cmp.Or(opts.StartChannel, 1) - 1)
	for i, span := range spans {
		header := []byte{version1, 0, dataType(packer), defaultDisplay}
		if i == len(spans)-1 {
			header[0] |= push
		}
		header = binary.BigEndian.AppendUint32(header, offset)
		packer.Add(binary.BigEndian.AppendUint16(header, uint16(span.Bytes)), span, 0)
		offset += uint32(span.Bytes)
	}
	return &Encoder{packer: packer}, nil
}

// dataType leaves the kind of pixel undefined where DDP has no name for it.
func dataType(packer *packet.Packer) byte {
	size := byte(size8)
	if packer.Wide() {
		size = size16
	}
	switch order := packer.Chip().Order; {
	case len(order) == 1:
		return typeGrey | size
	case len(order) == 3 && strings.Trim(order, "rgb") == "":
		return typeRGB | size
	case len(order) == 4 && strings.Trim(order, "rgbw") == "":
		return typeRGBW | size
	}
	return size
}

// Chip describes a display whose light is in proportion to the level.
func (e *Encoder) Chip() output.Chip { return e.packer.Chip() }

// Encode returns the frame's packets, each with the next sequence number.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	packets := e.packer.Pack(frame)
	for _, p := range packets {
		e.sequence = e.sequence%lastSequence + 1 // 0 means "not counted"
		p.Bytes[sequenceAt] = e.sequence
	}
	return packets
}

// Open returns a sink that sends to "host:port".
func Open(address string) (output.Sink, error) {
	udp, err := transport.OpenUDP(address)
	if err != nil {
		return nil, err
	}
	return udp, nil
}
