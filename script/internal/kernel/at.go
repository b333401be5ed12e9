package kernel

import "github.com/lumen-lights/lumen/script/internal/op"

// At sets each dst[i] to op.At(table, indexes[i]). The two may be the same.
func At(dst, indexes, table []float64) {
	dst = dst[:len(indexes)]
	size := float64(len(table))
	for i, index := range indexes {
		if index >= 0 && index < size {
			dst[i] = table[int(index)]
		} else {
			dst[i] = op.At(table, index)
		}
	}
}
