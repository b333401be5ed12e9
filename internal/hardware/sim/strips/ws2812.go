package strips

import (
	"time"

	"periph.io/x/conn/v3/physic"
)

const (
	shortestPulse = 220 * time.Nanosecond
	shortestOne   = 580 * time.Nanosecond
	shortestReset = 280 * time.Microsecond
)

// WS2812 returns chips of 3 or 4 outputs each, which time the pulses on the data line.
func WS2812(chips, outputs int, rate physic.Frequency) *Strip {
	chain := &ws2812{period: rate.Period(), outputs: outputs, held: make([]uint8, chips*outputs)}
	return newStrip(chain, chips*outputs, rate)
}

type ws2812 struct {
	period    time.Duration
	outputs   int
	held      []uint8
	bits      int // received since the last reset
	high, low time.Duration
}

func (c *ws2812) receive(wire []byte, light []float32) {
	c.bits = 0 // the pause between two transfers may be of any length, so no frame can rely on lasting over one
	for _, b := range wire {
		for mask := byte(0x80); mask != 0; mask >>= 1 {
			if b&mask != 0 {
				c.high, c.low = c.high+c.period, 0
			} else {
				c.idle(c.period, light)
			}
		}
	}
}

// idle holds the line low.
func (c *ws2812) idle(d time.Duration, light []float32) {
	if c.high >= shortestPulse && c.bits/8 < len(c.held) {
		level := &c.held[c.bits/8]
		*level <<= 1
		if c.high >= shortestOne {
			*level |= 1
		}
		c.bits++
	}
	c.high, c.low = 0, c.low+d
	if c.low >= shortestReset {
		for i, level := range c.held[:c.bits/8/c.outputs*c.outputs] {
			light[i] = float32(level) / 255
		}
		c.bits = 0
	}
}
