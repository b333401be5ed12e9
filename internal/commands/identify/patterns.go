package identify

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output"
)

// A Pattern is a series of steps on some of an install's outputs.
type Pattern struct {
	cfg     *config.Config
	outputs []config.Output
	steps   int
	step    func(n int) step
}

type step struct {
	pixels  []int32
	channel byte // if not 0, this letter alone is lit, on every pixel
}

// Channels lights each channel in turn on every pixel, which shows whether order is right.
func Channels(cfg *config.Config, outputs []config.Output) Pattern {
	letters := slices.DeleteFunc([]byte(emitter.Letters), func(letter byte) bool {
		return !slices.ContainsFunc(outputs,
			func(out config.Output) bool { return strings.IndexByte(out.Order, letter) >= 0 })
	})
	return Pattern{cfg, outputs, len(letters), func(n int) step { return step{channel: letters[n]} }}
}

// Chase lights one pixel after another, outward from the host on each output.
func Chase(cfg *config.Config, outputs []config.Output) Pattern {
	pixels := pixelsOf(outputs)
	return Pattern{cfg, outputs, len(pixels), func(n int) step { return step{pixels: pixels[n : n+1]} }}
}

// Pixels lights a pixel, a range or a group.
func Pixels(cfg *config.Config, outputs []config.Output, spec string) (Pattern, error) {
	pixels, err := cfg.Layout.Select(spec)
	if err != nil {
		return Pattern{}, err
	}
	driven := pixelsOf(outputs)
	slices.Sort(driven)
	if !slices.ContainsFunc(pixels, func(pixel int32) bool { _, ok := slices.BinarySearch(driven, pixel); return ok }) {
		return Pattern{}, fmt.Errorf("pixel %s is not on the chosen outputs; see their pixels keys", spec)
	}
	return Pattern{cfg, outputs, 1, func(int) step { return step{pixels: pixels} }}, nil
}

func pixelsOf(outputs []config.Output) []int32 {
	var pixels []int32
	for _, out := range outputs {
		pixels = append(pixels, out.Indexes...)
	}
	return pixels
}

// Lights takes the codes of every output of the install.
type Lights interface {
	Next() [][]output.Frame
	Publish()
}

// Timing says how a pattern is played.
type Timing struct {
	Step       time.Duration // rounded up to whole frames
	Loop       bool
	Brightness float64
	Clock      engine.Clock // nil for the system's
}

// Play shows the pattern until it or ctx ends, and names each step on w. The light goes through the install's
// colour pipeline, so its power limits hold.
func (p Pattern) Play(ctx context.Context, lights Lights, timing Timing, w io.Writer) error {
	pipeline, err := p.cfg.NewPipeline()
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	light := colorspace.NewLight(p.cfg.Layout.Len())
	var now step
	next, due := 0, time.Duration(0)
	return engine.Loop{FPS: p.cfg.FPS, Clock: timing.Clock}.Run(ctx, func(frame int64) error {
		if at := pace.Start(frame, p.cfg.FPS); at >= due { // a late frame delays the steps, and skips none
			if next == p.steps && !timing.Loop {
				stop()
				return nil
			}
			next %= p.steps
			now = p.step(next)
			next, due = next+1, at+timing.Step-time.Microsecond
			p.paint(light, now)
			if _, err := fmt.Fprintln(w, p.describe(now)); err != nil {
				return err
			}
		}
		codes := lights.Next()
		pipeline.Convert(frame, light, timing.Brightness, codes)
		p.mask(codes, now.channel)
		lights.Publish()
		return nil
	})
}

// paint asks for white, or for the colour that takes most of the one emitter that is to be lit.
func (p Pattern) paint(light *colorspace.Light, s step) {
	clear(light.R)
	clear(light.G)
	clear(light.B)
	set := func(pixels []int32, tint [3]float32) {
		for _, pixel := range pixels {
			if p.cfg.Layout.Lit(int(pixel)) {
				light.R[pixel], light.G[pixel], light.B[pixel] = tint[0], tint[1], tint[2]
			}
		}
	}
	if s.channel == 0 {
		set(s.pixels, [3]float32{1, 1, 1})
		return
	}
	for _, out := range p.outputs {
		if strings.IndexByte(out.Order, s.channel) >= 0 {
			set(out.Indexes, emitter.Of(s.channel, out.Order).Tint)
		}
	}
}

// mask darkens the outputs that were not chosen, and the other channels that colour correction has mixed in.
func (p Pattern) mask(codes [][]output.Frame, channel byte) {
	for i, out := range p.cfg.Outputs {
		chosen := slices.ContainsFunc(p.outputs, func(o config.Output) bool { return o.Name == out.Name })
		for _, frame := range codes[i] {
			for c := range frame.Levels {
				if !chosen || channel != 0 && out.Chip.Order[c%len(out.Chip.Order)] != channel {
					frame.Levels[c] = 0
				}
			}
		}
	}
}

func (p Pattern) describe(s step) string {
	switch {
	case s.channel != 0:
		return colorName(s.channel)
	case len(s.pixels) > 1:
		return fmt.Sprintf("%d pixels", len(s.pixels))
	}
	text := fmt.Sprintf("pixel %d", s.pixels[0]+1)
	if !p.cfg.Layout.Lit(int(s.pixels[0])) {
		return text + " is a spacer, and stays dark"
	}
	for _, out := range p.outputs {
		if n := slices.Index(out.Indexes, s.pixels[0]); n >= 0 {
			text += fmt.Sprintf(": number %d on output %s%s", n+1, out.Name, wiringOf(out, n))
		}
	}
	return text
}

// wiringOf returns a pixel's DMX address, or the pins that drive it, where those are known.
func wiringOf(out config.Output, pixel int) (text string) {
	if d := out.DMX(); d != nil {
		fixture := d.Patch.Fixture
		name := cmp.Or(fixture.Name, "pixel")
		if fixture.Pixels > 1 {
			name = fmt.Sprintf("pixel %d of the %s", pixel%fixture.Pixels+1, name)
		}
		return fmt.Sprintf("; %s at %v", name, d.Patch.Starts[pixel/fixture.Pixels])
	}
	for c, letter := range []byte(out.Order) {
		if chip, pin, known := device.PinOf(out.Device, out.WirePlace(pixel*len(out.Order)+c)); known {
			text += fmt.Sprintf("; %s on chip %d, OUT%d", colorName(letter), chip+1, pin)
		}
	}
	return text
}
