// Package wiring says which pin of which chip each channel of a frame is soldered to.
package wiring

import (
	"fmt"
	"slices"
)

// A Map lays channels over a chain of like chips: from OUT0 of the nearest chip upward, past the unused pins, and on
// into the next chip. Chips, pins and channels count from 0.
type Map struct {
	channels int
	pins     int
	used     []int
}

// New returns the map of chips that have the given number of output pins, of which some may be unused on every chip.
func New(channels, pins int, unused []int) (Map, error) {
	if channels < 1 {
		return Map{}, fmt.Errorf("a chain needs at least one channel, not %d", channels)
	}
	for _, pin := range unused {
		if pin < 0 || pin >= pins {
			return Map{}, fmt.Errorf("the chip has no OUT%d; its outputs are 0 to %d", pin, pins-1)
		}
	}
	m := Map{channels: channels, pins: pins}
	for pin := range pins {
		if !slices.Contains(unused, pin) {
			m.used = append(m.used, pin)
		}
	}
	if len(m.used) == 0 {
		return Map{}, fmt.Errorf("all %d outputs are unused; leave at least one for the LEDs", pins)
	}
	return m, nil
}

// Channels returns the number of LEDs on the chain.
func (m Map) Channels() int { return m.channels }

// Chips returns the length of the chain.
func (m Map) Chips() int { return (m.channels + len(m.used) - 1) / len(m.used) }

// Pins returns the number of output pins on one chip.
func (m Map) Pins() int { return m.pins }

// Used returns the pins of a chip that carry an LED, ascending. The caller must not change them.
func (m Map) Used() []int { return m.used }

// Locate returns where a channel is.
func (m Map) Locate(channel int) (chip, pin int) {
	return channel / len(m.used), m.used[channel%len(m.used)]
}

// Channel returns the channel on a pin, or -1 if nothing is wired to it.
func (m Map) Channel(chip, pin int) int {
	i := slices.Index(m.used, pin)
	if channel := chip*len(m.used) + i; i >= 0 && channel < m.channels {
		return channel
	}
	return -1
}

// A Spreader reorders the codes of a frame by pin.
type Spreader[T uint8 | uint16] struct {
	m     Map
	byPin []T
}

// NewSpreader returns a spreader for the chain.
func NewSpreader[T uint8 | uint16](m Map) *Spreader[T] {
	s := &Spreader[T]{m: m}
	if len(m.used) < m.pins {
		s.byPin = make([]T, m.Chips()*m.pins)
	}
	return s
}

// Spread returns the code of pin p of chip c at c*Pins+p, with 0 for unused pins. The result may stop short of the
// last chip's last pin, and is valid until the next call.
func (s *Spreader[T]) Spread(codes []T) []T {
	codes = codes[:s.m.channels]
	if s.byPin == nil {
		return codes
	}
	for base := 0; len(codes) > 0; base += s.m.pins {
		n := min(len(s.m.used), len(codes))
		for i, pin := range s.m.used[:n] {
			s.byPin[base+pin] = codes[i]
		}
		codes = codes[n:]
	}
	return s.byPin
}
