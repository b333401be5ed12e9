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
	packer    *packet.Packer
	universes int
	sequence  byte // every universe gets one packet a frame, so all their sequences have the same value
}

// New returns an encoder whose sequence numbers start at 0.
func New(opts Opts) (*Encoder, error) {
	opts.Universe, opts.SourceName = cmp.Or(opts.Universe, 1), cmp.Or(opts.SourceName, "lumen")
	if err := opts.check(); err != nil {
		return nil, err
	}
	if opts.CID == [16]byte{} {
		opts.CID = opts.derivedCID()
	}
	packer, err := packet.New(opts.Pixels, opts.Order, opts.Bits)
	if err != nil {
		return nil, err
	}
	spans, err := packer.Universes(opts.Universe, MaxUniverse, opts.StartChannel, opts.UniverseSize, opts.Packed)
	if err != nil {
		return nil, err
	}
	// Every universe is sent whole, as consoles do. Short ones are legal, but Wireshark calls the shortest malformed.
	slots := cmp.Or(opts.UniverseSize, packet.UniverseSlots)
	for i, span := range spans {
		packer.Add(dataHeader(opts, opts.Universe+i, slots), span, slots-span.Len())
	}
	if opts.SyncUniverse != 0 {
		packer.Add(syncPacket(opts), packet.Span{}, 0)
	}
	return &Encoder{packer: packer, universes: len(spans)}, nil
}

func (o Opts) check() error {
	switch {
	case o.Universe < 1 || o.Universe > MaxUniverse:
		return fmt.Errorf("the universe must be from 1 to %d, not %d", MaxUniverse, o.Universe)
	case o.SyncUniverse < 0 || o.SyncUniverse > MaxUniverse:
		return fmt.Errorf("the sync universe must be from 1 to %d, not %d", MaxUniverse, o.SyncUniverse)
	case o.Priority < 0 || o.Priority > MaxPriority:
		return fmt.Errorf("the priority must be from 0 to %d, not %d", MaxPriority, o.Priority)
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
	packets := e.packer.Pack(frame)
	for _, data := range packets[:e.universes] {
		data.Bytes[dataSequenceAt] = e.sequence
	}
	for _, sync := range packets[e.universes:] {
		sync.Bytes[syncSequenceAt] = e.sequence
	}
	e.sequence++
	return packets
}
