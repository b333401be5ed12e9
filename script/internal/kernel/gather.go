package kernel

import (
	"unsafe"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// At sets each dst[i] to op.At(table, indexes[i]). The two may be the same.
func At(dst, indexes, table []float64) {
	dst = dst[:len(indexes)]
	size := float64(len(table))
	for i, index := range indexes {
		if at := uint(int(index)); index < size && at < uint(len(table)) {
			dst[i] = table[at]
		} else {
			dst[i] = op.At(table, index)
		}
	}
}

// MaxLookups is the most tables that a Gather reads at once.
const MaxLookups = 3

// A Lookup is a table to gather from, and where the results go. Assembly knows the order of its fields.
type Lookup struct {
	Dst, Table []float64
	First      uint64 // the bits of the key of Table[0]
}

// A Gather sets Dst[i] of each lookup to its element at keys[i], until it meets a key outside one of the tables.
// It returns how many keys it has done. The last Dst may be keys; the others may be written beyond that.
type Gather func(keys []float64, lookups []Lookup) (done int)

func gather(keys []float64, lookups []Lookup) int { return gatherFrom(0, keys, lookups) }

// gatherFrom goes on from a lane. Each table ends the work where it first lacks a key.
func gatherFrom(lane int, keys []float64, lookups []Lookup) (done int) {
	done = len(keys)
	for i := range lookups {
		l := &lookups[i]
		done = lane + gatherOne(l.Dst[lane:], keys[lane:done], l.Table, l.First)
	}
	return done
}

// gatherOne works on integers, because Go would otherwise move each key through a floating-point register.
func gatherOne(dstWords, keyWords, tableWords []float64, first uint64) (done int) {
	keys, table := integers(keyWords), integers(tableWords)
	dst, size := integers(dstWords)[:len(keys)], uint64(len(table))
	for ; done < len(keys)-3; done += 4 {
		a, b, c, d := keys[done]-first, keys[done+1]-first, keys[done+2]-first, keys[done+3]-first
		if a >= size || b >= size || c >= size || d >= size {
			break
		}
		dst[done], dst[done+1], dst[done+2], dst[done+3] = table[a], table[b], table[c], table[d]
	}
	for ; done < len(keys) && keys[done]-first < size; done++ {
		dst[done] = table[keys[done]-first]
	}
	return done
}

func integers(words []float64) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(words))), len(words))
}

func fill(dst []float64, v float64) {
	for ; len(dst) >= 8; dst = dst[8:] {
		dst[0], dst[1], dst[2], dst[3], dst[4], dst[5], dst[6], dst[7] = v, v, v, v, v, v, v, v
	}
}
