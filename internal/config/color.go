package config

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const (
	defaultGamma    = 2.2
	defaultRecovery = time.Second
	maxSupplyMA     = 1e9
)

// Color holds [color], each [[supply]] and the colour keys of each [[output]].
type Color struct {
	Curve *colorspace.Curve
	// Nominal is the install as if every LED were nominal.
	Nominal colorspace.Opts
	// Sheet is the path of the calibration sheet, or "".
	Sheet string

	calibrated   colorspace.Opts
	uncalibrated []bool // by output: the sheet does not apply to it
	dimLimit     float64
	noSheet      error // the sheet does not exist yet, which only `lumen calibrate` can live with
}

// NewPipeline returns the install's colour pipeline in its starting state.
func (c *Config) NewPipeline() (*colorspace.Pipeline, error) {
	if c.Color.noSheet != nil {
		return nil, c.Color.noSheet
	}
	return colorspace.NewPipeline(c.Color.calibrated)
}

func (c *Config) readColor(root *tomlfile.Table) {
	t := root.Table("color")
	c.Color.Curve = readCurve(t)
	c.Color.Nominal = colorspace.Opts{
		FPS:        c.FPS,
		Brightness: t.Float("brightness", 1, 0.001, 1),
		MinFlicker: t.Float("min_flicker", 0, 1, 10000),
	}
	shared := colorspace.OutputOpts{Dither: t.Bool("dither", false), White: readWhite(t, "white")}
	for i := range c.Outputs {
		out := &c.Outputs[i]
		c.Color.Nominal.Outputs = append(c.Color.Nominal.Outputs, readOutputColor(out, shared))
		c.Color.uncalibrated = append(c.Color.uncalibrated, !out.table.Bool("calibrated", true))
		c.Energy.readOutput(out.table)
	}
	for _, supply := range root.Tables("supply") {
		c.Color.Nominal.Supplies = append(c.Color.Nominal.Supplies, c.readSupply(supply))
		c.Energy.readSupply(supply)
	}
	c.Color.calibrated = c.Color.Nominal
	c.compareWhites()
	c.readCalibration(t)
}

func readCurve(t *tomlfile.Table) *colorspace.Curve {
	gamma, _ := number(t.Value("gamma"))
	switch name, _ := t.Value("gamma").(string); {
	case !t.Has("gamma"):
		gamma = defaultGamma
	case strings.EqualFold(name, "srgb"):
		return colorspace.SRGB()
	case strings.EqualFold(name, "cie"):
		return colorspace.CIE()
	}
	curve, err := colorspace.Gamma(gamma)
	if err != nil {
		t.Expected("gamma", `a number from 0.1 to 5 such as 2.2, or "srgb" or "cie"`)
		return colorspace.SRGB()
	}
	return curve
}

func (c *Config) readSupply(t *tomlfile.Table) colorspace.SupplyOpts {
	others := c.Color.Nominal.Supplies
	t.Require("max_ma", "2000")
	supply := colorspace.SupplyOpts{
		Name:     readName(t, fmt.Sprintf("supply%d", len(others)+1)),
		MaxMA:    t.Float("max_ma", 1, 0.001, maxSupplyMA),
		Outputs:  c.readOutputNames(t, "outputs"),
		Recovery: t.Duration("recovery", defaultRecovery, 0, time.Minute),
	}
	if link := t.Text("link"); link != "false" {
		supply.Link = link
	}
	if t.Has("pixels") {
		supply.Pixels = c.readPixels(t, "pixels")
	}
	for _, other := range others {
		if other.Name == supply.Name {
			t.Errorf("name", "there is already a supply named %q; give each its own name", supply.Name)
		}
	}
	if t.Has("outputs") && len(t.Strings("outputs")) == 0 {
		t.Errorf("outputs", "outputs is empty, so the supply would limit nothing; "+
			"name its outputs, or leave the key out for all")
	}
	c.checkFed(t, supply)
	return supply
}

// checkFed makes sure that a supply feeds something, and that the current of all that it feeds is known.
func (c *Config) checkFed(t *tomlfile.Table, supply colorspace.SupplyOpts) {
	var fed []int32
	for i, out := range c.Outputs {
		if t.Has("outputs") && !slices.Contains(supply.Outputs, out.Name) {
			continue
		}
		if supply.Pixels != nil {
			fed = append(fed, out.Indexes...)
		}
		if out.Device != nil && out.Chip.FullMA == 0 && c.Color.Nominal.Outputs[i].ChannelMA == nil {
			out.table.Errorf("channel_ma", "output %q is on a supply, but its current is not known; "+
				"add what one LED draws at full, such as channel_ma = 20", out.Name)
		}
	}
	slices.Sort(fed)
	isFed := func(pixel int32) bool {
		_, found := slices.BinarySearch(fed, pixel)
		return found
	}
	if fed != nil && !slices.ContainsFunc(supply.Pixels, isFed) {
		t.Errorf("pixels", "none of these pixels is on the supply's outputs; count them as the layout does")
	}
}
