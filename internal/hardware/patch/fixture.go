// Package patch places fixtures in DMX universes, and fills those with a frame's levels. It knows no transport.
package patch

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/output/dmx"
)

// Dimmer is the name of a channel that is held at full, since lumen dims the colours themselves.
const Dimmer = "dimmer"

// A Channel is what one DMX channel of a fixture carries: a byte of an emitter's level, or a constant.
type Channel struct {
	Letter byte // of the emitter, or 0 for a constant
	Pixel  int  // within the fixture, from 1; 0 is yet to be counted
	Fine   bool // the low byte of 16 bits
	Value  byte // of a constant
}

var channelName = regexp.MustCompile(`^([a-z]+?)(fine)?([1-9]\d{0,2})?(fine)?$`)

// ParseChannel reads a name such as "dimmer", "r", "warm_white", "g2" or "b2_fine".
func ParseChannel(name string) (Channel, error) {
	parts := channelName.FindStringSubmatch(strings.NewReplacer("_", "", " ", "").Replace(strings.ToLower(name)))
	if parts != nil && parts[1] == Dimmer {
		return Channel{Value: 255}, nil
	}
	if parts != nil {
		if letter, ok := emitter.Named(parts[1]); ok {
			pixel, _ := strconv.Atoi(parts[3]) // 0 if there is none
			return Channel{Letter: letter, Pixel: pixel, Fine: parts[2]+parts[4] != ""}, nil
		}
	}
	names := strings.Fields("dimmer r g b w warm_white cool_white amber lime cyan indigo")
	hint := ""
	if len(name) > 2 {
		hint = suggest.Hint(name, append(names, "red", "green", "blue", "white"))
	}
	if hint == "" {
		hint = "; write a number from 0 to 255 to send as it is, or one of " + strings.Join(names, ", ")
	}
	return Channel{}, fmt.Errorf("%.40q is not a channel that lumen drives%s", name, hint)
}

// A Fixture is a list of channels. All its pixels have the same emitters.
type Fixture struct {
	Name     string // empty for plain pixels
	Channels []Channel
	Order    string // the emitters of a pixel, as they first appear
	Pixels   int
	Fine     string // those of Order that have 16 bits
}

// Plain returns the fixture that is one pixel and nothing else, with 8 or 16 bits.
func Plain(order string, bits int) Fixture {
	f := Fixture{Order: order, Pixels: 1}
	for _, letter := range []byte(order) {
		f.Channels = append(f.Channels, Channel{Letter: letter, Pixel: 1})
		if bits == 16 {
			f.Channels, f.Fine = append(f.Channels, Channel{Letter: letter, Pixel: 1, Fine: true}), order
		}
	}
	return f
}

// NewFixture checks a list of channels. A colour without a pixel's number belongs to the next pixel each time it comes.
func NewFixture(name string, channels []Channel) (Fixture, error) {
	f := Fixture{Name: name, Channels: slices.Clone(channels)}
	if len(channels) > dmx.MaxChannels {
		return f,
			fmt.Errorf("%d channels do not fit into a universe of %d; split the fixture",
				len(channels), dmx.MaxChannels)
	}
	counted := map[Channel]int{}
	for i, c := range channels {
		if c.Letter == 0 {
			continue
		}
		if c.Pixel == 0 {
			counted[c]++
			f.Channels[i].Pixel = counted[c]
		}
		f.Pixels = max(f.Pixels, f.Channels[i].Pixel)
		if letter := string(c.Letter); !c.Fine && !strings.Contains(f.Order, letter) {
			f.Order += letter
		} else if c.Fine && !strings.Contains(f.Fine, letter) {
			f.Fine += letter
		}
	}
	return f, f.check()
}

func (f Fixture) check() error {
	switch {
	case f.Pixels == 0:
		return errors.New(`no channel is a colour; for a lamp that only dims, name its dimmer "w"`)
	case len(f.Order) > emitter.MaxInPixel:
		return fmt.Errorf("a pixel may have %d colours, not %d; write 0 for the others",
			emitter.MaxInPixel, len(f.Order))
	}
	for pixel := 1; pixel <= f.Pixels; pixel++ {
		for i, letter := range []byte(f.Order + f.Fine) {
			needed := Channel{Letter: letter, Pixel: pixel, Fine: i >= len(f.Order)}
			if needed.Fine && !strings.Contains(f.Order, string(letter)) {
				return fmt.Errorf(`there is "%c_fine" but no "%[1]c"; list the coarse channel too`, letter)
			}
			if !slices.Contains(f.Channels, needed) {
				return fmt.Errorf("the fixture has %d pixels, since a colour comes that often, but %q is missing; "+
					"give every pixel the same colours", f.Pixels, needed.Name(true))
			}
		}
	}
	return nil
}

// Name returns what ParseChannel reads as this emitter's channel.
func (c Channel) Name(withPixel bool) string {
	name := string(c.Letter)
	if !strings.Contains("rgbw", name) {
		name = strings.ReplaceAll(emitter.Of(c.Letter, "").Name, " ", "_")
	}
	if withPixel {
		name += strconv.Itoa(c.Pixel)
	}
	if c.Fine {
		name += "_fine"
	}
	return name
}

// Bits returns the size of the fixture's levels: 16 if any emitter has a fine channel.
func (f Fixture) Bits() int {
	if f.Fine == "" {
		return 8
	}
	return 16
}

// Coarse returns the emitters that have 8 bits in a fixture whose levels have 16.
func (f Fixture) Coarse() (letters string) {
	for _, letter := range f.Order {
		if f.Fine != "" && !strings.ContainsRune(f.Fine, letter) {
			letters += string(letter)
		}
	}
	return letters
}

// levelOf returns where a channel's emitter is among the fixture's levels.
func (f Fixture) levelOf(c Channel) int {
	return (c.Pixel-1)*len(f.Order) + strings.IndexByte(f.Order, c.Letter)
}
