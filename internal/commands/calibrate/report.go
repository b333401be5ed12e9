package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/config/readings"
)

// ErrNoReadings is returned for a blank sheet.
var ErrNoReadings = errors.New("the sheet has no readings yet")

// A Report compares an install without and with its sheet. It works from the readings and the codes that the
// pipeline picks, so it is a prediction: only a meter can confirm it.
type Report struct {
	sheet         *readings.Sheet
	layout        *layout.Layout
	matches       []*readings.Match
	before, after *prediction
}

// NewReport applies a sheet to an install.
func NewReport(cfg *config.Config, sheet *readings.Sheet) (*Report, error) {
	calibration, err := cfg.Calibrate(sheet)
	if err != nil {
		return nil, err
	}
	r := &Report{sheet: sheet, layout: cfg.Layout, matches: calibration.Distinct()}
	if measured, _ := r.counts(); measured == 0 {
		return nil, fmt.Errorf("%s: %w", sheet.Name, ErrNoReadings)
	}
	without, err := drives(cfg.Color.Nominal, cfg.Layout.Len())
	if err != nil {
		return nil, err
	}
	with, err := drives(calibration.Opts, cfg.Layout.Len())
	if err != nil {
		return nil, err
	}
	r.before, r.after = predict(sheet, calibration, without, without), predict(sheet, calibration, without, with)
	return r, nil
}

func (r *Report) counts() (measured, all int) {
	for _, match := range r.matches {
		measured, all = measured+match.Measured, all+match.Measured+match.Unmeasured
	}
	return measured, all
}

// givenUp returns the share of white's mean luminance that matching costs.
func (r *Report) givenUp() float64 {
	before := mean(r.before.luminances())
	return (before - mean(r.after.luminances())) / cmp.Or(before, 1)
}

// Print writes the figures and the outliers.
func (r *Report) Print(w io.Writer) {
	measured, all := r.counts()
	fmt.Fprintf(w, "%s: %d of %d LEDs measured\n", r.sheet.Name, measured, all)
	for _, match := range r.matches {
		fmt.Fprintf(w, "nominal light: %s\n", r.nominal(match))
	}
	fmt.Fprintf(w, "\n%-22s %9s %9s\n", "spread", "before", "after")
	row := func(name string, before, after []float64) {
		if len(before) > 0 {
			fmt.Fprintf(w, "%-22s %9s %9s\n",
				name, fmt.Sprintf("±%.2f %%", 100*spread(before)), fmt.Sprintf("±%.2f %%", 100*spread(after)))
		}
	}
	// LEDs that differ in colour must differ in light as well, for their pixels to match.
	for color := 0; color < len(readings.Letters) && r.sheet.Colors == nil; color++ {
		row(readings.ColorName(color)+" LEDs", r.before.leds[color], r.after.leds[color])
	}
	row("brightness of white", r.before.luminances(), r.after.luminances())
	fmt.Fprintf(w, "%-22s %9.2f %9.2f\n",
		"worst ΔE2000 of white", r.before.worstDifference(), r.after.worstDifference())
	fmt.Fprintf(w, "\nbrightness given up: %.1f %%\n", 100*r.givenUp())

	var outliers []readings.Outlier
	for _, match := range r.matches {
		outliers = append(outliers, match.Outliers...)
	}
	fmt.Fprintf(w, "outliers: %d\n", len(outliers))
	for _, outlier := range outliers {
		fmt.Fprintf(w, "  %v\n", outlier)
	}
}

func (r *Report) nominal(match *readings.Match) string {
	if match.Relative {
		return "1, since the readings look like shares of it"
	}
	var parts []string
	for color, light := range match.Nominal {
		if slices.ContainsFunc(r.sheet.Light, func(l readings.Light) bool { return l[color] > 0 }) {
			parts = append(parts, fmt.Sprintf("%s %.5g", readings.ColorName(color), light))
		}
	}
	return strings.Join(parts, ", ")
}
