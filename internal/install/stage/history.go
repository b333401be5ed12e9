package stage

import (
	"slices"

	"github.com/lumen-lights/lumen/engine"
)

// A history is what has happened to a scene since it was loaded. With the selection, it tells how to make the
// scene again.
type history struct {
	drawn    bool
	gradual  bool // it came on by a transition
	start    float64
	settings []Setting
}

// A Setting is a call of Scene.Set that some layer took.
type Setting struct {
	Layer       int
	Name, Value string
	Trigger     bool
}

// SettingOf describes a call that set a parameter.
func SettingOf(layer int, value string, param engine.Param) Setting {
	if param.Kind == engine.Toggle {
		value = param.Value // it may have been "toggle", which depends on what was before
	}
	return Setting{Layer: layer, Name: param.Name, Value: value, Trigger: param.Kind == engine.Trigger}
}

func (h *history) remember(setting Setting) {
	h.settings = append(slices.DeleteFunc(h.settings, func(old Setting) bool {
		return old.Layer == setting.Layer && old.Name == setting.Name
	}), setting)
}

// Settings returns the latest value that each parameter has been given, and the triggers that have been fired before
// the scene's first frame.
func (h *history) Settings() []Setting {
	return slices.DeleteFunc(slices.Clone(h.settings), func(s Setting) bool { return s.Trigger && h.drawn })
}

// TransitionStart returns when the scene's transition started, if it had one.
func (h *history) TransitionStart() (start float64, gradual bool) { return h.start, h.gradual }
