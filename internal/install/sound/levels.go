package sound

import (
	"math"

	"github.com/lumen-lights/lumen/engine"
)

// What is left after one step, of a level that falls by 1/e in 0.12 s, and of a peak that does in 6 s.
const (
	levelDecay = 1 - 1/(0.12*stepsPerSecond)
	peakDecay  = 1 - 1/(6.0*stepsPerSecond)
)

const (
	// fullAboveSilence limits the gain: a sound must be this many times the level of silence to read 1.
	fullAboveSilence = 4
	// weakestShare limits a band's own gain, so that one with next to nothing in it stays low.
	weakestShare = 0.15
	// darkBelow ends the fall of a level.
	darkBelow = 1e-3
)

// A meter rises at once and falls slowly, so that a frame cannot miss a peak. Its gain follows its own recent peak.
type meter struct{ peak, level float64 }

func (m *meter) step(amplitude, leastPeak, gate float64) float64 {
	m.peak = max(amplitude, leastPeak, m.peak*peakDecay)
	m.level = max(amplitude/m.peak*gate, m.level*levelDecay)
	if m.level < darkBelow {
		m.level = 0
	}
	return m.level
}

type levels struct {
	overall meter
	ranges  [3]meter
	bands   [16]meter
}

func (l *levels) step(s *spectrum, amplitude, silence float64, dst *engine.Audio) {
	// The gate opens gradually, so that a noise near the level of silence does not flicker.
	gate := min(max(amplitude/silence-1, 0), 1)
	dst.Level = l.overall.step(amplitude, fullAboveSilence*silence, gate)
	leastPeak := weakestShare * l.overall.peak

	rangeEdges := [...]float64{lowestHz, 200, 3000, highestHz}
	for i, level := range [...]*float64{&dst.Bass, &dst.Middle, &dst.Treble} {
		*level = l.ranges[i].step(math.Sqrt(s.between(rangeEdges[i], rangeEdges[i+1])), leastPeak, gate)
	}
	bandEdges := [...]float64{
		lowestHz, 80, 130, 200, 290, 400, 560, 780, 1100, 1500, 2100, 3000, 4200, 5800, 8000, 11_000, highestHz,
	}
	for i := range l.bands {
		dst.Bands[i] = l.bands[i].step(math.Sqrt(s.between(bandEdges[i], bandEdges[i+1])), leastPeak, gate)
	}
}
