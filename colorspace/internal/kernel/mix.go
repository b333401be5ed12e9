package kernel

// darkest keeps black from dividing zero by zero.
const darkest = 1e-20

// Matrices holds a 3×3 matrix for each lane: row r, column c of lane n is at [3*r+c][n].
type Matrices [9][Lanes]float32

// A Mixer turns colours into the drive of LEDs whose primaries are not the colours' own. White is (1, 1, 1) in both.
type Mixer struct {
	Matrices  []Matrices // one for each step, or one for all
	Luminance [3]float32 // of the colours' primaries
}

// mixGo brings a colour that the LEDs cannot show within reach along the line to white, which keeps its hue.
func mixGo(dst, src *RGB, mixer *Mixer) {
	n := len(src.R)
	for start := 0; start < n; start += Lanes {
		m := &mixer.Matrices[min(start/Lanes, len(mixer.Matrices)-1)]
		inR, inG, inB := lanes(src.R, start), lanes(src.G, start), lanes(src.B, start)
		outR, outG, outB := lanes(dst.R, start), lanes(dst.G, start), lanes(dst.B, start)
		for i := range Lanes {
			x, y, z := inR[i], inG[i], inB[i]
			r := float32(m[0][i]*x) + float32(m[1][i]*y) + float32(m[2][i]*z)
			g := float32(m[3][i]*x) + float32(m[4][i]*y) + float32(m[5][i]*z)
			b := float32(m[6][i]*x) + float32(m[7][i]*y) + float32(m[8][i]*z)
			if r < 0 || g < 0 || b < 0 || r > 1 || g > 1 || b > 1 {
				l := &mixer.Luminance
				luminance := float32(l[0]*x) + float32(l[1]*y) + float32(l[2]*z) + darkest
				lack := min(r, g, b, 0)
				r, g, b = r-lack, g-lack, b-lack
				scale := luminance / max(luminance-lack, float32(max(r, g, b)*luminance))
				r, g, b = r*scale, g*scale, b*scale
			}
			outR[i], outG[i], outB[i] = r, g, b
		}
	}
}

func lanes(plane []float32, start int) *[Lanes]float32 {
	return (*[Lanes]float32)(plane[start:])
}
