package inputs

import (
	"slices"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/schedule"
	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
)

// maxFirings bounds the crossings that wait to be acted on.
const maxFirings = 512

// A Firing is a rule whose input has crossed its level.
type Firing struct {
	Rule  *config.Rule
	Value float64

	at    time.Duration
	limit *rateLimit
}

type ruleState struct {
	*config.Rule
	input int // its index, or -1 for a measure of the sound
	limit *rateLimit

	primed   bool
	across   bool
	acrossAt time.Duration
	spent    bool // this crossing has fired
}

type rateLimit struct {
	used bool
	at   time.Duration
}

func adoptRules(cfg *config.Config, old []ruleState) (rules []ruleState) {
	for i := range cfg.Rules {
		rule, state := &cfg.Rules[i], ruleState{limit: &rateLimit{}}
		if j := slices.IndexFunc(old, func(o ruleState) bool { return same.Value(o.Rule, rule) }); j >= 0 {
			state = old[j]
			old = slices.Delete(old, j, j+1)
		}
		state.Rule, state.input = rule, slices.Index(cfg.InputNames(), rule.Input)
		rules = append(rules, state)
	}
	return rules
}

// primeRules notes on which side of its level each new rule starts. Being across from the start is no crossing.
func (s *Sampler) primeRules() {
	for i := range s.rules {
		if r := &s.rules[i]; !r.primed {
			r.across = r.beyond(r.valueIn(&s.sampled)) > 0
			r.primed, r.spent = true, r.across
		}
	}
}

func (s *Sampler) followRules() {
	for i := range s.rules {
		r := &s.rules[i]
		value := r.valueIn(&s.sampled)
		if r.crosses(value, s.now) && len(s.fired) < maxFirings {
			s.fired = append(s.fired, Firing{Rule: r.Rule, Value: value, at: s.now, limit: r.limit})
			select {
			case s.signal <- struct{}{}:
			default:
			}
		}
	}
}

// beyond returns how far a value is past the level, in the rule's direction.
func (r *ruleState) beyond(value float64) float64 {
	if r.Below {
		return r.Level - value
	}
	return value - r.Level
}

func (r *ruleState) crosses(value float64, now time.Duration) bool {
	switch beyond := r.beyond(value); {
	case !r.across && beyond > 0:
		r.across, r.acrossAt, r.spent = true, now, false
	case r.across && beyond <= -r.Hysteresis:
		r.across = false
	}
	fires := r.across && !r.spent && now-r.acrossAt >= r.For
	r.spent = r.spent || fires
	return fires
}

func (r *ruleState) valueIn(sampled *engine.Inputs) float64 {
	if r.input >= 0 {
		return sampled.Values[r.input]
	}
	switch audio := &sampled.Audio; r.Input {
	case "audio.level":
		return audio.Level
	case "audio.bass":
		return audio.Bass
	case "audio.middle":
		return audio.Middle
	case "audio.treble":
		return audio.Treble
	case "audio.bpm":
		return audio.BPM
	}
	if sampled.Audio.Onset {
		return 1
	}
	return 0
}

// Crossed receives when an input has crossed the level of a rule.
func (s *Sampler) Crossed() <-chan struct{} { return s.signal }

// Fired returns the rules that are to act now, in order: those that have been set off since the last call, are within
// their hours, and have not acted too lately. Calls must not overlap.
func (s *Sampler) Fired(site schedule.Site, wall time.Time) []Firing {
	s.mu.Lock()
	fired := slices.Clone(s.fired)
	s.fired = s.fired[:0]
	s.mu.Unlock()
	return slices.DeleteFunc(fired, func(f Firing) bool {
		if f.limit.used && f.at-f.limit.at < f.Rule.Every || !f.Rule.OpenAt(site, wall) {
			return true
		}
		*f.limit = rateLimit{used: true, at: f.at}
		return false
	})
}
