package patch

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/lumen-lights/lumen/output/dmx"
)

// An Address is a channel, from 1, of a universe.
type Address struct {
	Universe, Channel int
}

func (a Address) String() string {
	return fmt.Sprintf("universe %d, channel %d", a.Universe, a.Channel)
}

var portAddress = regexp.MustCompile(`^(\d{1,3})[:.](\d\d?)[:.](\d\d?)$`)

// ParsePortAddress reads a universe as an Art-Net node's panel shows it: "net:sub-net:universe".
func ParsePortAddress(text string) (int, bool) {
	parts := portAddress.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	net, _ := strconv.Atoi(parts[1])
	subNet, _ := strconv.Atoi(parts[2])
	universe, _ := strconv.Atoi(parts[3])
	return net<<8 | subNet<<4 | universe, net < 128 && subNet < 16 && universe < 16
}

// A Patch is fixtures of one kind, each with its address. Their pixels follow one another in a frame.
type Patch struct {
	Fixture Fixture
	Starts  []Address
	Size    int // the channels of a universe; a fixture that passes the last goes on in the next universe

	Sheet string // the file that gave the addresses, if one did
	Rows  []int  // where it gave each
}

// A Run is fixtures at even distances.
type Run struct {
	First  Address
	Count  int
	Stride int  // from one fixture's first channel to the next; 0 is the fixture's length
	Packed bool // a fixture may straddle two universes. Otherwise one that does not fit opens the next
}

// Add appends a run of fixtures.
func (p *Patch) Add(run Run) error {
	length := len(p.Fixture.Channels)
	stride, at := cmp.Or(run.Stride, length), run.First
	if stride < length {
		return fmt.Errorf("the fixture has %d channels, so with a stride of %d each would overlap the next",
			length, stride)
	}
	if run.Packed {
		length = 1
	}
	if at.Channel+length-1 > p.Size {
		return fmt.Errorf("a fixture of %d channels that starts at channel %d does not fit into %d channels",
			len(p.Fixture.Channels), at.Channel, p.Size)
	}
	for range run.Count {
		if run.Packed {
			at = p.after(at, 0)
		} else if at.Channel+length-1 > p.Size {
			at = Address{at.Universe + 1, 1}
		}
		p.Starts = append(p.Starts, at)
		at.Channel += stride
	}
	return nil
}

// after returns the address that is some channels after another.
func (p *Patch) after(a Address, channels int) Address {
	offset := a.Channel - 1 + channels
	if offset < p.Size {
		return Address{a.Universe, offset + 1}
	}
	return Address{a.Universe + offset/p.Size, offset%p.Size + 1}
}

// Last returns the address of a fixture's last channel. Fixtures count from 0.
func (p *Patch) Last(fixture int) Address {
	return p.after(p.Starts[fixture], len(p.Fixture.Channels)-1)
}

// Levels returns the number of levels in the patch's frames.
func (p *Patch) Levels() int { return len(p.Starts) * p.Fixture.Pixels * len(p.Fixture.Order) }

// AddressOf returns the coarse channel that carries one of a frame's levels.
func (p *Patch) AddressOf(level int) Address {
	each := p.Fixture.Pixels * len(p.Fixture.Order)
	offset := slices.IndexFunc(p.Fixture.Channels, func(c Channel) bool {
		return c.Letter != 0 && !c.Fine && p.Fixture.levelOf(c) == level%each
	})
	return p.after(p.Starts[level/each], offset)
}

// spans yields each fixture's channels: once, or once for each universe that it reaches into.
func (p *Patch) spans(yield func(span) bool) {
	for fixture, start := range p.Starts {
		last := p.Last(fixture)
		for ; start.Universe < last.Universe; start = (Address{start.Universe + 1, 1}) {
			if !yield(span{fixture, start, p.Size}) {
				return
			}
		}
		if !yield(span{fixture, start, last.Channel}) {
			return
		}
	}
}

type span struct {
	fixture int
	Address
	last int // channel
}

// Universes returns those that the patches use, and others, in ascending order and each up to its last channel in use.
func Universes(patches []*Patch, others ...dmx.Universe) []dmx.Universe {
	lengths := map[int]int{}
	for _, u := range others {
		lengths[u.Number] = max(lengths[u.Number], u.Channels)
	}
	for _, p := range patches {
		for s := range p.spans {
			lengths[s.Universe] = max(lengths[s.Universe], s.last)
		}
	}
	var universes []dmx.Universe
	for _, number := range slices.Sorted(maps.Keys(lengths)) {
		universes = append(universes, dmx.Universe{Number: number, Channels: lengths[number]})
	}
	return universes
}

// A Place is one fixture of one of several patches, both counted from 0.
type Place struct {
	Patch, Fixture int
}

// An Overlap is a channel that two fixtures want.
type Overlap struct {
	Address
	First, Second Place
}

// FindOverlap returns the first overlap among some patches, or within one of them.
func FindOverlap(patches []*Patch) (Overlap, bool) {
	type taken struct {
		Place
		first, last int
	}
	byUniverse := map[int][]taken{}
	for n, p := range patches {
		for s := range p.spans {
			others := byUniverse[s.Universe]
			at, _ := slices.BinarySearchFunc(others, s.Channel, func(t taken, channel int) int {
				return t.last - channel
			})
			if at < len(others) && others[at].first <= s.last {
				shared := Address{s.Universe, max(s.Channel, others[at].first)}
				return Overlap{shared, others[at].Place, Place{n, s.fixture}}, true
			}
			byUniverse[s.Universe] = slices.Insert(others, at, taken{Place{n, s.fixture}, s.Channel, s.last})
		}
	}
	return Overlap{}, false
}
