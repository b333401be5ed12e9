package kernel

import "math"

const (
	// A float64's exponent and leading mantissa bits name its segment, and the next ones its place in it.
	segmentBits  = 8
	segmentShift = 52 - segmentBits
	placeBits    = 23
	placeShift   = segmentShift - placeBits
	placeMask    = 1<<placeBits - 1

	decodePiece = 256 // the most that decodeVector has room for
)

// A Table approximates a curve on 0 to 1 by parabolas, 256 to the octave, so that it is as precise for dim values
// as for bright ones.
type Table struct {
	segments []segment
	first    uint64  // the number of segments[0], which gives 0
	floor    float64 // where that starts
}

// A segment gives start + (residue + t*(slope + t*bend)) for t from 0 to 1. Residue is what start lost in rounding.
type segment struct {
	start, residue, slope, bend float32
}

// NewTable samples curve over the given number of octaves below 1. Anything smaller gives 0.
func NewTable(curve func(float64) float64, octaves int) *Table {
	first := math.Float64bits(math.Ldexp(1, -octaves))>>segmentShift - 1
	edge := func(n int) float64 { return math.Float64frombits((first + uint64(n)) << segmentShift) }
	t := &Table{segments: make([]segment, octaves<<segmentBits+2), first: first, floor: edge(0)}
	last := len(t.segments) - 1
	left := curve(edge(1))
	for n := 1; n < last; n++ {
		middle, right := curve((edge(n)+edge(n+1))/2), curve(edge(n+1))
		bend := float64(2 * ((right - middle) - (middle - left)))
		start := float32(left)
		t.segments[n] = segment{start, float32(left - float64(start)), float32(right - left - bend), float32(bend)}
		left = right
	}
	t.segments[last].start = 1
	return t
}

func decodeGo(dst []float32, src []float64, t *Table) {
	segments, first, floor := t.segments, t.first, t.floor
	dst = dst[:len(src)]
	for i, x := range src {
		if !(x > floor) {
			x = floor
		}
		bits := math.Float64bits(x)
		s := &segments[min(bits>>segmentShift-first, uint64(len(segments)-1))]
		place := float32(int32(bits>>placeShift)&placeMask) * (1.0 / (1 << placeBits))
		rise := s.residue + float32(place*(s.slope+float32(place*s.bend)))
		light := s.start + rise
		// Round down, so that a value just under halfway between two levels does not become halfway.
		lost := rise - (light - s.start)
		dst[i] = math.Float32frombits(math.Float32bits(light) - math.Float32bits(lost)>>31)
	}
}
