package colorspace

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/output"
)

// Opts describes an install. A Pipeline keeps its slices, so they must not change afterwards.
type Opts struct {
	FPS int
	// MinFlicker is the lowest rate, in hertz, at which a dither pattern may repeat. A lower one gives finer steps
	// and more flicker. 0 means 60, or down to 30 on an output that would then gain under three bits.
	MinFlicker float64
	// Brightness is a fixed ceiling up to 1, in linear light. 0 means 1.
	Brightness float64
	// Pixels is the length of the Light that will be converted. With it, an index past the end is an error of
	// NewPipeline. Without it, such a pixel is dark.
	Pixels   int
	Outputs  []OutputOpts
	Supplies []SupplyOpts
}

// OutputOpts describes one output. Only Chip and Pixels are needed.
type OutputOpts struct {
	Name      string
	Chip      output.Chip
	Pixels    []int32 // indexes into Light, nearest the host first
	Subframes int     // updates in each frame; 0 means 1

	// Dither alternates between neighbouring levels, so that dim fades do not step.
	Dither bool
	// Interpolate leads from the previous frame to this one over the subframes. A black pixel is black at once.
	Interpolate bool
	// DynamicDot lowers the current of dim pixels, for finer steps, on a chip with DotPerFrame.
	DynamicDot bool

	// These are nil, or have a value for each letter of Chip.Order.
	Dot       []uint8   // the highest dot-correction code; nil is full current
	Balance   []float64 // a share of light from 0 to 1
	ChannelMA []float64 // in place of Chip.FullMA

	// Coarse has the letters of Chip.Order that take only 8 bits, on a chip of 16. Their levels are multiples of 257.
	Coarse string

	// Primaries are the red, green and blue of a nominal pixel at full drive. With them, colours are taken as sRGB's
	// and white is equally bright on all such outputs. Without them, a show's red is the LED's red.
	Primaries *[3]Primary
	// White is what a show's white should look like. The zero value is D65, which LEDs without Primaries are taken
	// to give at full drive.
	White Chromaticity
	// WhiteLED is the fourth LED of an RGBW pixel. Left at zero, it has the colour of White and the luminance of the
	// other three together, which is 1 without Primaries.
	WhiteLED Primary
	// Emitters is nil, or has the light of each channel at full drive, for pixels that have any of c (a cool white,
	// beside which w is a warm one), a (amber), l (lime), t (cyan) and i (indigo). A chromaticity or a luminance that
	// is
	// zero is taken from Primaries or WhiteLED, or else is typical of such LEDs.
	Emitters []Primary

	// Measured is each LED's light at full drive over a nominal LED's, indexed like Frame.Levels. All measured LEDs
	// of the install are dimmed to match the weakest. 0 leaves an LED out.
	Measured []float32
	// MeasuredColors is each pixel's red, green and blue. It needs Primaries, which stand in for zero values.
	MeasuredColors [][3]Chromaticity
}

// SupplyOpts describes a power supply. LEDs may be on several, such as a supply and the breaker before it.
type SupplyOpts struct {
	Name    string
	MaxMA   float64
	Outputs []string // the names of those that it feeds; nil is all
	Pixels  []int32  // the indexes into Light of the pixels that it feeds on them; nil is all
	// Link makes all supplies that give the same one dim together, so that no seam shows between them.
	Link string
	// Recovery is how long the limiter takes to come back from dark to full. 0 is at once.
	Recovery time.Duration
}

func (s *SupplyOpts) feeds(out *OutputOpts) bool {
	return s.Outputs == nil || slices.Contains(s.Outputs, out.Name)
}

func (o *Opts) check() error {
	switch {
	case o.FPS < 1:
		return fmt.Errorf("FPS must be 1 or more, not %d", o.FPS)
	case !(o.MinFlicker >= 0):
		return fmt.Errorf("MinFlicker must be positive, not %v", o.MinFlicker)
	case !isShare(o.Brightness):
		return fmt.Errorf("the brightness must be from 0 to 1, not %v", o.Brightness)
	}
	for _, out := range o.Outputs {
		if err := errors.Join(checkChip(out.Chip), out.check(), o.checkIndexes(out.Pixels)); err != nil {
			return fmt.Errorf("output %q: %w", out.Name, err)
		}
	}
	for _, supply := range o.Supplies {
		if err := errors.Join(supply.check(o.Outputs), o.checkIndexes(supply.Pixels)); err != nil {
			return fmt.Errorf("supply %q: %w", supply.Name, err)
		}
	}
	return nil
}

