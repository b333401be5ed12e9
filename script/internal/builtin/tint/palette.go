package tint

import "math"

// MaxStops is the most colours that a palette may be made from.
const MaxStops = 256

// SpanSteps is how many straight pieces stand in for the Oklab blend between two stops.
const SpanSteps = 64

// A Stop is a colour at a position from 0 to 1.
type Stop struct {
	At    float64
	Color Color
}

// A Palette blends from stop to stop in Oklab, where the way between two colours looks even. It is never changed once
// made.
type Palette struct {
	spans []Span
	wrap  bool
}

// A Span is the part of a palette between two stops. Each starts where the one before it ends.
type Span struct {
	From, To float64
	Colors   [SpanSteps + 1]Color
}

// NewPalette takes one stop or more, in order of position. Two at one position make a hard edge.
// With wrap the palette repeats, and its last stop blends into its first.
func NewPalette(stops []Stop, wrap bool) *Palette {
	p := &Palette{spans: make([]Span, 0, len(stops)+1), wrap: wrap}
	first, last := stops[0], stops[len(stops)-1]
	for i, stop := range stops[1:] {
		if stop.At > stops[i].At || i == 0 {
			p.spans = append(p.spans, blend(stops[i], stop))
		}
	}
	if wrap {
		p.spans = append(p.spans, blend(last, Stop{first.At + 1, first.Color}))
	} else {
		p.spans = append(p.spans, blend(last, last))
	}
	return p
}

func blend(from, to Stop) Span {
	s := Span{From: from.At, To: to.At}
	l0, a0, b0 := from.Color.Oklab()
	l1, a1, b1 := to.Color.Oklab()
	for i := range s.Colors {
		s.Colors[i] = from.Color
		if f := float64(i) / SpanSteps; i > 0 && from.Color != to.Color {
			s.Colors[i] = FromOklab(lerp(l0, l1, f), lerp(a0, a1, f), lerp(b0, b1, f))
		}
	}
	s.Colors[SpanSteps] = to.Color
	return s
}

// At returns the colour at x. Without wrap, it is the nearer end's beyond the stops.
// It returns three numbers, which stay in registers as a Color does not.
func (p *Palette) At(x float64) (r, g, b float64) {
	if p.wrap {
		x -= math.Floor(x)
		if x < p.spans[0].From {
			x++
		}
	}
	if !(x >= p.spans[0].From) {
		return p.spans[0].Colors[0].RGB()
	}
	for i := range p.spans {
		if s := &p.spans[i]; x < s.To {
			position := float64((x - s.From) / (s.To - s.From) * SpanSteps)
			step := min(int(position), SpanSteps-1)
			lo, hi, f := &s.Colors[step], &s.Colors[step+1], position-float64(step)
			return lerp(lo[0], hi[0], f), lerp(lo[1], hi[1], f), lerp(lo[2], hi[2], f)
		}
	}
	return p.spans[len(p.spans)-1].Colors[SpanSteps].RGB()
}

// Spans returns the spans in order, which must not be changed, and whether the palette repeats.
func (p *Palette) Spans() (spans []Span, wrap bool) { return p.spans, p.wrap }

// Bytes returns the memory that the palette takes.
func (p *Palette) Bytes() int { return cap(p.spans) * (2 + 3*(SpanSteps+1)) * 8 }

func lerp(a, b, f float64) float64 { return a + float64((b-a)*f) }
