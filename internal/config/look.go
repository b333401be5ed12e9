package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// A Look is a show or scene together with its settings, under a name of its own.
type Look struct {
	Name       string
	Play       string
	Brightness float64
	Params     []Setting // for every layer that has them
	Layers     []LookLayer
	// Kept is set for one that was kept while lumen ran, and is not in the config. Nobody checks its values when a
	// show is edited, so those that no longer fit are passed over.
	Kept  bool `same:"-"`
	Where string
}

// A LookLayer holds the settings of one layer of a look's scene.
type LookLayer struct {
	Show, Group string   // which layer, in the scene's words
	Opacity     *float64 // nil for the scene's
	Params      []Setting
}

// Look returns the look of a name, or nil.
func (c *Config) Look(name string) *Look {
	if i := slices.IndexFunc(c.Looks, func(l Look) bool { return l.Name == name }); i >= 0 {
		return &c.Looks[i]
	}
	return nil
}

// Defines tells whether a name is that of a scene, a playlist or a look, and so needs no file.
func (c *Config) Defines(name string) bool {
	return c.Scene(name) != nil || c.Playlist(name) != nil || c.Look(name) != nil
}

// WithKeptLooks returns the config with these kept looks in place of any that it had. The config's own names win.
func (c *Config) WithKeptLooks(kept []Look) *Config {
	with := *c
	with.Looks = slices.DeleteFunc(slices.Clone(c.Looks), func(l Look) bool { return l.Kept })
	for _, look := range kept {
		if !with.Defines(look.Name) {
			look.Kept = true
			with.Looks = append(with.Looks, look)
		}
	}
	with.Zones = nil
	for _, old := range c.Zones {
		zone := *old
		zone.Looks = with.Looks
		with.Zones = append(with.Zones, &zone)
	}
	return &with
}

// NotInConfig is the warning for a kept look that the config names.
func (l *Look) NotInConfig() string {
	return fmt.Sprintf("the look %q is kept on this machine only, so `lumen test` does not know it; "+
		"add what `lumen ctl looks %[1]s` prints to the config", l.Name)
}

// Places returns, for each of the look's layers, its place among those of a scene, or -1. It goes by show and group
// and not by number, so that a look outlasts a change in the order of the layers.
func (l *Look) Places(layers []Layer) []int {
	places := slices.Repeat([]int{-1}, len(l.Layers))
	for _, anyGroup := range []bool{false, true} {
		for i, wanted := range l.Layers {
			for place, layer := range layers {
				fits := layer.Show == wanted.Show && (layer.Group == wanted.Group || anyGroup && wanted.Group == "")
				if fits && places[i] < 0 && !slices.Contains(places, place) {
					places[i] = place
				}
			}
		}
	}
	return places
}

func (c *Config) readLooks(root *tomlfile.Table) {
	tables := root.Tables("look")
	for i, t := range tables {
		c.Looks = append(c.Looks, c.readLook(t, fmt.Sprintf("look%d", i+1)))
	}
	for i, look := range c.Looks {
		if look.Play == Off || c.Playlist(look.Play) != nil || c.Scene(look.Play) == nil && c.Look(look.Play) != nil {
			tables[i].Errorf("play", "a look plays a show or a scene, and %q is neither; "+
				"a look also needs a name that no show has", look.Play)
		}
	}
}

func (c *Config) readLook(t *tomlfile.Table, fallbackName string) Look {
	if t.Require("play", `"rings"`) && t.String("play", "") == "" {
		t.Expected("play", "the name of a show or scene")
	}
	look := Look{
		Name: c.readPlayableName(t, fallbackName), Play: t.String("play", ""), Where: t.Where("play"),
		Brightness: t.Float("brightness", 1, 0, 1), Params: readSettings(t.Table("params")),
	}
	tables := t.Tables("layer")
	for _, section := range tables {
		section.Require("show", `"rings"`)
		layer := LookLayer{
			Show: section.String("show", ""), Group: section.Text("group"),
			Params: readSettings(section.Table("params")),
		}
		if section.Has("opacity") {
			layer.Opacity = new(section.Float("opacity", 1, 0, 1))
		}
		look.Layers = append(look.Layers, layer)
	}
	layers := []Layer{{Show: look.Play}}
	if scene := c.Scene(look.Play); scene != nil {
		layers = scene.Layers
	}
	var shows []string
	for _, layer := range layers {
		shows = append(shows, layer.Show)
	}
	for i, place := range look.Places(layers) {
		switch show := look.Layers[i].Show; {
		case place >= 0 || t.Wrong("play"):
		case slices.Contains(shows, show):
			tables[i].Errorf("show", "%q has no further layer with this show and group; copy both from the scene",
				look.Play)
		default:
			tables[i].Errorf("show", "%q has no layer with the show %q%s", look.Play, show, suggest.Choose(show, shows))
		}
	}
	return look
}

// Section returns the look as it is written in a config.
func (l *Look) Section() string {
	type layer struct {
		Show    string         `toml:"show"`
		Group   string         `toml:"group,omitempty"`
		Opacity *float64       `toml:"opacity,omitempty"`
		Params  map[string]any `toml:"params,inline,omitempty"`
	}
	type look struct {
		Name       string         `toml:"name"`
		Play       string         `toml:"play"`
		Brightness float64        `toml:"brightness"`
		Params     map[string]any `toml:"params,inline,omitempty"`
		Layers     []layer        `toml:"layer,omitempty"`
	}
	written := look{Name: l.Name, Play: l.Play, Brightness: l.Brightness, Params: tomlValues(l.Params)}
	for _, one := range l.Layers {
		written.Layers = append(written.Layers, layer{one.Show, one.Group, one.Opacity, tomlValues(one.Params)})
	}
	text, _ := toml.Marshal(map[string][]look{"look": {written}}) // plain data
	return strings.TrimSpace(string(text)) + "\n"
}

// tomlValues drops the quotes from a number or a truth value, if that reads back as the same text.
func tomlValues(settings []Setting) map[string]any {
	values := map[string]any{}
	for _, s := range settings {
		whole, _ := strconv.ParseInt(s.Value, 10, 64)
		number, _ := strconv.ParseFloat(s.Value, 64)
		values[s.Name] = s.Value
		switch {
		case s.Value == "true" || s.Value == "false":
			values[s.Name] = s.Value == "true"
		case s.Value == strconv.FormatInt(whole, 10):
			values[s.Name] = whole
		case strings.Contains(s.Value, ".") && s.Value == fmt.Sprint(number):
			values[s.Name] = number
		}
	}
	return values
}
