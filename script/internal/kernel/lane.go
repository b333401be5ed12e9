package kernel

// The generated Go kernels are made of these, which the Go compiler inlines.

func lesser(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

func greater(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func bit(cond bool) uint64 {
	if cond {
		return 1
	}
	return 0
}

// choose works on integers, which need no jump: the mask may be noise.
func choose(bit, yes, no uint64) uint64 {
	if bit != 0 {
		return yes
	}
	return no
}
