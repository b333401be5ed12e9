package check

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// controls is what can be set in anything that the install could play, whether the config names it or not.
type controls struct {
	params []engine.Param
	layers []string // each by its show and by its number
}

func (c *checker) allControls() *controls {
	if c.controls != nil {
		return c.controls
	}
	c.controls = &controls{}
	entries := catalog.Entries(c.cfg)
	for _, playable := range catalog.Shows(c.cfg) {
		entries = append(entries, config.Play(playable.Name))
	}
	for _, entry := range entries {
		for _, selection := range catalog.SelectionsOf(c.cfg, entry) {
			// The scene's faults are reported elsewhere.
			scene, _ := stage.Loader{Config: c.cfg, Seed: c.cfg.Seed}.Load(selection)
			for i, layer := range scene.Layers {
				c.controls.params = append(c.controls.params, layer.Params()...)
				c.controls.layers = append(c.controls.layers, layer.Name, strconv.Itoa(i+1))
			}
			scene.Close()
		}
	}
	return c.controls
}

// paramNames lists the parameters of those kinds, or of any kind if none is given.
func (c *checker) paramNames(kinds ...engine.ParamKind) (names []string) {
	for _, param := range c.allControls().params {
		if len(kinds) == 0 || slices.Contains(kinds, param.Kind) {
			names = append(names, param.Name)
		}
	}
	return names
}

// checkTarget warns of an action that would fail whatever is playing, since nothing has what it sets.
func (c *checker) checkTarget(where string, action control.Action) {
	action = action.AsParam()
	layer, isOpacity := control.LayerOfOpacity(action.Name)
	expect := func(what, name string, known []string) {
		if !slices.Contains(known, name) {
			c.warn(fmt.Sprintf("%s: no show or scene has a %s %.80q%s", where, what, name, suggest.Hint(name, known)))
		}
	}
	switch {
	case action.Verb == control.Trigger:
		expect("trigger", action.Name, c.paramNames(engine.Trigger))
	case action.Verb == control.Param && isOpacity:
		expect("layer", layer, c.allControls().layers)
	case action.Verb == control.Param:
		expect("parameter", action.Name, c.paramNames())
	}
}
