package colorspace

// Light is a picture in linear light, each value from 0 to 1. Pixel n (from 1) is at index n-1.
type Light struct {
	R, G, B []float32
}

// NewLight returns a black picture.
func NewLight(pixels int) *Light {
	return &Light{R: make([]float32, pixels), G: make([]float32, pixels), B: make([]float32, pixels)}
}

// Len returns the number of pixels.
func (l *Light) Len() int { return len(l.R) }
