package kernel

import "math"

// darkest keeps black from dividing zero by zero.
const darkest = 1e-20

// Matrices holds a 3×3 matrix for each lane: row r, column c of lane n is at [3*r+c][n].
type Matrices [9][Lanes]float32

// A Mixer turns colours into the drive of LEDs whose primaries are not the colours' own. White is (1, 1, 1) in both.
type Mixer struct {
	Matrices  []Matrices // one for each step, or one for all
	Luminance [3]float32 // of the colours' primaries
}

func mixGo(dst, src *RGB, mixer *Mixer) {
	n := len(src.R)
	inR, inG, inB, outR, outG, outB := src.R, src.G[:n], src.B[:n], dst.R[:n], dst.G[:n], dst.B[:n]
	matrices, step := mixer.Matrices, uint(min(len(mixer.Matrices)-1, 1))
	for i, x := range inR {
		m, lane, y, z := &matrices[uint(i)/Lanes*step], uint(i)%Lanes, inG[i], inB[i]
		r := float32(m[0][lane]*x) + float32(m[1][lane]*y) + float32(m[2][lane]*z)
		g := float32(m[3][lane]*x) + float32(m[4][lane]*y) + float32(m[5][lane]*z)
		b := float32(m[6][lane]*x) + float32(m[7][lane]*y) + float32(m[8][lane]*z)
		// The bits of anything negative or above 1 are greater than those of 1.
		if max(math.Float32bits(r), math.Float32bits(g), math.Float32bits(b)) > math.Float32bits(1) {
			l := &mixer.Luminance
			r, g, b = intoGamut(r, g, b, float32(l[0]*x)+float32(l[1]*y)+float32(l[2]*z)+darkest)
		}
		outR[i], outG[i], outB[i] = r, g, b
	}
}

// intoGamut moves a colour along the line to white, which keeps its hue, and keeps as much luminance as it can.
func intoGamut(r, g, b, luminance float32) (_, _, _ float32) {
	lack := lesser(lesser(r, g), lesser(b, 0))
	r, g, b = r-lack, g-lack, b-lack
	scale := luminance / max(luminance-lack, float32(max(r, g, b)*luminance))
	return r * scale, g * scale, b * scale
}
