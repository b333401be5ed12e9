package stage

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script"
)

// Health is a copy of how a scene was doing after a frame. It can be read while the scene plays on.
type Health struct {
	Scene  *Scene
	Drawn  bool // the scene has been asked for a frame
	Layers []LayerHealth
}

// LayerHealth is that of one layer.
type LayerHealth struct {
	*Layer
	Opacity float64
	Params  []engine.Param
	Status  script.Status // zero unless the show is Lua, and has loaded
	Files   []string      // that a reloading show has read, by their names in its folder
	Err     error         // why it did not load, or did not draw the latest frame
}

// Health must be called between frames.
func (s *Scene) Health() Health {
	health := Health{Scene: s, Drawn: s.drawn}
	for i, layer := range s.Layers {
		h := LayerHealth{Layer: layer, Params: append([]engine.Param{}, layer.Params()...), Err: layer.LoadErr}
		h.Opacity = layer.Opacity
		if h.Err == nil {
			h.Err = s.Stack.Err(i)
		}
		if show, ok := layer.Show.(Lua); ok {
			h.Status = show.Status()
		}
		if live, ok := layer.Show.(*script.Live); ok {
			h.Files = live.Files()
		}
		health.Layers = append(health.Layers, h)
	}
	return health
}

// Failing returns the layers that have an error.
func (h Health) Failing() (failing []LayerHealth) {
	for _, layer := range h.Layers {
		if layer.Err != nil {
			failing = append(failing, layer)
		}
	}
	return failing
}

// Reloads tells whether the layer's show follows its files, and reports its own errors.
func (l *Layer) Reloads() bool {
	_, live := l.Show.(*script.Live)
	return live
}

// ReloadPending tells whether a saved version of a show is waiting for a frame.
func (s *Scene) ReloadPending() bool {
	for _, layer := range s.Layers {
		if live, ok := layer.Show.(*script.Live); ok && live.Pending() {
			return true
		}
	}
	return false
}

// CheckTrigger reports a name that is not that of a trigger.
func (h Health) CheckTrigger(name string) error {
	var triggers []string
	for _, layer := range h.Layers {
		for _, param := range layer.Params {
			if param.Kind == engine.Trigger {
				triggers = append(triggers, param.Name)
			} else if param.Name == name {
				return fmt.Errorf("%s is not a trigger; give it a value with the param action", name)
			}
		}
	}
	if !slices.Contains(triggers, name) {
		remedy := cmp.Or(suggest.Choose(name, triggers), "; what is playing has none")
		return unknownParam{fmt.Errorf("unknown trigger %.80q%s", name, remedy)}
	}
	return nil
}
