package heap

import "math"

// These two loops are most of the time of a show that uses tables. They work on integers, which a CPU can load more of
// at once, and are no slower than AVX2's gather.

// elements looks up slots until one is not in the array.
//
//go:noinline
func elements(dst, slots, array []float64, first uint64) (done int) {
	size := uint64(len(array))
	dst = dst[:len(slots)]
	for ; done < len(slots)-7; done += 8 {
		from, to := (*[8]float64)(slots[done:done+8]), (*[8]float64)(dst[done:done+8])
		a, b, c, d := math.Float64bits(from[0])-first, math.Float64bits(from[1])-first, math.Float64bits(from[2])-first, math.Float64bits(from[3])-first
		if a >= size || b >= size || c >= size || d >= size {
			break
		}
		to[0], to[1], to[2], to[3] = array[a], array[b], array[c], array[d]
		a, b, c, d = math.Float64bits(from[4])-first, math.Float64bits(from[5])-first, math.Float64bits(from[6])-first, math.Float64bits(from[7])-first
		if a >= size || b >= size || c >= size || d >= size {
			done += 4
			break
		}
		to[4], to[5], to[6], to[7] = array[a], array[b], array[c], array[d]
	}
	for ; done < len(slots); done++ {
		i := math.Float64bits(slots[done]) - first
		if i >= size {
			break
		}
		dst[done] = array[i]
	}
	return done
}

// remembered looks up handles until one has no answer yet.
//
//go:noinline
func remembered(dst, words []float64, answers []uint64) (done int) {
	size := Handle(len(answers))
	dst = dst[:len(words)]
	for ; done < len(words)-3; done += 4 {
		from, to := (*[4]float64)(words[done:done+4]), (*[4]float64)(dst[done:done+4])
		a, b, c, d := handleOf(from[0]), handleOf(from[1]), handleOf(from[2]), handleOf(from[3])
		if a >= size || b >= size || c >= size || d >= size {
			break
		}
		w, x, y, z := answers[a], answers[b], answers[c], answers[d]
		if w == unknown || x == unknown || y == unknown || z == unknown {
			break
		}
		to[0], to[1], to[2], to[3] = math.Float64frombits(w), math.Float64frombits(x), math.Float64frombits(y), math.Float64frombits(z)
	}
	for ; done < len(words); done++ {
		handle := handleOf(words[done])
		if handle >= size || answers[handle] == unknown {
			break
		}
		dst[done] = math.Float64frombits(answers[handle])
	}
	return done
}
