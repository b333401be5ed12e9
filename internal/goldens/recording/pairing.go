package recording

import "slices"

// pairOutputs returns the place in actual of each expected output. Both lists have the same length. An output is
// recognized by what it drives before its name, so that the sections of a config may be moved or renamed.
func pairOutputs(expected, actual []Output) []int {
	samePixels := func(a, b *Output) bool { return a.Type == b.Type && slices.Equal(a.Indexes, b.Indexes) }
	pairs, taken := slices.Repeat([]int{-1}, len(expected)), make([]bool, len(actual))
	for _, alike := range []func(a, b *Output) bool{
		func(a, b *Output) bool { return samePixels(a, b) && a.Route == b.Route && a.Name == b.Name },
		func(a, b *Output) bool { return samePixels(a, b) && a.Route == b.Route },
		samePixels,
		func(a, b *Output) bool { return a.Name == b.Name },
		func(_, _ *Output) bool { return true },
	} {
		for i := range expected {
			for j := 0; j < len(actual) && pairs[i] < 0; j++ {
				if !taken[j] && alike(&expected[i], &actual[j]) {
					pairs[i], taken[j] = j, true
				}
			}
		}
	}
	return pairs
}

// actualOutput returns the output that is compared with an expected one.
func (c *Comparison) actualOutput(out int) *Output { return &c.actual.Outputs[c.outputOf[out]] }
