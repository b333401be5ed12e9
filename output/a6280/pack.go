package a6280

import (
	"bytes"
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

// chipsPerPiece is whole groups, and enough work to be worth another core.
const chipsPerPiece = 128 << 10

// A packer is the parallel.Job that fills both transfers, for a range of chips counted from the host.
type packer struct {
	wordBits     int // also the bytes of a group
	controlBits  uint32
	control, pwm []byte
	packed       []uint8 // the dots that control holds

	levels []uint16
	dots   []uint8
}

func newPacker(chips, wordBits, divider int) packer {
	size := transferSize(chips, wordBits)
	p := packer{
		wordBits: wordBits, controlBits: controlAddress | uint32(bits.TrailingZeros(uint(divider)))<<clockModeShift,
		control: make([]byte, size), pwm: make([]byte, size), packed: make([]uint8, chips*pins),
	}
	packGroups(p.control, p.packed, wordBits, dotMask, p.controlBits)
	return p
}

func (p *packer) Do(_, lo, hi int) {
	end := len(p.pwm) - lo/groupChips*p.wordBits
	start := end - transferSize(hi-lo, p.wordBits)
	first, last := lo*pins, min(hi*pins, len(p.levels))
	if dots := p.dots[first:last]; !bytes.Equal(p.packed[first:last], dots) {
		copy(p.packed[first:last], dots)
		packGroups(p.control[start:end], dots, p.wordBits, dotMask, p.controlBits)
	}
	done := packGroupsFast(p.pwm[start:end], p.levels[first:last], p.wordBits)
	packGroups(p.pwm[start:end-done*p.wordBits], p.levels[first+done*groupPins:last], p.wordBits, levelMask, 0)
}

// packGroups makes a word of every three codes, ten bits apart, and the fixed bits.
func packGroups[T uint8 | uint16](dst []byte, codes []T, wordBits int, mask, fixed uint32) {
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

// packGroup fills 31 or 32 bytes, farthest chip first. It keeps to 32 bits, for the CPUs that have no faster way.
func packGroup[T uint8 | uint16](dst []byte, codes *[groupPins]T, mask, fixed uint32) {
	word := func(chip int) uint32 {
		return uint32(codes[3*chip])&mask | uint32(codes[3*chip+1])&mask<<10 | uint32(codes[3*chip+2])&mask<<20 | fixed
	}
	if len(dst) == 32 {
		for chip := range groupChips {
			binary.BigEndian.PutUint32(dst[28-4*chip:], word(chip))
		}
		return
	}
	_ = dst[30]
	near, far := word(0), word(1)
	binary.BigEndian.PutUint32(dst[27:], near|far<<31)
	near, far = far, word(2)
	binary.BigEndian.PutUint32(dst[23:], near>>1|far<<30)
	near, far = far, word(3)
	binary.BigEndian.PutUint32(dst[19:], near>>2|far<<29)
	near, far = far, word(4)
	binary.BigEndian.PutUint32(dst[15:], near>>3|far<<28)
	near, far = far, word(5)
	binary.BigEndian.PutUint32(dst[11:], near>>4|far<<27)
	near, far = far, word(6)
	binary.BigEndian.PutUint32(dst[7:], near>>5|far<<26)
	near, far = far, word(7)
	binary.BigEndian.PutUint32(dst[3:], near>>6|far<<25)
	binary.BigEndian.PutUint32(dst, far>>7<<8|uint32(dst[3]))
}
