package colorspace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/emitter"
)

// The planes of a pixel, in the order of letters.
const (
	red = iota
	green
	blue
	white

	letters = "rgbw"
)

const maxChannels = emitter.MaxInPixel

// A calibration says what share of full light each LED of an output gives for a show's white.
type calibration struct {
	*OutputOpts
	target  Chromaticity
	corners triangle
	full    [3]float64 // the luminance of a nominal pixel's LEDs
	shares  [3]float64 // of white's luminance, that each must give

	// palette is nil unless there are more emitters than red, green, blue and white. With it, each channel is a plane.
	palette *palette

	nominal  [maxChannels]float64 // the gains of a nominal pixel
	whiteLED [3]float32           // what the white LED stands in for at its gain, as a show's colour
	matched  float64              // the share of a nominal pixel's light that every measured one can give
}

// calibrate returns a calibration for each output, all matched to one another.
func calibrate(outputs []OutputOpts) ([]*calibration, error) {
	calibrations := make([]*calibration, len(outputs))
	common := math.Inf(1)
	for i := range outputs {
		f := newCalibration(&outputs[i])
		if err := f.check(); err != nil {
			return nil, fmt.Errorf("output %q: %w", f.Name, err)
		}
		calibrations[i], f.palette = f, newPalette(f.OutputOpts, f.target)
		if f.statesLuminance() {
			common = min(common, f.brightestWhite())
		}
	}
	highestGain := 0.0
	for _, f := range calibrations {
		if f.statesLuminance() {
			f.aimAt(common)
		} else {
			f.aimAt(f.brightestWhite())
		}
		highestGain = max(highestGain, f.highestGain())
	}
	for _, f := range calibrations {
		f.matched = 1 / highestGain
	}
	return calibrations, nil
}

func newCalibration(opts *OutputOpts) *calibration {
	f := &calibration{
		OutputOpts: opts, target: cmp.Or(opts.White, d65()), corners: srgbPrimaries(), full: srgbPrimaries().mix(d65()),
	}
	if opts.Primaries != nil {
		for c, primary := range opts.Primaries {
			f.corners[c], f.full[c] = primary.Chromaticity, primary.Luminance
		}
	}
	f.shares = f.corners.mix(f.target)
	return f
}

func (f *calibration) check() error {
	switch {
	case !fits(f.full[:], 3, isAmount) || slices.Min(f.full[:]) == 0 || !isAmount(f.WhiteLED.Luminance):
		return errors.New("the luminance of each LED must be above 0")
	case !srgbPrimaries().holds(f.target):
		return fmt.Errorf("the white %.4f is too strong a colour; choose one of 2000 K or more", f.target)
	case !f.corners.holds(f.target):
		return fmt.Errorf("the primaries cannot mix the white %.4f; check their x and y, or choose another white",
			f.target)
	case !srgbPrimaries().holds(cmp.Or(f.WhiteLED.Chromaticity, f.target)):
		return fmt.Errorf("the white LED's %.4f is too strong a colour; give one of 2000 K or more",
			f.WhiteLED.Chromaticity)
	}
	if err := checkEmitters(f.MixedEmitters()); err != nil {
		return err
	}
	for pixel := range f.MeasuredColors {
		if !f.cornersOf(pixel).holds(f.target) {
			return fmt.Errorf("the measured colours of pixel %d cannot mix white; check their x and y",
				f.Pixels[pixel]+1)
		}
	}
	return nil
}

// statesLuminance tells whether the output's light is known in the unit that the whole install uses.
func (f *calibration) statesLuminance() bool {
	return f.Primaries != nil || slices.ContainsFunc(f.Emitters, func(e Primary) bool { return e.Luminance > 0 })
}

// brightestWhite is the luminance at which the first LED of a nominal pixel reaches full drive.
func (f *calibration) brightestWhite() float64 {
	if f.palette != nil {
		return f.palette.brightestWhite(f.hasRGB())
	}
	return min(f.full[red]/f.shares[red], f.full[green]/f.shares[green], f.full[blue]/f.shares[blue])
}

