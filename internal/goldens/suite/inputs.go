package suite

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
)

// varyInputs gives each tick values of its own for the inputs, and for the sound if the install listens. So what a
// show does when someone comes in is in its golden too. Goldens depend on which values these are.
func varyInputs(cfg *config.Config, ticks []engine.Tick) {
	listens := cfg.Audio.Source != ""
	if len(cfg.Inputs) == 0 && !listens {
		return
	}
	names := cfg.InputNames()
	for i := range ticks {
		ticks[i].Inputs = &engine.Inputs{Names: names}
	}
	for _, in := range cfg.Inputs {
		random := rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(in.Name))), 0) // the order of sections must not count
		for _, tick := range ticks {
			tick.Inputs.Values = append(tick.Inputs.Values, valueOf(in, random))
		}
	}
	if listens {
		random := rand.NewPCG(0, 1)
		for _, tick := range ticks {
			tick.Inputs.Audio = soundOf(random)
		}
	}
}

// nextShare returns a number from 0 to 1. It uses only the generator's raw bits, which no release of Go may change.
func nextShare(random *rand.PCG) float64 { return float64(random.Uint64()>>52) / (1 << 12) }

// valueOf favours the values that shows compare with: the default, the ends of the range, and whole numbers.
func valueOf(in config.Input, random *rand.PCG) float64 {
	between := in.Min + float64(nextShare(random)*(in.Max-in.Min))
	whole := min(max(math.Round(between), in.Min), in.Max)
	choices := [...]float64{in.Default, in.Default, in.Min, in.Max, whole, between, between, between}
	return choices[random.Uint64()%uint64(len(choices))]
}

// soundOf is silence one time in four.
func soundOf(random *rand.PCG) (audio engine.Audio) {
	const slowest, fastest = 60, 200
	if nextShare(random) < 0.25 {
		return audio
	}
	for _, measure := range []*float64{&audio.Level, &audio.Bass, &audio.Middle, &audio.Treble, &audio.Beat} {
		*measure = nextShare(random)
	}
	for band := range audio.Bands {
		audio.Bands[band] = nextShare(random)
	}
	audio.Onset = nextShare(random) < 0.25
	audio.BPM = slowest + float64(nextShare(random)*(fastest-slowest))
	return audio
}

// describeInputs returns the end of a sentence about a sample, which is empty if its inputs were not varied.
func describeInputs(inputs *engine.Inputs) string {
	if inputs == nil {
		return ""
	}
	var parts []string
	for i, name := range inputs.Names {
		parts = append(parts, fmt.Sprintf("%s at %.4g", name, inputs.Values[i]))
	}
	if inputs.Audio != (engine.Audio{}) {
		parts = append(parts, fmt.Sprintf("audio.level at %.2f", inputs.Audio.Level))
	}
	if parts == nil {
		return ""
	}
	return ", with " + strings.Join(parts, ", ")
}
