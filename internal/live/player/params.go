package player

import (
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/saved"
)

// maxRemembered bounds a zone's part of the saved state; the values set longest ago go first.
const maxRemembered = 5000

func (z *zone) setParam(action control.Action) error {
	health := z.renderer.Inspect(z.stage)
	if action.Verb == control.Trigger {
		if err := health.CheckTrigger(action.Name); err != nil {
			return err
		}
	}
	assigned, err := z.renderer.Set(health.Scene, action.Layer, action.Name, action.Value)
	for _, one := range assigned {
		if one.Param.Kind != engine.Trigger {
			z.remember(z.paramKey(health.Scene, one.Layer, one.Param.Name), one.Param.Value)
		}
	}
	if _, queued := z.renderer.OnStage(z.stage); queued.Scene != nil {
		z.applyParams(queued.Scene, z.renderer.Set) // it may be the same show again
		z.moveParams(queued.Scene, nil)
	}
	return err
}

// remember makes a new list, since the old one may be on its way to the disk.
func (z *zone) remember(key saved.Key, value string) {
	params := slices.DeleteFunc(slices.Clone(z.params), func(param saved.Param) bool { return param.Key == key })
	z.params = append(params[max(len(params)+1-maxRemembered, 0):], saved.Param{Key: key, Value: value})
}

// remembered returns the value that a parameter was given by hand, or "".
func (z *zone) remembered(scene *stage.Scene, layer *stage.Layer, name string) string {
	key := z.paramKey(scene, layer, name)
	if i := slices.IndexFunc(z.params, func(param saved.Param) bool { return param.Key == key }); i >= 0 {
		return z.params[i].Value
	}
	return ""
}

type setter func(scene *stage.Scene, layer int, name, value string) ([]stage.Assigned, error)

// applyParams passes over a value that no longer suits its show, and keeps it in case the show changes back.
func (z *zone) applyParams(scene *stage.Scene, set setter) {
	for i, layer := range scene.Layers {
		for _, param := range z.params {
			if param.Show == layer.Name && param.Key == z.paramKey(scene, layer, param.Name) {
				_, _ = set(scene, i+1, param.Name, param.Value)
			}
		}
	}
}

func (z *zone) paramKey(scene *stage.Scene, layer *stage.Layer, name string) saved.Key {
	key := saved.Key{Show: layer.Name, Name: name, Over: layer.Configured[name]}
	if slices.Contains(layer.FromLook, name) {
		key.Look = scene.Selection.LookName()
	}
	if z.cfg.Scene(scene.Selection.Play) != nil {
		key.Scene, key.Layer = scene.Selection.Play, slices.Index(scene.Layers, layer)+1
	}
	return key
}
