// Package sim simulates chains of Allegro LED drivers at their pins, from the datasheets. It shares no code with the
// encoders, so a test that drives it through a real driver and measures the light checks both.
//
// A [Bench] runs on virtual time, which passes only as the bus is used. [Live] ties one to the wall clock.
package sim

import (
	"fmt"
	"math"
	"strings"
	"time"

	"periph.io/x/conn/v3/physic"
)

// Opts describes a bench.
type Opts struct {
	Model Model
	Chips int
	Rate  physic.Frequency
	// MaxTx is the longest transfer that the port takes; 0 means spidev's 4096 bytes.
	MaxTx int
	// EnableTiedLow leaves the enable pin off the bus.
	EnableTiedLow bool
	// BlankingLosesSample makes an A6285 forget its open LEDs when it is blanked. The datasheet leaves that open.
	BlankingLosesSample bool
}

type wire int

const (
	clk wire = iota
	sdi
	latch
	enable
	mode
	wires
)

const longAgo = time.Duration(math.MinInt64 / 2)

// A Bench is a chain of chips and the host's end of its wires. It is for one goroutine at a time.
type Bench struct {
	sheet
	model Model
	opts  Opts
	half  time.Duration // of a clock period

	now       time.Duration
	high      [wires]bool
	changed   [wires]time.Duration
	rose      [wires]time.Duration
	heldSDO   bool
	claimed   bool // the host has made the enable pin an output
	violation error

	chips   family // nil during undervoltage lockout
	faults  faults
	charge  []float64 // nanoseconds at full current, for each pin of each chip
	litTime time.Duration
	since   time.Duration
}

// New returns chips that have just been powered, with their outputs disabled by the pull-up.
func New(opts Opts) *Bench {
	b := &Bench{sheet: opts.Model.sheet(), model: opts.Model, opts: opts, half: (opts.Rate.Period() + 1) / 2}
	for w := range wires {
		b.changed[w], b.rose[w] = longAgo, longAgo
	}
	b.high[enable] = !opts.EnableTiedLow
	b.faults = faults{open: make([]uint16, opts.Chips), hot: make([]bool, opts.Chips)}
	b.charge = make([]float64, opts.Chips*b.pins)
	b.chips = b.powerOn()
	return b
}

// Now returns the virtual time.
func (b *Bench) Now() time.Duration { return b.now }

// Wait lets virtual time pass.
func (b *Bench) Wait(d time.Duration) {
	end := b.now + max(d, 0)
	for b.nextEvent() <= end {
		b.pass(max(b.nextEvent()-b.now, 0))
		b.runEvent()
	}
	b.pass(end - b.now)
}

func (b *Bench) pass(d time.Duration) {
	b.now += d
	if b.lit() {
		b.litTime += d
		if b.chips != nil {
			b.chips.shine(d)
		}
	}
}

// lit tells whether the outputs are enabled.
func (b *Bench) lit() bool { return !b.high[enable] }

// A Measurement is the light since the one before.
type Measurement struct {
	// Light has pin p of chip c at c*pins+p. 1 is full current for all of Lit.
	Light   []float64
	Lit     time.Duration // with the outputs enabled
	Elapsed time.Duration
}

// Measure returns the light since its last call, in dst if that is large enough.
func (b *Bench) Measure(dst []float64) Measurement {
	b.settle()
	m := Measurement{Light: append(dst[:0], b.charge...), Lit: b.litTime, Elapsed: b.now - b.since}
	for i := range m.Light {
		m.Light[i] /= float64(max(m.Lit, 1))
	}
	clear(b.charge)
	b.litTime, b.since = 0, b.now
	return m
}

func (b *Bench) settle() {
	if b.chips != nil {
		b.chips.settle()
	}
}

// drive changes a pin, checks the change against the datasheet, and lets the chips act on it.
func (b *Bench) drive(w wire, high bool) {
	if b.high[w] == high {
		return
	}
	b.checkTiming(w, high)
	b.high[w], b.changed[w] = high, b.now
	if high {
		b.rose[w] = b.now
	}
	switch {
	case b.chips == nil:
	case w == clk && high:
		b.heldSDO = b.chips.shifter().last()
		b.chips.shifter().shift(b.high[sdi])
		b.chips.clocked()
	case w == latch && high:
		b.chips.latched()
	case w == enable:
		b.chips.enabled()
	}
}

func (b *Bench) checkTiming(w wire, high bool) {
	need := func(what string, since, least time.Duration) {
		if b.now-since < least {
			b.violate("%s was %v, and must be at least %v", what, b.now-since, least)
		}
	}
	switch {
	case w == clk && high:
		need("the clock period", b.rose[clk], b.clockPeriod)
		need("the clock's low time", b.changed[clk], b.clockPulse)
		need("data setup", b.changed[sdi], b.dataSetup)
		need("the time from latch to clock", b.changed[latch], b.latchHold)
		need("enable setup", b.changed[enable], b.enableSetup)
		need("mode setup", b.changed[mode], b.modeSetup)
		if b.high[latch] && !b.transparent {
			b.violate("the clock rose while the latch was high")
		}
	case w == clk:
		need("the clock's high time", b.changed[clk], b.clockPulse)
	case w == sdi:
		need("data hold", b.rose[clk], b.dataHold)
	case w == latch && high:
		need("latch setup", b.rose[clk], b.latchSetup+time.Duration(b.opts.Chips)*b.latchSkew)
		need("the time between latches", b.rose[latch], b.latchSpacing)
		need("mode setup", b.changed[mode], b.modeSetup)
	case w == latch:
		need("the latch pulse", b.changed[latch], b.latchPulse)
	case w == enable:
		need("enable hold", b.rose[clk], b.enableHold)
		if high {
			need("the enable pulse", b.changed[enable], b.enablePulse)
		}
	case w == mode:
		need("mode hold", max(b.rose[clk], b.changed[latch]), b.modeSetup)
	}
}

func (b *Bench) violate(format string, args ...any) {
	if b.violation == nil {
		b.violation = fmt.Errorf("simulated %s: %s", strings.ToUpper(string(b.model)), fmt.Sprintf(format, args...))
	}
}

// takeViolation returns the first violation since its last call.
func (b *Bench) takeViolation() error {
	err := b.violation
	b.violation = nil
	return err
}

// sdo returns the level of the last chip's data output at the host.
func (b *Bench) sdo() bool {
	switch {
	case b.faults.sdoDead:
		return b.faults.sdoLevel
	case b.chips == nil:
		return false
	case b.lateSDO && b.high[clk]:
		return b.heldSDO
	}
	return b.chips.shifter().last()
}
