package stage

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/script"
	"github.com/lumen-lights/lumen/shows"
)

// GoShowName is the name under which a show written in Go plays. No scene, playlist or file is asked for by it.
const GoShowName = "(Go)"

// A Loader loads the shows of selections.
type Loader struct {
	Config    *config.Config
	Seed      uint64
	Interpret bool
	// Print, if set, takes what shows print.
	Print func(show, line string)
	// Cover, if set, hears of the statements of each show that is not bundled, as script.Options.Cover does.
	Cover func(show catalog.Source, at script.Statement, ran bool)
	// Reloaded, if set, turns on hot reload and is told how each save went.
	Reloaded func(show string, event script.Event)
	// Given holds shows written in Go, by the name under which they play.
	Given map[string]engine.Show
	// Instead holds shows to load in place of those that the config names, by the config's word for them.
	// They are not reloaded.
	Instead map[string]catalog.Source
}

// A Setup is the part of the config that loaded shows depend on, besides their own layer. They can play on after
// an edit that leaves it the same.
type Setup struct {
	Layout *layout.Layout
	Curve  *colorspace.Curve
	Seed   uint64
	// Confine holds for the shows in the shows folder.
	Confine bool
}

// Setup returns the setup of the scenes that l loads.
func (l Loader) Setup() Setup {
	return Setup{Layout: l.Config.Layout, Curve: l.Config.Color.Curve, Seed: l.Seed, Confine: l.Config.ConfinesShows()}
}

// A Scene is a selection, loaded. A single show makes a scene of one layer.
type Scene struct {
	Selection catalog.Selection
	Layers    []*Layer
	Stack     *engine.Stack

	history
}

// A Layer is one loaded show.
type Layer struct {
	config.Layer
	Name   string
	Source catalog.Source // zero for a show that was not found, or is written in Go
	// Show stands in for a show that did not load, failing with LoadErr, so that the other layers can play.
	Show    engine.Show
	LoadErr error
	// Broken is what is wrong with the show's file, if Source is an earlier version that plays in its place.
	Broken error
	// Configured holds the parameter values that came from the config or a look, and FromLook names the latter.
	Configured map[string]string
	FromLook   []string
}

// Lua is what package script's shows have in common.
type Lua interface {
	engine.Show
	engine.Tunable
	Status() script.Status
}

var _, _ Lua = (*script.Show)(nil), (*script.Live)(nil)

type missing struct{ err error }

func (m missing) Render(engine.Tick, *engine.Buffer) error { return m.err }

// Load always returns a scene that can be played; the error lists what is missing from it.
// With hot reload on, the scene must be closed.
func (l Loader) Load(selection catalog.Selection) (*Scene, error) {
	scene := &Scene{Selection: selection}
	var errs []error
	for _, spec := range catalog.LayersOf(l.Config, selection) {
		layer := &Layer{Layer: spec, Name: catalog.Title(spec.Show), Configured: map[string]string{}}
		layer.Show, layer.LoadErr = l.open(layer)
		if layer.LoadErr != nil {
			layer.Show = missing{layer.LoadErr}
		}
		scene.Layers, errs = append(scene.Layers, layer), append(errs, layer.LoadErr)
	}
	// A parameter that seems unknown may belong to a show that is missing.
	if paramErrs := scene.configure(); scene.Unloaded() == 0 {
		errs = paramErrs
	}
	scene.Restack(l.Setup())
	return scene, errors.Join(errs...)
}

func (l Loader) open(layer *Layer) (engine.Show, error) {
	spec, setup := layer.Layer, l.Setup()
	if show := l.Given[spec.Show]; show != nil {
		return show, nil
	}
	source, replaced := l.Instead[spec.Show]
	if !replaced {
		var err error
		source, err = catalog.FindLayer(l.Config, spec)
		if err != nil {
			return nil, err
		}
	}
	layer.Source = source
	opts := script.Options{Layout: setup.Layout, Seed: setup.Seed, Interpret: l.Interpret}
	opts.Confine = setup.Confine && source.IsIn(l.Config.ShowsDir)
	if spec.Indexes != nil {
		opts.Layout = opts.Layout.Sub(spec.Indexes)
	}
	if l.Cover != nil && source.Path != "" {
		opts.Cover = func(at script.Statement, ran bool) { l.Cover(source, at, ran) }
	}
	if l.Print != nil {
		opts.Print = func(line string) { l.Print(source.Name, line) }
	}
	switch {
	case source.Path == "":
		return script.Load(shows.FS, source.Name+catalog.ShowExtension, opts)
	case l.Reloaded == nil || replaced:
		return script.Open(source.Path, opts)
	}
	return script.Watch(source.Path, opts, func(event script.Event) { l.Reloaded(source.Name, event) })
}

