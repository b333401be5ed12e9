package planes

import (
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
)

// FlickerFree is the number of cycles a second that is asked for unless the user says otherwise.
const FlickerFree = 200

const (
	// usualGap is what a system call adds to a transfer, for planning. The player measures the real one.
	usualGap = 20 * time.Microsecond
	// switching is the guards around one latch and one pulse of the enable pin.
	switching = 8 * link.Guard
	// usualMaxTx is spidev's default limit.
	usualMaxTx = 4096
)

// The shortest pulse of light that each family can be relied on for.
const (
	A6276Pulse = 4500 * time.Nanosecond // "Output Enable Pulse Width"
	A6278Pulse = 600 * time.Nanosecond  // "OUTPUT ENABLE Pulse Width", also of the A6279
	A6285Pulse = 2 * time.Microsecond   // none is given; open LEDs are sampled within this time
)

// Limits is what a chain and its bus allow.
type Limits struct {
	Bytes    int // in a plane
	Rate     physic.Frequency
	MinPulse time.Duration
	Hertz    int // cycles a second wanted
}

// A Timing describes one cycle through all planes.
type Timing struct {
	Bits  int
	Unit  time.Duration // the time of plane 0
	Cycle time.Duration // with the usual gaps
}

// Lit returns the share of the cycle in which a full level is lit.
func (p Timing) Lit() float64 { return float64(p.Unit*units(p.Bits)) / float64(p.Cycle) }

func units(bits int) time.Duration { return 1<<bits - 1 }

// ShiftTime returns the time that one plane takes on the bus, with the usual gaps.
func (l Limits) ShiftTime() time.Duration {
	return time.Duration(l.Bytes)*8*l.Rate.Period() + time.Duration((l.Bytes+usualMaxTx-1)/usualMaxTx)*usualGap
}

// Meets tells whether a timing cycles as often as wanted.
func (l Limits) Meets(p Timing) bool { return p.Cycle <= time.Second/time.Duration(l.Hertz) }

// Timing returns the brightest timing that cycles as often as wanted. If none does, it returns one that is lit for at
// least half the time.
//
// The next plane is shifted while this one is lit if that is long enough, and else in the dark.
func (l Limits) Timing(bits int) Timing {
	shift := l.ShiftTime()
	for hidden := bits - 1; hidden >= 0; hidden-- {
		dark := time.Duration(bits-hidden)*shift + time.Duration(bits)*switching
		unit := (time.Second/time.Duration(l.Hertz) - dark) / units(bits)
		if unit >= l.MinPulse && (hidden == 0 || unit<<(bits-hidden) >= shift+usualGap) {
			return l.withUnit(bits, unit)
		}
	}
	return l.withUnit(bits, max(l.MinPulse, time.Duration(bits)*shift/units(bits)))
}

func (l Limits) withUnit(bits int, unit time.Duration) Timing {
	p := Timing{Bits: bits, Unit: unit, Cycle: unit*units(bits) + l.ShiftTime() + time.Duration(bits)*switching}
	for k := 1; k < bits; k++ {
		if unit<<k < l.ShiftTime()+usualGap {
			p.Cycle += l.ShiftTime()
		}
	}
	return p
}

// DeepestBits returns the deepest grey that cycles as often as wanted and is lit for at least half the time. That
// may be 1, which needs no cycling.
func (l Limits) DeepestBits() int {
	for bits := MaxBits; bits > 1; bits-- {
		if p := l.Timing(bits); l.Meets(p) && 2*p.Unit*units(bits) >= p.Cycle {
			return bits
		}
	}
	return 1
}

// Fastest returns the shortest cycle that the shortest pulse allows, however little light that leaves.
func (l Limits) Fastest(bits int) time.Duration {
	return min(l.withUnit(bits, l.MinPulse).Cycle, l.Timing(bits).Cycle)
}
