package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const maxZones = 64

// A Zone is a part of the install that plays by itself.
type Zone struct {
	Name string
	// Indexes are its pixels in the install's layout. They are nil for the main zone, whose shows draw the whole
	// layout, and are seen wherever no other zone is.
	Indexes []int32
}

// PlayedZones returns a config for each zone that has pixels, the main one first. The main zone's is c itself.
func (c *Config) PlayedZones() []*Config {
	if c.allZoned {
		return c.Zones
	}
	return append([]*Config{c}, c.Zones...)
}

// WithoutZones returns the config with a main zone that has all the pixels.
func (c *Config) WithoutZones() *Config {
	whole := *c
	whole.Zones, whole.allZoned = nil, false
	return &whole
}

// FindZone returns the config of one of PlayedZones, whose name may be written in any letter case.
func (c *Config) FindZone(name string) (*Config, error) {
	var names []string
	for _, zone := range c.PlayedZones() {
		if strings.EqualFold(zone.Zone.Name, name) {
			return zone, nil
		}
		names = append(names, zone.Zone.Name)
	}
	return nil, fmt.Errorf("unknown zone %.80q%s", name, suggest.Choose(name, names))
}

// A zoneSection is one [[zone]] as it was written.
type zoneSection struct {
	Zone
	show     Entry // its Play is empty if the zone has no show of its own
	fallback Entry
	schedule Schedule
}

func (c *Config) readZones(root *tomlfile.Table) []*zoneSection {
	tables := root.Tables("zone")
	if len(tables) > maxZones {
		root.Errorf("zone", "there are %d zones, and the limit is %d; join those that play alike",
			len(tables), maxZones)
		for _, t := range tables {
			t.Ignore()
		}
		return nil
	}
	var sections []*zoneSection
	var owners []uint8 // for each pixel, the number of its zone from 1
	if len(tables) > 0 && c.Layout != nil {
		owners = make([]uint8, c.Layout.Len())
	}
	for i, t := range tables {
		sections = append(sections, c.readZone(t, fmt.Sprintf("zone%d", i+1), sections))
		claimPixels(t, sections, owners)
	}
	c.allZoned = owners != nil
	for i, owner := range owners {
		c.allZoned = c.allZoned && (owner != 0 || !c.Layout.Lit(i))
	}
	return sections
}

func (c *Config) readZone(t *tomlfile.Table, fallbackName string, earlier []*zoneSection) *zoneSection {
	t.Require("name", `"lobby"`)
	s := &zoneSection{Zone: Zone{Name: readName(t, fallbackName)}, fallback: c.Fallback}
	lower := strings.ToLower(s.Name)
	if lower == control.MainZone || lower == control.AllZones || findSection(earlier, s.Name) != nil {
		t.Errorf("name", "the name %q is taken; choose another", s.Name)
	}
	if t.Require("pixels", `"1-10"`) {
		s.Indexes = c.readPixels(t, "pixels")
	}
	if c.Layout != nil && len(s.Indexes) == 0 {
		t.Errorf("pixels", "the zone %q has no pixels; give a range or a group", s.Name)
	}
	s.show = Entry{
		Play: t.String("show", ""), Params: readSettings(t.Table("params")), Brightness: 1, Where: t.Where("show"),
	}
	if s.show.Play == "" && t.Has("params") {
		t.Errorf("params", "params are for the zone's show; add a line such as show = \"white\"")
	}
	if t.Has("fallback") {
		s.fallback = Play(t.String("fallback", ""))
		s.fallback.Where = t.Where("fallback")
	}
	return s
}

// claimPixels gives the last of the sections its pixels.
func claimPixels(t *tomlfile.Table, sections []*zoneSection, owners []uint8) {
	s := sections[len(sections)-1]
	for _, index := range s.Indexes {
		if owner := owners[index]; owner != 0 {
			t.Errorf("pixels", "pixel %d of zone %q is already in zone %q; a pixel is in one zone at most",
				index+1, s.Name, sections[owner-1].Name)
			return
		}
		owners[index] = uint8(len(sections))
	}
}

func zoneNames(sections []*zoneSection) []string {
	names := []string{control.MainZone}
	for _, s := range sections {
		names = append(names, s.Name)
	}
	return names
}

func findSection(sections []*zoneSection, name string) *zoneSection {
	for _, s := range sections {
		if strings.EqualFold(s.Name, name) {
			return s
		}
	}
	return nil
}

// schedulesOf returns the schedules that a [[schedule]] entry belongs to.
func (c *Config) schedulesOf(t *tomlfile.Table, sections []*zoneSection) []*Schedule {
	if !t.Has("zone") {
		return []*Schedule{&c.Schedule}
	}
	var schedules []*Schedule
	for _, name := range t.Strings("zone") {
		if s := findSection(sections, name); s != nil {
			schedules = append(schedules, &s.schedule)
		} else if strings.EqualFold(name, control.MainZone) {
			schedules = append(schedules, &c.Schedule)
		} else {
			t.Errorf("zone", "unknown zone %.80q%s", name, suggest.Choose(name, zoneNames(sections)))
		}
	}
	if len(schedules) == 0 {
		t.Expected("zone", "the name of a zone, or a list of them")
	}
	return schedules
}

// makeZones needs a config that has been read without error.
func (c *Config) makeZones(sections []*zoneSection) {
	var zones []*Config
	followed := !c.allZoned
	for _, s := range sections {
		zone := *c
		zone.Zone, zone.allZoned, zone.Fallback = s.Zone, false, s.fallback
		zone.Layout, zone.Scenes = c.Layout.Sub(s.Indexes), c.scenesWithin(s.Indexes)
		if s.show.Play == "" && len(s.schedule.Entries) == 0 {
			followed = true
		} else {
			zone.Schedule = c.Schedule.withEntriesOf(s.schedule)
		}
		if s.show.Play != "" {
			zone.Show, zone.Schedule.ShowBetween = s.show, true
		}
		zones = append(zones, &zone)
	}
	c.Zones = zones
	if !followed && len(c.Schedule.Entries) > 0 {
		c.Warnings = append(c.Warnings, cmp.Or(c.Schedule.Entries[0].Where, c.Path)+
			": every pixel is in a zone with a show or schedule of its own, so this never plays; give the entry a zone")
	}
}

// scenesWithin returns the scenes as they play on some of the pixels. A layer on a group that lies wholly
// outside them is left out.
func (c *Config) scenesWithin(indexes []int32) []Scene {
	var scenes []Scene
	var places []int32 // for each of the install's pixels, its place among indexes from 1
	for _, scene := range c.Scenes {
		var layers []Layer
		for _, layer := range scene.Layers {
			if layer.Indexes == nil {
				layers = append(layers, layer)
				continue
			}
			if places == nil {
				places = make([]int32, c.Layout.Len())
				for place, index := range indexes {
					places[index] = int32(place) + 1
				}
			}
			var within []int32
			for _, index := range layer.Indexes {
				if places[index] > 0 {
					within = append(within, places[index]-1)
				}
			}
			layer.Indexes = slices.Clip(within)
			if len(within) > 0 {
				layers = append(layers, layer)
			}
		}
		scene.Layers = layers
		scenes = append(scenes, scene)
	}
	return scenes
}
