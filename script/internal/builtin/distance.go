package builtin

import "github.com/lumen-lights/lumen/script/internal/op"

// distanceRows are signed distances to shapes, and the smooth ways to combine them.
func distanceRows() []Row {
	row := func(name string, params []op.Param, doc string, f func(b *op.Builder, in []op.Value) op.Value) Row {
		return pure("Distance shapes", name, params, numbers("d"), doc, func(b *op.Builder, in []op.Value) op.Results {
			return op.Return(f(b, in))
		})
	}
	return added(
		row("smin", numbers("a", "b", "blend"),
			"The lesser of a and b, rounded off where they are within blend of each other. It melts shapes together.",
			func(b *op.Builder, in []op.Value) op.Value {
				return b.Sub(b.Min(in[0], in[1]), fillet(b, in[0], in[1], in[2]))
			}),
		row("smax", numbers("a", "b", "blend"),
			"The greater, rounded off likewise. It keeps what is in both shapes; `smax(a, -b, blend)` cuts b out of a.",
			func(b *op.Builder, in []op.Value) op.Value {
				return b.Add(b.Max(in[0], in[1]), fillet(b, in[0], in[1], in[2]))
			}),
		row("sdf.circle", numbers("x", "y", "radius"), "A disc. `math.abs` of it is the distance to a ring.",
			func(b *op.Builder, in []op.Value) op.Value { return b.Sub(norm(b, in[0], in[1]), in[2]) }),
		row("sdf.box", append(numbers("x", "y", "half_width", "half_height"), optional("rounding", 0)),
			"A rectangle. Its corners have the radius rounding.",
			func(b *op.Builder, in []op.Value) op.Value { return boxDistance(b, in[:2], in[2:4], in[4]) }),
		row("sdf.segment", append(numbers("x", "y", "x1", "y1", "x2", "y2"), optional("radius", 0)),
			"A line between two points, with round ends. It is twice radius thick.",
			func(b *op.Builder, in []op.Value) op.Value {
				return b.Sub(segmentDistance(b, in[:2], in[2:4], in[4:6]), in[6])
			}),
		row("sdf.sphere", numbers("x", "y", "z", "radius"), "A ball.",
			func(b *op.Builder, in []op.Value) op.Value { return b.Sub(norm(b, in[:3]...), in[3]) }),
		row("sdf.box3",
			append(numbers("x", "y", "z", "half_width", "half_height", "half_depth"), optional("rounding", 0)),
			"A box in space.",
			func(b *op.Builder, in []op.Value) op.Value { return boxDistance(b, in[:3], in[3:6], in[6]) }),
		row("sdf.segment3", append(numbers("x", "y", "z", "x1", "y1", "z1", "x2", "y2", "z2"), optional("radius", 0)),
			"A line in space. With a radius it is a capsule.",
			func(b *op.Builder, in []op.Value) op.Value {
				return b.Sub(segmentDistance(b, in[:3], in[3:6], in[6:9]), in[9])
			}),
		row("sdf.torus", numbers("x", "y", "z", "radius", "tube_radius"), "A ring that lies in the plane of x and y.",
			func(b *op.Builder, in []op.Value) op.Value {
				return b.Sub(norm(b, b.Sub(norm(b, in[0], in[1]), in[3]), in[2]), in[4])
			}),
	)
}

// fillet is the parabola that joins two distances: a quarter of blend where they are equal, and 0 from blend apart.
func fillet(b *op.Builder, first, second, blend op.Value) op.Value {
	blend = b.Max(0, blend)
	nearness := b.Max(0, b.Sub(1, b.Div(b.Abs(b.Sub(first, second)), blend))) // 0 also for 0 / 0
	return b.Mul(b.Mul(nearness, nearness), b.Mul(blend, 0.25))
}

func dot(b *op.Builder, u, v []op.Value) op.Value {
	sum := b.Mul(u[0], v[0])
	for axis := 1; axis < len(u); axis++ {
		sum = b.Add(sum, b.Mul(u[axis], v[axis]))
	}
	return sum
}

func norm(b *op.Builder, v ...op.Value) op.Value { return b.Sqrt(dot(b, v, v)) }

func boxDistance(b *op.Builder, point, halfSize []op.Value, rounding op.Value) op.Value {
	rounding = b.Clamp(rounding, 0, fold(b, halfSize, (*op.Builder).Min))
	var beyond, outside [3]op.Value
	for axis, x := range point {
		beyond[axis] = b.Sub(b.Abs(x), b.Sub(halfSize[axis], rounding))
		outside[axis] = b.Max(0, beyond[axis])
	}
	inside := b.Min(0, fold(b, beyond[:len(point)], (*op.Builder).Max))
	return b.Sub(b.Add(norm(b, outside[:len(point)]...), inside), rounding)
}

func segmentDistance(b *op.Builder, point, from, to []op.Value) op.Value {
	var offsets, directions [3]op.Value
	offset, along := offsets[:len(point)], directions[:len(point)]
	for axis := range point {
		offset[axis], along[axis] = b.Sub(point[axis], from[axis]), b.Sub(to[axis], from[axis])
	}
	share := b.Clamp(b.Div(dot(b, offset, along), dot(b, along, along)), 0, 1) // 0 if the ends are one point
	for axis := range offset {
		offset[axis] = b.Sub(offset[axis], b.Mul(along[axis], share))
	}
	return norm(b, offset...)
}
