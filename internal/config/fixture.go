package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config/patchsheet"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// A fixture is one [[fixture]].
type fixture struct {
	patch.Fixture
	gamma float64
	table *tomlfile.Table
}

type fixtures []*fixture

func readFixtures(root *tomlfile.Table) (all fixtures) {
	for i, t := range root.Tables("fixture") {
		t.Require("name", `"washer"`)
		f := &fixture{gamma: device.ReadGamma(t, 1), table: t}
		f.Name = readName(t, fmt.Sprintf("fixture%d", i+1))
		if _, err := all.find(f.Name); err == nil {
			t.Errorf("name", "there is already a fixture named %q; give each its own name", f.Name)
		}
		var err error
		f.Fixture, err = patch.NewFixture(f.Name, readChannels(t))
		if err != nil {
			t.Errorf("channels", "%v", err)
		}
		if t.Wrong("channels") {
			t.Ignore()
		} else { // so that its colour keys are checked even if no output uses it
			opts := colorspace.OutputOpts{Chip: output.Chip{Order: f.Order}}
			readLEDs(&Output{Spec: device.Spec{Order: f.Order}, table: t}, &opts)
		}
		all = append(all, f)
	}
	return all
}

func readChannels(t *tomlfile.Table) (channels []patch.Channel) {
	const example = `["dimmer", "r", "g", "b", 0]`
	list, isList := t.Value("channels").([]any)
	if t.Require("channels", example) && !isList {
		t.Expected("channels", "a list such as "+example)
	}
	for i, item := range list {
		channel, err := patch.ParseChannel(fmt.Sprint(item))
		if value, isNumber := item.(int64); isNumber && value >= 0 && value <= 255 {
			channel, err = patch.Channel{Value: byte(value)}, nil
		}
		if err != nil {
			t.Errorf("channels", "channel %d: %v", i+1, err)
		}
		channels = append(channels, channel)
	}
	return repeatColors(t, channels)
}

// repeatColors repeats the channels from the first colour to the last, once for each of the fixture's pixels.
func repeatColors(t *tomlfile.Table, channels []patch.Channel) []patch.Channel {
	pixels := t.Int("pixels", 1, 1, dmx.MaxChannels)
	first, end := len(channels), 0
	for i, channel := range channels {
		if channel.Letter != 0 {
			first, end = min(first, i), i+1
		}
	}
	if pixels == 1 || end == 0 || len(channels) > dmx.MaxChannels {
		return channels
	}
	if one, _ := patch.NewFixture("", channels); one.Pixels > 1 {
		if one.Pixels != pixels {
			t.Errorf("pixels", "channels already lists %d pixels; list one, or remove pixels", one.Pixels)
		}
		return channels
	}
	colors := slices.Clone(channels[first:end])
	for i := range colors {
		colors[i].Pixel = 0
	}
	return slices.Concat(channels[:first], slices.Repeat(colors, pixels), channels[end:])
}

// find returns nil, which stands for plain pixels, if the name is empty.
func (all fixtures) find(name string) (*fixture, error) {
	var names []string
	for _, f := range all {
		if strings.EqualFold(f.Name, name) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	switch {
	case name == "":
		return nil, nil
	case names == nil:
		return nil,
			fmt.Errorf("there is no fixture %.64q; add a [[fixture]] of that name, as `lumen fixture` prints", name)
	}
	return nil, fmt.Errorf("there is no fixture %.64q%s", name, suggest.Choose(name, names))
}

// A fixtureKind is the fixtures of one kind in an [[output]].
type fixtureKind struct {
	fixture   *fixture // nil for plain pixels
	indexes   []int32
	placement device.Placement
}

func newKind(f *fixture, sheet string) *fixtureKind {
	p := &fixtureKind{fixture: f, placement: device.Placement{Sheet: sheet}}
	if f != nil {
		p.placement.Fixture, p.placement.Gamma = &f.Fixture, f.gamma
	}
	return p
}

// readPatched returns an output for each kind of fixture in a section of a DMX type. A section whose fixtures are
// faulty is returned as it is, without a device.
func (c *Config) readPatched(section Output, all fixtures) []Output {
	t := section.table
	kinds := c.readKinds(section, all)
	faulty := func(p *fixtureKind) bool { return p.fixture != nil && p.fixture.table.Wrong("channels") }
	if kinds == nil || slices.ContainsFunc(kinds, faulty) {
		t.Ignore()
		return []Output{section}
	}
	var outputs []Output
	for _, p := range kinds {
		out, suffix := section, "pixels"
		out.Indexes, out.Pixels = p.indexes, max(len(p.indexes), 1)
		if p.fixture != nil {
			out.Order, out.fixtureTable, suffix = p.fixture.Order, p.fixture.table, p.fixture.Name
		}
		out.setDevice(device.ReadPlaced(t, out.Spec, p.placement))
		if len(kinds) > 1 {
			out.Name += "." + suffix
		}
		outputs = append(outputs, out)
	}
	return outputs
}

func (c *Config) readKinds(section Output, all fixtures) []*fixtureKind {
	t := section.table
	usual, err := all.find(t.String("fixture", ""))
	if err != nil {
		if !slices.ContainsFunc(all, func(f *fixture) bool { return f.table.Wrong("name") }) { // it may mean that one
			t.Errorf("fixture", "%v", err)
		}
		return nil
	}
	if usual != nil {
		refuseKeys(t, "a fixture's channels say how its levels are sent", "order", "orders", "bits", "packed")
	}
	sheet := t.Path("patch")
	if c.Layout == nil || t.Wrong("pixels") {
		return nil
	}
	if sheet == "" {
		only := newKind(usual, "")
		only.indexes = section.Indexes
		return []*fixtureKind{only}
	}
	refuseKeys(t, "the patch sheet gives each fixture its pixels and its address", "pixels", "start_channel")
	rows, err := patchsheet.Read(sheet, c.Layout, section.Name)
	var kinds []*fixtureKind
	if err == nil {
		kinds, err = all.sort(sheet, rows, usual)
	}
	if err != nil {
		t.Errorf("patch", "the patch sheet cannot be used:\n%v", err)
	}
	return kinds
}

func refuseKeys(t *tomlfile.Table, why string, keys ...string) {
	for _, key := range keys {
		if t.Has(key) {
			t.Errorf(key, "%s; remove %s", why, key)
		}
	}
}

// sort gathers the rows of a sheet by their kind of fixture.
func (all fixtures) sort(sheet string, rows []patchsheet.Row, usual *fixture) (kinds []*fixtureKind, err error) {
	for _, row := range rows {
		f, each := usual, 1
		if row.Fixture != "" {
			f, err = all.find(row.Fixture)
		}
		if f != nil {
			each = max(f.Pixels, 1)
		}
		if len(row.Pixels)%each != 0 {
			err = fmt.Errorf("%q has %d pixels, and the row lists %d; list them all, as in %d..%d",
				f.Name, each, len(row.Pixels), row.Pixels[0]+1, int(row.Pixels[0])+each)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", sheet, row.Number, err)
		}
		at := slices.IndexFunc(kinds, func(p *fixtureKind) bool { return p.fixture == f })
		if at < 0 {
			at, kinds = len(kinds), append(kinds, newKind(f, sheet))
		}
		run := patch.Run{First: row.First, Count: len(row.Pixels) / each, Stride: row.Stride}
		p := kinds[at]
		p.indexes = append(p.indexes, row.Pixels...)
		p.placement.Rows = append(p.placement.Rows, device.SheetRow{
			Number: row.Number, Run: run, HasUniverse: row.HasUniverse,
		})
	}
	return kinds, nil
}
