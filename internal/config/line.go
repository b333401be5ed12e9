package config

import (
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
)

// A Line is the DMX outputs that share universes, directly or through others, or that come from one patch sheet.
type Line struct {
	Outputs []int // ascending
	Devices device.Line
	// Clash tells why the outputs cannot go out together. Such a config can still be rendered, each output alone.
	Clash error
}

// DMX returns the output's device if it sends universes, and otherwise nil.
func (o *Output) DMX() *device.DMX {
	d, _ := o.Device.(*device.DMX)
	return d
}

// AddressOf returns the DMX address that carries one of a frame's levels, such as "universe 1, channel 7", or "".
func (o *Output) AddressOf(level int) string {
	if o.DMX() == nil {
		return ""
	}
	return o.DMX().Patch.AddressOf(o.WirePlace(level)).String()
}

// joinLines gives each DMX output its line.
func (c *Config) joinLines() {
	type claim struct{ machine, kind, what string }
	claimed := map[claim]int{}
	firstOf := make([]int, len(c.Outputs)) // leads to an earlier output of the same line, or to itself
	first := func(i int) int {
		for firstOf[i] != i {
			i = firstOf[i]
		}
		return i
	}
	for i, out := range c.Outputs {
		firstOf[i] = i
		if out.DMX() == nil {
			continue
		}
		for _, what := range append(device.Claims(out.Device), out.Section) {
			key := claim{out.Machine, out.Type, what}
			if other, taken := claimed[key]; taken {
				a, b := first(other), first(i)
				firstOf[max(a, b)] = min(a, b)
			}
			claimed[key] = i
		}
	}
	var lines []*Line
	for i := range c.Outputs {
		if out := &c.Outputs[i]; out.DMX() != nil {
			if first(i) == i {
				out.Line = &Line{}
				lines = append(lines, out.Line)
			}
			line := c.Outputs[first(i)].Line
			out.Line, line.Outputs, line.Devices = line, append(line.Outputs, i), append(line.Devices, out.DMX())
		}
	}
	for _, line := range lines {
		c.checkLine(line)
	}
}

func (c *Config) checkLine(line *Line) {
	blamed, err := c.findClash(line)
	if err == nil {
		return
	}
	// Plain outputs that clash have always been fit to render.
	patched := func(i int) bool {
		return slices.ContainsFunc([]string{"fixture", "patch", "stride"}, c.Outputs[i].table.Has)
	}
	if slices.ContainsFunc(line.Outputs, patched) {
		blamed.table.Errorf("start_channel", "%v", err)
	}
	line.Clash = fmt.Errorf("%s: %w", blamed.Where, err)
}

func (c *Config) findClash(line *Line) (blamed *Output, err error) {
	if overlap, found := patch.FindOverlap(line.Devices.Patches()); found {
		first, second := &c.Outputs[line.Outputs[overlap.First.Patch]], &c.Outputs[line.Outputs[overlap.Second.Patch]]
		return second, fmt.Errorf("%s overlaps %s in universe %d of %s; give one of them another address",
			second.describeFixture(overlap.Second.Fixture), first.describeFixture(overlap.First.Fixture),
			overlap.Universe, second.DMX().Address)
	}
	for member, i := range line.Outputs {
		if key := line.Devices.Disagreement(member); key != "" {
			return &c.Outputs[i], fmt.Errorf("output %q shares its packets with output %q, but has another %s; "+
				"give both the same, or each its own universes",
				c.Outputs[i].Name, c.Outputs[line.Outputs[0]].Name, key)
		}
	}
	return nil, nil
}

func (o *Output) describeFixture(n int) string {
	p := &o.DMX().Patch
	text := fmt.Sprintf("output %q (pixel %d", o.Name, o.Indexes[n*p.Fixture.Pixels]+1)
	if p.Fixture.Name != "" {
		text += fmt.Sprintf(", fixture %q", p.Fixture.Name)
	}
	text += fmt.Sprintf(", channels %d to %d", p.Starts[n].Channel, p.Last(n).Channel)
	if p.Rows != nil {
		text += fmt.Sprintf(", %s:%d", p.Sheet, p.Rows[n])
	}
	return text + ")"
}
