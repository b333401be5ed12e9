package strips

import (
	"time"

	"periph.io/x/conn/v3/physic"
)

// APA102 returns a strip that is as demanding as both parts together: like the SK9822 it shows a word only after
// 32 more zero bits, and like the APA102 each pixel passes data on half a clock late.
func APA102(pixels int, rate physic.Frequency) *Strip {
	return newStrip(&apa102{held: make([]float32, 3*pixels), next: 3 * pixels}, 3*pixels, rate)
}

type apa102 struct {
	held    []float32 // received but not yet shown
	next    int       // the output that the next level is for
	awaited int       // levels left in this word
	current float32
	zeros   int // bits since the last word
	shown   int // outputs that those have reached
}

func (c *apa102) receive(wire []byte, light []float32) {
	for _, b := range wire {
		switch {
		case c.awaited > 0:
			if c.next < len(c.held) {
				c.held[c.next] = float32(b) / 255 * c.current
			}
			c.next, c.awaited = c.next+1, c.awaited-1
		case b>>5 == 0b111:
			c.current, c.awaited, c.zeros, c.shown = float32(b&31)/31, 3, 0, 0
		case b == 0:
			c.zero(light)
		default:
			c.next, c.zeros = len(c.held), 0 // out of step until the next start frame
		}
	}
}

func (c *apa102) zero(light []float32) {
	c.zeros += 8
	if c.zeros < 32 {
		return
	}
	reached := min(len(light), 3*2*(c.zeros-32))
	copy(light[c.shown:reached], c.held[c.shown:])
	c.next, c.shown = 0, reached
}

func (*apa102) idle(time.Duration, []float32) {}
