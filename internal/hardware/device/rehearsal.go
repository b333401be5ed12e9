package device

import (
	"strings"
	"sync"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/sim"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

const (
	longestRehearsal = 24 * time.Hour
	roomCelsius      = 25
	// longestWindow is the most time that simulated light is averaged over, which is about what an eye does.
	longestWindow = 40 * time.Millisecond
)

// A rehearsal is the [[output.inject]] sections: what goes wrong with the simulated chips, and when.
type rehearsal struct {
	chips  int // on the bench, which may not be as many as the config needs
	events []sim.Event
	// started is the time of the first Open, so that reopening after a bus error does not start the faults again.
	started func() time.Time
}

// A fault is switched on and off.
type fault func(b *sim.Bench, on bool)

func readRehearsal(t *tomlfile.Table, d *allegroDevice) *rehearsal {
	r := &rehearsal{chips: d.chain.Chips(), started: sync.OnceValue(time.Now)}
	for _, inject := range t.Tables("inject") {
		kind := inject.Choice("fault", "", "open", "overheat", "brownout", "gap", "bus-error", "dead-sdo", "miscount")
		if !inject.Require("fault", `"open"`) || inject.Wrong("fault") {
			inject.Ignore()
			continue
		}
		if kind == "miscount" {
			inject.Require("chips", "7")
			r.chips = inject.Int("chips", r.chips, 1, 2*d.chain.Chips()+64)
			continue
		}
		lasting := time.Duration(0)
		if kind == "brownout" {
			lasting = 100 * time.Millisecond
		}
		at := inject.Duration("at", 0, 0, longestRehearsal)
		lasting = inject.Duration("for", lasting, time.Microsecond, longestRehearsal)
		set := r.readFault(inject, kind, d)
		r.events = append(r.events, sim.Event{At: at, Do: func(b *sim.Bench) { set(b, true) }})
		if lasting > 0 {
			r.events = append(r.events, sim.Event{At: at + lasting, Do: func(b *sim.Bench) { set(b, false) }})
		}
	}
	return r
}

func (r *rehearsal) readFault(t *tomlfile.Table, kind string, d *allegroDevice) fault {
	switch kind {
	case "open":
		chip, pin := readLED(t, d)
		return r.onChip(chip, func(b *sim.Bench, on bool) { b.SetOpen(chip, pin, on) })
	case "overheat":
		chip, celsius := t.Int("chip", 1, 1, d.chain.Chips())-1, t.Float("celsius", 170, -50, 300)
		return r.onChip(chip, func(b *sim.Bench, on bool) { b.SetTemperature(chip, either(on, celsius, roomCelsius)) })
	case "brownout":
		volts := t.Float("volts", 0, 0, 20)
		return func(b *sim.Bench, on bool) { b.SetSupply(either(on, volts, 5)) }
	case "gap":
		gap := t.Duration("gap", time.Millisecond, 0, time.Second)
		return func(b *sim.Bench, on bool) { b.SetGap(either(on, gap, 0)) }
	case "dead-sdo":
		high := t.Choice("level", "low", "low", "high") == "high"
		return func(b *sim.Bench, on bool) { b.SetDeadSDO(on, high) }
	}
	return (*sim.Bench).SetBusDown
}

// onChip leaves out a fault on a chip that a miscount has taken off the bench.
func (r *rehearsal) onChip(chip int, set fault) fault {
	return func(b *sim.Bench, on bool) {
		if chip < r.chips {
			set(b, on)
		}
	}
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

// readLED reads chip and pin, or pixel and channel.
func readLED(t *tomlfile.Table, d *allegroDevice) (chip, pin int) {
	byPin := t.Has("chip") || t.Has("pin")
	chip, pin = t.Int("chip", 1, 1, d.chain.Chips())-1, t.Int("pin", d.chain.Used()[0], 0, d.part.pins-1)
	order := d.spec.Order
	pixel := t.Int("pixel", 1, 1, d.spec.Pixels) - 1
	letter := t.Choice("channel", order[:1], strings.Split(order, "")...)
	switch {
	case !byPin:
		return d.chain.Locate(pixel*len(order) + strings.Index(order, letter))
	case t.Has("pixel") || t.Has("channel"):
		t.Errorf("fault", "name the LED by pixel and channel, or by chip and pin, not both")
	case d.chain.Channel(chip, pin) < 0:
		t.Errorf("pin", "OUT%d of chip %d has no LED", pin, chip+1)
	}
	return chip, pin
}

// bench returns the simulated chain with its faults scheduled.
func (d *allegroDevice) bench(rate physic.Frequency) *sim.Bench {
	b := sim.New(sim.Opts{
		Model: sim.Model(d.spec.Type), Chips: d.rehearsal.chips, Rate: rate, EnableTiedLow: d.wires.Enable == "",
	})
	b.SetDeadSDO(!d.listen, false)
	b.Schedule(d.rehearsal.events...)
	return b
}

// rewire takes the FAULT pin off a bench's bus if the config says that it is not wired.
func (d *allegroDevice) rewire(b *bus.Bus) *bus.Bus {
	if d.noFault {
		b.Fault = nil
	}
	return b
}

func (d *allegroDevice) openSimulated() (output.Sink, error) {
	bench := d.bench(d.wires.Rate)
	bench.Wait(time.Since(d.rehearsal.started()))
	driver, err := d.sink(d.rewire(bench.Bus()))
	if err != nil {
		return nil, err
	}
	return sim.Live(bench, driver, d.chain, min(time.Second/time.Duration(d.spec.FPS), longestWindow)), nil
}
