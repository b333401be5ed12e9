// Package identify helps to prove the wiring of an install, in its own terms: output, chip, pin, pixel and colour. It
// asks the chips where they can answer, and lights test patterns for a person to judge where they cannot.
package identify

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/diagnose"
	"github.com/lumen-lights/lumen/internal/hardware/device"
)

// A Report is what `lumen diagnose --json` prints.
type Report struct {
	Version int      `json:"version"`
	OK      bool     `json:"ok"` // no problem was found, in what could be tested
	Outputs []Output `json:"outputs"`
}

// Output is the part of a report about one output.
type Output struct {
	Name       string    `json:"name"`
	Type       string    `json:"type"`
	Simulated  bool      `json:"simulated"`
	Chips      int       `json:"chips_expected,omitempty"`
	Counted    int       `json:"chips_counted,omitempty"`
	LEDsTested int       `json:"leds_tested"`
	Problems   []Problem `json:"problems"`
	Untested   []string  `json:"untested"`
}

// A Problem leaves out what is not known. Chips and pixels count from 1, and Pin is the n of OUTn.
type Problem struct {
	Cause   string `json:"cause"`
	Chip    int    `json:"chip,omitempty"`
	Pin     *int   `json:"pin,omitempty"`
	Pixel   int    `json:"pixel,omitempty"`
	Channel string `json:"channel,omitempty"`
	Advice  string `json:"advice"`
}

// Run diagnoses outputs one after another. A bus that fails is a problem of its output, and the others go on.
func Run(outputs []config.Output) Report {
	report := Report{Version: 1, OK: true}
	for _, out := range outputs {
		o := examine(out)
		report.Outputs = append(report.Outputs, o)
		report.OK = report.OK && len(o.Problems) == 0
	}
	return report
}

func examine(out config.Output) Output {
	o := Output{
		Name: out.Name, Type: out.Type, Simulated: !out.Device.Real(), Problems: []Problem{}, Untested: []string{},
	}
	if out.Elsewhere {
		o.Untested = append(o.Untested, "another machine drives this output; diagnose it there")
		return o
	}
	result, chips, err := device.Diagnose(out.Device)
	o.Chips, o.Counted, o.LEDsTested = chips, result.Counted, result.Tested
	o.Untested = append(o.Untested, result.Untested...)
	if errors.Is(err, device.ErrNoReturnLine) {
		o.Untested = append(o.Untested, err.Error()+"; look at it with `lumen identify`")
	} else if err != nil {
		o.Problems = append(o.Problems, Problem{Cause: "bus error", Advice: err.Error()})
	}
	for _, found := range result.Problems {
		o.Problems = append(o.Problems, locate(out, found))
	}
	return o
}

func locate(out config.Output, found diagnose.Problem) Problem {
	p := Problem{Cause: found.Cause, Chip: found.Chip + 1, Advice: found.Advice}
	if found.Channel >= 0 {
		p.Pin = &found.Pin
		p.Pixel = int(out.Indexes[found.Channel/len(out.Order)]) + 1
		p.Channel = string(out.LetterAt(found.Channel))
	}
	return p
}

// Print writes the report for people.
func (r Report) Print(w io.Writer) error {
	var text strings.Builder
	for _, o := range r.Outputs {
		simulated := ""
		if o.Simulated {
			simulated = ", simulated"
		}
		fmt.Fprintf(&text, "output %s (%s%s)\n", o.Name, o.Type, simulated)
		if o.Counted > 0 && o.Counted == o.Chips {
			fmt.Fprintf(&text, "  ok        chain length: %d, as in the config\n", o.Counted)
		}
		if o.LEDsTested > 0 && len(o.Problems) == 0 {
			fmt.Fprintf(&text, "  ok        LEDs tested: %d, none open\n", o.LEDsTested)
		}
		for _, p := range o.Problems {
			fmt.Fprintf(&text, "  PROBLEM   %s%s: %s\n", p.Cause, p.place(), p.Advice)
		}
		for _, why := range o.Untested {
			fmt.Fprintf(&text, "  untested  %s\n", why)
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (p Problem) place() string {
	switch {
	case p.Pin != nil:
		return fmt.Sprintf(" at chip %d, OUT%d (pixel %d, %s)", p.Chip, *p.Pin, p.Pixel, colorName(p.Channel[0]))
	case p.Chip > 0:
		return fmt.Sprintf(" at chip %d", p.Chip)
	}
	return ""
}

// colorName spells out a letter of an order.
func colorName(letter byte) string { return emitter.Of(letter, "").Name }
