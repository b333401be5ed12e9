// Package inputs turns what sensors and remotes send, whenever they like, into one plain value for each frame, and
// tells which rules that sets off. It reads no clock, and opens no source.
package inputs

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// A Sound gives the measures of the sound, once for each frame. It neither waits nor allocates.
type Sound interface {
	Measure(dst *engine.Audio)
}

// A Sampler holds the inputs of an install. Its methods may be called from any goroutine, and none waits for a frame.
type Sampler struct {
	mu      sync.Mutex
	inputs  []input
	names   []string
	rules   []ruleState
	sound   Sound
	fake    fakeSound
	now     time.Duration
	started bool
	sampled engine.Inputs
	fired   []Firing
	signal  chan struct{}
}

type input struct {
	config.Input
	value, target float64
	heardAt       time.Duration
	live          bool // a source has spoken, and not gone quiet
	fixed         bool

	// Of the values that came since the last frame: the latest, and the one farthest from the target.
	waiting          bool
	latest, farthest float64
}

// NewSampler returns a sampler whose inputs are at their defaults.
func NewSampler(cfg *config.Config) *Sampler {
	s := &Sampler{signal: make(chan struct{}, 1), fired: make([]Firing, 0, maxFirings)}
	s.Reconfigure(cfg)
	return s
}

// Reconfigure keeps the value of each input that is still there, and the state of each rule that is the same.
func (s *Sampler) Reconfigure(cfg *config.Config) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var inputs []input
	for _, spec := range cfg.Inputs {
		in := input{value: spec.Default}
		if i := slices.Index(s.names, spec.Name); i >= 0 {
			in = s.inputs[i]
		}
		in.Input = spec
		if !in.live {
			in.target = spec.Default
		}
		in.value, in.target = in.clamp(in.value), in.clamp(in.target)
		inputs = append(inputs, in)
	}
	s.inputs, s.names = inputs, cfg.InputNames()
	s.rules = adoptRules(cfg, s.rules)
}

// SetSound takes the source of the measures of sound, or nil for silence.
func (s *Sampler) SetSound(sound Sound) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sound = sound
}

func (in *input) clamp(value float64) float64 { return min(max(value, in.Min), in.Max) }

func (s *Sampler) find(name string) (*input, error) {
	if i := slices.Index(s.names, name); i >= 0 {
		return &s.inputs[i], nil
	}
	return nil, config.UnknownInput(name, s.names)
}

// Set gives an input a value from the next frame on. One outside its range is clamped.
func (s *Sampler) Set(name string, value float64) error {
	return s.set(name, func(*input) float64 { return value })
}

// Do carries out an input action that has been checked.
func (s *Sampler) Do(action control.Action) error {
	value, _ := control.ParseLevel(action.Value)
	if isAudio(action.Name) {
		return s.fakeSound(action.Name, value)
	}
	return s.Set(action.Name, value)
}

// SetShare is Set for a share of the input's range, from 0 to 1, as a fader on a desk gives.
func (s *Sampler) SetShare(name string, share float64) error {
	return s.set(name, func(in *input) float64 { return in.Min + float64(share*(in.Max-in.Min)) })
}

func (s *Sampler) set(name string, valueFor func(*input) float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	in, err := s.find(name)
	if err != nil {
		return err
	}
	value := in.clamp(valueFor(in))
	if math.IsNaN(value) {
		return fmt.Errorf("the value for %s is not a number", name)
	}
	if !in.waiting || math.Abs(value-in.target) >= math.Abs(in.farthest-in.target) {
		in.farthest = value
	}
	in.latest, in.waiting = value, true
	return nil
}

// Reset takes an input back to its default, as its timeout would. An unknown name is passed over.
func (s *Sampler) Reset(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := slices.Index(s.names, name); i >= 0 {
		in := &s.inputs[i]
		in.target, in.live, in.waiting = in.Default, false, false
	}
}

// Fix gives an input a value from the start, which is not smoothed and does not time out. It sets off no rule.
func (s *Sampler) Fix(name string, value float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	in, err := s.find(name)
	if err == nil {
		in.value, in.target, in.live, in.fixed = in.clamp(value), in.clamp(value), true, true
	}
	return err
}

// Sample returns the inputs for a frame, or nil if the install has none. They are valid until the next call.
// The time is on a clock that never steps. It allocates only after the config has changed.
func (s *Sampler) Sample(now time.Duration) *engine.Inputs {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.started {
		s.now, s.started = now, true
	}
	passed := now - s.now
	s.now = now
	s.sampled.Names = s.names
	s.sampled.Values = s.sampled.Values[:0]
	for i := range s.inputs {
		s.sampled.Values = append(s.sampled.Values, s.inputs[i].value)
	}
	s.primeRules()
	for i := range s.inputs {
		s.sampled.Values[i] = s.inputs[i].advance(now, passed)
	}
	s.sampled.Audio = engine.Audio{}
	if s.sound != nil {
		s.sound.Measure(&s.sampled.Audio)
		s.sampled.Audio = Unpack(Pack(&s.sampled.Audio))
	}
	s.fake.replace(&s.sampled.Audio, now, passed)
	s.followRules()
	if len(s.inputs) == 0 && s.sound == nil && !s.fake.on {
		return nil
	}
	return &s.sampled
}

// advance shows a pulse that came and went between two frames for one frame, so that it is not lost.
func (in *input) advance(now, passed time.Duration) float64 {
	switch {
	case in.waiting:
		in.target, in.heardAt, in.live, in.fixed = in.clamp(in.farthest), now, true, false
		in.waiting, in.farthest = in.farthest != in.latest, in.latest
	case in.live && !in.fixed && in.Timeout > 0 && now-in.heardAt >= in.Timeout:
		in.target, in.live = in.Default, false
	}
	// After three time constants, 5 % of the way is left.
	const timeConstants, closeEnough = 3, 1e-6
	left := 0.0
	if in.Smooth > 0 {
		left = float64((in.value - in.target) * portable.Exp(-timeConstants*passed.Seconds()/in.Smooth.Seconds()))
	}
	in.value = in.target + left
	if math.Abs(left) < closeEnough*(in.Max-in.Min) {
		in.value = in.target
	}
	return in.value
}

// Status returns the inputs and the sound as the latest frame had them. The sound is nil if there is no source.
func (s *Sampler) Status() ([]control.InputState, *control.Audio) {
	s.mu.Lock()
	defer s.mu.Unlock()
	states := []control.InputState{}
	for _, in := range s.inputs {
		states = append(states, control.InputState{
			Name: in.Name, Value: in.value, Min: in.Min, Max: in.Max, Default: in.Default, Live: in.live,
		})
	}
	if s.sound == nil && !s.fake.on {
		return states, nil
	}
	return states, new(control.Audio(s.sampled.Audio))
}

// SoundHealth returns nil unless the sound comes from a live source, which is one that has a Health method.
func (s *Sampler) SoundHealth() *control.AudioSource {
	s.mu.Lock()
	live, ok := s.sound.(interface{ Health() control.AudioSource })
	s.mu.Unlock()
	if !ok {
		return nil
	}
	return new(live.Health())
}
