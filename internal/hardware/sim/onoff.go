package sim

import (
	"math/bits"
	"time"
)

// latches is the on/off register of a chain and the light that it gives.
type latches struct {
	*Bench
	register *register
	on       []uint16
	dot      []uint8 // of each pin; nil for full current
	shone    time.Duration
}

func newLatches(b *Bench) latches {
	return latches{Bench: b, register: newRegister(b.opts.Chips * b.pins), on: make([]uint16, b.opts.Chips)}
}

func (l *latches) load() {
	l.settle()
	for chip := range l.on {
		l.on[chip] = uint16(l.register.word(uint(chip*l.pins), uint(l.pins)))
	}
}

// report puts a word in a chip's shift register.
func (l *latches) report(chip int, word uint16) {
	l.register.setWord(uint(chip*l.pins), uint(l.pins), uint32(word))
}

func (l *latches) settle() {
	if l.shone == 0 {
		return
	}
	for chip, on := range l.on {
		for shining := l.shining(chip, on); shining != 0; shining &= shining - 1 {
			i, share := chip*l.pins+bits.TrailingZeros16(shining), 1.0
			if l.dot != nil {
				share = float64(l.dot[i]) / 127
			}
			l.charge[i] += float64(l.shone) * share
		}
	}
	l.shone = 0
}

// The A6278 and A6279 change mode on the levels of OE and LE at five rising clock edges, here two bits an edge with
// the latest lowest. The datasheet's figure is inferred from the TLC5916's.
const (
	idleEdge  = 0b10 // OE high, LE low
	litEdge   = 0b00
	latchEdge = 0b11

	modePrefix = idleEdge<<4 | litEdge<<2 | idleEdge
	enterTest  = modePrefix<<4 | latchEdge<<2 | idleEdge
	leaveTest  = modePrefix<<4 | idleEdge<<2 | idleEdge

	testClocks = 3
	testPulse  = 2 * time.Microsecond
)

// onOffChips are A6276s, A6278s or A6279s.
type onOffChips struct {
	latches
	edges     uint16
	testing   bool
	litClocks int
	litAt     time.Duration
}

func newOnOffChips(b *Bench) *onOffChips { return &onOffChips{latches: newLatches(b)} }

func (c *onOffChips) shifter() *register    { return c.register }
func (c *onOffChips) shine(d time.Duration) { c.shone += d }
func (c *onOffChips) faulty() bool          { return false }

// latched does not load on the latch pulse that belongs to the sequence for test mode.
func (c *onOffChips) latched() {
	if c.edges&0b111111 != modePrefix {
		c.load()
	}
}

func (c *onOffChips) clocked() {
	if c.high[latch] {
		c.latched()
	}
	if c.model == A6276 {
		return
	}
	c.edges = c.edges << 2 & (1<<10 - 1)
	if c.lit() {
		c.litClocks = min(c.litClocks+1, testClocks)
	} else {
		c.edges |= 0b10
	}
	if c.high[latch] {
		c.edges |= 0b01
	}
	c.testing = c.edges == enterTest || c.testing && c.edges != leaveTest
}

func (c *onOffChips) clockedOften(n int, period time.Duration) {
	if c.lit() {
		c.shine(time.Duration(n) * period)
	}
}

// enabled ends a test pulse by loading the result: 1 for an output that is on and sound.
func (c *onOffChips) enabled() {
	if c.lit() {
		c.litClocks, c.litAt = 0, c.now
		return
	}
	if !c.testing || c.litClocks < testClocks {
		return
	}
	if c.now-c.litAt < testPulse {
		c.violate("the test pulse was %v, and must be at least %v", c.now-c.litAt, testPulse)
	}
	for chip, on := range c.on {
		c.report(chip, c.shining(chip, on))
	}
}

// sampleTime is how long an A6285's outputs are on before it knows which are open.
const sampleTime = 2 * time.Microsecond

// dotChips are A6285s.
type dotChips struct {
	latches
	dots     *register
	detected []uint16 // waits for the next latch
	onFor    time.Duration
}

func newDotChips(b *Bench) *dotChips {
	c := &dotChips{
		latches: newLatches(b), dots: newRegister(b.opts.Chips * 112), detected: make([]uint16, b.opts.Chips),
	}
	c.dot = make([]uint8, b.opts.Chips*b.pins)
	return c
}

func (c *dotChips) shifter() *register {
	if c.high[mode] {
		return c.dots
	}
	return c.register
}

func (c *dotChips) clocked() {}

func (c *dotChips) enabled() {
	c.onFor = 0
	if c.opts.BlankingLosesSample {
		clear(c.detected)
	}
}

func (c *dotChips) clockedOften(n int, period time.Duration) {
	if c.lit() {
		c.shine(time.Duration(n) * period)
	}
}

func (c *dotChips) shine(d time.Duration) {
	if c.onFor < sampleTime && c.onFor+d >= sampleTime {
		for chip := range c.detected {
			c.detected[chip] = c.openAndOn(chip)
		}
	}
	c.onFor += d
	c.shone += d
}

// openAndOn is none for a chip in thermal shutdown, whose outputs are all off.
func (c *dotChips) openAndOn(chip int) uint16 {
	if c.faults.hot[chip] {
		return 0
	}
	return c.on[chip] & c.faults.open[chip]
}

func (c *dotChips) latched() {
	if c.high[mode] {
		c.settle()
		for i := range c.dot {
			c.dot[i] = uint8(c.dots.word(uint(7*i), 7))
		}
		return
	}
	c.load()
	for chip, open := range c.detected {
		c.report(chip, open)
	}
	clear(c.detected)
	c.onFor = 0
}

// faulty follows the "FAULT Truth Table".
func (c *dotChips) faulty() bool {
	for chip, hot := range c.faults.hot {
		if hot || c.lit() && c.openAndOn(chip) != 0 {
			return true
		}
	}
	return false
}
