package diagnose

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// marker is found again at one place only: it starts with a one and does not overlap itself.
const marker uint32 = 0xFAC68D10

// count flushes the chain, sends a marker, and sees how many clocks later it comes back.
func (s *session) count() {
	expected, wordBits := s.chain.Wiring.Chips(), s.chain.WordBits
	longest := 2*expected + 100
	flush := longest*wordBits/8 + 8
	sent := binary.BigEndian.AppendUint32(make([]byte, flush), marker)
	sent = append(sent, make([]byte, flush)...)
	back := make([]byte, len(sent))
	s.Tx(sent, back)
	back = back[flush:]

	const where = "check the wire from the last chip's SDO, the chips' supply, and for a break in the chain"
	if level := back[0]; (level == 0 || level == 0xFF) && bytes.Count(back, back[:1]) == len(back) {
		stuck := map[byte]string{0: "low", 0xFF: "high"}[level]
		s.problem(DeadReturn, `it stays %s, so nothing can be read; %s, or set sdo = "none" if it is not wired`,
			stuck, where)
		return
	}
	delay, found := findMarker(back)
	lag := 0
	if s.chain.Delay > 0 {
		lag = int(s.chain.Delay / s.bus.Rate.Period())
	}
	switch {
	case !found:
		s.problem(Garbled, "what comes back is not what was sent; lower clock, and %s", where)
	case delay == 0:
		s.problem(WrongLength,
			"data comes back at once, through no chip; the return wire must come from the last chip's SDO")
	case delay%wordBits > lag:
		s.problem(Garbled, "data comes back after %d clocks, which is no whole number of %d-bit chips; "+
			"check type, and lower clock", delay, wordBits)
	default:
		s.Counted = delay / wordBits
		if s.Counted != expected {
			s.problem(WrongLength, "counted %d chips, but pixels, order and unused need %d; correct them, or the chain",
				s.Counted, expected)
		}
	}
}

// findMarker returns the bit at which the marker starts, if that is all there is in the stream.
func findMarker(stream []byte) (at int, found bool) {
	first := slices.IndexFunc(stream, func(b byte) bool { return b != 0 })
	if first < 0 || first+8 > len(stream) || slices.Max(stream[first+5:]) != 0 {
		return 0, false
	}
	for shift := range 8 {
		if binary.BigEndian.Uint64(stream[first:]) == uint64(marker)<<(32-shift) {
			return 8*first + shift, true
		}
	}
	return 0, false
}
