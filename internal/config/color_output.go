package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
)

const maxChannelMA = 100_000

// readOutputColor reads an output's colour keys. Shared holds the defaults from [color].
func readOutputColor(out *Output, shared colorspace.OutputOpts) colorspace.OutputOpts {
	t := out.table
	opts := colorspace.OutputOpts{
		Name: out.Name, Chip: out.Chip, Pixels: out.Indexes, Subframes: out.Subframes(),
		Dither: t.Bool("dither", shared.Dither),
		Dot:    readDot(out),
		White:  cmp.Or(readWhite(t, "white"), shared.White),
	}
	readLEDs(out, &opts)
	if d := out.DMX(); d != nil {
		opts.Coarse = d.Patch.Fixture.Coarse()
	}
	opts.Chip.InSeries = t.Bool("in_series", out.Chip.InSeries)
	opts.Interpolate, opts.DynamicDot = t.Bool("interpolate", opts.Dither), t.Bool("dynamic_dot", opts.Dither)
	if out.Device != nil && t.Has("dynamic_dot") && !out.Chip.DotPerFrame {
		t.Errorf("dynamic_dot", "the current of %s cannot change with each frame; remove dynamic_dot", out.Type)
	}
	return opts
}

// readLEDs reads the keys that describe a pixel's LEDs. A [[fixture]] may have them too.
func readLEDs(out *Output, opts *colorspace.OutputOpts) {
	opts.Balance = readPerChannel(out, "balance", 0, 1, "0.8")
	opts.ChannelMA = readPerChannel(out, "channel_ma", 0.001, maxChannelMA, "20")
	opts.WhiteLED = colorspace.Primary{
		Chromaticity: readWhite(out.tableOf("white_led"), "white_led"),
		Luminance:    out.tableOf("white_led_luminance").Float("white_led_luminance", 0, 1e-6, 1e9),
	}
	readPrimaries(out, opts)
	for _, key := range []string{"white_led", "white_led_luminance"} {
		if out.table.Has(key) && (len(out.Order) == 1 || !strings.Contains(out.Order, "w")) {
			out.table.Errorf(key, `%s is for pixels with a white LED beside others; `+
				`set an order such as "rgbw", or remove it`, key)
		}
	}
	if err := tryColors(*opts); err != nil {
		out.tableOf("primaries").Errorf("primaries", "%v", err)
	}
}

// tableOf returns where a key about LEDs is to be read: in the output, unless only its fixture has it.
func (o *Output) tableOf(key string) *tomlfile.Table {
	if !o.table.Has(key) && o.fixtureTable != nil && o.fixtureTable.Has(key) {
		return o.fixtureTable
	}
	return o.table
}

// tryColors tells what is wrong with an output's primaries and whites, on a pipeline of one pixel.
func tryColors(opts colorspace.OutputOpts) error {
	_, err := whiteDrive([]colorspace.OutputOpts{opts})
	return errors.Unwrap(err)
}

// whiteDrive returns, for each output's colours, the share of full drive that white takes of the hardest-driven LED.
func whiteDrive(outputs []colorspace.OutputOpts) ([]float64, error) {
	const highest = 1023
	opts := colorspace.Opts{FPS: 1}
	var codes [][]output.Frame
	for _, out := range outputs {
		chip := output.Chip{Pixels: 1, Order: "rgb", Duty: output.LinearSteps(highest)}
		if !emitter.IsRGBW(out.Chip.Order) {
			chip.Order = out.Chip.Order
		} else {
			out.Emitters = nil // an output without a device has no chip
		}
		opts.Outputs = append(opts.Outputs, colorspace.OutputOpts{
			Chip: chip, Pixels: []int32{0},
			Primaries: out.Primaries, White: out.White, WhiteLED: out.WhiteLED, Emitters: out.Emitters,
		})
		codes = append(codes, []output.Frame{chip.NewFrame()})
	}
	pipeline, err := colorspace.NewPipeline(opts)
	if err != nil {
		return nil, err
	}
	full := []float32{1}
	pipeline.Convert(0, &colorspace.Light{R: full, G: full, B: full}, 1, codes)
	drives := make([]float64, len(outputs))
	for i := range drives {
		drives[i] = float64(slices.Max(codes[i][0].Levels)) / highest
	}
	return drives, nil
}

// compareWhites warns where matching the outputs that state primaries costs one of them most of its light.
func (c *Config) compareWhites() {
	drives, _ := whiteDrive(c.Color.Nominal.Outputs) // each output has reported its own error
	for i, drive := range drives {
		alone, _ := whiteDrive(c.Color.Nominal.Outputs[i : i+1]) // with more emitters, white may leave all below full
		if out := c.Outputs[i]; drive < alone[0]/2 {
			const dimmed = "%s: output %q runs at %.0f %% to match the white of a weaker one; " +
				"check that all primaries give Y in one unit"
			c.Warnings = append(c.Warnings,
				fmt.Sprintf(dimmed, out.tableOf("primaries").Where("primaries"), out.Name, 100*drive/alone[0]))
		}
	}
}

func readDot(out *Output) []uint8 {
	t, highest := out.table, len(out.Chip.Dot)-1
	if !t.Has("dot") || out.Device == nil {
		return nil
	}
	if highest < 0 {
		t.Errorf("dot", "this output has no dot correction to set; balance = [1, 0.8, 0.7] dims its colours instead")
		return nil
	}
	var codes []uint8
	for _, code := range readPerChannel(out, "dot", 0, float64(highest), strconv.Itoa(highest)) {
		if code != math.Trunc(code) {
			t.Errorf("dot", "dot takes whole codes from 0 to %d, not %v; "+
				"for a share of light, use balance", highest, code)
		}
		codes = append(codes, uint8(code))
	}
	if out.Chip.DotPerFrame && codes != nil && slices.Min(codes) != slices.Max(codes) {
		t.Errorf("dot", "the colours of %s share one current; "+
			"give dot as one number, and use balance for the colours", out.Type)
	}
	return codes
}

// readPerChannel returns a value for each channel in wire order. The key has one number for all, or a list or a
// table by colour.
func readPerChannel(out *Output, key string, lowest, highest float64, example string) []float64 {
	t := out.tableOf(key)
	if !t.Has(key) {
		return nil
	}
	isAbsent := func(letter string) bool { return !strings.Contains(out.Order, letter) }
	colors := slices.DeleteFunc(strings.Split(readings.Letters, ""), isAbsent)
	values := make([]float64, len(out.Order))
	for n, letter := range colors {
		value := t.Value(key)
		if list, ok := value.([]any); ok && len(list) == len(colors) {
			value = list[n]
		} else if table, ok := value.(map[string]any); ok && len(table) == len(colors) {
			value = table[letter]
		}
		v, ok := number(value)
		if !ok || v < lowest || v > highest {
			single := fmt.Sprintf("a number from %v to %v such as %s", lowest, highest, example)
			t.Expected(key, single+", or a list with one for each of "+strings.Join(colors, ", "))
			return nil
		}
		values[strings.Index(out.Order, letter)] = v
	}
	return values
}

// number returns a TOML value that is a finite number.
func number(value any) (float64, bool) {
	switch v := value.(type) {
	case int64:
		return float64(v), true
	case float64:
		return v, !math.IsNaN(v) && !math.IsInf(v, 0)
	}
	return 0, false
}