// Restack makes the scene's stack from its layers.
func (s *Scene) Restack(setup Setup) {
	opts := engine.StackOpts{Pixels: setup.Layout.Len(), Curve: setup.Curve, Dim: 1 - s.Selection.Brightness}
	for _, l := range s.Layers {
		layer := engine.Layer{Show: l.Show, Indexes: l.Indexes, Opacity: l.Opacity, Blend: l.Blend}
		opts.Layers = append(opts.Layers, layer)
	}
	var err error
	s.Stack, err = engine.NewStack(opts)
	if err != nil {
		panic(err) // package config has checked everything that a stack does
	}
}

// configure applies the config's parameter values, from the least specific to the most.
func (s *Scene) configure() []error {
	var errs []error
	apply := func(layers []*Layer, settings []config.Setting, optional bool) {
		for _, setting := range settings {
			having, err := set(layers, setting.Name, setting.Value)
			for _, one := range having {
				one.Layer.Configured[setting.Name] = setting.Value
			}
			if _, unknown := errors.AsType[unknownParam](err); !unknown || !optional {
				errs = append(errs, config.Cite(setting.Where, err))
			}
		}
	}
	for i, layer := range s.Layers {
		layer.Configured[opacityParam(i)] = fmt.Sprint(layer.Opacity)
		apply([]*Layer{layer}, layer.Layer.Params, false)
	}
	apply(s.Layers, s.Selection.Offered, true)
	apply(s.Layers, s.Selection.Params, false)
	if s.Selection.Look != nil {
		errs = append(errs, s.configureLook()...)
	}
	return errs
}

// Assigned is a parameter of a layer, with the value that it has been given.
type Assigned struct {
	Layer *Layer
	Param engine.Param
}

// Set changes a parameter, or fires a trigger, in one layer (from 1) or in all that have it (0).
// It also takes the names of [control.OpacityParam].
func (s *Scene) Set(layer int, name, value string) ([]Assigned, error) {
	if layer < 0 || layer > len(s.Layers) {
		return nil, fmt.Errorf("there is no layer %d; %q has %d", layer, catalog.Title(s.Selection.Play), len(s.Layers))
	}
	layers := s.Layers
	if layer > 0 {
		layers = layers[layer-1 : layer]
	}
	assigned, err := set(layers, name, value)
	if which, isOpacity := control.LayerOfOpacity(name); isOpacity && len(assigned) == 0 {
		assigned, err = s.setOpacity(which, value)
	}
	if len(assigned) > 0 {
		s.remember(SettingOf(layer, value, assigned[0].Param))
	}
	return assigned, err
}

type unknownParam struct{ error }

func set(layers []*Layer, name, value string) (assigned []Assigned, err error) {
	var known []string
	for _, layer := range layers {
		for _, param := range layer.Params() {
			known = append(known, param.Name)
			if param.Name != name {
				continue
			}
			setErr := layer.Show.(engine.Tunable).Set(name, value)
			err = cmp.Or(err, setErr)
			if setErr == nil {
				param, _ = layer.Param(name)
				assigned = append(assigned, Assigned{layer, param})
			}
		}
	}
	if !slices.Contains(known, name) {
		remedy := cmp.Or(suggest.Choose(name, known), "; what is playing has none")
		return nil, unknownParam{fmt.Errorf("unknown parameter %.80q%s", name, remedy)}
	}
	return assigned, err
}

// Ref returns the config's word for the layer's show: a name or a path.
func (l *Layer) Ref() string { return l.Layer.Show }

// Params returns the parameters of the layer's show.
func (l *Layer) Params() []engine.Param {
	if tunable, ok := l.Show.(engine.Tunable); ok {
		return tunable.Params()
	}
	return nil
}

// Err returns the first error of the latest frame.
func (s *Scene) Err() error {
	for i := range s.Layers {
		if err := s.Stack.Err(i); err != nil {
			return err
		}
	}
	return nil
}

// Close stops watching the shows' files.
func (s *Scene) Close() {
	for _, layer := range s.Layers {
		if live, ok := layer.Show.(*script.Live); ok {
			live.Close()
		}
	}
}

// Param returns a parameter of the layer's show.
func (l *Layer) Param(name string) (engine.Param, bool) {
	for _, param := range l.Params() {
		if param.Name == name {
			return param, true
		}
	}
	return engine.Param{}, false
}

// Unloaded counts the layers whose show did not load.
func (s *Scene) Unloaded() (n int) {
	for _, layer := range s.Layers {
		if layer.LoadErr != nil {
			n++
		}
	}
	return n
}
