package calibrate

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/files/csvfile"
	"github.com/lumen-lights/lumen/output"
)

const instructions = `One LED at a time is lit at full drive. Hold the meter the same way at each, and type:
  a number   its reading, in any one unit; 0 for a dead LED
  x y Y      a colour meter's reading
  s          skip it     b   go back     g 12   go to pixel 12     q   stop
Readings are saved as you go; the same command carries on from the first that is missing.
`

// Lights are the running outputs.
type Lights interface {
	Next() [][]output.Frame
	Publish()
}

// A Session steps through LEDs while an installer types readings.
type Session struct {
	Config *config.Config
	File   *File
	Lights Lights
	In     io.Reader
	Out    io.Writer // prompts and messages
	Echo   bool      // repeats each line after its prompt, where no terminal does

	frame   int64
	unsaved bool
}

// Pending returns the LEDs that have no reading.
func (f *File) Pending() []readings.LED {
	var leds []readings.LED
	for pixel := range f.Wired {
		leds = append(leds, f.LEDs(int32(pixel))...)
	}
	return slices.DeleteFunc(leds,
		func(led readings.LED) bool { return f.Light[led.Pixel][led.Color] != readings.Unmeasured })
}

// LEDs returns the LEDs of some pixels.
func (f *File) LEDs(pixels ...int32) (leds []readings.LED) {
	for _, pixel := range pixels {
		for color := range readings.Letters {
			if f.Wired[pixel].Has(color) {
				leds = append(leds, readings.LED{Pixel: int(pixel), Color: color})
			}
		}
	}
	return leds
}

// Run asks for a reading of each LED, until all are done, the installer stops, the input ends or ctx does.
func (s *Session) Run(ctx context.Context, leds []readings.LED) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer func() { err = errors.Join(err, s.save()) }()
	lines := readLines(ctx, s.In)
	fmt.Fprint(s.Out, instructions)
	for at := 0; at < len(leds); {
		if err := s.light(leds[at]); err != nil {
			return err
		}
		if len(lines) == 0 { // readings that are piped in need not be saved one by one
			if err := s.save(); err != nil {
				return err
			}
		}
		fmt.Fprintf(s.Out, "%v (%d of %d)%s: ", leds[at], at+1, len(leds), s.earlier(leds[at]))
		line, open := input{}, false
		select {
		case line, open = <-lines:
		case <-ctx.Done():
		}
		if !open || line.err != nil {
			fmt.Fprintln(s.Out)
			return line.err
		}
		if s.Echo {
			fmt.Fprintln(s.Out, logging.Printable(line.text))
		}
		var mistake error
		at, mistake = s.obey(strings.ToLower(strings.TrimSpace(line.text)), leds, at)
		if mistake != nil {
			fmt.Fprintln(s.Out, mistake)
		}
	}
	return nil
}

type input struct {
	text string
	err  error
}

func readLines(ctx context.Context, in io.Reader) <-chan input {
	const ahead = 1024
	lines := make(chan input, ahead)
	send := func(line input) bool {
		select {
		case lines <- line:
			return true
		case <-ctx.Done():
			return false
		}
	}
	go func() {
		defer close(lines)
		scanner := bufio.NewScanner(in)
		for scanner.Scan() {
			if !send(input{text: strings.TrimPrefix(scanner.Text(), "\ufeff")}) {
				return
			}
		}
		if err := scanner.Err(); err != nil {
			send(input{err: fmt.Errorf("cannot read the input: %w", err)})
		}
	}()
	return lines
}

func (s *Session) save() error {
	if !s.unsaved {
		return nil
	}
	s.unsaved = false
	return s.File.Save(s.Out)
}

func (s *Session) earlier(led readings.LED) string {
	if reading := s.File.Light[led.Pixel][led.Color]; reading != readings.Unmeasured {
		return fmt.Sprintf(", was %v", reading)
	}
	return ""
}

// obey acts on a line that was typed at leds[at], and returns where to go on.
func (s *Session) obey(line string, leds []readings.LED, at int) (int, error) {
	switch line {
	case "":
		return at, nil
	case "s", "skip":
		return at + 1, nil
	case "b", "back":
		return max(at-1, 0), nil
	case "q", "quit":
		return len(leds), nil
	}
	if rest, ok := strings.CutPrefix(line, "g"); ok {
		pixel, _ := strconv.Atoi(strings.TrimLeft(rest, "o "))
		if to := slices.IndexFunc(leds, func(led readings.LED) bool { return led.Pixel == pixel-1 }); to >= 0 {
			return to, nil
		}
		return at, errors.New("that is not one of the pixels to measure; to measure some again, use --again")
	}
	if err := s.record(leds[at], line); err != nil {
		return at, fmt.Errorf("%w; type a reading, s, b, g or q", err)
	}
	return at + 1, nil
}

