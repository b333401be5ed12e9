// Package kernel holds the inner loops of package colorspace. Each has a portable form in Go, which defines its
// result, and forms in AVX2 and NEON that give the same bits. The build tag purego leaves those out.
//
// But for Decode and Interleave, the kernels take planes whose length is a multiple of Lanes and at most MaxPixels.
package kernel

//go:generate go run -tags generate ./gen -out avx2_amd64.s

const (
	// Lanes is the number of pixels that a kernel takes in one step.
	Lanes = 8
	// MaxPixels keeps all planes of a block in the first-level cache.
	MaxPixels = 512
)

// RGB is three planes of equal length.
type RGB struct {
	R, G, B []float32
}

func blendGo(dst, from, to []float32, share float32) {
	from, to = from[:len(dst)], to[:len(dst)]
	for i := range dst {
		dst[i] = from[i] + float32((to[i]-from[i])*share)
	}
}

// Interleave writes the planes' levels to dst in turn, until it is full.
func Interleave(dst []uint16, planes [][]uint32) {
	switch len(planes) {
	case 3:
		interleave3(dst, planes[0], planes[1], planes[2])
	case 4:
		interleave4(dst, planes)
	default:
		interleaveGo(dst, planes, 0)
	}
}

// interleaveGo leaves out the pixels before first.
func interleaveGo(dst []uint16, planes [][]uint32, first int) {
	for c, plane := range planes {
		for i, level := range plane[first : len(dst)/len(planes)] {
			dst[(first+i)*len(planes)+c] = uint16(level)
		}
	}
}

func interleave3Go(dst []uint16, a, b, c []uint32) {
	a = a[:len(dst)/3]
	b, c = b[:len(a)], c[:len(a)]
	for i := range a {
		pixel := dst[3*i : 3*i+3 : 3*i+3]
		pixel[0], pixel[1], pixel[2] = uint16(a[i]), uint16(b[i]), uint16(c[i])
	}
}
