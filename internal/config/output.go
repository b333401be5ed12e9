package config

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output"
)

const (
	defaultType  = "a6280"
	maxSubframes = 64
)

// An Output is one [[output]], or one kind of fixture in its patch sheet.
// While a faulty file is being read, Device may be nil and Chip empty.
//
// An output stays open through an edit that leaves its value the same. Three fields do not count for that: which
// pixels it shows is not the hardware's concern, and Device and Line are made from the tables and the patch.
type Output struct {
	device.Spec
	Indexes []int32       `same:"-"` // into the layout, nearest the host first
	Device  device.Device `same:"-"`
	Chip    output.Chip
	Where   string // file and line
	// Section is the name of the [[output]]. It is Name too, unless a patch sheet has several kinds of fixture.
	Section string

	Line         *Line         `same:"-"` // nil unless it sends universes
	Wire         []int32       // each level's place among the device's channels; nil if all pixels have Order
	StopWhenDark time.Duration // how long after going dark it stops sending; 0 is never

	Machine   string // that drives it, in lower case; empty for every machine
	Elsewhere bool   // this is not that machine, so the output is computed but never opened

	table        *tomlfile.Table
	fixtureTable *tomlfile.Table // nil for plain pixels
}

// IsNamed tells whether a name that a user gave means this output, perhaps among others.
func (o *Output) IsNamed(name string) bool { return name == o.Name || name == o.Section }

// Subframes returns the number of updates in each frame.
func (o *Output) Subframes() int { return o.Refresh / o.FPS }

// OnBus tells whether the output names a bus of this machine, and not a controller that may yet appear.
func (o *Output) OnBus() bool { return slices.Contains(o.table.Keys(), "bus") }

// OutputsNamed returns the indexes of the outputs that a name means: one, or all that come from one patch sheet.
func (c *Config) OutputsNamed(name string) (indexes []int, err error) {
	var names []string
	for i, out := range c.Outputs {
		if out.IsNamed(name) {
			indexes = append(indexes, i)
		}
		names = append(names, out.Section)
	}
	if indexes == nil {
		return nil, fmt.Errorf("there is no output %q%s", name, suggest.Choose(name, slices.Compact(names)))
	}
	return indexes, nil
}

// readOutputNames returns the Name of each output that a list of names means.
func (c *Config) readOutputNames(t *tomlfile.Table, key string) (names []string) {
	for _, name := range t.Strings(key) {
		indexes, err := c.OutputsNamed(name)
		if err != nil {
			t.Errorf(key, "%v", err)
		}
		for _, i := range indexes {
			names = append(names, c.Outputs[i].Name)
		}
	}
	return names
}

func (c *Config) readOutputs(root *tomlfile.Table) {
	tables := root.Tables("output")
	if len(tables) == 0 {
		tables = append(tables, root.Table("output"))
	}
	fixtures := readFixtures(root)
	for i, t := range tables {
		fallbackName := "main"
		if len(tables) > 1 {
			fallbackName = fmt.Sprintf("output%d", i+1)
		}
		earlier := c.Outputs
		for _, out := range c.readOutput(t, fallbackName, fixtures) {
			taken := func(other Output) bool { return other.IsNamed(out.Name) || other.IsNamed(out.Section) }
			if slices.ContainsFunc(earlier, taken) {
				t.Errorf("name", "there is already an output named %q; give each its own name", out.Name)
			}
			c.readOrders(&out)
			c.Outputs = append(c.Outputs, out)
		}
	}
	c.joinLines()
}

