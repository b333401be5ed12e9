package sim

import "math/bits"

// A register is the shift registers of a whole chain, kept as the recent bits of the stream that went in. Bit 0 is
// the newest, in the nearest chip.
type register struct {
	ring   []byte // a power of two long
	head   uint   // the number of bits shifted in, which may wrap
	length uint
}

func newRegister(length int) *register {
	return &register{ring: make([]byte, 1<<bits.Len(uint(length/8+2))), length: uint(length)}
}

// locate returns the byte that holds a place in the stream.
func (r *register) locate(place uint) *byte { return &r.ring[place/8&uint(len(r.ring)-1)] }

func (r *register) bit(n uint) bool {
	place := r.head - 1 - n
	return *r.locate(place)&(0x80>>(place%8)) != 0
}

func (r *register) setBit(n uint, value bool) {
	place := r.head - 1 - n
	*r.locate(place) &^= 0x80 >> (place % 8)
	if value {
		*r.locate(place) |= 0x80 >> (place % 8)
	}
}

// last returns the bit at the far end.
func (r *register) last() bool { return r.bit(r.length - 1) }

func (r *register) shift(value bool) {
	r.head++
	r.setBit(0, value)
}

// shiftBytes is shift for each bit of in. If out is not nil, it receives the bits that fall off the far end.
func (r *register) shiftBytes(in, out []byte) {
	if out == nil && len(in) > len(r.ring) {
		in = in[len(in)-len(r.ring):]
	}
	for i, value := range in {
		if out != nil {
			out[i] = byte(r.word(r.length-8, 8))
		}
		offset := r.head % 8
		first := r.locate(r.head)
		*first = *first&^(0xFF>>offset) | value>>offset
		*r.locate(r.head + 8) = value << (8 - offset)
		r.head += 8
	}
}

// word returns up to 32 bits, of which bit n of the register is the lowest.
func (r *register) word(n, width uint) uint32 {
	end := r.head - 1 - n
	mask := uint(len(r.ring) - 1)
	var window uint64
	for back := range (width + 14) / 8 {
		window |= uint64(r.ring[(end/8-back)&mask]) << (8 * back)
	}
	return uint32(window >> (7 - end%8) & (1<<width - 1))
}

func (r *register) setWord(n, width uint, value uint32) {
	if r.word(n, width) == value {
		return
	}
	for i := range width {
		r.setBit(n+i, value>>i&1 != 0)
	}
}