// aimAt sets the gains at which a nominal pixel gives white of a luminance.
func (f *calibration) aimAt(luminance float64) {
	if f.palette != nil {
		f.palette.aimAt(luminance)
		for c := range f.nominal {
			f.nominal[c] = 1
		}
		return
	}
	for c, share := range f.shares {
		f.nominal[c] = luminance * share / f.full[c]
	}
	f.nominal[white] = 1
	if f.Chip.Order == "w" {
		return
	}
	strength := cmp.Or(f.WhiteLED.Luminance, f.full[red]+f.full[green]+f.full[blue]) / luminance
	ofLED, ofTarget := srgbPrimaries().mix(cmp.Or(f.WhiteLED.Chromaticity, f.target)), srgbPrimaries().mix(f.target)
	var color [3]float64
	for c := range color {
		color[c] = strength * ofLED[c] / ofTarget[c]
	}
	// No show's colour needs more of the white LED than this.
	f.nominal[white] = min(1/slices.Max(color[:]), 1)
	for c := range color {
		f.whiteLED[c] = float32(color[c] * f.nominal[white])
	}
}

func (f *calibration) cornersOf(pixel int) triangle {
	corners := f.corners
	if f.MeasuredColors != nil {
		for c, measured := range f.MeasuredColors[pixel] {
			corners[c] = cmp.Or(measured, corners[c])
		}
	}
	return corners
}

func (f *calibration) plane(channel int) int {
	if f.palette != nil {
		return channel
	}
	return strings.IndexByte(letters, f.Chip.Order[channel])
}

// uniform tells whether all pixels have the same gains.
func (f *calibration) uniform() bool { return f.Measured == nil && f.MeasuredColors == nil }

// needs returns the gains, by channel, at which a pixel equals a nominal one. They are 0 for LEDs left out.
func (f *calibration) needs(pixel int) (needs [maxChannels]float64) {
	byPlane := f.nominal
	if f.MeasuredColors != nil && f.palette == nil {
		for c, share := range f.cornersOf(pixel).mix(f.target) {
			byPlane[c] *= share / f.shares[c]
		}
	}
	for c := range len(f.Chip.Order) {
		if f.Measured == nil {
			needs[c] = byPlane[f.plane(c)]
		} else if light := f.Measured[pixel*len(f.Chip.Order)+c]; light > 0 {
			needs[c] = byPlane[f.plane(c)] / float64(light)
		}
	}
	return needs
}

func (f *calibration) highestGain() (most float64) {
	for pixel := 0; pixel < len(f.Pixels) && !f.uniform(); pixel++ {
		needs := f.needs(pixel)
		most = max(most, slices.Max(needs[:]))
	}
	return most
}

// gains returns the share of its light at full drive that each of a pixel's channels gives for full input.
func (f *calibration) gains(pixel int) [maxChannels]float64 {
	gains := f.needs(pixel)
	for c := range len(f.Chip.Order) {
		if f.uniform() || gains[c] == 0 {
			gains[c] = f.nominal[f.plane(c)]
		} else {
			gains[c] *= f.matched
		}
		if f.Balance != nil {
			gains[c] *= f.Balance[c]
		}
	}
	return gains
}

// A drive is one LED's gain, split between current and duty.
type drive struct {
	dot  uint8
	duty float32
}

// drives puts as much of each gain as it can into dot correction, so that every level stays in use.
func (f *calibration) drives(pixel int) (drives [maxChannels]drive) {
	const slack = 1 - 1e-7 // rounding must not push a gain into the next code
	gains := f.gains(pixel)
	for c := range len(f.Chip.Order) {
		duty := gains[c]
		if currents := f.currents(c); currents != nil {
			ceiling, need := currents[len(currents)-1], gains[c]
			if f.Chip.DotPerFrame {
				need = slices.Max(gains[:])
			}
			code := len(currents) - 1
			if need < slack {
				code, _ = slices.BinarySearch(currents, need*ceiling*slack)
			}
			drives[c].dot = uint8(code)
			if currents[code] > 0 {
				duty *= ceiling / currents[code]
			}
		}
		drives[c].duty = float32(min(duty, 1))
	}
	return drives
}

// currents returns the part of the chip's Dot table that a channel may use.
func (f *calibration) currents(channel int) []float64 {
	if f.Dot == nil {
		return f.Chip.Dot
	}
	return f.Chip.Dot[:int(f.Dot[channel])+1]
}
