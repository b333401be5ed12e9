package calibrate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lucasb-eyer/go-colorful"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/output"
)

// A drive is the light of an output's codes, as a share of full, indexed like Frame.Levels.
type drive struct {
	white []float64 // for a show's white
	most  []float64 // for any of several colours: white alone leaves the coloured LEDs of RGBW dark
}

// drives runs the real pipeline, without what varies in time.
func drives(opts colorspace.Opts, pixels int) ([]drive, error) {
	opts.Supplies, opts.Brightness, opts.Outputs = nil, 1, slices.Clone(opts.Outputs)
	results := make([]drive, len(opts.Outputs))
	codes := make([][]output.Frame, len(opts.Outputs))
	for o := range opts.Outputs {
		out := &opts.Outputs[o]
		out.Dither, out.Subframes = false, 1
		codes[o], results[o].most = []output.Frame{out.Chip.NewFrame()}, make([]float64, out.Chip.Channels())
	}
	pipeline, err := colorspace.NewPipeline(opts)
	if err != nil {
		return nil, err
	}
	on, off := slices.Repeat([]float32{1}, pixels), make([]float32, pixels)
	for _, light := range []colorspace.Light{
		{R: on, G: off, B: off}, {R: off, G: on, B: off}, {R: off, G: off, B: on},
		{R: on, G: on, B: off}, {R: off, G: on, B: on}, {R: on, G: on, B: on},
	} {
		pipeline.Convert(0, &light, 1, codes)
		for o, out := range opts.Outputs {
			frame, shares := codes[o][0], make([]float64, out.Chip.Channels())
			for i, level := range frame.Levels {
				shares[i] = out.Chip.Duty[level]
				if frame.Dots != nil {
					shares[i] *= out.Chip.Dot[frame.Dots[i]]
				}
				results[o].most[i] = max(results[o].most[i], shares[i])
			}
			results[o].white = shares // the last light stays
		}
	}
	return results, nil
}

// xyz is CIE XYZ.
type xyz [3]float64

func (c *xyz) add(led colorspace.Primary, share float64) {
	x, y, z := colorful.XyyToXyz(led.X, led.Y, led.Luminance*share)
	*c = xyz{c[0] + x, c[1] + y, c[2] + z}
}

// color takes c as a share of white in each of X, Y and Z.
func (c xyz) color() colorful.Color {
	return colorful.Xyz(c[0]*colorful.D65[0], c[1]*colorful.D65[1], c[2]*colorful.D65[2])
}

func (c xyz) over(other xyz) xyz {
	for i := range c {
		c[i] /= cmp.Or(other[i], 1)
	}
	return c
}

// A prediction is the light that the readings say an install gives, over that of nominal LEDs without a sheet.
type prediction struct {
	leds   [len(readings.Letters)][]float64 // those that are not left out
	whites []xyz                            // by pixel
	sound  []xyz                            // the whites of pixels with no LED left out
}

func predict(sheet *readings.Sheet, calibration *config.Calibration, nominal, actual []drive) *prediction {
	p := &prediction{whites: make([]xyz, len(sheet.Light))}
	for o, match := range calibration.Matches {
		out := &calibration.Opts.Outputs[o]
		primaries := primariesOf(out)
		for n, pixel := range out.Pixels {
			if match == nil || sheet.Wired[pixel] == 0 {
				continue
			}
			var white, nominalWhite xyz
			sound := true
			for c, letter := range out.Chip.Order {
				i := n*len(out.Chip.Order) + c
				led := readings.LED{Pixel: int(pixel), Color: strings.IndexRune(readings.Letters, letter)}
				primary := primaries[c]
				nominalWhite.add(primary, nominal[o].white[i])
				if out.MeasuredColors != nil && led.Color < 3 {
					primary.Chromaticity = cmp.Or(out.MeasuredColors[n][led.Color], primary.Chromaticity)
				}
				white.add(primary, match.Light(led)*actual[o].white[i])
				if out.Measured[i] == 0 {
					sound = false
				} else if nominal[o].most[i] > 0 {
					p.leds[led.Color] = append(p.leds[led.Color], match.Light(led)*actual[o].most[i]/nominal[o].most[i])
				}
			}
			p.whites[pixel] = white.over(nominalWhite)
			if sound {
				p.sound = append(p.sound, p.whites[pixel])
			}
		}
	}
	return p
}

// primariesOf returns the nominal LED of each of an output's channels.
func primariesOf(out *colorspace.OutputOpts) []colorspace.Primary {
	primaries := out.MixedEmitters()
	for _, letter := range out.Chip.Order[len(primaries):] {
		primaries = append(primaries, primaryOf(out, strings.IndexRune(readings.Letters, letter)))
	}
	return primaries
}

// primaryOf returns a nominal LED of an output, which is as in sRGB unless the output says otherwise.
func primaryOf(out *colorspace.OutputOpts, color int) colorspace.Primary {
	srgb := func(r, g, b float64) (p colorspace.Primary) {
		p.X, p.Y, p.Luminance = colorful.XyzToXyy(colorful.LinearRgbToXyz(r, g, b))
		return p
	}
	primaries := *cmp.Or(out.Primaries, &[3]colorspace.Primary{srgb(1, 0, 0), srgb(0, 1, 0), srgb(0, 0, 1)})
	if color < len(primaries) {
		return primaries[color]
	}
	return colorspace.Primary{
		Chromaticity: cmp.Or(out.WhiteLED.Chromaticity, out.White, srgb(1, 1, 1).Chromaticity),
		Luminance: cmp.Or(out.WhiteLED.Luminance,
			primaries[0].Luminance+primaries[1].Luminance+primaries[2].Luminance),
	}
}

// component returns X, Y or Z of each sound pixel's white.
func (p *prediction) component(axis int) []float64 {
	values := make([]float64, len(p.sound))
	for i, white := range p.sound {
		values[i] = white[axis]
	}
	return values
}

func (p *prediction) luminances() []float64 { return p.component(1) }

func (p *prediction) meanWhite() xyz {
	return xyz{mean(p.component(0)), mean(p.component(1)), mean(p.component(2))}
}

// worstDifference returns the greatest CIEDE2000 difference of a sound pixel's white from the mean.
func (p *prediction) worstDifference() (worst float64) {
	usual, reference := p.meanWhite(), xyz{1, 1, 1}.color()
	for _, white := range p.sound {
		worst = max(worst, 100*white.over(usual).color().DistanceCIEDE2000(reference)) // go-colorful's L* runs to 1
	}
	return worst
}

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(max(len(values), 1))
}

// spread returns how far the extremes lie either side of their middle, as a share of it.
func spread(values []float64) float64 {
	if len(values) == 0 || slices.Max(values) == 0 {
		return 0
	}
	return (slices.Max(values) - slices.Min(values)) / (slices.Max(values) + slices.Min(values))
}
