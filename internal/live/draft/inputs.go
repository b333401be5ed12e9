package draft

import (
	"maps"
	"math"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/inputs"
)

// inputsAt returns the config's inputs and any others that have been given a value.
func inputsAt(cfg *config.Config, settings Settings, tick engine.Tick) *engine.Inputs {
	values := map[string]float64{}
	for _, input := range cfg.Inputs {
		values[input.Name] = input.Default
	}
	maps.Copy(values, settings.Inputs)
	sampled := &engine.Inputs{Names: slices.Sorted(maps.Keys(values))}
	for _, name := range sampled.Names {
		sampled.Values = append(sampled.Values, values[name])
	}
	if settings.BPM > 0 {
		sampled.Audio = beatAt(settings.BPM, tick)
	}
	return sampled
}

// beatAt makes up the measures of a drum pattern: a kick on each beat, a snare on every second one, and a hi-hat
// twice as often. It depends only on the time, so it can be scrubbed.
func beatAt(bpm float64, tick engine.Tick) engine.Audio {
	const floor, rounding = 0.08, 1e-7 // a beat that falls on a frame must not count for the next one too
	beats, before := tick.T*bpm/60+rounding, (tick.T-tick.DT)*bpm/60+rounding
	hit := func(every, offset, decay float64) float64 {
		return floor + (1-floor)*math.Exp(-decay*math.Mod(beats+offset, every))
	}
	audio := engine.Audio{
		Bass: hit(1, 0, 4), Middle: 0.85 * hit(2, 1, 3), Treble: 0.7 * hit(0.5, 0, 9),
		Onset: math.Floor(beats) > math.Floor(before), BPM: bpm, Beat: math.Mod(beats, 1),
	}
	audio.Level = min(0.6*audio.Bass+0.3*audio.Middle+0.2*audio.Treble, 1)
	inputs.SpreadBands(&audio)
	return audio
}
