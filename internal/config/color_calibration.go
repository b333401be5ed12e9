package config

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// maxOutlierWarnings keeps a dead string of LEDs from flooding the log.
const maxOutlierWarnings = 10

// A Calibration is an install with a sheet applied.
type Calibration struct {
	Opts colorspace.Opts
	// Matches is indexed by output, and nil for one that the sheet does not apply to.
	// Outputs with the same primaries share theirs.
	Matches []*readings.Match
}

// Distinct returns each of the matches once.
func (c *Calibration) Distinct() (matches []*readings.Match) {
	for _, match := range c.Matches {
		if match != nil && !slices.Contains(matches, match) {
			matches = append(matches, match)
		}
	}
	return matches
}

// Calibrates tells whether the calibration sheet applies to an output.
func (c *Config) Calibrates(output int) bool { return !c.Color.uncalibrated[output] }

// Wired returns, by pixel, the LEDs that a calibration sheet is about.
func (c *Config) Wired() []readings.Set { return c.wired(c.Calibrates) }

func (c *Config) wired(include func(output int) bool) []readings.Set {
	wired := make([]readings.Set, c.Layout.Len())
	for i, out := range c.Outputs {
		if set := readings.SetOf(out.Order); include(i) {
			for _, pixel := range out.Indexes {
				wired[pixel] |= set
			}
		}
	}
	for _, pixel := range c.Layout.Dark {
		wired[pixel] = 0
	}
	return wired
}

// Calibrate applies a sheet to the install.
func (c *Config) Calibrate(sheet *readings.Sheet) (*Calibration, error) {
	nominal := c.Color.Nominal.Outputs
	result := &Calibration{Opts: c.Color.Nominal, Matches: make([]*readings.Match, len(nominal))}
	result.Opts.Outputs = slices.Clone(nominal)
	for first := range nominal {
		if !c.Calibrates(first) || result.Matches[first] != nil {
			continue
		}
		// Primaries already make up for the difference between kinds of LED, so each kind has its own nominal light.
		sameKind := func(i int) bool {
			a, b := nominal[first].Primaries, nominal[i].Primaries
			return c.Calibrates(i) && (a == b || a != nil && b != nil && *a == *b) &&
				furtherEmitters(&nominal[first]) == furtherEmitters(&nominal[i])
		}
		wired := c.wired(sameKind)
		match := sheet.Match(wired, c.Color.dimLimit)
		measured := match.Primaries(wired)
		if nominal[first].Primaries == nil && measured != nil && match.Relative {
			return nil, fmt.Errorf("%s: the sheet has colours, but its light is relative, "+
				"so it does not tell how to mix white; give output %q primaries, or give the light as luminance (Y)",
				sheet.Name, nominal[first].Name)
		}
		for i := range nominal {
			if out, rgb := &result.Opts.Outputs[i], readings.SetOf("rgb"); sameKind(i) {
				if out.Primaries == nil && readings.SetOf(out.Chip.Order)&rgb == rgb {
					out.Primaries = measured
					match.ApplyLuminances(out)
				}
				match.Apply(out)
				result.Matches[i] = match
			}
		}
	}
	if sheet.Colors != nil {
		if _, err := colorspace.NewPipeline(result.Opts); err != nil {
			return nil, fmt.Errorf("%s: %w", sheet.Name, err)
		}
	}
	return result, nil
}

// furtherEmitters describes an output's emitters, whatever their order, if it has more than red, green, blue and white.
func furtherEmitters(out *colorspace.OutputOpts) (byLetter [len(readings.Letters)]colorspace.Primary) {
	for c, e := range out.MixedEmitters() {
		byLetter[strings.IndexByte(readings.Letters, out.Chip.Order[c])] = e
	}
	return byLetter
}

func (c *Config) readCalibration(t *tomlfile.Table) {
	c.Color.dimLimit = t.Float("dim_limit", 0, 0.001, 1)
	c.Color.Sheet = t.Path("calibration")
	if c.Color.Sheet == "" || c.Layout == nil {
		return
	}
	sheet, err := readings.Read(c.Color.Sheet, c.Layout, c.Wired())
	if errors.Is(err, fs.ErrNotExist) {
		c.Color.noSheet = fmt.Errorf("%s: the calibration sheet %s does not exist; `lumen calibrate` makes it",
			t.Where("calibration"), c.Color.Sheet)
		return
	}
	if err != nil {
		t.Errorf("calibration", "the calibration sheet cannot be used:\n%v", err)
		return
	}
	if slices.ContainsFunc(c.Outputs, func(out Output) bool { return !out.table.OK() }) {
		return
	}
	calibration, err := c.Calibrate(sheet)
	if err != nil {
		t.Errorf("calibration", "%v", err)
		return
	}
	c.Color.calibrated = calibration.Opts
	for _, match := range calibration.Distinct() {
		c.Warnings = append(c.Warnings, sheetWarnings(sheet, match)...)
	}
}

func sheetWarnings(sheet *readings.Sheet, match *readings.Match) (warnings []string) {
	if match.Measured == 0 {
		const problem = "the sheet has no readings for some or all outputs, and leaves those as they are"
		return []string{fmt.Sprintf("%s: %s; `lumen calibrate` takes them", sheet.Name, problem)}
	}
	if match.Guessed {
		const guessed = "%s: %d LEDs have no reading, and are taken to be like the median of the %d that have one; " +
			`if they are not, add a row for the pixel "nominal" with what they give`
		warnings = append(warnings, fmt.Sprintf(guessed, sheet.Name, match.Unmeasured, match.Measured))
	}
	for n, outlier := range match.Outliers {
		if n == maxOutlierWarnings {
			const more = "%s: %d more LEDs are far from the rest; `lumen calibrate --report` lists them"
			return append(warnings, fmt.Sprintf(more, sheet.Name, len(match.Outliers)-n))
		}
		warnings = append(warnings, fmt.Sprintf("%s:%d: %v", sheet.Name, sheet.Rows[outlier.Pixel], outlier))
	}
	return warnings
}
