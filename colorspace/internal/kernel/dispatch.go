package kernel

// Decode sets the first len(src) values of dst to the curve at src, clamped to 0..1. NaN gives 0.
func (t *Table) Decode(dst []float32, src []float64) {
	dst = dst[:len(src)]
	done := 0
	// Assembly cannot be preempted, so a long plane goes in pieces.
	for hasAVX2() && len(src)-done >= Lanes {
		end := done + min(len(src)-done, decodePiece)&^(Lanes-1)
		decodeAVX2(dst[done:end], src[done:end], t)
		done = end
	}
	decodeGo(dst[done:], src[done:], t)
}

// Blend sets dst to the point at share of the way between two planes.
func Blend(dst, from, to []float32, share float32) {
	if hasAVX2() {
		blendAVX2(dst, from[:len(dst)], to[:len(dst)], share)
		return
	}
	blendGo(dst, from, to, share)
}

// Mix sets dst to the drive for src.
func (m *Mixer) Mix(dst, src *RGB) {
	if hasAVX2() {
		mixAVX2(dst, src, m)
		return
	}
	mixGo(dst, src, m)
}

func quantize(c *Channel) {
	if hasAVX2() {
		quantizeAVX2(c)
		return
	}
	quantizeGo(c)
}

func interleave3(dst []uint16, a, b, c []uint32) {
	done := 0
	if hasAVX2() {
		done = len(dst) / 3 &^ (Lanes - 1)
		interleave3AVX2(dst[:3*done], a[:done], b[:done], c[:done])
	}
	interleave3Go(dst[3*done:], a[done:], b[done:], c[done:])
}
