package kernel

// Decode sets the first len(src) values of dst to the curve at src, clamped to 0..1. NaN gives 0.
func (t *Table) Decode(dst []float32, src []float64) {
	dst = dst[:len(src)]
	done := 0
	for hasVectors() && len(src)-done >= Lanes {
		end := done + min(len(src)-done, decodePiece)&^(Lanes-1)
		decodeVector(dst[done:end], src[done:end], t)
		done = end
	}
	decodeGo(dst[done:], src[done:], t)
}

// Blend sets dst to the point at share of the way between two planes.
func Blend(dst, from, to []float32, share float32) {
	if hasVectors() {
		blendVector(dst, from[:len(dst)], to[:len(dst)], share)
		return
	}
	blendGo(dst, from, to, share)
}

// Mix sets dst to the drive for src.
func (m *Mixer) Mix(dst, src *RGB) {
	if hasVectors() {
		mixVector(dst, src, m)
		return
	}
	mixGo(dst, src, m)
}

// Extract gives the white LED as much of each colour as it can take, and leaves the rest to the other three.
func (l *WhiteLED) Extract(white []float32, rest, src *RGB) {
	if hasVectors() {
		extractVector(white, rest, src, l)
		return
	}
	extractGo(white, rest, src, l)
}

func interleave4(dst []uint16, planes [][]uint32) {
	done := 0
	if hasVectors() {
		done = len(dst) / 4 &^ (Lanes - 1)
		interleave4Vector(dst[:4*done], planes[0][:done], planes[1][:done], planes[2][:done], planes[3][:done])
	}
	interleaveGo(dst, planes, done)
}

func quantize(c *Channel) {
	if hasVectors() {
		quantizeVector(c)
		return
	}
	quantizeGo(c)
}

func interleave3(dst []uint16, a, b, c []uint32) {
	done := 0
	if hasVectors() {
		done = len(dst) / 3 &^ (Lanes - 1)
		interleave3Vector(dst[:3*done], a[:done], b[:done], c[:done])
	}
	interleave3Go(dst[3*done:], a[done:], b[done:], c[done:])
}
