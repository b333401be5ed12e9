package a6280

import (
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
)

// A brown-out leaves the PWM counter anywhere, so it is reset now and then. The reset is followed by a gap at count
// 0, in which every output that is not black is on. These keep what that does to a sixtieth of a second within 3 %,
// for a gap of 20 µs.
const (
	// firstBright is the lowest level that the gap adds little enough to. Dimmer outputs are black during a reset.
	firstBright = 48
	// longestDip is how long they may be black: for one transfer of the chain, without its gap.
	longestDip = 470 * time.Microsecond
)

// sendLevels latches a frame, and resets the counter if that is due and will not show.
func (s *hostClocked) sendLevels(levels []byte) {
	switch {
	case !s.lit: // the chips hold black
		s.lit = true
		s.resetCounter()
		s.send(levels, 1)
	case !s.resetting.Waiting(s.Now()) || !s.CanBlank():
		s.send(levels, 0)
	case !blackenDim(s.withoutDim, levels, s.chips):
		s.send(levels, 0)
		s.resetCounter()
		s.Fill(s.cycle - 1)
	case time.Duration(s.wholeCycles(len(levels)+1))*s.ByteTime() <= longestDip:
		s.send(s.withoutDim, 0)
		s.resetCounter()
		s.send(levels, 1)
	default: // a long chain waits for a frame without dim outputs
		s.send(levels, 0)
	}
}

// resetCounter gives a clock edge while the outputs are blanked, which also starts the latched levels.
func (s *hostClocked) resetCounter() {
	s.resetting.Due(s.Now(), link.ResendPeriod)
	s.Blank()
	s.Fill(1)
	s.Light()
}

// blackenDim copies a PWM transfer with its dim levels set to 0, and tells whether there were any.
func blackenDim(dst, levels []byte, chips int) (found bool) {
	const wordBits, levelBits = 31, 10
	copy(dst, levels)
	for chip := range chips {
		for pin := range pins {
			// A level may lie in three bytes, but the six bits of a dim one lie in the last two.
			lowest := chip*wordBits + pin*levelBits
			last, shift := len(dst)-1-lowest/8, lowest%8
			var window uint32
			for i := max(last-2, 0); i <= last; i++ {
				window = window<<8 | uint32(dst[i])
			}
			if level := window >> shift % pwmCounts; level > 0 && level < firstBright {
				found = true
				dst[last] &^= byte(level << shift)
				dst[last-1] &^= byte(level << shift >> 8)
			}
		}
	}
	return found
}
