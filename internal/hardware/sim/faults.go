package sim

import (
	"math"
	"slices"
	"time"
)

// faults is what is wrong with a bench now, and what will be.
type faults struct {
	open              []uint16 // a bit for each pin of each chip
	hot               []bool
	gap               time.Duration
	lateness          func() time.Duration
	busDown           bool
	sdoDead, sdoLevel bool
	events            []Event // by time
}

// An Event changes the bench at a virtual time, even in the middle of a transfer.
type Event struct {
	At time.Duration
	Do func(*Bench)
}

// Schedule adds events. Those of the same time happen in the order given.
func (b *Bench) Schedule(events ...Event) {
	b.faults.events = append(b.faults.events, events...)
	slices.SortStableFunc(b.faults.events, func(x, y Event) int { return int(min(max(x.At-y.At, -1), 1)) })
	b.Wait(0)
}

func (b *Bench) nextEvent() time.Duration {
	if len(b.faults.events) == 0 {
		return math.MaxInt64
	}
	return b.faults.events[0].At
}

func (b *Bench) runEvent() {
	event := b.faults.events[0]
	b.faults.events = b.faults.events[1:]
	event.Do(b)
}

// SetOpen breaks or mends the LED on a pin. Chips and pins count from 0.
func (b *Bench) SetOpen(chip, pin int, open bool) {
	b.settle()
	b.faults.open[chip] &^= 1 << pin
	if open {
		b.faults.open[chip] |= 1 << pin
	}
}

// SetTemperature sets a chip's junction temperature. Its outputs go off at 165 °C and return below 150 °C; its
// registers work throughout.
func (b *Bench) SetTemperature(chip int, celsius float64) {
	b.settle()
	hot := &b.faults.hot[chip]
	*hot = celsius >= shutdownCelsius || *hot && celsius >= shutdownCelsius-hysteresisCelsius
}

// SetSupply sets the logic supply of the whole chain. Below the undervoltage lockout the chips are dark and deaf,
// and they come back with every register zero.
func (b *Bench) SetSupply(volts float64) {
	b.settle()
	if volts < b.powerDown {
		b.chips = nil
	} else if b.chips == nil && volts >= b.powerUp {
		b.chips = b.powerOn()
	}
}

// SetGap sets the pause before each transfer of the SPI port.
func (b *Bench) SetGap(gap time.Duration) { b.faults.gap = gap }

// SetLateness has the SPI port ask, after each transfer, how much later than that the host gets to go on.
func (b *Bench) SetLateness(lateness func() time.Duration) { b.faults.lateness = lateness }

// SetBusDown makes every transfer fail, or work again.
func (b *Bench) SetBusDown(down bool) { b.faults.busDown = down }

// SetDeadSDO cuts or mends the return line. While it is cut, the host reads level.
func (b *Bench) SetDeadSDO(dead, level bool) { b.faults.sdoDead, b.faults.sdoLevel = dead, level }

// shining returns those of a chip's pins in on that give light.
func (b *Bench) shining(chip int, on uint16) uint16 {
	if b.faults.hot[chip] {
		return 0
	}
	return on &^ b.faults.open[chip]
}
