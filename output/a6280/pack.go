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

func (e *Encoder) packPWM(dst []byte, levels []uint16) {
	groupBytes := e.wordBits()
	done := packGroupsFast(dst, levels, groupBytes)
	packGroups(dst[:len(dst)-done*groupBytes], levels[done*groupPins:], groupBytes, levelMask, 0)
}

func (e *Encoder) packControl(dst []byte, dots []uint8) {
	fixed := controlAddress | uint64(bits.TrailingZeros(uint(e.divider)))<<clockModeShift
	packGroups(dst, dots, e.wordBits(), dotMask, fixed)
}

// packGroups makes a word of every three codes, ten bits apart, and the fixed bits.
func packGroups[T uint8 | uint16](dst []byte, codes []T, wordBits int, mask, fixed uint64) {
	for ; len(codes) >= groupPins; dst, codes = dst[:len(dst)-wordBits], codes[groupPins:] {
		packGroup(dst[len(dst)-wordBits:], (*[groupPins]T)(codes), mask, fixed)
	}
	if len(dst) == 0 {
		return
	}
	var last [groupPins]T
	var group [32]byte
	chips := (copy(last[:], codes) + pins - 1) / pins
	packGroup(group[:wordBits], &last, mask, fixed)
	copy(dst, group[wordBits-len(dst):])
	dst[0] &= 0xFF >> (8*len(dst) - chips*wordBits) // the padding is no chip's, and has no fixed bits
}

// packGroup fills 31 or 32 bytes, farthest chip first.
func packGroup[T uint8 | uint16](dst []byte, codes *[groupPins]T, mask, fixed uint64) {
	word := func(a, b, c T) uint64 {
		return uint64(a)&mask | uint64(b)&mask<<10 | uint64(c)&mask<<20 | fixed
	}
	width := uint(len(dst)) % 64
	a := word(codes[0], codes[1], codes[2]) | word(codes[3], codes[4], codes[5])<<width
	b := word(codes[6], codes[7], codes[8]) | word(codes[9], codes[10], codes[11])<<width
	c := word(codes[12], codes[13], codes[14]) | word(codes[15], codes[16], codes[17])<<width
	d := word(codes[18], codes[19], codes[20]) | word(codes[21], codes[22], codes[23])<<width
	if len(dst) == 32 {
		binary.BigEndian.PutUint64(dst[24:], a)
		binary.BigEndian.PutUint64(dst[16:], b)
		binary.BigEndian.PutUint64(dst[8:], c)
		binary.BigEndian.PutUint64(dst, d)
		return
	}
	binary.BigEndian.PutUint64(dst[23:31], a|b<<62)
	binary.BigEndian.PutUint64(dst[15:], b>>2|c<<60)
	binary.BigEndian.PutUint64(dst[7:], c>>4|d<<58)
	binary.BigEndian.PutUint64(dst, d<<2|c>>60)
}
