package sim

import (
	"math/bits"
	"time"
)

const (
	pwmCounts  = 1024
	clockModes = 4
	// lap is the clocks in a PWM cycle at the highest divider.
	lap = pwmCounts << (clockModes - 1)
)

// pwmChips are A6280s or A6281s.
//
// All A6280s see the same clocks, so they share one count, of which each takes the ten bits that its divider selects.
// Instead of visiting every output on every clock, the bench records how long the count stood at each value: an
// output has been on for the time spent at counts up to its level.
type pwmChips struct {
	*Bench
	register *register
	chip     []pwmChip

	count int
	// dwell[n] is the time spent at count n, less that at n-1, so that a run of counts takes two entries.
	dwell   [lap + 1]time.Duration
	shone   time.Duration
	modes   uint8 // a bit for each clock mode in use
	waiting uint8 // the modes whose chips hold levels for their next cycle
	onTime  [clockModes][pwmCounts]float64
}

type pwmChip struct {
	level, next [3]uint16
	dot         [3]uint8
	mode        uint8
}

func newPWMChips(b *Bench) *pwmChips {
	return &pwmChips{
		Bench: b, register: newRegister(b.opts.Chips * b.wordBits), chip: make([]pwmChip, b.opts.Chips), modes: 1,
	}
}

func (c *pwmChips) shifter() *register { return c.register }
func (c *pwmChips) enabled()           {}
func (c *pwmChips) faulty() bool       { return false }

func (c *pwmChips) shine(d time.Duration) { c.stay(1, d) }

// longestCycle is the clocks in the slowest chip's PWM cycle. Dwell need not tell counts apart beyond it.
func (c *pwmChips) longestCycle() int { return pwmCounts << (bits.Len8(c.modes) - 1) }

// stay records d at each of n counts from the present one, within a cycle.
func (c *pwmChips) stay(n int, d time.Duration) {
	at := c.count & (c.longestCycle() - 1)
	c.dwell[at] += d
	c.dwell[at+n] -= d
	c.shone += time.Duration(n) * d
}

func (c *pwmChips) clocked() {
	switch {
	case c.model == A6281:
	case c.lit():
		c.advance(1)
	default:
		c.count = 0
		c.advance(0)
	}
}

func (c *pwmChips) clockedOften(n int, period time.Duration) {
	switch {
	case !c.lit():
	case c.model == A6281:
		c.shine(time.Duration(n) * period)
	default:
		for n > 0 {
			step := min(n, pwmCounts-c.count%pwmCounts)
			c.stay(step, period)
			c.advance(step)
			n -= step
		}
	}
}

// advance counts on, and starts the latched levels of the chips whose cycle begins.
func (c *pwmChips) advance(n int) {
	c.count = (c.count + n) % lap
	if c.waiting == 0 || c.count%pwmCounts != 0 {
		return
	}
	var starting uint8
	for m := range clockModes {
		if c.count%(pwmCounts<<m) == 0 {
			starting |= 1 << m
		}
	}
	if c.waiting&starting == 0 {
		return
	}
	c.settle()
	for i := range c.chip {
		if chip := &c.chip[i]; starting>>chip.mode&1 != 0 {
			chip.level = chip.next
		}
	}
	c.waiting &^= starting
}

// latched follows figure 6, "Register Configuration".
func (c *pwmChips) latched() {
	c.settle()
	c.modes = 0
	for i := range c.chip {
		chip, word := &c.chip[i], c.register.word(uint(i*c.wordBits), 31)
		if word>>30 == 0 {
			chip.next = [3]uint16{uint16(word % 1024), uint16(word / 1024 % 1024), uint16(word / (1024 * 1024))}
		} else {
			chip.dot = [3]uint8{uint8(word % 128), uint8(word / 1024 % 128), uint8(word / (1024 * 1024) % 128)}
			chip.mode = uint8(word / 128 % 4)
			if word>>28&3 != 0 {
				c.violate("chip %d was sent a factory test bit; is the chain longer than the config says?", i+1)
			}
			if c.model == A6281 && chip.mode != 0 {
				c.violate("chip %d was sent clock mode %d; only its 800 kHz oscillator is simulated", i+1, chip.mode)
			}
		}
		c.modes |= 1 << chip.mode
	}
	c.waiting = c.modes
	if c.model == A6281 { // its count is not simulated and stays 0, so the levels start now
		c.advance(0)
	}
}

func (c *pwmChips) settle() {
	if c.shone == 0 {
		return
	}
	c.sumOnTimes()
	for i := range c.chip {
		chip, shining := &c.chip[i], c.shining(i, 0b111)
		for pin, level := range chip.level {
			if shining>>pin&1 != 0 {
				c.charge[3*i+pin] += c.onTime[chip.mode][level] * (36.5 + float64(chip.dot[pin])/2) / 100
			}
		}
	}
	clear(c.dwell[:c.longestCycle()+1])
	c.shone = 0
}

// sumOnTimes works out how long an output has been on at each level: not at all at 0, else from count 0 to its level.
func (c *pwmChips) sumOnTimes() {
	for m := range clockModes {
		if c.modes>>m&1 == 0 {
			continue
		}
		var atCount [pwmCounts]time.Duration
		var here, sum time.Duration
		for n, change := range c.dwell[:c.longestCycle()] {
			here += change
			atCount[n>>m%pwmCounts] += here
		}
		for level, d := range atCount {
			sum += d
			c.onTime[m][level] = float64(sum)
			if c.model == A6281 { // averaged over its own cycle
				c.onTime[m][level] = float64(c.shone) * float64(level+1) / pwmCounts
			}
		}
		c.onTime[m][0] = 0
	}
}
