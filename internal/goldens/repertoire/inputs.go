package repertoire

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// callsOfInputs lists each input with its default, and each action of each rule.
func callsOfInputs(cfg *config.Config) (calls []Call) {
	for _, in := range cfg.Inputs {
		cause := fmt.Sprintf("%s (%v to %v, smooth %v, timeout %v%s) has no value",
			in.Name, in.Min, in.Max, in.Smooth, in.Timeout, describeSources(cfg, in.Name))
		value := strconv.FormatFloat(in.Default, 'g', -1, 64)
		calls = append(calls, Call{cause, control.Action{Verb: control.Input, Name: in.Name, Value: value}})
	}
	steps := map[string]int{} // rules with the same cause act in their order
	for _, rule := range cfg.Rules {
		cause := describeRule(rule)
		for _, action := range rule.Actions {
			steps[cause]++
			calls = append(calls, Call{fmt.Sprintf("%s, step %d", cause, steps[cause]), action})
		}
	}
	return calls
}

func describeSources(cfg *config.Config, name string) (text string) {
	if mqtt := cfg.Remotes.MQTT; mqtt != nil {
		for _, source := range mqtt.Inputs {
			if source.Name == name {
				text += strings.TrimRight(", MQTT "+source.Topic+" "+strings.Join(source.Field, "."), " ")
			}
		}
	}
	if osc := cfg.Remotes.OSC; osc != nil {
		for _, source := range osc.Inputs {
			if source.Name == name {
				text += fmt.Sprintf(", OSC %s argument %d", source.Address, source.Argument)
			}
		}
	}
	return strings.NewReplacer(`"`, "%22", ": ", ":%20").Replace(text)
}

func describeRule(rule config.Rule) string {
	way := "above"
	if rule.Below {
		way = "below"
	}
	text := fmt.Sprintf("%s goes %s %v (for %v, hysteresis %v, every %v)",
		rule.Input, way, rule.Level, rule.For, rule.Hysteresis, rule.Every)
	return strings.TrimSpace(text + " " + rule.HoursText)
}
