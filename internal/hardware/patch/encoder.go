package patch

import (
	"encoding/binary"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// An Encoder fills the packets of a transport from patches that do not overlap. Its frames hold the levels of one
// patch after another.
type Encoder struct {
	packets   *dmx.Packets
	universes []dmx.Universe
	parts     []part
	levels    int
	updates   atomic.Uint64
	omitted   atomic.Pointer[[]int]
}

// A part is how one patch fills its channels.
type part struct {
	runs   []run
	zeroed atomic.Bool
}

// A run is neighbouring channels that are made in one way from neighbouring levels.
type run struct {
	channels []byte
	level    int // the first, or for a constant its value
	form     form
}

type form uint8

const (
	constant form = iota
	lowByte       // all of an 8-bit level, or the fine channel of a 16-bit one
	highByte
	bothBytes
	rounded // the one channel of an 8-bit emitter in a fixture whose levels have 16 bits
)

// NewEncoder returns an encoder for packets that were made for universes, which include all those of the patches.
func NewEncoder(packets *dmx.Packets, universes []dmx.Universe, patches []*Patch) *Encoder {
	e := &Encoder{packets: packets, universes: universes, parts: make([]part, len(patches))}
	channelsOf := map[int][]byte{}
	for i, universe := range universes {
		channelsOf[universe.Number] = packets.Channels[i]
	}
	for n, p := range patches {
		e.parts[n].runs = runsOf(p, e.levels, channelsOf)
		e.levels += p.Levels()
	}
	return e
}

func runsOf(p *Patch, firstLevel int, channelsOf map[int][]byte) []run {
	f := p.Fixture
	var runs []run
	next := Address{Universe: -1} // the channel after the latest run
	var channels []byte
	for n, start := range p.Starts {
		for offset := 0; offset < len(f.Channels); {
			at := p.after(start, offset)
			if at.Universe != next.Universe {
				channels = channelsOf[at.Universe]
			}
			form, width := formOf(f, offset, at.Channel < p.Size)
			added := run{channels[at.Channel-1:][:width], int(f.Channels[offset].Value), form}
			if form != constant {
				added.level = firstLevel + n*f.Pixels*len(f.Order) + f.levelOf(f.Channels[offset])
			}
			if at != next || !runs[len(runs)-1].extend(added) {
				runs = append(runs, added)
			}
			offset, next = offset+width, Address{at.Universe, at.Channel + width}
		}
	}
	return runs
}

// formOf returns how the channel at an offset is made, and how many channels that covers.
func formOf(f Fixture, offset int, roomForTwo bool) (form, int) {
	c := f.Channels[offset]
	fine := c
	fine.Fine = true
	switch {
	case c.Letter == 0:
		return constant, 1
	case c.Fine || f.Fine == "":
		return lowByte, 1
	case strings.IndexByte(f.Fine, c.Letter) < 0:
		return rounded, 1
	case roomForTwo && offset+1 < len(f.Channels) && f.Channels[offset+1] == fine:
		return bothBytes, 2
	}
	return highByte, 1
}

// extend takes in a run whose channels follow this one's, if its form and its levels do too.
func (r *run) extend(added run) bool {
	levels := len(r.channels) / len(added.channels)
	if r.form == constant {
		levels = 0
	}
	if added.form != r.form || added.level != r.level+levels {
		return false
	}
	r.channels = r.channels[:len(r.channels)+len(added.channels)]
	return true
}

func (r *run) fill(levels []uint16) {
	channels := r.channels
	switch r.form {
	case constant:
		for i := range channels {
			channels[i] = byte(r.level)
		}
	case lowByte:
		for i, level := range levels[r.level:][:len(channels)] {
			channels[i] = byte(level)
		}
	case highByte:
		for i, level := range levels[r.level:][:len(channels)] {
			channels[i] = byte(level >> 8)
		}
	case bothBytes:
		for i, level := range levels[r.level:][:len(channels)/2] {
			binary.BigEndian.PutUint16(channels[2*i:], level)
		}
	case rounded:
		for i, level := range levels[r.level:][:len(channels)] {
			channels[i] = byte((uint32(level) + 128) / 257)
		}
	}
}

// Chip only gives the size of a frame. Each patch has a chip of its own, which describes its light.
func (e *Encoder) Chip() output.Chip { return output.Chip{Pixels: e.levels, Order: "w"} }

// Encode returns the frame's packets, and advances the sequence numbers.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	for n := range e.parts {
		runs, zeroed := e.parts[n].runs, e.parts[n].zeroed.Load()
		for i := range runs {
			if zeroed {
				clear(runs[i].channels)
			} else {
				runs[i].fill(frame.Levels)
			}
		}
	}
	update := e.updates.Add(1) - 1
	if e.packets.Number != nil {
		e.packets.Number(update)
	}
	if omitted := e.omitted.Load(); omitted != nil {
		return e.without(*omitted)
	}
	return e.packets.Transfers
}

func (e *Encoder) without(omitted []int) (transfers []output.Transfer) {
	for i, universe := range e.universes {
		if _, found := slices.BinarySearch(omitted, universe.Number); !found {
			transfers = append(transfers, e.packets.Transfers[i])
		}
	}
	if transfers == nil {
		return nil
	}
	return append(transfers, e.packets.Transfers[len(e.universes):]...)
}

// Zero sets whether all channels of a patch are sent as 0, its dimmers and constants too. Any goroutine may call it.
func (e *Encoder) Zero(patch int, zeroed bool) { e.parts[patch].zeroed.Store(zeroed) }

// Omit leaves some universes out from now on. Any goroutine may call it.
func (e *Encoder) Omit(universes []int) {
	sorted := slices.Sorted(slices.Values(universes))
	e.omitted.Store(&sorted)
}

// Continue takes up the sequence numbers where another encoder has stopped, if that is further on.
// Receivers drop packets whose numbers seem to have gone back.
func (e *Encoder) Continue(other *Encoder) {
	e.updates.Store(max(e.updates.Load(), other.updates.Load()))
}
