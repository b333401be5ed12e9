package stage

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/script"
	"github.com/lumen-lights/lumen/shows"
)

// A Loader loads the shows of cues.
type Loader struct {
	Config    *config.Config
	Seed      uint64
	Interpret bool
	// Print, if set, takes what shows print.
	Print func(show, line string)
	// Reloaded, if set, turns on hot reload and is told how each save went.
	Reloaded func(show string, event script.Event)
}

// A Scene is a cue, loaded. A single show makes a scene of one layer.
type Scene struct {
	Cue    catalog.Cue
	Layers []*Layer
	Stack  *engine.Stack
}

// A Layer is one loaded show.
type Layer struct {
	config.Layer
	Name string
	// Show stands in for a show that did not load, failing with LoadErr, so that the other layers can play.
	Show    engine.Show
	LoadErr error
	// Configured holds the parameter values that came from the config.
	Configured map[string]string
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
func (l Loader) Load(cue catalog.Cue) (*Scene, error) {
	scene := &Scene{Cue: cue}
	var errs []error
	for _, spec := range catalog.LayersOf(l.Config, cue) {
		layer := &Layer{Layer: spec, Name: catalog.Title(spec.Show), Configured: map[string]string{}}
		layer.Show, layer.LoadErr = l.open(spec)
		if layer.LoadErr != nil {
			layer.Show = missing{layer.LoadErr}
		}
		scene.Layers, errs = append(scene.Layers, layer), append(errs, layer.LoadErr)
	}
	// A parameter that seems unknown may belong to a show that is missing.
	if paramErrs := scene.configure(); scene.Unloaded() == 0 {
		errs = paramErrs
	}
	scene.Restack(l.Config)
	return scene, errors.Join(errs...)
}

func (l Loader) open(spec config.Layer) (engine.Show, error) {
	source, err := catalog.FindLayer(l.Config, spec)
	if err != nil {
		return nil, err
	}
	opts := script.Options{Layout: l.Config.Layout, Seed: l.Seed, Interpret: l.Interpret}
	if spec.Indexes != nil {
		opts.Layout = opts.Layout.Sub(spec.Indexes)
	}
	if l.Print != nil {
		opts.Print = func(line string) { l.Print(source.Name, line) }
	}
	switch {
	case source.Path == "":
		return script.Load(shows.FS, source.Name+catalog.ShowExtension, opts)
	case l.Reloaded == nil:
		return script.Open(source.Path, opts)
	}
	return script.Watch(source.Path, opts, func(event script.Event) { l.Reloaded(source.Name, event) })
}

// SceneOf returns the scene of a show written in Go.
func SceneOf(cfg *config.Config, cue catalog.Cue, show engine.Show) *Scene {
	scene := &Scene{Cue: cue, Layers: []*Layer{{Layer: config.Layer{Opacity: 1}, Show: show, Name: cue.Play}}}
	scene.Restack(cfg)
	return scene
}

// Restack makes the scene's stack from its layers.
func (s *Scene) Restack(cfg *config.Config) {
	opts := engine.StackOpts{Pixels: cfg.Layout.Len(), Curve: cfg.Color.Curve, Dim: 1 - s.Cue.Brightness}
	for _, l := range s.Layers {
		opts.Layers = append(opts.Layers, engine.Layer{Show: l.Show, Indexes: l.Indexes, Opacity: l.Opacity, Blend: l.Blend})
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
			for _, layer := range having {
				layer.Configured[setting.Name] = setting.Value
			}
			if _, unknown := errors.AsType[unknownParam](err); !unknown || !optional {
				errs = append(errs, config.Cite(setting.Where, err))
			}
		}
	}
	for _, layer := range s.Layers {
		apply([]*Layer{layer}, layer.Layer.Params, false)
	}
	apply(s.Layers, s.Cue.Offered, true)
	apply(s.Layers, s.Cue.Params, false)
	return errs
}

// Set changes a parameter, or fires a trigger, in one layer (from 1) or in all that have it (0), and returns those.
func (s *Scene) Set(layer int, name, value string) ([]*Layer, error) {
	if layer < 0 || layer > len(s.Layers) {
		return nil, fmt.Errorf("there is no layer %d; %q has %d", layer, catalog.Title(s.Cue.Play), len(s.Layers))
	}
	if layer == 0 {
		return set(s.Layers, name, value)
	}
	return set(s.Layers[layer-1:layer], name, value)
}

type unknownParam struct{ error }

func set(layers []*Layer, name, value string) (changed []*Layer, err error) {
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
				changed = append(changed, layer)
			}
		}
	}
	if !slices.Contains(known, name) {
		remedy := cmp.Or(suggest.Choose(name, known), "; what is playing has none")
		return nil, unknownParam{fmt.Errorf("unknown parameter %.80q%s", name, remedy)}
	}
	return changed, err
}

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

// Failing counts the layers that did not load, or did not draw the latest frame.
func (s *Scene) Failing() (n int) {
	for i, layer := range s.Layers {
		if layer.LoadErr != nil || s.Stack.Err(i) != nil {
			n++
		}
	}
	return n
}

// Unreported returns the errors of the latest frame from shows that, not being hot-reloaded, do not report their own.
func (s *Scene) Unreported() error {
	var errs []error
	for i, layer := range s.Layers {
		if _, plain := layer.Show.(*script.Show); plain {
			errs = append(errs, s.Stack.Err(i))
		}
	}
	return errors.Join(errs...)
}
