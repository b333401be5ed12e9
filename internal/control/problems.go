package control

import "fmt"

// Problems lists, a line each, all that needs someone's attention. It is never nil.
func (s Status) Problems() []string {
	problems := []string{}
	if s.ConfigError != "" {
		problems = append(problems, s.ConfigError)
	}
	for _, layer := range s.Layers {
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
	return problems
}
