// Package planes makes grey on chips that only switch on and off. Plane k holds bit k of every level, and is lit for
// 2^k units of time.
package planes

import (
	"fmt"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
)

// MaxBits is the deepest grey.
const MaxBits = 10

// Size returns the bytes in a plane of a chain whose chips have 8 or 16 outputs.
func Size(chain wiring.Map) int { return chain.Chips() * (chain.Pins() / 8) }

// NewTransfers returns empty planes, least significant first.
func NewTransfers(chain wiring.Map, bits int) []output.Transfer {
	transfers := make([]output.Transfer, bits)
	for k := range transfers {
		transfers[k] = output.Transfer{Kind: output.Kind(fmt.Sprintf("plane%d", k)), Bytes: make([]byte, Size(chain))}
	}
	return transfers
}

// Pack fills the planes from levels in pin order. The first bit sent is the farthest chip's highest output.
func Pack(planes []output.Transfer, levels []uint16) {
	for at := len(planes[0].Bytes) - 1; len(levels) > 0; at-- {
		var group [8]uint16
		levels = levels[copy(group[:], levels):]
		var low, high uint64 // a byte for each pin
		for pin, level := range group {
			low |= uint64(level&0xFF) << (8 * pin)
			high |= uint64(level>>8) << (8 * pin)
		}
		for k := range planes {
			if k == 8 {
				low = high
			}
			planes[k].Bytes[at] = lowestBits(low)
			low >>= 1
		}
	}
}

// lowestBits gathers the lowest bit of each byte: the product adds each into its own place in the top byte.
func lowestBits(bytes uint64) byte {
	return byte((bytes & 0x0101010101010101) * 0x0102040810204080 >> 56)
}
