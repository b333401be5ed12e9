//go:build generate

package main

// formulas lists the kernels. In them x, y, z and w are columns, j to m are scalars, "on" and "also" are masks,
// and a to d are either: a kernel is made for each choice. A longer formula saves passes over memory. It never
// changes a result, since each operation is still rounded by itself.
func formulas() []string {
	list := []string{
		// Every primitive operation, in every shape.
		"a + b", "a - b", "a * b", "a / b", "Min(a, b)", "Max(a, b)", "Pow(a, b)", "Atan2(a, b)",
		"-x", "Abs(x)", "Floor(x)", "Ceil(x)", "Sqrt(x)", "Sin(x)", "Cos(x)", "Exp(x)", "Log(x)", "Copy(a)", "Slot(x)",
		"BitAnd(a, b)", "BitOr(a, b)", "BitXor(a, b)", "ShiftLeft(a, b)", "ShiftRight(a, b)",
		"a < b", "a <= b", "a == b", "Same(a, b)", "Boxed(x)", "Select(on, a, b)",

		// Waves. The argument of each must be a formula too.
		"Sin(x + k)", "Sin(x - k)", "Sin(x*k + l)", "Sin(x*k - l)", "Cos(x + k)", "Cos(x*k + l)",

		// Chains of elseif.
		"Select(on, a, Select(also, b, c))", "Select(on, Select(also, a, b), c)",

		// Sums of products, polynomials and distances.
		"a*b + c*d", "a*b - c*d", "(x-k)*y + z*w", "(x-k)*y + (z-l)*w", "x*k + y*l + m", "x*y*k + a", "x*k*y + a",
		"x*k + y + l", "(x-k)*(x-k) + y*y", "(x*k + l) * y + m", "(x + y) * k + a", "(x + y + z) * k + l",
		"x*x + y*y", "x*x - y*y + a", "Sqrt(x*x + y*y)", "Sqrt(a + b)",
		"(x-k)*(x-k) + (y-l)*(y-l)", "Sqrt((x-k)*(x-k) + (y-l)*(y-l))", "(x-k)*(x-k)", "(x-k)*(x-k) + y",
		"k / (x + l)", "k / (x*l + m)", "j / ((x-k)*(x-k) + (y-l)*(y-l) + m)", "j / (x*x + y*y + m)",
		"x + y < k", "k < x + y", "x*x + y*y < k", "x*x + y*y <= k", "k < x*x + y*y", "k <= x*x + y*y", "Abs(x) < k",
		"Abs(x - k) < l",

		// Blends and ramps.
		"a + (b-a)*c", "x*x*(k - x*l)", "x*x*x*(x*(x*k - l) + m)",
		"Abs(a - b)", "Abs(x - k) * l", "k - Abs(x - l)", "k - Abs(x - l)*m", "Abs(x*k - l)", "Abs(x - k) - l",
		"Min(Max(k, x), l)", "Min(Max(0, k - Abs(x - l)), 1)", "Min(Max(0, Abs(x - k) - l), 1)",
		"Min(Max(0, (x-k)/l), 1)", "Min(Max(0, (x-k)*l), 1)", "Max(k, l - x*m)", "Max(k, l - x)",

		// Remainders and table indexes.
		"x - Floor(x)", "(x - Floor(x)) * k", "x - Floor(x*k)*l", "x - Floor(x/k)*k", "x - Floor(x*k)*l + m",
		"x + k - Floor(x + k)", "x*k + l - Floor(x*k + l)", "Floor(x * k)", "Floor(x*k) + l", "Floor(x*k + l)",
		"Floor(a + b)", "Floor(x - k)", "Floor(x) + Floor(y)", "Floor(x) - Floor(Floor(x)*k)*l",
		"x - Floor(x*k)*l == m",
		"x - Floor(x*k)*l < m", "x*k - Floor(x*k)", "x - k - Floor(x - k)", "Floor(x + k) + Floor(y - l)",
		"Floor(x + k) + Floor(y + l)", "(x + k) + (y - l)", "(x + k) + (y + l)", "Floor(x*k) - Floor(Floor(x*k)*l)*m",
		"Slot(Floor(x*k) - Floor(Floor(x*k)*l)*m)",
		"Slot(x + y)", "Slot(Floor(x * k))", "Slot(Floor(x*k + l))", "Slot(x - Floor(x*k)*l)",
		"Slot(Floor(x) - Floor(Floor(x)*k)*l)", "Slot(Floor(x + k) - Floor(Floor(x + k)*l)*m)",
		"Slot(Floor((x + y)*k + l))",

		// The steps of hsv.
		"Max(0, (x - Floor(x)) * k)", "a - Min(Max(0, 2 - Abs(x - 3)), 1)*b", "a - Min(Max(0, Abs(x - k) - 1), 1)*b",
	}
	for _, first := range []string{"(a + b)", "(a - b)", "(a * b)"} {
		list = append(list, first+" + c", first+" - c", "c - "+first, first+" * c", first+" / c")
	}
	return list
}
