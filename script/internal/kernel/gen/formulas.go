//go:build generate

package main

// formulas lists the kernels. In them x, y, z and w are columns, k, l and m are scalars, "on" is a mask, and a, b, c
// and d are either: a kernel is made for each choice. A longer formula saves passes over memory. It never changes a
// result, since each operation is still rounded by itself.
func formulas() []string {
	list := []string{
		// Every primitive operation, in every shape.
		"a + b", "a - b", "a * b", "a / b", "Min(a, b)", "Max(a, b)", "Pow(a, b)", "Atan2(a, b)",
		"-x", "Abs(x)", "Floor(x)", "Ceil(x)", "Sqrt(x)", "Sin(x)", "Cos(x)", "Exp(x)", "Log(x)", "Copy(a)",
		"a < b", "a <= b", "a == b", "Same(a, b)", "Boxed(x)", "Select(on, a, b)",
		"ToWord(x)", "Fold(x)", "AddWords(a, b)", "MulWords(a, b)", "XorWords(a, b)", "ShiftWord(x, k)", "FromWord(x)",

		// Sums of products, polynomials and distances.
		"a*b + c*d", "a*b - c*d", "x*k + y*l + m", "x*y*k + a", "(x*k + l) * y + m", "(x + y) * k + a", "(x + y + z) * k + l",
		"x*x + y*y", "x*x - y*y + a", "Sqrt(x*x + y*y)", "Sqrt(a + b)",
		"(x-k)*(x-k) + (y-l)*(y-l)", "Sqrt((x-k)*(x-k) + (y-l)*(y-l))", "(x-k)*(x-k)", "(x-k)*(x-k) + y",
		"k / (x + l)", "k / (x*l + m)", "x + y < k", "x + y <= k", "k < x + y", "k <= x + y",

		// Blends and ramps.
		"a + (b-a)*c", "x*x*(k - x*l)", "x*x*x*(x*(x*k - l) + m)",
		"Abs(a - b)", "Abs(x - k) * l", "k - Abs(x - l)", "k - Abs(x - l)*m", "Abs(x*k - l)",
		"Min(Max(k, x), l)", "Min(Max(0, (x-k)/l), 1)", "Min(Max(0, (x-k)*l), 1)", "Max(k, l - x*m)", "Max(k, l - x)",

		// Remainders and table indexes.
		"x - Floor(x)", "(x - Floor(x)) * k", "x - Floor(x*k)*l", "x - Floor(x/k)*k", "x - Floor(x*k)*l + m",
		"x + k - Floor(x + k)", "x*k + l - Floor(x*k + l)", "Floor(x * k)", "Floor(x*k) + l", "Floor(x*k + l)",

		// The channels of hsv.
		"a - Min(Max(0, 2 - Abs(x - 3)), 1)*b", "a - Min(Max(0, Abs(x - k) - 1), 1)*b",

		// Hashes.
		"MulWords(ToWord(x), k)", "XorWords(x, ShiftWord(x, k))", "MulWords(XorWords(x, ShiftWord(x, k)), l)",
		"FromWord(x) * k", "FromWord(ShiftWord(x, k))", "FromWord(ShiftWord(MulWords(XorWords(x, ShiftWord(x, k)), l), m))",
	}
	for _, first := range []string{"(a + b)", "(a - b)", "(a * b)"} {
		list = append(list, first+" + c", first+" - c", "c - "+first, first+" * c", first+" / c")
	}
	return list
}
