package config

import (
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/tomlfile"
)

const defaultGamma = 2.2

// Color holds [color], each [[supply]] and the colour keys of each [[output]].
type Color struct {
	Curve *colorspace.Curve
}

// NewPipeline returns the install's colour pipeline in its starting state.
func (c *Config) NewPipeline() (*colorspace.Pipeline, error) {
	opts := colorspace.Opts{FPS: c.FPS}
	for _, out := range c.Outputs {
		opts.Outputs = append(opts.Outputs, colorspace.OutputOpts{Name: out.Name, Chip: out.Chip, Pixels: out.Indexes, Subframes: out.Subframes()})
	}
	return colorspace.NewPipeline(opts)
}

func (c *Config) readColor(root *tomlfile.Table) {
	c.Color.Curve = readCurve(root.Table("color"))
}

func readCurve(t *tomlfile.Table) *colorspace.Curve {
	var gamma float64
	switch value := t.Value("gamma").(type) {
	case nil:
		gamma = defaultGamma
	case int64:
		gamma = float64(value)
	case float64:
		gamma = value
	case string:
		switch strings.ToLower(value) {
		case "srgb":
			return colorspace.SRGB()
		case "cie":
			return colorspace.CIE()
		}
	}
	curve, err := colorspace.Gamma(gamma)
	if err != nil {
		t.Expected("gamma", `a number from 0.1 to 5 such as 2.2, or "srgb" or "cie"`)
		return colorspace.SRGB()
	}
	return curve
}
