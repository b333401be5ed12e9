package a6280

import (
	"encoding/binary"
	"math/bits"
)

// Eight words of 31 bits fill 31 bytes, so a chain is packed in groups of eight chips. The nearest group ends the
// transfer. The farthest may be short of chips, and its padding falls off the far end of the chain.
const (
	groupChips = 8
	groupPins  = groupChips * pins

	// Figure 6, "Register Configuration".
	levelMask      = pwmCounts - 1
	dotMask        = dotCodes - 1
	controlAddress = 1 << 30
	clockModeShift = 7
)

type words [groupChips]uint32

func (e *Encoder) packPWM(dst []byte, levels []uint16) {
	groupBytes := e.wordBits()
	for len(levels) >= groupPins {
		group := (*[groupPins]uint16)(levels)
		e.put(dst[len(dst)-groupBytes:], pwmWords(group))
		dst, levels = dst[:len(dst)-groupBytes], levels[groupPins:]
	}
	var last [groupPins]uint16
	copy(last[:], levels)
	e.putShort(dst, pwmWords(&last))
}

func pwmWords(levels *[groupPins]uint16) (w words) {
	for chip := range w {
		w[chip] = uint32(levels[3*chip]&levelMask) | uint32(levels[3*chip+1]&levelMask)<<10 | uint32(levels[3*chip+2]&levelMask)<<20
	}
	return w
}

func (e *Encoder) packControl(dst []byte, dots []uint8) {
	fixed := controlAddress | uint32(bits.TrailingZeros(uint(e.divider)))<<clockModeShift
	for first := 0; first < e.chips; first += groupChips {
		var group [groupPins]uint8
		copy(group[:], dots[first*pins:])
		var w words
		for chip := range min(groupChips, e.chips-first) {
			w[chip] = fixed | uint32(group[3*chip]&dotMask) | uint32(group[3*chip+1]&dotMask)<<10 | uint32(group[3*chip+2]&dotMask)<<20
		}
		start := max(len(dst)-e.wordBits(), 0)
		e.putShort(dst[start:], w)
		dst = dst[:start]
	}
}

// putShort writes as much of the end of a group as dst holds.
func (e *Encoder) putShort(dst []byte, w words) {
	var group [32]byte
	e.put(group[:], w)
	copy(dst, group[e.wordBits()-len(dst):e.wordBits()])
}

// put writes a group, farthest chip first.
func (e *Encoder) put(dst []byte, w words) {
	if e.model == A6281 {
		for chip, word := range w {
			binary.BigEndian.PutUint32(dst[28-4*chip:], word)
		}
		return
	}
	pair := func(near int) uint64 { return uint64(w[near]) | uint64(w[near+1])<<31 }
	a, b, c, d := pair(0), pair(2), pair(4), pair(6)
	binary.BigEndian.PutUint64(dst[0:], d<<2|c>>60)
	binary.BigEndian.PutUint64(dst[7:], c>>4|d<<58)
	binary.BigEndian.PutUint64(dst[15:], b>>2|c<<60)
	binary.BigEndian.PutUint64(dst[23:], a|b<<62)
}