func (o *Opts) checkIndexes(indexes []int32) error {
	if o.Pixels > 0 && len(indexes) > 0 && int(slices.Max(indexes)) >= o.Pixels {
		return fmt.Errorf("the index %d is out of range; %d pixels have the indexes 0 to %d",
			slices.Max(indexes), o.Pixels, o.Pixels-1)
	}
	return nil
}

func checkChip(chip output.Chip) error {
	ascends := func(table []float64, longest int) bool {
		return len(table) > 0 && len(table) <= longest && slices.IsSorted(table) && table[0] >= 0 &&
			table[len(table)-1] <= 1
	}
	switch {
	case len(chip.Order) < 1 || len(chip.Order) > maxChannels || strings.Trim(chip.Order, emitter.Letters) != "":
		return fmt.Errorf("the chip's Order must be 1 to %d of the letters %s, not %q",
			maxChannels, emitter.Letters, chip.Order)
	case !ascends(chip.Duty, 1<<16) || len(chip.Duty) < 2 || chip.Duty[0] != 0:
		return errors.New("the chip's Duty must ascend from 0 to at most 1, in 2 to 65536 levels")
	case chip.Dot != nil && !ascends(chip.Dot, 1<<8):
		return errors.New("the chip's Dot must ascend to at most 1, in up to 256 codes")
	}
	return nil
}

func (o *OutputOpts) check() error {
	channels := len(o.Chip.Order)
	switch {
	case len(o.Pixels) != o.Chip.Pixels || slices.ContainsFunc(o.Pixels, isNegative):
		return fmt.Errorf("there must be an index in Pixels for each of the chip's %d pixels", o.Chip.Pixels)
	case o.Subframes < 0:
		return fmt.Errorf("there cannot be %d subframes", o.Subframes)
	case !fits(o.Dot, channels, func(code uint8) bool { return int(code) < len(o.Chip.Dot) }):
		return fmt.Errorf("each channel needs one of the chip's %d codes in Dot", len(o.Chip.Dot))
	case o.Chip.DotPerFrame && o.Dot != nil && slices.Min(o.Dot) != slices.Max(o.Dot):
		return errors.New("the channels of this chip share one Dot")
	case !fits(o.Balance, channels, isShare):
		return errors.New("each channel needs a Balance from 0 to 1")
	case !fits(o.ChannelMA, channels, isAmount):
		return errors.New("each channel needs a ChannelMA of 0 or more")
	case !fits(o.Measured, o.Chip.Channels(), func(light float32) bool { return isAmount(float64(light)) }):
		return errors.New("each LED needs a Measured light of 0 or more")
	case o.MeasuredColors != nil && (len(o.MeasuredColors) != o.Chip.Pixels || o.Primaries == nil):
		return errors.New("MeasuredColors needs Primaries, and a value for each pixel")
	case o.Emitters != nil && (len(o.Emitters) != channels || emitter.IsRGBW(o.Chip.Order)):
		return errors.New("only pixels with more than r, g, b and w have Emitters, and then one for each channel")
	case o.Coarse != "" && len(o.Chip.Duty) != 1<<16:
		return errors.New("only a chip of 16 bits has Coarse channels")
	case o.Primaries != nil && !o.hasRGB():
		return errors.New("primaries need a red, a green and a blue channel")
	}
	return nil
}

func (o *OutputOpts) hasRGB() bool {
	return strings.Contains(o.Chip.Order, "r") && strings.Contains(o.Chip.Order, "g") &&
		strings.Contains(o.Chip.Order, "b")
}

func (s *SupplyOpts) check(outputs []OutputOpts) error {
	if !(s.MaxMA > 0) || s.Recovery < 0 || slices.ContainsFunc(s.Pixels, isNegative) {
		return errors.New("MaxMA must be above 0, and Recovery and Pixels cannot be negative")
	}
	for _, name := range s.Outputs {
		if !slices.ContainsFunc(outputs, func(out OutputOpts) bool { return out.Name == name }) {
			return fmt.Errorf("there is no output %q", name)
		}
	}
	for _, out := range outputs {
		if s.feeds(&out) && out.ChannelMA == nil && !(out.Chip.FullMA > 0) {
			return fmt.Errorf("the current of output %q is not known; give its ChannelMA", out.Name)
		}
	}
	return nil
}

// fits tells whether values is nil, or has n values that are all valid.
func fits[T any](values []T, n int, valid func(T) bool) bool {
	return values == nil || len(values) == n && !slices.ContainsFunc(values, func(v T) bool { return !valid(v) })
}

func isShare(v float64) bool      { return v >= 0 && v <= 1 }
func isAmount(v float64) bool     { return v >= 0 && v <= math.MaxFloat32 }
func isNegative(index int32) bool { return index < 0 }
