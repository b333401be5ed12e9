package bus

import (
	"errors"
	"time"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

type bitBang struct {
	clk, sdi gpio.PinOut
	sdo      gpio.PinIn
	half     time.Duration
	timer    Timer
}

// NewBitBang returns an SPI connection on any GPIO pins, which keeps a core busy while it sends. Its clock runs no
// faster than rate. The pins are named as on the chips, and sdo may be nil.
func NewBitBang(clk, sdi gpio.PinOut, sdo gpio.PinIn, rate physic.Frequency, timer Timer) (spi.Conn, error) {
	if rate <= 0 {
		return nil, errors.New("a bit-banged bus needs a clock rate")
	}
	if err := errors.Join(clk.Out(gpio.Low), sdi.Out(gpio.Low)); err != nil {
		return nil, err
	}
	return &bitBang{clk: clk, sdi: sdi, sdo: sdo, half: (rate.Period() + 1) / 2, timer: timer}, nil
}

// Step sends one bit with one clock pulse, and returns what SDO showed before the rising edge. The A6278's and
// A6279's test mode needs it.
func (b *bitBang) Step(bit gpio.Level) (gpio.Level, error) { return b.step(bit, true) }

func (b *bitBang) step(bit gpio.Level, listen bool) (back gpio.Level, err error) {
	if err := b.sdi.Out(bit); err != nil {
		return back, err
	}
	b.timer.Wait(b.half)
	if listen && b.sdo != nil {
		back = b.sdo.Read()
	}
	if err := b.clk.Out(gpio.High); err != nil {
		return back, err
	}
	b.timer.Wait(b.half)
	return back, b.clk.Out(gpio.Low)
}

// Tx sends w. If r is not empty, it is as long as w and receives what comes back.
func (b *bitBang) Tx(w, r []byte) error {
	listen := len(r) > 0
	if listen && len(r) != len(w) {
		return errors.New("bit-banged bus: the buffers differ in length")
	}
	for i, out := range w {
		var in byte
		for mask := byte(0x80); mask != 0; mask >>= 1 {
			back, err := b.step(out&mask != 0, listen)
			if err != nil {
				return err
			}
			if back {
				in |= mask
			}
		}
		if listen {
			r[i] = in
		}
	}
	return nil
}

// TxPackets sends the packets one after another, in 8-bit words.
func (b *bitBang) TxPackets(packets []spi.Packet) error {
	for _, packet := range packets {
		if err := b.Tx(packet.W, packet.R); err != nil {
			return err
		}
	}
	return nil
}

// Duplex returns conn.Full.
func (b *bitBang) Duplex() conn.Duplex { return conn.Full }

// String names the pins.
func (b *bitBang) String() string { return "gpio(" + b.clk.Name() + ", " + b.sdi.Name() + ")" }
