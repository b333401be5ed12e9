package sim

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/spi"

	"github.com/lumen-lights/lumen/output/bus"
)

// claimDip is how long the enable pin is low when the host first makes it an output, as Linux's GPIO interface does.
const claimDip = 5 * time.Microsecond

// Bus returns the bench's wires as an SPI port with GPIO lines. A call that breaks the datasheet returns an error.
func (b *Bench) Bus() *bus.Bus {
	wired := &bus.Bus{Conn: port{b}, Rate: b.opts.Rate, Latch: b.input(latch, "LE"), Timer: b}
	b.claimed = false
	if !b.opts.EnableTiedLow {
		wired.Enable = b.input(enable, "OE")
	}
	if b.model == A6285 {
		wired.Mode = b.input(mode, "MODE")
		wired.Fault = outputPin{gpio.INVALID, func() bool { return b.chips == nil || !b.chips.faulty() }}
	}
	return wired
}

// BitBangedBus is Bus with GPIO lines for clock and data too.
func (b *Bench) BitBangedBus() (*bus.Bus, error) {
	wired := b.Bus()
	var err error
	sdo := outputPin{gpio.INVALID, b.sdo}
	wired.Conn, err = bus.NewBitBang(b.input(clk, "CLK"), b.input(sdi, "SDI"), sdo, b.opts.Rate, b)
	return wired, err
}

func (b *Bench) input(w wire, name string) inputPin { return inputPin{gpio.INVALID, b, w, name} }

// An inputPin is one that the host drives.
type inputPin struct {
	gpio.PinOut
	bench *Bench
	wire  wire
	name  string
}

func (p inputPin) Name() string { return p.name }

func (p inputPin) Out(level gpio.Level) error {
	b := p.bench
	if p.wire == clk && b.faults.busDown {
		return errBusDown
	}
	if p.wire == enable && !b.claimed {
		b.claimed = true
		b.drive(enable, false)
		b.Wait(claimDip)
	}
	b.drive(p.wire, bool(level))
	return b.takeViolation()
}

// An outputPin is one that the chips drive.
type outputPin struct {
	gpio.PinIn
	high func() bool
}

func (p outputPin) Read() gpio.Level { return gpio.Level(p.high()) }

var errBusDown = errors.New("simulated bus: input/output error")

// A port is an SPI controller in mode 0.
type port struct{ *Bench }

func (p port) String() string      { return "sim" }
func (p port) Duplex() conn.Duplex { return conn.Full }
func (p port) MaxTxSize() int      { return cmp.Or(p.opts.MaxTx, 4096) }

func (p port) TxPackets([]spi.Packet) error { return errors.ErrUnsupported }

// Tx plays the first and last byte edge by edge, which checks the timing against the other pins, and what lies
// between in one step.
func (p port) Tx(w, r []byte) error {
	switch {
	case p.faults.busDown:
		return errBusDown
	case len(w) == 0 || len(w) > p.MaxTxSize():
		return fmt.Errorf("simulated bus: a transfer of %d bytes, not 1 to %d", len(w), p.MaxTxSize())
	}
	p.Wait(p.faults.gap)
	for done, rested := 0, false; done < len(w); {
		// An event is due during a byte at most, and that byte goes edge by edge.
		n := int(min(time.Duration(len(w)-done-1), (p.nextEvent()-p.now-1)/(16*p.half)))
		if n > 0 && rested && !p.high[latch] && p.chips != nil && !p.faults.sdoDead {
			var back []byte
			if r != nil {
				back = r[done : done+n]
			}
			p.shiftAtOnce(w[done:done+n], back)
			done += n
		}
		before := p.chips
		back := p.shiftByEdges(w[done])
		if r != nil {
			r[done] = back
		}
		done, rested = done+1, p.chips == before
	}
	if p.faults.lateness != nil {
		p.Wait(p.faults.lateness())
	}
	return p.takeViolation()
}

func (b *Bench) shiftByEdges(out byte) (in byte) {
	for mask := byte(0x80); mask != 0; mask >>= 1 {
		b.drive(sdi, out&mask != 0)
		b.Wait(b.half)
		if b.sdo() {
			in |= mask
		}
		b.drive(clk, true)
		b.Wait(b.half)
		b.drive(clk, false)
	}
	return in
}

func (b *Bench) shiftAtOnce(out, in []byte) {
	b.chips.shifter().shiftBytes(out, in)
	b.pass(b.half)
	b.chips.clocked()
	edges := 8*len(out) - 1
	span := time.Duration(edges) * 2 * b.half
	b.chips.clockedOften(edges, 2*b.half)
	b.now += span
	if b.lit() {
		b.litTime += span
	}
	b.rose[clk] = b.now
	b.pass(b.half)
	b.changed[clk] = b.now
}
