package config

import "github.com/lumen-lights/lumen/internal/files/tomlfile"

// mostFields is how many fields of view may lie along the layout's longest side.
const mostFields = 1000

// Flashes holds [flashes].
type Flashes struct {
	// Field is the side of a square field of view, in the layout's units. At 0 the whole layout is one field.
	Field float64
	// Area is the share of a field that may flash.
	Area float64
	// Limit turns the limiter on.
	Limit bool
}

func (c *Config) readFlashes(root *tomlfile.Table) {
	t := root.Table("flashes")
	c.Flashes = Flashes{
		Field: t.Float("field", 0, 0, 1e12), Area: t.Float("area", 0.25, 0, 0.99), Limit: t.Bool("limit", false),
	}
	if c.Layout == nil || c.Flashes.Field == 0 {
		return
	}
	size := c.Layout.Shape().Size
	if longest := max(size.X, size.Y, size.Z); c.Flashes.Field < longest/mostFields {
		t.Errorf("field", "field must be at least %.4g, since the layout is %.4g long; give it in the layout's units",
			longest/mostFields, longest)
	}
}
