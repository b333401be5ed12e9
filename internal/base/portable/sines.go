package portable

import "math"

// Sines sets each dst[i] to Sin(src[i]), but faster. The slices must not overlap.
//
// It makes one pass for the angles and one for the series, since a CPU overlaps short chains of work better than long
// ones, and neither pass calls a function.
func Sines(dst, src []float64) {
	dst = dst[:len(src)]
	far := false
	for i, x := range src {
		shifted := float64(x*(1/math.Pi)) + roundShift
		n := shifted - roundShift
		if isNear(shifted) {
			dst[i] = flipIfOdd(lessFewHalfTurns(x, n), shifted)
		} else {
			dst[i], far = flipIfOdd(lessHalfTurns(x, n), shifted), true
		}
	}
	finishSines(dst, src, far, Sin)
}

// Cosines is to Cos as Sines is to Sin.
func Cosines(dst, src []float64) {
	dst = dst[:len(src)]
	far := false
	for i, x := range src {
		x = math.Abs(x)
		shifted := float64(x*(1/math.Pi)) + 0.5 + roundShift
		n := shifted - roundShift - 0.5
		if isNear(shifted) {
			dst[i] = flipIfOdd(lessFewHalfTurns(x, n), shifted)
		} else {
			dst[i], far = flipIfOdd(lessHalfTurns(x, n), shifted), true
		}
	}
	finishSines(dst, src, far, Cos)
}

// isNear tells from a shifted count of half turns that the angle is below NearAngle.
func isNear(shifted float64) bool {
	const reach = NearAngle / 4
	return math.Float64bits(shifted)-math.Float64bits(roundShift-reach) < 2*reach
}

func lessFewHalfTurns(x, n float64) float64 {
	return x - float64(n*PiA) - float64(n*PiB) - float64(n*PiC)
}

func finishSines(dst, src []float64, far bool, one func(float64) float64) {
	for i, r := range dst {
		z := float64(r * r)
		z2 := float64(z * z)
		dst[i] = withinOne(r * line(line(1, Sin3, z), sinTail(z, z2), z2))
	}
	for i := 0; far && i < len(src); i++ {
		if math.Abs(src[i]) >= FarAngle {
			dst[i] = one(src[i])
		}
	}
}
