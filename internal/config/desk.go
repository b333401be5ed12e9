package config

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/dmxin"
	"github.com/lumen-lights/lumen/output/dmx"
)

const (
	maxDesks = 16
	// MaxDeskUniverses is the most universes that all desks together may have.
	MaxDeskUniverses = 1024
)

// The modes of a desk.
const (
	DeskPixels  = "pixels"
	DeskRelease = "release"
	DeskControl = "control"
)

// A Desk is one [[desk]].
type Desk struct {
	Name, Mode string
	Input      dmxin.Settings
	Fade       time.Duration
	Machine    string // that listens; empty for every machine
	Elsewhere  bool
	Where      string

	// Indexes are the pixels that it takes over, in the order of its channels or else of its Outputs.
	Indexes []int32
	Bits    int           // of each colour of a pixel
	Spans   []ChannelSpan // the pixels' channels in each universe

	Outputs  []string      // that are left to it
	Channels []DeskChannel // of a control desk
}

// A ChannelSpan is the channels of a universe from index From up to, but not including, To.
type ChannelSpan struct{ From, To int }

// PixelSize returns the number of channels that a pixel takes.
func (d *Desk) PixelSize() int { return 3 * d.Bits / 8 }

// readDesks needs the outputs, the zones and the inputs.
func (c *Config) readDesks(root *tomlfile.Table, zones []*zoneSection) {
	tables, universes := root.Tables("desk"), 0
	if len(tables) > maxDesks {
		root.Errorf("desk", "there are %d desks, and the limit is %d", len(tables), maxDesks)
	}
	for i, t := range tables {
		if i >= maxDesks {
			t.Ignore()
			continue
		}
		fallbackName := "desk"
		if len(tables) > 1 {
			fallbackName = fmt.Sprintf("desk%d", i+1)
		}
		d := c.readDesk(t, fallbackName, zones)
		if slices.ContainsFunc(c.Desks, func(other Desk) bool { return other.Name == d.Name }) {
			t.Errorf("name", "there is already a desk named %q; give each its own name", d.Name)
		}
		universes += d.Input.Count
		if universes > MaxDeskUniverses {
			t.Errorf("universe", "the desks have %d universes so far, and the limit is %d; give this one fewer",
				universes, MaxDeskUniverses)
		}
		c.checkDeskInput(t, &d)
		c.Desks = append(c.Desks, d)
	}
}

func (c *Config) readDesk(t *tomlfile.Table, fallbackName string, zones []*zoneSection) Desk {
	d := Desk{
		Name:    readName(t, fallbackName),
		Mode:    t.Choice("mode", DeskPixels, DeskPixels, DeskRelease, DeskControl),
		Input:   readDeskInput(t),
		Fade:    t.Duration("fade", time.Second, 0, time.Hour),
		Machine: readMachine(t),
		Where:   t.Where("type"),
	}
	d.Elsewhere = d.Machine != "" && d.Machine != ThisMachine()
	if t.Wrong("mode") {
		t.Ignore()
		return d
	}
	switch d.Mode {
	case DeskPixels:
		refuseKeys(t, `this is for mode = "release"`, "outputs", "universes")
		refuseKeys(t, `this is for mode = "control"`, "channel")
		d.Indexes = c.readDeskPixels(t, zones)
		d.readSpans(t)
		d.Input.Count = len(d.Spans)
	case DeskRelease:
		refuseKeys(t, "a desk in this mode is given whole outputs", "pixels", "zone", "start_channel", "channel")
		c.readReleased(t, &d)
		d.Input.Count = t.Int("universes", 1, 1, MaxDeskUniverses)
	case DeskControl:
		refuseKeys(t, "a desk in this mode has one universe, and steers zones", "pixels", "outputs", "universes")
		d.Channels = c.readDeskChannels(t, zones)
	}
	return d
}

func (c *Config) readDeskPixels(t *tomlfile.Table, zones []*zoneSection) (indexes []int32) {
	if !t.Has("zone") {
		return c.readPixels(t, "pixels")
	}
	refuseKeys(t, "the desk has the pixels of its zone", "pixels")
	for _, name := range t.Strings("zone") {
		if section := findSection(zones, name); section != nil {
			indexes = append(indexes, section.Indexes...)
		} else if strings.EqualFold(name, control.MainZone) {
			indexes = append(indexes, c.pixelsOutside(zones)...)
		} else {
			t.Errorf("zone", "unknown zone %.80q%s", name, suggest.Choose(name, zoneNames(zones)))
		}
	}
	if len(indexes) == 0 && c.Layout != nil {
		t.Expected("zone", "the name of a zone that has pixels, or a list of them")
	}
	if len(slices.Compact(slices.Sorted(slices.Values(indexes)))) < len(indexes) {
		t.Errorf("zone", "a zone is named twice")
	}
	return indexes
}

func (c *Config) pixelsOutside(zones []*zoneSection) (indexes []int32) {
	if c.Layout == nil {
		return nil
	}
	zoned := make([]bool, c.Layout.Len())
	for _, zone := range zones {
		for _, index := range zone.Indexes {
			zoned[index] = true
		}
	}
	for index, taken := range zoned {
		if !taken {
			indexes = append(indexes, int32(index))
		}
	}
	return indexes
}

// readSpans fills universes with the pixels, as an output with the same keys would.
func (d *Desk) readSpans(t *tomlfile.Table) {
	d.Bits = t.Int("bits", 8, 8, 16)
	if d.Bits%8 != 0 {
		t.Expected("bits", "8 or 16")
		d.Bits = 8
	}
	size, packed := t.Int("universe_size", dmx.MaxChannels, d.PixelSize(), dmx.MaxChannels), t.Bool("packed", false)
	from := t.Int("start_channel", 1, 1, size) - 1
	if !packed && from+d.PixelSize() > size {
		t.Errorf("start_channel", "no pixel fits from channel %d on; start at 1 in the next universe", from+1)
		from = 0
	}
	for left := len(d.Indexes) * d.PixelSize(); left > 0; from = 0 {
		room := size - from
		if !packed {
			room -= room % d.PixelSize()
		}
		d.Spans = append(d.Spans, ChannelSpan{from, from + min(room, left)})
		left -= room
	}
}

func (c *Config) readReleased(t *tomlfile.Table, d *Desk) {
	named := c.readOutputNames(t, "outputs")
	for _, out := range c.Outputs {
		switch {
		case t.Has("outputs") && !slices.Contains(named, out.Name), out.Device == nil:
		case out.DMX() != nil || out.Type == "ddp" || out.Type == "opc":
			d.Outputs, d.Indexes = append(d.Outputs, out.Name), append(d.Indexes, out.Indexes...)
		case t.Has("outputs"):
			t.Errorf("outputs", `no desk can reach the %s chips of output %q but through lumen; use mode = "pixels"`,
				out.Type, out.Name)
		}
	}
	d.Indexes = slices.Compact(slices.Sorted(slices.Values(d.Indexes)))
	if len(d.Outputs) == 0 && !slices.ContainsFunc(c.Outputs, func(out Output) bool { return out.Device == nil }) {
		t.Errorf("outputs", `there is no output to a controller that the desk could be left; use mode = "pixels"`)
	}
}
