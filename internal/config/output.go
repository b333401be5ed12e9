package config

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output"
)

const (
	defaultType  = "a6280"
	maxSubframes = 64
)

// An Output is one [[output]]. While a faulty file is being read, Device may be nil and Chip empty.
type Output struct {
	device.Spec
	Indexes []int32 // into the layout, nearest the host first
	Device  device.Device
	Chip    output.Chip
	Where   string // file and line

	Machine   string // that drives it, in lower case; empty for every machine
	Elsewhere bool   // this is not that machine, so the output is computed but never opened

	table *tomlfile.Table
}

// Subframes returns the number of updates in each frame.
func (o *Output) Subframes() int { return o.Refresh / o.FPS }

// OnBus tells whether the output names a bus of this machine, and not a controller that may yet appear.
func (o *Output) OnBus() bool { return slices.Contains(o.table.Keys(), "bus") }

// Same tells whether two outputs would drive the same hardware in the same way.
func (o *Output) Same(other *Output) bool { return o.Spec == other.Spec && o.table.Equal(other.table) }

func (c *Config) readOutputs(root *tomlfile.Table) {
	tables := root.Tables("output")
	if len(tables) == 0 {
		tables = append(tables, root.Table("output"))
	}
	for i, t := range tables {
		fallbackName := "main"
		if len(tables) > 1 {
			fallbackName = fmt.Sprintf("output%d", i+1)
		}
		out := c.readOutput(t, fallbackName)
		if slices.ContainsFunc(c.Outputs, func(other Output) bool { return other.Name == out.Name }) {
			t.Errorf("name", "there is already an output named %q; give each its own name", out.Name)
		}
		c.Outputs = append(c.Outputs, out)
	}
}

func (c *Config) readOutput(t *tomlfile.Table, fallbackName string) Output {
	out := Output{Where: t.Where(""), table: t, Indexes: c.readPixels(t, "pixels")}
	out.Spec = device.Spec{
		Name:    readName(t, fallbackName),
		Type:    t.Choice("type", defaultType, device.Types()...),
		Pixels:  max(len(out.Indexes), 1),
		Order:   readOrder(t),
		FPS:     c.FPS,
		Refresh: t.Int("refresh", c.FPS, c.FPS, c.FPS*maxSubframes),
	}
	out.Machine = readMachine(t)
	out.Elsewhere = out.Machine != "" && out.Machine != ThisMachine()
	if out.Refresh%c.FPS != 0 {
		t.Errorf("refresh", "refresh must be a multiple of fps (%d), such as %d", c.FPS, out.Refresh/c.FPS*c.FPS)
		out.Refresh = c.FPS
	}
	if t.Wrong("type") {
		t.Ignore()
		return out
	}
	out.Device = device.Read(t, out.Spec)
	if out.Device != nil {
		out.Chip = out.Device.NewEncoder().Chip()
		out.Order = out.Chip.Order // some parts have an order of their own
	}
	return out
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

// readName returns a name that is one word in a wire dump, a CSV cell, a topic and a file name.
func readName(t *tomlfile.Table, fallback string) string {
	name := t.String("name", fallback)
	if !regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_.-]{0,63}$`).MatchString(name) {
		t.Expected("name", `up to 64 letters, digits, "-", "_" or ".", such as "north-wall"`)
		return fallback
	}
	return name
}

func readOrder(t *tomlfile.Table) string {
	order := strings.ToLower(t.String("order", "rgb"))
	valid := order != ""
	for _, letter := range order {
		valid = valid && strings.ContainsRune("rgbw", letter) && strings.Count(order, string(letter)) == 1
	}
	if !valid {
		t.Expected("order", `the letters r, g, b and w, each at most once, such as "grb", "rgbw" or "w"`)
		return "rgb"
	}
	return order
}