func (s *Session) record(led readings.LED, line string) error {
	fields := strings.Fields(line)
	if len(fields) != 3 || led.Color >= 3 {
		fields = []string{line}
	}
	numbers := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		numbers[i], err = csvfile.Typed(field)
		if err != nil {
			return err
		}
	}
	reading, err := readings.Reading(numbers[len(numbers)-1])
	if err != nil {
		return err
	}
	if len(numbers) == 3 {
		color := colorspace.Chromaticity{X: numbers[0], Y: numbers[1]}
		if !readings.IsColor(color) {
			return fmt.Errorf("x = %v and y = %v are not a CIE 1931 colour", color.X, color.Y)
		}
		if s.File.Colors == nil {
			s.File.Colors = make([][3]colorspace.Chromaticity, len(s.File.Light))
		}
		s.File.Colors[led.Pixel][led.Color] = color
	}
	s.question(led, reading)
	s.File.Light[led.Pixel][led.Color], s.unsaved = reading, true
	return nil
}

// question points out a reading that is far from its neighbours', while the installer is still at that LED.
func (s *Session) question(led readings.LED, reading float32) {
	const reach, far = 16, 2
	var near []float32
	for pixel := max(led.Pixel-reach, 0); pixel < min(led.Pixel+reach, len(s.File.Light)); pixel++ {
		if light := s.File.Light[pixel][led.Color]; light > 0 && pixel != led.Pixel {
			near = append(near, light)
		}
	}
	slices.Sort(near)
	if len(near) > 0 && reading > 0 {
		if usual := near[len(near)/2]; reading > far*usual || usual > far*reading {
			fmt.Fprintf(s.Out, "%v is far from its neighbours' %v; if it is a slip, type b\n", reading, usual)
		}
	}
}

// light turns one LED full on, at the output's dot setting, and all others off.
func (s *Session) light(led readings.LED) error {
	if err := s.checkSupplies(led); err != nil {
		return err
	}
	for o, subframes := range s.Lights.Next() {
		out := &s.Config.Color.Nominal.Outputs[o]
		lit := s.channel(o, led)
		for sub := range subframes {
			codes := &subframes[sub]
			codes.Number = s.frame
			clear(codes.Levels)
			for i := 0; i < len(codes.Dots) && out.Dot != nil; i++ {
				codes.Dots[i] = out.Dot[i%len(out.Dot)]
			}
			if lit >= 0 {
				codes.Levels[lit] = uint16(len(out.Chip.Duty) - 1)
			}
		}
	}
	s.Lights.Publish()
	s.frame++
	return nil
}

// channel returns the index of an LED in an output's levels, or -1 if it is not to be lit there.
func (s *Session) channel(o int, led readings.LED) int {
	out := &s.Config.Outputs[o]
	pixel, c := slices.Index(out.Indexes, int32(led.Pixel)), strings.IndexByte(out.Order, readings.Letters[led.Color])
	if pixel < 0 || c < 0 || !s.Config.Calibrates(o) {
		return -1
	}
	return pixel*len(out.Order) + c
}

// checkSupplies refuses to light an LED that its supply cannot feed, since a dimmed one would give a false reading.
func (s *Session) checkSupplies(led readings.LED) error {
	for _, supply := range s.Config.Color.Nominal.Supplies {
		total := 0.0
		for o, out := range s.Config.Color.Nominal.Outputs {
			feeds := (supply.Outputs == nil || slices.Contains(supply.Outputs, out.Name)) &&
				(supply.Pixels == nil || slices.Contains(supply.Pixels, int32(led.Pixel)))
			if feeds && s.channel(o, led) >= 0 {
				total += config.FullDriveMA(&out, s.channel(o, led)%len(out.Chip.Order))
			}
		}
		if total > supply.MaxMA {
			return fmt.Errorf("%v draws %.4g mA at full drive, and supply %q allows %v; raise its max_ma",
				led, total, supply.Name, supply.MaxMA)
		}
	}
	return nil
}
