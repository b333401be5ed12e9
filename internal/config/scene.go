package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// Off is what plays when the lights are to be dark.
const Off = "off"

const (
	topScene  = "layers" // the name of the scene that top-level [[layer]] sections make
	maxLayers = 32
)

// A Setting is a value for a show's parameter.
type Setting struct {
	Name, Value string
	Where       string // file and line
}

// A Scene is shows stacked in layers, bottom first.
type Scene struct {
	Name   string
	Layers []Layer
}

// A Layer is one [[layer]].
type Layer struct {
	Show    string
	Group   string  // as written; empty for the whole layout
	Indexes []int32 // nil for the whole layout
	Opacity float64
	Blend   engine.Blend
	Params  []Setting
	Where   string
}

// Scene returns the scene of a name, or nil.
func (c *Config) Scene(name string) *Scene {
	if i := slices.IndexFunc(c.Scenes, func(s Scene) bool { return s.Name == name }); i >= 0 {
		return &c.Scenes[i]
	}
	return nil
}

func (c *Config) readScenes(root *tomlfile.Table) {
	if root.Has("layer") {
		c.Scenes = append(c.Scenes, Scene{Name: topScene, Layers: c.readLayers(root)})
		if root.Has("show") {
			root.Errorf("show", "show and [[layer]] both say what to play; make the show the first [[layer]]")
		}
		c.Show.Play = topScene
	}
	for i, t := range root.Tables("scene") {
		name := c.readPlayableName(t, fmt.Sprintf("scene%d", i+1))
		if !t.Has("layer") {
			t.Errorf("layer", "the scene %q is empty; add a [[scene.layer]] with a show", name)
		}
		c.Scenes = append(c.Scenes, Scene{Name: name, Layers: c.readLayers(t)})
	}
}

// readPlayableName reads the name of a scene, playlist or look, which share one set of names.
func (c *Config) readPlayableName(t *tomlfile.Table, fallback string) string {
	t.Require("name", `"evening"`)
	name := readName(t, fallback)
	if name == Off || strings.HasSuffix(name, ".lua") || c.Defines(name) {
		t.Errorf("name", "the name %q is taken; choose another", name)
	}
	return name
}

func (c *Config) readLayers(parent *tomlfile.Table) []Layer {
	var blends []string
	for _, blend := range engine.Blends() {
		blends = append(blends, string(blend))
	}
	var layers []Layer
	for _, t := range parent.Tables("layer") {
		t.Require("show", `"rings"`)
		layer := Layer{
			Show:    t.String("show", ""),
			Group:   t.Text("group"),
			Opacity: t.Float("opacity", 1, 0, 1),
			Blend:   engine.Blend(t.Choice("blend", string(engine.Normal), blends...)),
			Params:  readSettings(t.Table("params")),
			Where:   t.Where("show"),
		}
		if t.Has("group") {
			layer.Indexes = c.readPixels(t, "group")
		}
		layers = append(layers, layer)
		if len(layers) == maxLayers+1 {
			t.Errorf("", "there are more than %d layers; merge some shows", maxLayers)
		}
	}
	return layers
}

func readSettings(t *tomlfile.Table) []Setting {
	var settings []Setting
	for _, name := range t.Keys() {
		settings = append(settings, Setting{Name: name, Value: t.Text(name), Where: t.Where(name)})
	}
	return settings
}

// Cite puts a place in the config, if there is one, before an error about it.
func Cite(where string, err error) error {
	if where == "" || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", where, err)
}
