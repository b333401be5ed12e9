// Package artnet sends frames as Art-Net 4's ArtDmx and ArtSync packets. It sends to the address that it is given.
//
// Art-Net™ Designed by and Copyright Artistic Licence.
package artnet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/internal/packet"
	"github.com/lumen-lights/lumen/output/internal/transport"
)

// The numbers that Art-Net fixes.
const (
	Port        = 6454
	MaxUniverse = 1<<15 - 1
)

const (
	opDmx      = 0x5000
	opSync     = 0x5200
	version    = 14
	sequenceAt = 12
	syncLength = 14
)

// Opts describes a run of pixels on consecutive universes.
type Opts struct {
	Pixels int
	Order  string // "rgb" if empty
	Bits   int    // 8, or 16 for a coarse and a fine channel; 8 if 0

	Universe     int  // the first Port-Address, from 0: Net×256 + Sub-Net×16 + Universe
	StartChannel int  // of the first pixel in the first universe; 1 if 0
	UniverseSize int  // channels used in each universe; 512 if 0
	Packed       bool // lets a pixel straddle two universes. If wrong, colours change places after the first universe

	Sync bool // nodes hold each frame until the ArtSync that ends it
}

// An Encoder makes an ArtDmx for each universe, and then an ArtSync if asked to.
type Encoder struct {
	packer  *packet.Packer
	packets *dmx.Packets
	updates uint64
}

// New returns an encoder whose sequence numbers start at 1.
func New(opts Opts) (*Encoder, error) {
	if opts.Universe < 0 || opts.Universe > MaxUniverse {
		return nil, fmt.Errorf("the universe must be from 0 to %d, not %d", MaxUniverse, opts.Universe)
	}
	packer, err := packet.New(opts.Pixels, opts.Order, opts.Bits)
	if err != nil {
		return nil, err
	}
	spans, err := packer.Universes(opts.Universe, MaxUniverse, opts.StartChannel, opts.UniverseSize, opts.Packed)
	if err != nil {
		return nil, err
	}
	universes := make([]dmx.Universe, len(spans))
	for i, span := range spans {
		universes[i] = dmx.Universe{Number: opts.Universe + i, Channels: span.Len()}
	}
	packets, err := NewPackets(universes, opts.Sync)
	if err != nil {
		return nil, err
	}
	packer.Fill(packets, spans)
	return &Encoder{packer: packer, packets: packets}, nil
}

// NewPackets returns an ArtDmx for each of any universes, and an ArtSync if asked to, for a caller that fills their
// channels itself.
func NewPackets(universes []dmx.Universe, sync bool) (*dmx.Packets, error) {
	if err := dmx.Check(universes, 0, MaxUniverse); err != nil {
		return nil, err
	}
	packets := &dmx.Packets{}
	for _, universe := range universes {
		length := universe.Channels + universe.Channels%2 // it must be even
		header := binary.LittleEndian.AppendUint16(newPacket(opDmx), uint16(universe.Number))
		packets.Add(binary.BigEndian.AppendUint16(header, uint16(length)), length)
	}
	if sync {
		packets.Add(newPacket(opSync), 0)
	}
	packets.Number = func(update uint64) {
		for _, data := range packets.Transfers[:len(universes)] {
			data.Bytes[sequenceAt] = byte(update%255 + 1) // 0 would turn the node's check off
		}
	}
	return packets, nil
}

// newPacket ends with two zero bytes: Sequence and Physical in an ArtDmx, Aux1 and Aux2 in an ArtSync.
func newPacket(opcode uint16) []byte {
	return append(binary.LittleEndian.AppendUint16([]byte("Art-Net\x00"), opcode), 0, version, 0, 0)
}

// Chip describes fixtures whose light is in proportion to the level.
func (e *Encoder) Chip() output.Chip { return e.packer.Chip() }

// Encode returns the frame's packets, and advances the sequence number.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	e.packets.Number(e.updates)
	e.updates++
	return e.packer.Pack(frame)
}

// Open returns a sink that sends to "host:port". ArtSync goes there too, unless syncAddress names another place,
// such as the network's broadcast address.
func Open(address, syncAddress string) (output.Sink, error) {
	return OpenFrom(nil, address, syncAddress)
}

// OpenFrom is like Open, but sends from an IPv4 socket that stays the caller's, such as one on port 6454.
func OpenFrom(conn *net.UDPConn, address, syncAddress string) (output.Sink, error) {
	data, err := transport.OpenUDPFrom(conn, address)
	if err != nil {
		return nil, err
	}
	if syncAddress == "" {
		return data, nil
	}
	sync, err := transport.OpenUDPFrom(conn, syncAddress)
	if err != nil {
		return nil, errors.Join(err, data.Close())
	}
	return splitSink{data, sync}, nil
}

type splitSink struct{ data, sync *transport.UDP }

func (s splitSink) Write(packets []output.Transfer) error {
	last := len(packets) - 1
	if last < 0 || len(packets[last].Bytes) != syncLength {
		return s.data.Write(packets)
	}
	if err := s.data.Write(packets[:last]); err != nil {
		return err
	}
	return s.sync.Write(packets[last:])
}

func (s splitSink) Close() error { return errors.Join(s.data.Close(), s.sync.Close()) }
