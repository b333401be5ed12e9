package control

import (
	"fmt"
	"slices"
)

// Problems lists, a line each, all that needs someone's attention. It is never nil.
func (s Status) Problems() []string {
	problems := []string{}
	if s.ConfigError != "" {
		problems = append(problems, s.ConfigError)
	}
	for _, name := range s.LastGood {
		problems = append(problems, "playing the last good copy of "+name)
	}
	for _, layer := range s.AllLayers() {
		if p := layer.Error; p != nil {
			problems = append(problems, fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Message))
		}
	}
	for _, out := range s.Outputs {
		if out.Error != "" {
			problems = append(problems, out.Name+": "+out.Error)
		}
		for _, fault := range out.Faults {
			problems = append(problems, out.Name+": "+fault)
		}
	}
	for _, desk := range s.Desks {
		if desk.Error != "" {
			problems = append(problems, "desk "+desk.Name+": "+desk.Error)
		}
	}
	if source := s.AudioSource; source != nil && source.Error != "" {
		problems = append(problems, "no sound from "+source.Name+": "+source.Error)
	}
	return problems
}

// AllLayers returns the layers of every zone.
func (s Status) AllLayers() []Layer {
	layers := slices.Clone(s.Layers)
	for _, zone := range s.Zones[min(len(s.Zones), 1):] {
		layers = append(layers, zone.Layers...)
	}
	return layers
}
