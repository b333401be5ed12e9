package shows_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/sound"
	"github.com/lumen-lights/lumen/internal/install/sound/drums"
)

func listens(name string) bool { return strings.Contains(source(name), "audio.") }

// withMusic has the show hear silence, and from a time on seven seconds of drums.
func (p player) withMusic(from float64) player {
	const rate, seconds = 32_000, 7
	var samples []float64
	analyzer, heard := sound.NewAnalyzer(rate, config.DefaultAudioTuning()), 0
	p.hear = func(t float64) *engine.Inputs {
		if samples == nil {
			samples = drums.Render(drums.Rock().Play(118, seconds), rate, seconds)
		}
		due, inputs := min(max(int((t-from)*rate), 0), len(samples)), &engine.Inputs{}
		analyzer.Write(samples[heard:due])
		analyzer.Measure(&inputs.Audio)
		heard = due
		return inputs
	}
	return p
}

func TestShowsForSoundFollowItOnBothPaths(t *testing.T) {
	listeners := slices.DeleteFunc(names(), func(name string) bool { return !listens(name) })
	if len(listeners) == 0 {
		t.Fatal("no show listens")
	}
	for _, name := range listeners {
		on := layouts()["grid"]
		silent, music := load(t, name, on, false).play(0, 10, 40), load(t, name, on, false).withMusic(0).play(0, 10, 40)
		if d := difference(slices.Concat(silent...), slices.Concat(music...)); d < 0.05 {
			t.Errorf("music changes %s by only %.3f", name, d)
		}
		if !same(music, load(t, name, on, true).withMusic(0).play(0, 10, 40)) {
			t.Errorf("%s differs when interpreted", name)
		}
		dark := load(t, name, on, false)
		must(0, dark.Set("idle", "0"))
		if brightest := slices.Max(slices.Concat(dark.play(0, 10, 20)...)); brightest > 0 {
			t.Errorf("with idle at 0, %s reaches %.2f in silence", name, brightest)
		}
	}
}