func (c *Config) readOutput(t *tomlfile.Table, fallbackName string, fixtures fixtures) []Output {
	out := Output{Where: t.Where(""), table: t, Indexes: c.readPixels(t, "pixels")}
	out.Spec = device.Spec{
		Name:    readName(t, fallbackName),
		Type:    t.Choice("type", defaultType, device.Types()...),
		Pixels:  max(len(out.Indexes), 1),
		Order:   readOrder(t),
		FPS:     c.FPS,
		Refresh: t.Int("refresh", c.FPS, c.FPS, c.FPS*maxSubframes),
	}
	out.Section, out.StopWhenDark = out.Name, readStopWhenDark(t)
	out.Machine = readMachine(t)
	out.Elsewhere = out.Machine != "" && out.Machine != ThisMachine()
	if out.Refresh%c.FPS != 0 {
		t.Errorf("refresh", "refresh must be a multiple of fps (%d), such as %d", c.FPS, out.Refresh/c.FPS*c.FPS)
		out.Refresh = c.FPS
	}
	if t.Wrong("type") {
		t.Ignore()
		return []Output{out}
	}
	if device.IsDMX(out.Type) {
		return c.readPatched(out, fixtures)
	}
	refuseKeys(t, "fixtures need DMX universes, which sacn, artnet, kinet and enttec have", "fixture", "patch")
	out.setDevice(device.Read(t, out.Spec))
	if _, onBus := device.TapOf(out.Device); onBus && out.StopWhenDark > 0 {
		t.Errorf("stop_when_dark", "chips on a bus have no program of their own to return to; remove stop_when_dark")
	}
	return []Output{out}
}

func (o *Output) setDevice(d device.Device) {
	o.Device = d
	if d != nil {
		o.Chip = d.NewEncoder().Chip()
		o.Order = o.Chip.Order // some parts have an order of their own
	}
}

func readStopWhenDark(t *tomlfile.Table) time.Duration {
	const key, usual = "stop_when_dark", time.Second
	if t.Value(key) == true {
		return usual
	} else if t.Value(key) == false {
		return 0
	}
	return t.Duration(key, 0, time.Millisecond, time.Hour)
}

// ThisMachine returns the name that an output's machine key is compared with.
func ThisMachine() string {
	host, _ := os.Hostname() // without a name, it is no output's machine
	return shortName(cmp.Or(os.Getenv("LUMEN_MACHINE"), host))
}

func shortName(host string) string {
	name, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(host)), ".")
	return name
}

func readMachine(t *tomlfile.Table) string {
	name := shortName(t.String("machine", ""))
	if t.Has("machine") && !regexp.MustCompile(`^[\pL\pM\pN_-]+$`).MatchString(name) {
		t.Expected("machine", `a host name, such as "north"`)
	}
	return name
}

// readPixels returns the indexes that a key of ranges and group names selects, or all if it is absent.
func (c *Config) readPixels(t *tomlfile.Table, key string) []int32 {
	spec := t.Text(key)
	if c.Layout == nil {
		return nil
	}
	if !t.Has(key) {
		spec = fmt.Sprintf("1-%d", c.Layout.Len())
	}
	indexes, err := c.Layout.Select(spec)
	if err != nil {
		t.Errorf(key, "%s: %v", key, err)
	}
	return indexes
}

// IsName tells whether a text is one word in a wire dump, a CSV cell, a topic and a file name.
func IsName(text string) bool { return namePattern.MatchString(text) }

var namePattern = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_.-]{0,63}$`)

// readName returns even a name that it refuses, so that the keys which refer to it are not reported as well.
func readName(t *tomlfile.Table, fallback string) string {
	name := t.String("name", fallback)
	if !IsName(name) {
		t.Expected("name", `up to 64 letters, digits, "-", "_" or ".", such as "north-wall"`)
	}
	return cmp.Or(name, fallback)
}

func readOrder(t *tomlfile.Table) string {
	order := strings.ToLower(t.String("order", "rgb"))
	if !emitter.IsOrder(order) {
		t.Expected("order", `up to 7 of the letters r, g, b, w, c (cool white), a (amber), l (lime), t (cyan) and `+
			`i (indigo), each once, such as "grb", "rgbw", "w" or, with two whites, "rgbwc"`)
		return "rgb"
	}
	return order
}
