package strips

import (
	"time"

	"periph.io/x/conn/v3/physic"
)

const tlcRegisterBytes = 224 / 8

// TLC59711 returns a chain that latches when the clock has been still for long enough.
func TLC59711(chips int, rate physic.Frequency) *Strip {
	chain := &tlc59711{
		registers: make([]byte, chips*tlcRegisterBytes), latchAfter: 8*rate.Period() + 1340*time.Nanosecond,
	}
	return newStrip(chain, chips*12, rate)
}

type tlc59711 struct {
	registers  []byte // of all chips as one, starting at the far end
	latchAfter time.Duration
}

func (c *tlc59711) receive(wire []byte, _ []float32) {
	wire = wire[max(0, len(wire)-len(c.registers)):] // the rest falls off the far end
	kept := copy(c.registers, c.registers[len(wire):])
	copy(c.registers[kept:], wire)
}

func (c *tlc59711) idle(d time.Duration, light []float32) {
	if d < c.latchAfter {
		return
	}
	for end := len(c.registers); end > 0; end, light = end-tlcRegisterBytes, light[12:] {
		tlcRegister(c.registers[end-tlcRegisterBytes : end]).latch(light[:12])
	}
}

type tlcRegister []byte

// field returns bits high to low, numbered as in the datasheet: 223 was shifted in first.
func (r tlcRegister) field(high, low int) (value int) {
	for bit := high; bit >= low; bit-- {
		value = value<<1 | int(r[len(r)-1-bit/8]>>(bit%8)&1)
	}
	return value
}

func (r tlcRegister) latch(light []float32) {
	if r.field(223, 218) != 0x25 {
		return
	}
	outsideClock, repeats, blank := r.field(216, 216) == 1, r.field(214, 214) == 1, r.field(213, 213) == 1
	if outsideClock || !repeats || blank {
		clear(light)
		return
	}
	for out := range light {
		current := r.field(198+out%3*7, 192+out%3*7)
		light[out] = float32(r.field(16*out+15, 16*out)) / 65535 * (float32(current) / 127)
	}
}
