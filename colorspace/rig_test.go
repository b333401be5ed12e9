package colorspace_test

import (
	"math"
	"math/rand/v2"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/output"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// a6280Chip has the datasheet's laws: no duty of 1/1024, and current from 36.5 % in steps of 0.5 %.
func a6280Chip(pixels int) output.Chip {
	chip := output.Chip{Pixels: pixels, Order: "rgb", Duty: []float64{0}, FullMA: 50}
	for level := 1; level < 1024; level++ {
		chip.Duty = append(chip.Duty, float64(level+1)/1024)
	}
	for code := range 128 {
		chip.Dot = append(chip.Dot, float64(73+code)/200)
	}
	return chip
}

func linearChip(pixels int, order string, bits int) output.Chip {
	return output.Chip{Pixels: pixels, Order: order, Duty: output.LinearSteps(1<<bits - 1), FullMA: 20}
}

func a6285Chip(pixels int) output.Chip {
	chip := linearChip(pixels, "rgb", 10)
	chip.Dot = output.LinearSteps(127)
	return chip
}

func apa102Chip(pixels int) output.Chip {
	chip := linearChip(pixels, "bgr", 8)
	chip.Dot, chip.DotPerFrame = output.LinearSteps(31), true
	return chip
}

// unevenChip has steps that no kernel knows.
func unevenChip(pixels int) output.Chip {
	chip := linearChip(pixels, "grb", 6)
	for level, duty := range chip.Duty {
		chip.Duty[level] = duty * duty
	}
	return chip
}

func chips(pixels int) map[string]output.Chip {
	return map[string]output.Chip{
		"a6280": a6280Chip(pixels), "a6285": a6285Chip(pixels), "apa102": apa102Chip(pixels),
		"uneven": unevenChip(pixels),
		"1 bit":  linearChip(pixels, "rgb", 1), "8 bits": linearChip(pixels, "gbr", 8),
		"16 bits": linearChip(pixels, "rgb", 16),
	}
}

func primary(x, y, luminance float64) colorspace.Primary {
	return colorspace.Primary{Chromaticity: colorspace.Chromaticity{X: x, Y: y}, Luminance: luminance}
}

// wideLEDs reach beyond sRGB on every side.
func wideLEDs() *[3]colorspace.Primary {
	return &[3]colorspace.Primary{primary(0.70, 0.30, 110), primary(0.17, 0.74, 320), primary(0.13, 0.03, 45)}
}

// randomGains are within ±25 % of nominal.
func randomGains(r *rand.Rand, n int) []float32 {
	gains := make([]float32, n)
	for i := range gains {
		gains[i] = float32(750+r.IntN(501)) / 1000
	}
	return gains
}

func outputOf(chip output.Chip) colorspace.OutputOpts {
	pixels := make([]int32, chip.Pixels)
	for i := range pixels {
		pixels[i] = int32(i)
	}
	return colorspace.OutputOpts{Chip: chip, Pixels: pixels}
}

func install(outputs ...colorspace.OutputOpts) colorspace.Opts {
	return colorspace.Opts{FPS: 60, Outputs: outputs}
}

// A rig is a pipeline with its buffers.
type rig struct {
	*colorspace.Pipeline
	opts       colorspace.Opts
	light      *colorspace.Light
	codes      [][]output.Frame
	frame      int64
	brightness float64
}

func newRig(opts colorspace.Opts, pixels int) *rig {
	r := &rig{
		Pipeline: must(colorspace.NewPipeline(opts)), opts: opts, light: colorspace.NewLight(pixels), brightness: 1,
	}
	for _, out := range opts.Outputs {
		subframes := make([]output.Frame, max(out.Subframes, 1))
		for sub := range subframes {
			subframes[sub] = out.Chip.NewFrame()
		}
		r.codes = append(r.codes, subframes)
	}
	return r
}

func rigOf(out colorspace.OutputOpts) *rig { return newRig(install(out), out.Chip.Pixels) }

func (r *rig) step() {
	r.Convert(r.frame, r.light, r.brightness, r.codes)
	r.frame++
}

// show converts a frame of one colour, in linear light.
func (r *rig) show(red, green, blue float32) {
	for i := range r.light.Len() {
		r.light.R[i], r.light.G[i], r.light.B[i] = red, green, blue
	}
	r.step()
}

// shone returns the light of a channel's codes, as a share of full.
func (r *rig) shone(out, sub, channel int) float64 {
	chip, codes := &r.opts.Outputs[out].Chip, &r.codes[out][sub]
	if chip.Dot == nil {
		return chip.Duty[codes.Levels[channel]]
	}
	return chip.Duty[codes.Levels[channel]] * chip.Dot[codes.Dots[channel]]
}

// narrowLEDs fall short of sRGB on every side.
func narrowLEDs() *[3]colorspace.Primary {
	return &[3]colorspace.Primary{primary(0.58, 0.34, 30), primary(0.31, 0.52, 60), primary(0.18, 0.11, 15)}
}

// scatteredColors are within ±0.01 of the primaries in x and y.
func scatteredColors(r *rand.Rand, primaries *[3]colorspace.Primary, pixels int) [][3]colorspace.Chromaticity {
	colors := make([][3]colorspace.Chromaticity, pixels)
	for i := range colors {
		for c, p := range primaries {
			colors[i][c] = colorspace.Chromaticity{
				X: p.X + float64(r.IntN(201)-100)/1e4, Y: p.Y + float64(r.IntN(201)-100)/1e4,
			}
		}
	}
	return colors
}

func near(got, want, allowed float64) bool { return math.Abs(got-want) <= allowed }
