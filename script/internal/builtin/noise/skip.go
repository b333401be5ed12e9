package noise

// After returns the state that r has after so many numbers.
func (r Random) After(draws uint64) Random { return r + Random(draws*GoldenGamma) }
