package portable

// Unit limits v to 0..1, and reads NaN as 0.
func Unit[F float32 | float64](v F) F {
	if v > 1 {
		return 1
	}
	if v > 0 {
		return v
	}
	return 0
}
