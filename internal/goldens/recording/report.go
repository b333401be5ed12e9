package recording

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/output"
)

// Report describes the differences, the summary first. It is empty for identical recordings.
func (c *Comparison) Report() []string {
	if c.mismatch != "" {
		return []string{"the frames cannot be compared: " + c.mismatch}
	}
	var lines []string
	if c.changedFrames > 0 {
		lines = c.reportLight()
	}
	if c.byteFrames > 0 {
		format := "only wire bytes changed, in %d of %d frames; " +
			"levels and dot correction are the same, so the intended light is too"
		if c.changedFrames > 0 {
			format = "wire bytes also changed in ways that the codes do not account for, in %d of %d frames"
		}
		lines = append(lines, fmt.Sprintf(format, c.byteFrames, c.compared), "first such byte: "+c.firstByte)
	}
	if c.samples.changed > 0 {
		lines = append(lines, fmt.Sprintf("the checksums of %d of %d samples differ, first in frame %d",
			c.samples.changed, c.samples.compared, c.samples.first))
	}
	lines = append(lines, c.reportRoutes()...)
	if c.expected.Frames != c.actual.Frames {
		lines = append(lines, fmt.Sprintf("the length changed: expected %d frames, actual %d",
			c.expected.Frames, c.actual.Frames))
	}
	if len(lines) > 0 {
		lines = append(lines, c.likelyCauses()...)
	}
	return lines
}

func (c *Comparison) reportLight() []string {
	pixels := 0
	for _, changed := range c.changedEver {
		if changed {
			pixels++
		}
	}
	summary, first := "the light changed", "first difference"
	if c.firstExcess == "" {
		summary += " within the tolerance"
	} else if c.tolerance != (Tolerance{}) {
		first = "first beyond the tolerance"
	}
	size := plural(c.maxLevel, "level")
	if c.maxDot > 0 {
		size += " and " + plural(c.maxDot, "dot code")
	}
	return []string{
		fmt.Sprintf("%s: %d of %d frames and %d of %d pixels differ",
			summary, c.changedFrames, c.compared, pixels, c.expected.Pixels),
		first + ": " + cmp.Or(c.firstExcess, c.firstCode),
		fmt.Sprintf("by up to %s; ΔE up to %.2f (frame %d, pixel %d), mean %.2f where it differs",
			size, c.maxDeltaE, c.worstFrame, c.worstPixel+1, c.sumDeltaE/float64(c.changedPixels)),
	}
}

func (c *Comparison) reportRoutes() []string {
	var lines []string
	for i, out := range c.expected.Outputs {
		if route := c.actualOutput(i).Route; route != out.Route {
			lines = append(lines, fmt.Sprintf("output %q now goes to %s, not to %s", out.Name, route, out.Route))
		}
	}
	return lines
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// likelyCauses lists the inputs that differ.
func (c *Comparison) likelyCauses() []string {
	var lines []string
	differ := func(what string, want, got any) {
		if want != got {
			lines = append(lines, fmt.Sprintf("%s differs too: expected %q, actual %q",
				what, fmt.Sprint(want), fmt.Sprint(got)))
		}
	}
	want, got := c.expected, c.actual
	differ("the show", want.Show, got.Show)
	differ("the seed", want.Seed, got.Seed)
	differ("the date", want.Date.Format(time.RFC3339), got.Date.Format(time.RFC3339))
	if !slices.Equal(want.Events, got.Events) {
		lines = append(lines, "the parameter changes and triggers differ too")
	}
	for i, out := range want.Outputs {
		differ(fmt.Sprintf("the type of output %q", out.Name), out.Type, c.actualOutput(i).Type)
		differ(fmt.Sprintf("the order of output %q", out.Name), out.Order, c.actualOutput(i).Order)
		if !slices.Equal(out.Indexes, c.actualOutput(i).Indexes) {
			lines = append(lines, fmt.Sprintf("the pixels of output %q differ too", out.Name))
		}
	}
	return lines
}

func (c *Comparison) where(frame int64, out, sub int) string {
	text := fmt.Sprintf("frame %d", frame)
	if c.expected.Outputs[out].Subframes > 1 {
		text += fmt.Sprintf(", subframe %d", sub)
	}
	if len(c.expected.Outputs) > 1 {
		text += fmt.Sprintf(", output %q", c.expected.Outputs[out].Name)
	}
	return text
}

func (c *Comparison) describeCode(frame int64, out, p int, at code) string {
	of := &c.expected.Outputs[out]
	text := fmt.Sprintf("%s, pixel %d, channel %c: ",
		c.where(frame, out, at.sub), of.Indexes[p]+1, of.Order[at.channel])
	switch {
	case gap(at.dot) == 0:
		return text + fmt.Sprintf("expected level %d, actual %d", at.level[0], at.level[1])
	case gap(at.level) == 0:
		return text + fmt.Sprintf("expected dot %d, actual %d", at.dot[0], at.dot[1])
	}
	return text + fmt.Sprintf("expected level %d and dot %d, actual %d and %d",
		at.level[0], at.dot[0], at.level[1], at.dot[1])
}

// describeWire tells how transfer i differs. Transfers and bytes count from 1.
func describeWire(want, got []output.Transfer, i int) string {
	if i >= min(len(want), len(got)) {
		return fmt.Sprintf("expected %s, actual %d", plural(len(want), "transfer"), len(got))
	}
	a, b := want[i], got[i]
	if a.Kind != b.Kind || len(a.Bytes) != len(b.Bytes) {
		return fmt.Sprintf("transfer %d: expected %q of %d bytes, actual %q of %d",
			i+1, a.Kind, len(a.Bytes), b.Kind, len(b.Bytes))
	}
	at := 0
	for a.Bytes[at] == b.Bytes[at] {
		at++
	}
	return fmt.Sprintf("transfer %d (%s), byte %d: expected %02x, actual %02x",
		i+1, a.Kind, at+1, a.Bytes[at], b.Bytes[at])
}
