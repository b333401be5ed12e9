// Package sacn sends frames as streaming ACN (ANSI E1.31), by unicast or multicast.
//
// The encoder's packets depend on its options and its frames alone, never on the machine or the clock. What a live
// source must add, which is universe discovery and stream termination, comes from the sink.
package sacn

import (
	"cmp"
	"crypto/sha256"
	"fmt"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/internal/packet"
)

// The numbers that E1.31 fixes.
const (
	Port            = 5568
	MaxUniverse     = 63999
	DefaultPriority = 100
	MaxPriority     = 200
	MaxSourceName   = 63 // bytes of UTF-8
)

// Opts describes a run of pixels on consecutive universes.
type Opts struct {
	Pixels int
	Order  string // "rgb" if empty
	Bits   int    // 8, or 16 for a coarse and a fine channel; 8 if 0

	Universe     int  // the first; 1 if 0
	StartChannel int  // of the first pixel in the first universe; 1 if 0
	UniverseSize int  // channels used in each universe; 512 if 0
	Packed       bool // lets a pixel straddle two universes. If wrong, colours change places after the first universe

	Priority     int      // 0 to MaxPriority, and usually DefaultPriority. A receiver follows its highest source
	SyncUniverse int      // if not 0, receivers hold each frame until a last packet on this universe
	SourceName   string   // what receivers show; "lumen" if empty
	CID          [16]byte // how receivers tell sources apart; if zero, made from SourceName, Universe and Priority
}

// An Encoder makes a data packet for each universe, and then a synchronization packet if asked to.
type Encoder struct {
	packer  *packet.Packer
	packets *dmx.Packets
	updates uint64
}

// New returns an encoder whose sequence numbers start at 0.
func New(opts Opts) (*Encoder, error) {
	opts = opts.withDefaults()
	if err := opts.check(); err != nil {
		return nil, err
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
	packets, err := NewPackets(opts, universes)
	if err != nil {
		return nil, err
	}
	packer.Fill(packets, spans)
	return &Encoder{packer: packer, packets: packets}, nil
}

// NewPackets returns the packets of any universes, for a caller that fills their channels itself. It ignores the
// options that place pixels. Universe only goes into the CID.
func NewPackets(opts Opts, universes []dmx.Universe) (*dmx.Packets, error) {
	opts = opts.withDefaults()
	if err := cmp.Or(opts.check(), dmx.Check(universes, 1, MaxUniverse)); err != nil {
		return nil, err
	}
	packets := &dmx.Packets{}
	for _, universe := range universes {
		// Universes are sent whole, as consoles do. Short ones are legal, but Wireshark calls the shortest malformed.
		slots := max(universe.Channels, cmp.Or(opts.UniverseSize, dmx.MaxChannels))
		packets.Add(dataHeader(opts, universe.Number, slots), slots)
	}
	if opts.SyncUniverse != 0 {
		packets.Add(syncPacket(opts), 0)
	}
	// Every universe gets one packet in an update, so all their sequences have the same value.
	packets.Number = func(update uint64) {
		for _, data := range packets.Transfers[:len(universes)] {
			data.Bytes[dataSequenceAt] = byte(update)
		}
		for _, sync := range packets.Transfers[len(universes):] {
			sync.Bytes[syncSequenceAt] = byte(update)
		}
	}
	return packets, nil
}

// SourceCID returns the CID that packets made with these options carry.
func (o Opts) SourceCID() [16]byte { return o.withDefaults().CID }

func (o Opts) withDefaults() Opts {
	o.Universe, o.SourceName = cmp.Or(o.Universe, 1), cmp.Or(o.SourceName, "lumen")
	if o.CID == [16]byte{} {
		o.CID = o.derivedCID()
	}
	return o
}

func (o Opts) check() error {
	switch {
	case o.Universe < 1 || o.Universe > MaxUniverse:
		return fmt.Errorf("the universe must be from 1 to %d, not %d", MaxUniverse, o.Universe)
	case o.SyncUniverse < 0 || o.SyncUniverse > MaxUniverse:
		return fmt.Errorf("the sync universe must be from 1 to %d, not %d", MaxUniverse, o.SyncUniverse)
	case o.Priority < 0 || o.Priority > MaxPriority:
		return fmt.Errorf("the priority must be from 0 to %d, not %d", MaxPriority, o.Priority)
	case o.UniverseSize > dmx.MaxChannels:
		return fmt.Errorf("a universe has at most %d channels, not %d", dmx.MaxChannels, o.UniverseSize)
	case len(o.SourceName) > MaxSourceName:
		return fmt.Errorf("the source name may have %d bytes, not %d", MaxSourceName, len(o.SourceName))
	}
	return nil
}

// derivedCID returns a name-based UUID (RFC 9562, version 8). With the priority in it, a main and a backup
// source differ even when that is all that they differ in.
func (o Opts) derivedCID() [16]byte {
	sum := sha256.Sum256(fmt.Appendf(nil, "lumen sacn\x00%s\x00%d\x00%d", o.SourceName, o.Universe, o.Priority))
	cid := [16]byte(sum[:16])
	cid[6] = cid[6]&0x0f | 0x80
	cid[8] = cid[8]&0x3f | 0x80
	return cid
}

// Chip describes fixtures whose light is in proportion to the level.
func (e *Encoder) Chip() output.Chip { return e.packer.Chip() }

// Encode returns the frame's packets, and advances the sequence numbers.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	e.packets.Number(e.updates)
	e.updates++
	return e.packer.Pack(frame)
}
