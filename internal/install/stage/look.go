package stage

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// configureLook applies the values of the selection's look, except those that its entry gives. They go into the scene's
// history, so a replay does not need the look, which may be gone by then.
func (s *Scene) configureLook() (errs []error) {
	look := s.Selection.Look
	apply := func(layer int, setting config.Setting) {
		sameName := func(other config.Setting) bool { return other.Name == setting.Name }
		if slices.ContainsFunc(s.Selection.Params, sameName) || slices.ContainsFunc(s.Selection.Offered, sameName) {
			return
		}
		assigned, err := s.Set(layer, setting.Name, setting.Value)
		for _, one := range assigned {
			one.Layer.Configured[one.Param.Name] = setting.Value
			one.Layer.FromLook = append(one.Layer.FromLook, one.Param.Name)
		}
		if !look.Kept {
			errs = append(errs, config.Cite(setting.Where, err))
		}
	}
	for _, setting := range look.Params {
		apply(0, setting)
	}
	var specs []config.Layer
	for _, layer := range s.Layers {
		specs = append(specs, layer.Layer)
	}
	for i, place := range look.Places(specs) {
		if place < 0 {
			continue // it lies outside the zone
		}
		for _, setting := range look.Layers[i].Params {
			apply(place+1, setting)
		}
		if opacity := look.Layers[i].Opacity; opacity != nil {
			apply(place+1, config.Setting{Name: opacityParam(place), Value: fmt.Sprint(*opacity)})
		}
	}
	return errs
}

// Look returns the settings that the scene had, under a name. Gain is that of the faders.
func (h Health) Look(name string, gain float64) config.Look {
	const precision = 1e6 // so that 0.7 of 0.1 is written as 0.07
	selection := h.Scene.Selection
	look := config.Look{Name: name, Play: selection.Play}
	look.Brightness = math.Round(selection.Brightness*gain*precision) / precision
	for _, layer := range h.Layers {
		kept := config.LookLayer{Show: layer.Ref(), Group: layer.Group, Opacity: new(layer.Opacity)}
		for _, param := range layer.Params {
			if param.Kind != engine.Trigger {
				kept.Params = append(kept.Params, config.Setting{Name: param.Name, Value: param.Value})
			}
		}
		if len(h.Layers) == 1 && layer.Ref() == selection.Play && layer.Opacity == 1 {
			look.Params = kept.Params
		} else {
			look.Layers = append(look.Layers, kept)
		}
	}
	return look
}

func opacityParam(place int) string { return control.OpacityParam(strconv.Itoa(place + 1)) }

// setOpacity takes a layer's number or the name of its show.
func (s *Scene) setOpacity(which, value string) ([]Assigned, error) {
	opacity, err := control.Action{Verb: control.Opacity, Value: value}.Fraction()
	place, findErr := s.findLayer(which)
	if err := cmp.Or(findErr, err); err != nil {
		return nil, err
	}
	s.Layers[place].Opacity = opacity
	if s.Stack != nil {
		s.Stack.SetOpacity(place, opacity)
	}
	param := engine.Param{Name: opacityParam(place), Kind: engine.Number, Value: fmt.Sprint(opacity), Max: 1}
	return []Assigned{{s.Layers[place], param}}, nil
}

func (s *Scene) findLayer(which string) (place int, err error) {
	if number, err := strconv.Atoi(which); err == nil && number >= 1 && number <= len(s.Layers) {
		return number - 1, nil
	}
	var names []string
	for _, layer := range s.Layers {
		names = append(names, layer.Name)
	}
	place = slices.Index(names, which)
	if place < 0 {
		remedy := cmp.Or(suggest.Choose(which, names), "; nothing is playing")
		return 0, unknownParam{fmt.Errorf("there is no layer %.80q%s", which, remedy)}
	}
	if slices.Contains(names[place+1:], which) {
		return 0, errors.New(which + " is on several layers; give the number of one, from 1 at the bottom")
	}
	return place, nil
}

// IsUnknown tells whether the scene's name stands for nothing, as when the file of the kept looks has been lost.
func (s *Scene) IsUnknown() bool {
	if len(s.Layers) != 1 {
		return false
	}
	layer := s.Layers[0]
	return layer.LoadErr != nil && layer.Source.Name == "" && layer.Ref() == s.Selection.Play
}
