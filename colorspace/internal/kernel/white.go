package kernel

// A WhiteLED stands in for some of a pixel's red, green and blue.
type WhiteLED struct {
	color, inverse [3]float32
}

// NewWhiteLED returns one whose full light is a colour with some of all three.
func NewWhiteLED(color [3]float32) WhiteLED {
	return WhiteLED{color, [3]float32{1 / color[0], 1 / color[1], 1 / color[2]}}
}

func extractGo(white []float32, rest, src *RGB, led *WhiteLED) {
	n := len(white)
	inR, inG, inB, outR, outG, outB := src.R[:n], src.G[:n], src.B[:n], rest.R[:n], rest.G[:n], rest.B[:n]
	for i := range white {
		r, g, b := inR[i], inG[i], inB[i]
		w := lesser(lesser(lesser(r*led.inverse[0], g*led.inverse[1]), b*led.inverse[2]), 1)
		white[i] = w
		outR[i] = positive(r - float32(w*led.color[0]))
		outG[i] = positive(g - float32(w*led.color[1]))
		outB[i] = positive(b - float32(w*led.color[2]))
	}
}

// lesser treats NaN as the vector instruction does, and is quicker than min.
func lesser(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}

func positive(v float32) float32 {
	if v > 0 {
		return v
	}
	return 0
}

// Luminance uses the weights of ITU-R BT.709, arranged so that a grey keeps its value exactly.
func Luminance(dst []float32, src *RGB) {
	r, g, b := src.R[:len(dst)], src.G[:len(dst)], src.B[:len(dst)]
	for i := range dst {
		dst[i] = g[i] + float32(0.2126*(r[i]-g[i])) + float32(0.0722*(b[i]-g[i]))
	}
}
