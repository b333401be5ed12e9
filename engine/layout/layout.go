// Package layout says where the pixels are.
package layout

import "fmt"

// MaxPixels is the most that a layout may hold.
const MaxPixels = 4 << 20

// A Layout is the pixels of an install in wire order. It is never changed once made.
type Layout struct {
	// The positions as shows see them. Pixel n (from 1) is at index n-1.
	X, Y, Z, Radius, Angle []float64
	// Dark lists the indexes of spacer pixels, which keep their place on the wire and never light.
	Dark []int32

	groups map[string][]int32
}

// Len returns the number of pixels, dark ones included.
func (l *Layout) Len() int { return len(l.X) }

// Group returns the indexes of a named group's pixels.
func (l *Layout) Group(name string) ([]int32, bool) {
	indexes, ok := l.groups[name]
	return indexes, ok
}

// Strip returns pixels in a row.
func Strip(n int) (*Layout, error) {
	if n < 1 || n > MaxPixels {
		return nil, fmt.Errorf("a strip has 1 to %d pixels, not %d", MaxPixels, n)
	}
	column := func() []float64 { return make([]float64, n) }
	l := &Layout{X: column(), Y: column(), Z: column(), Radius: column(), Angle: column()}
	for i := range n {
		l.X[i] = float64(i) / float64(max(n-1, 1))
	}
	return l, nil
}

// Select returns the indexes of a range of pixels such as "1-64".
func (l *Layout) Select(spec string) ([]int32, error) {
	var first, last int32
	if _, err := fmt.Sscanf(spec, "%d-%d", &first, &last); err != nil || first < 1 || int(last) > l.Len() {
		return nil, fmt.Errorf("%q is not a range within 1-%d", spec, l.Len())
	}
	var indexes []int32
	for i := first - 1; i < last; i++ {
		indexes = append(indexes, i)
	}
	return indexes, nil
}
