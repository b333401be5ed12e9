package builtin

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// A curve is the "in" form of an easing: it leaves 0 slowly. The other two forms are its reflections.
type curve = func(b *op.Builder, x op.Value) op.Value

// easeRows are Robert Penner's easings and CSS's timing curve.
func easeRows() []Row {
	var rows []Row
	for _, family := range []struct {
		name, manner string
		in           curve
	}{
		{"sine", "very gently", func(b *op.Builder, x op.Value) op.Value {
			return b.Sub(1, b.Cos(b.Mul(x, math.Pi/2)))
		}},
		{"quad", "gently", func(b *op.Builder, x op.Value) op.Value { return b.Mul(x, x) }},
		{"cubic", "slowly", func(b *op.Builder, x op.Value) op.Value { return b.Mul(b.Mul(x, x), x) }},
		{"expo", "very slowly", func(b *op.Builder, x op.Value) op.Value {
			return b.Div(b.Sub(b.Mul(growth(b, x), 1024), 1), 1023)
		}},
		{"back", "with an overshoot", func(b *op.Builder, x op.Value) op.Value {
			return b.Mul(b.Mul(x, x), b.Sub(b.Mul(x, 2.70158), 1.70158))
		}},
		{"elastic", "like a spring", func(b *op.Builder, x op.Value) op.Value {
			return b.Mul(growth(b, x), b.Cos(b.Mul(b.Sub(1, x), 2*math.Pi/0.3)))
		}},
		{"bounce", "with bounces", bounce},
	} {
		out := func(b *op.Builder, x op.Value) op.Value { return b.Sub(1, family.in(b, b.Sub(1, x))) }
		both := func(b *op.Builder, x op.Value) op.Value {
			half := b.Mul(family.in(b, b.Mul(b.Min(x, b.Sub(1, x)), 2)), 0.5)
			return b.Select(b.Less(x, 0.5), half, b.Sub(1, half))
		}
		rows = append(rows,
			easeRow("in_"+family.name, "Starts "+family.manner+".", family.in),
			easeRow("out_"+family.name, "Ends "+family.manner+".", out),
			easeRow("in_out_"+family.name, "Starts and ends "+family.manner+".", both))
	}
	return append(rows, pure("Easing", "ease.bezier", numbers("x", "x1", "y1", "x2", "y2"), numbers("y"),
		"A curve of your own, with the four numbers of CSS's `cubic-bezier`.", timingCurve))
}

func easeRow(name, doc string, f curve) Row {
	return pure("Easing", "ease."+name, numbers("x"), numbers("y"), doc, func(b *op.Builder, in []op.Value) op.Results {
		return pinned(b, in[0], f(b, in[0]))
	})
}

// pinned holds an easing at exactly 0 and 1 from its ends outward.
func pinned(b *op.Builder, x, y op.Value) op.Results {
	return op.Return(b.Select(b.Less(0, x), b.Select(b.Less(x, 1), y, 1), 0))
}

// growth doubles ten times on the way to 1.
func growth(b *op.Builder, x op.Value) op.Value { return b.Exp(b.Mul(b.Sub(x, 1), 10*math.Ln2)) }

// bounce is the highest of four parabolas, each half as wide as the one after it.
func bounce(b *op.Builder, x op.Value) op.Value {
	time, height := b.Mul(b.Sub(1, x), 2.75), op.Value(0)
	for _, hop := range [...]struct{ at, height op.Value }{{0, 1}, {1.5, 1.0 / 4}, {2.25, 1.0 / 16},
		{2.625, 1.0 / 64}} {
		since := b.Sub(time, hop.at)
		height = b.Max(height, b.Sub(hop.height, b.Mul(since, since)))
	}
	return height
}

// timingCurve finds by bisection how far along the curve x lies. Newton's method would stall where it is upright.
func timingCurve(b *op.Builder, in []op.Value) op.Results {
	const halvings = 20
	x, x1, x2 := in[0], b.Clamp(in[1], 0, 1), b.Clamp(in[3], 0, 1)
	share, step := op.Value(0.5), 0.5
	for range halvings {
		step /= 2
		share = b.Add(share, b.Select(b.Less(bezier(b, share, 0, x1, x2, 1), x), op.Value(step), op.Value(-step)))
	}
	return pinned(b, x, bezier(b, share, 0, in[2], in[4], 1))
}
