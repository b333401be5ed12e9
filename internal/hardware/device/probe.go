package device

import (
	"errors"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/diagnose"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// ErrNoReturnLine is the answer of Diagnose for an output that cannot send anything back.
var ErrNoReturnLine = errors.New("this output has no return line to ask")

// Each A6280 passes the clock on up to 100 ns late, so the far end is read at a rate that makes that small.
const (
	rippleDelay = 100 * time.Nanosecond
	rippleRate  = 100 * physic.KiloHertz
)

// Diagnose opens a device's bus, questions its chips and closes it. It also returns the number of chips that the
// config needs.
func Diagnose(d Device) (result diagnose.Result, chips int, err error) {
	a, ok := d.(*allegroDevice)
	if !ok || a.kind == nullBus {
		return result, 0, ErrNoReturnLine
	}
	p, chips := a.part, a.chain.Chips()
	chain := diagnose.Chain{
		Wiring: a.chain, WordBits: p.wordBits, Detector: p.detector, Listen: a.listen,
		LatchSetup: p.latchSetup + time.Duration(2*chips)*p.latchSkew,
	}
	wires := a.wires
	if p.latchSkew > 0 {
		chain.Delay, wires.Rate = time.Duration(chips)*rippleDelay, min(wires.Rate, rippleRate)
	}
	wires.Stepped = p.detector == diagnose.TestMode
	if wires.Stepped {
		wires.Rate = min(wires.Rate, bitBangRate)
	}
	b, err := a.openBus(wires)
	if err == nil {
		result, err = diagnose.Run(b, chain)
	}
	return result, chips, err
}

func (d *allegroDevice) openBus(wires bus.Opts) (*bus.Bus, error) {
	switch {
	case d.Real():
		return bus.Open(wires)
	case wires.Stepped:
		return d.bench(wires.Rate).BitBangedBus()
	}
	return d.rewire(d.bench(wires.Rate).Bus()), nil
}

// A Tap lets a device's driver run on a bus other than its own, to record it.
type Tap struct {
	Wires bus.Opts // which pins it uses, and the clock rate
	Sink  func(*bus.Bus) (output.Sink, error)
	// LatchedBytes returns the length of the chain at a level of the mode pin. It is nil if there is no latch.
	LatchedBytes func(mode bool) int
}

// TapOf returns false for a device that is not on a bus.
func TapOf(d Device) (Tap, bool) {
	switch d := d.(type) {
	case *allegroDevice:
		return Tap{d.wires, d.sink, d.latchedBytes}, true
	case *stripDevice:
		return Tap{d.wires, func(b *bus.Bus) (output.Sink, error) { return d.chip.sink(b), nil }, nil}, true
	}
	return Tap{}, false
}

func (d *allegroDevice) latchedBytes(mode bool) int {
	bytes := (d.chain.Chips()*d.part.wordBits + 7) / 8
	if mode {
		return 7 * bytes // dot correction
	}
	return bytes
}

// PinOf returns the chip and the n of OUTn that drive a channel, counted from 0, if the device knows.
func PinOf(d Device, channel int) (chip, pin int, known bool) {
	a, ok := d.(*allegroDevice)
	if !ok {
		return 0, 0, false
	}
	chip, pin = a.chain.Locate(channel)
	return chip, pin, true
}
