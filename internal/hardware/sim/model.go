package sim

import "time"

// A Model is a part number.
type Model string

// The parts that can be simulated.
const (
	A6276 Model = "a6276"
	A6278 Model = "a6278"
	A6279 Model = "a6279"
	A6280 Model = "a6280"
	A6281 Model = "a6281"
	A6285 Model = "a6285"
)

// Every datasheet gives the same thermal shutdown, in °C.
const (
	shutdownCelsius   = 165
	hysteresisCelsius = 15
)

// A sheet is what a datasheet demands. Times are the least allowed, in nanoseconds, and 0 where none is given.
type sheet struct {
	pins, wordBits int

	clockPeriod, clockPulse time.Duration
	dataSetup, dataHold     time.Duration
	latchSetup              time.Duration // from the clock's rise to the latch's
	latchSkew               time.Duration // added to that for each chip
	latchPulse              time.Duration
	latchHold               time.Duration // from a change of the latch to the clock's rise
	latchSpacing            time.Duration
	enableSetup, enableHold time.Duration
	enablePulse             time.Duration
	modeSetup               time.Duration // on both sides, against clock and latch

	transparent bool // the clock may run while the latch is high
	lateSDO     bool // SDO changes as the clock falls

	// Undervoltage lockout: the middle of the datasheet's range, in volts.
	powerUp, powerDown float64
}

func (m Model) sheet() sheet {
	switch m {
	case A6276:
		return sheet{
			pins: 16, wordBits: 16, clockPeriod: 100, clockPulse: 50, dataSetup: 50, dataHold: 20,
			latchSetup: 100, latchPulse: 100, enablePulse: 4500, transparent: true, powerUp: 3.7, powerDown: 3.7,
		}
	case A6278, A6279:
		s := sheet{
			pins: 16, wordBits: 16, clockPeriod: 40, clockPulse: 20, dataSetup: 10, dataHold: 10,
			latchSetup: 20, latchPulse: 20, latchHold: 20, enableSetup: 40, enableHold: 20, enablePulse: 600,
			transparent: true, powerUp: 2.625, powerDown: 2.35,
		}
		if m == A6278 {
			s.pins, s.wordBits = 8, 8
		}
		return s
	case A6285:
		return sheet{
			pins: 16, wordBits: 16, clockPeriod: 40, clockPulse: 16, dataSetup: 10, dataHold: 10,
			latchSetup: 10, latchPulse: 20, latchHold: 10, latchSpacing: 1660, modeSetup: 10,
			powerUp: 2.7, powerDown: 2.5,
		}
	}
	s := sheet{
		pins: 3, wordBits: 31, clockPeriod: 166, clockPulse: 20, dataSetup: 20, dataHold: 20,
		latchSetup: 20, latchSkew: 5, latchPulse: 20, latchHold: 20, enableSetup: 40, lateSDO: true,
		powerUp: 4, powerDown: 3.5,
	}
	if m == A6281 {
		s.wordBits = 32
	}
	return s
}

// A family is the logic behind the shift register. Its methods are called only while the chips have power, but for
// settle.
type family interface {
	// shifter returns the register that the clock moves now.
	shifter() *register
	// clocked follows a rising clock edge and its shift.
	clocked()
	// clockedOften stands for n times: period passes, then an edge. It follows at least eight edges with the other
	// pins at rest and the latch low.
	clockedOften(n int, period time.Duration)
	// latched follows a rising edge of the latch.
	latched()
	// enabled follows a change of the enable pin.
	enabled()
	// shine lets time pass with the outputs enabled.
	shine(d time.Duration)
	// settle adds the light so far to the bench's charge. It comes before anything that changes the light.
	settle()
	// faulty tells whether the FAULT pin is pulled low.
	faulty() bool
}

// powerOn returns the chips as they are after power-on reset: all zeros.
func (b *Bench) powerOn() family {
	switch b.model {
	case A6280, A6281:
		return newPWMChips(b)
	case A6285:
		return newDotChips(b)
	}
	return newOnOffChips(b)
}
