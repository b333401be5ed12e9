package player

import (
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/live/loader"
)

// Inputs returns where sources of inputs and of sound deliver. It is the same for the player's whole life.
func (p *Player) Inputs() *inputs.Sampler { return p.inputs }

// fireRules carries out the rules that inputs have set off.
func (p *Player) fireRules() {
	now := p.renderer.Time()
	for _, firing := range p.inputs.Fired(p.Config().Schedule.Site(), now.Moment(now.Frame).Wall) {
		for _, action := range firing.Rule.Actions {
			loader.LogLines(p.opts.Log, firing.Rule.Where+": the rule could not "+string(action.Verb), p.Do(action))
		}
		if p.opts.Fired != nil {
			p.opts.Fired(firing.Rule, firing.Value)
		}
	}
}
