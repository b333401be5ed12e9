package profile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/output/dmx"
)

// These are the parts of a GDTF description.xml that lumen reads.
type (
	gdtfFixture struct {
		Name         string `xml:",attr"`
		Manufacturer string `xml:",attr"`
		Geometries   gdtfGeometry
		Modes        []gdtfMode `xml:"DMXModes>DMXMode"`
	}
	gdtfGeometry struct {
		Name       string         `xml:",attr"`
		References string         `xml:"Geometry,attr"` // the top-level geometry that a GeometryReference repeats
		Breaks     []gdtfBreak    `xml:"Break"`
		Children   []gdtfGeometry `xml:",any"`
	}
	gdtfBreak struct {
		Offset string `xml:"DMXOffset,attr"`
		Break  string `xml:"DMXBreak,attr"`
	}
	gdtfMode struct {
		Name     string        `xml:",attr"`
		Geometry string        `xml:",attr"`
		Channels []gdtfChannel `xml:"DMXChannels>DMXChannel"`
	}
	gdtfChannel struct {
		Break           string `xml:"DMXBreak,attr"`
		Offset          string `xml:",attr"`
		Geometry        string `xml:",attr"`
		InitialFunction string `xml:",attr"`
		Default         string `xml:",attr"` // where version 1.0 has it
		Logical         []struct {
			Attribute string         `xml:",attr"`
			Functions []gdtfFunction `xml:"ChannelFunction"`
		} `xml:"LogicalChannel"`
	}
	gdtfFunction struct {
		Name         string    `xml:",attr"`
		Attribute    string    `xml:",attr"`
		From         string    `xml:"DMXFrom,attr"`
		Default      string    `xml:",attr"`
		PhysicalFrom string    `xml:",attr"`
		PhysicalTo   string    `xml:",attr"`
		Sets         []gdtfSet `xml:"ChannelSet"`
	}
	gdtfSet struct {
		Name string `xml:",attr"`
		From string `xml:"DMXFrom,attr"`
	}
)

const (
	// maxVisits bounds the walk of a mode's geometries, which references can make endless.
	maxVisits = 100_000
	maxBreaks = 16
)

func parseGDTF(name, text string) (*Profile, error) {
	var file struct {
		XMLName xml.Name
		Fixture gdtfFixture `xml:"FixtureType"`
	}
	decoder := xml.NewDecoder(strings.NewReader(strings.TrimRight(text, "\x00")))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	if err := decoder.Decode(&file); err != nil {
		line, _ := decoder.InputPos()
		return nil, fmt.Errorf("%s:%d: %w; download the file again", name, line, err)
	}
	if file.XMLName.Local != "GDTF" {
		return nil, fmt.Errorf("%s is XML, but its root is %.40q and not GDTF; "+
			"the Open Fixture Library has the same fixtures as JSON", name, file.XMLName.Local)
	}
	f := file.Fixture
	p := &Profile{Name: strings.TrimSpace(f.Manufacturer + " " + f.Name)}
	for _, mode := range f.Modes {
		slots := func(warn func(string, ...any)) ([]slot, error) { return f.slots(mode, warn) }
		p.Modes = append(p.Modes, Mode{Name: mode.Name, slots: slots})
	}
	return p, nil
}

// A gdtfWalk places a mode's channels, once for each time that their geometry occurs in the fixture.
type gdtfWalk struct {
	tops     map[string]*gdtfGeometry
	channels map[string][]gdtfChannel // by geometry
	breaks   map[int][]slot           // each has a start address of its own
	visits   int
	warn     func(string, ...any)
}

func (f *gdtfFixture) slots(mode gdtfMode, warn func(string, ...any)) ([]slot, error) {
	w := &gdtfWalk{
		tops: map[string]*gdtfGeometry{}, channels: map[string][]gdtfChannel{}, breaks: map[int][]slot{}, warn: warn,
	}
	for i, top := range f.Geometries.Children {
		w.tops[top.Name] = &f.Geometries.Children[i]
	}
	for _, channel := range mode.Channels {
		w.channels[channel.Geometry] = append(w.channels[channel.Geometry], channel)
	}
	visited := map[string]bool{}
	err := w.visit(cmp.Or(w.tops[mode.Geometry], &f.Geometries), nil, visited)
	for _, channel := range mode.Channels {
		if err == nil && !visited[channel.Geometry] {
			err = w.place(channel, nil)
		}
	}
	if err != nil {
		return nil, err
	}
	var slots []slot
	for _, number := range slices.Sorted(maps.Keys(w.breaks)) {
		if slots != nil {
			warn("the mode has more than one start address; set that of its part %d to the first one plus %d",
				number, len(slots))
		}
		slots = append(slots, w.breaks[number]...)
	}
	if len(slots) > maxSlots {
		return nil, errTooManySlots
	}
	return forgetSinglePixel(slots), nil
}

