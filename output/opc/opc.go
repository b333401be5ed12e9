// Package opc sends frames as Open Pixel Control messages over TCP, to Fadecandy's server and others like it.
package opc

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/internal/packet"
	"github.com/lumen-lights/lumen/output/internal/transport"
)

// Port is where servers usually listen.
const Port = 7890

const (
	setPixels8  = 0
	setPixels16 = 2
	allStrands  = 0
)

// Opts describes a run of pixels on a server.
type Opts struct {
	Pixels int
	Order  string // "rgb" if empty, which is all that the protocol itself defines
	Bits   int    // 8 or 16; 8 if 0. A server that knows only 8 stays dark with 16

	// Strand is what the protocol calls a channel: 1 to 255, or 0 for all. Pixels that do not fit into one
	// message, which holds 21,845 of 8-bit RGB, go on to the following strands.
	Strand       int
	StartChannel int // the strand's byte that the first pixel starts at, after zeros; 1 if 0
}

// An Encoder makes a message for each strand.
type Encoder struct{ packer *packet.Packer }

// New returns an encoder.
func New(opts Opts) (*Encoder, error) {
	packer, err := packet.New(opts.Pixels, opts.Order, opts.Bits)
	if err != nil {
		return nil, err
	}
	spans, err := packer.Split(cmp.Or(opts.StartChannel, 1)-1, math.MaxUint16, false)
	switch {
	case err != nil:
		return nil, err
	case opts.Strand == allStrands && len(spans) > 1:
		return nil,
			fmt.Errorf("%d pixels need %d messages, which on strand 0 would overwrite each other; start at strand 1",
				opts.Pixels, len(spans))
	case opts.Strand < 0 || opts.Strand > math.MaxUint8-len(spans)+1:
		return nil, fmt.Errorf("%d pixels need %d strands, and from %d they do not lie within 0 to 255",
			opts.Pixels, len(spans), opts.Strand)
	}
	command := byte(setPixels8)
	if packer.Wide() {
		command = setPixels16
	}
	for i, span := range spans {
		packer.Add(binary.BigEndian.AppendUint16([]byte{byte(opts.Strand + i), command}, uint16(span.Len())), span, 0)
	}
	return &Encoder{packer}, nil
}

// Chip describes a server whose light is in proportion to the level.
func (e *Encoder) Chip() output.Chip { return e.packer.Chip() }

// Encode returns the frame's messages.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer { return e.packer.Pack(frame) }

// Open connects to "host:port". The sink's Write fails when the server takes no data for half a second.
func Open(address string) (output.Sink, error) {
	tcp, err := transport.OpenTCP(address)
	if err != nil {
		return nil, err
	}
	return tcp, nil
}
