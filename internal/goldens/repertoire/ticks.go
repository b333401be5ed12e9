package repertoire

import (
	"slices"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// Ticks returns the ticks of some frames, in order, each with the true time since the one before as DT. Start is the
// time of day at frame 0.
func Ticks(fps int, numbers []int64, start time.Time) []engine.Tick {
	ticks := make([]engine.Tick, len(numbers))
	for i, number := range numbers {
		ticks[i] = stage.TickAt(number, fps, start)
		if i > 0 {
			ticks[i].DT = float64(number-numbers[i-1]) / float64(fps)
		}
	}
	return ticks
}

// Steady returns the ticks, all with the DT of one frame. They suit a show that cannot catch up with a long gap.
func Steady(ticks []engine.Tick) []engine.Tick {
	ticks = slices.Clone(ticks)
	for i := range ticks {
		ticks[i].DT = ticks[0].DT
	}
	return ticks
}

// SpreadOver returns moments, in order, that are spread evenly over the stretches and over the time within each.
// Goldens depend on which they are.
func SpreadOver(times []Stretch, count int) []time.Time {
	const goldenRatio, whole = 40503, 1 << 16 // its multiples leave no wide gap
	moments := make([]time.Time, count)
	for i := range moments {
		stretch := times[int64(i)*int64(len(times))/int64(count)]
		share := time.Duration(i * goldenRatio % whole)
		moments[i] = stretch.From.Add(stretch.Until.Sub(stretch.From) / whole * share)
	}
	slices.SortFunc(moments, time.Time.Compare)
	return moments
}