// visit walks a geometry, which lies within some references.
func (w *gdtfWalk) visit(g *gdtfGeometry, within []*gdtfGeometry, visited map[string]bool) error {
	const maxDepth = 8
	w.visits++
	if w.visits > maxVisits || len(within) > maxDepth {
		return errors.New("its geometries refer to one another without end")
	}
	visited[g.Name] = true
	for _, channel := range w.channels[g.Name] {
		if err := w.place(channel, within); err != nil {
			return err
		}
	}
	if top := w.tops[g.References]; top != nil {
		return w.visit(top, append(slices.Clip(within), g), visited)
	}
	for i := range g.Children {
		if err := w.visit(&g.Children[i], within, visited); err != nil {
			return err
		}
	}
	return nil
}

func (w *gdtfWalk) place(channel gdtfChannel, within []*gdtfGeometry) error {
	w.visits++
	if channel.Offset == "" || channel.Offset == "None" || len(channel.Logical) == 0 {
		return nil // a virtual channel, which exists only in a console
	}
	s, number, shift := slot{pixel: channel.Geometry}, cmp.Or(channel.Break, "1"), 0
	for _, reference := range slices.Backward(within) {
		at := slices.IndexFunc(reference.Breaks, func(b gdtfBreak) bool { return cmp.Or(b.Break, "1") == number })
		if number == "Overwrite" {
			at = len(reference.Breaks) - 1
		}
		if at >= 0 {
			number, shift = cmp.Or(reference.Breaks[at].Break, "1"), shift+dmxOffset(reference.Breaks[at].Offset)-1
		}
		s.pixel = reference.Name + "/" + s.pixel
	}
	offsets := strings.Split(channel.Offset, ",")
	bytes := min(len(offsets), 4)
	attribute := channel.Logical[0].Attribute
	s.label = attribute + " of " + s.pixel
	s.channel = s.label
	value := channel.describe(&s, bytes, w.warn)
	part, _ := strconv.Atoi(number)
	for n, text := range offsets {
		offset, err := strconv.Atoi(strings.TrimSpace(text))
		if offset > maxSlots || offset+shift > maxSlots || len(w.breaks) > maxBreaks {
			return errTooManySlots
		}
		if err != nil || offset < 1 {
			return fmt.Errorf("%.80q has the offset %.20q, which is no channel of a universe", s.label, channel.Offset)
		}
		for len(w.breaks[part]) < offset+shift {
			w.breaks[part] = append(w.breaks[part], slot{label: "unused"})
		}
		s.byte, s.value = n, byteOf(value, bytes, n)
		w.breaks[part][offset+shift-1] = s
	}
	return nil
}

// dmxOffset reads a number from 1, or "universe.channel".
func dmxOffset(text string) int {
	universe, channel, both := strings.Cut(text, ".")
	if !both {
		universe, channel = "1", text
	}
	u, _ := strconv.Atoi(universe)
	c, _ := strconv.Atoi(channel)
	return (min(max(u, 1), maxSlots)-1)*dmx.MaxChannels + min(max(c, 1), maxSlots)
}

// forgetSinglePixel tells the geometries that are pixels from those that stand for the whole fixture. A fixture
// that has no colour twice is one pixel, however its geometries divide the colours.
func forgetSinglePixel(slots []slot) []slot {
	pixelsOf := map[string][]string{} // by colour, and "" for dimmers
	for _, s := range slots {
		if (s.role == color || s.role == dimmer) && s.byte == 0 {
			pixelsOf[s.color] = append(pixelsOf[s.color], s.pixel)
		}
	}
	repeated := map[string]bool{}
	for name, pixels := range pixelsOf {
		for _, pixel := range pixels {
			repeated[pixel] = repeated[pixel] || len(pixels) > 1 && (name != "" || len(pixelsOf) == 1)
		}
	}
	referenced := slices.ContainsFunc(slots, func(s slot) bool {
		return repeated[s.pixel] && strings.Contains(s.pixel, "/")
	})
	for i, s := range slots {
		if !repeated[s.pixel] || referenced && !strings.Contains(s.pixel, "/") {
			slots[i].pixel = ""
		}
	}
	return slots
}
