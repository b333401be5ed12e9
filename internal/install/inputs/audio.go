package inputs

import (
	"math"

	"github.com/lumen-lights/lumen/engine"
)

// PackedAudio holds the measures of the sound as whole numbers: level, bass, middle, treble, onset, bpm, beat and the
// 16 bands. Shows see the measures rounded to these, so that a journal of them is small and exact.
type PackedAudio [23]uint16

// What one unit of a PackedAudio is worth.
const (
	levelSteps = 4096
	bpmSteps   = 64
)

// Pack rounds the measures.
func Pack(a *engine.Audio) (p PackedAudio) {
	round := func(value, steps, most float64) uint16 {
		if !(value > 0) {
			return 0
		}
		return uint16(min(math.Round(value*steps), most))
	}
	for i, level := range [...]float64{a.Level, a.Bass, a.Middle, a.Treble} {
		p[i] = round(level, levelSteps, levelSteps)
	}
	if a.Onset {
		p[4] = 1
	}
	p[5], p[6] = round(a.BPM, bpmSteps, math.MaxUint16), round(a.Beat, levelSteps, levelSteps-1)
	for i, band := range a.Bands {
		p[7+i] = round(band, levelSteps, levelSteps)
	}
	return p
}

// Unpack returns the measures as shows see them.
func Unpack(p PackedAudio) engine.Audio {
	level := func(i int) float64 { return min(float64(p[i])/levelSteps, 1) }
	a := engine.Audio{
		Level: level(0), Bass: level(1), Middle: level(2), Treble: level(3),
		Onset: p[4] != 0, BPM: float64(p[5]) / bpmSteps, Beat: level(6),
	}
	for i := range a.Bands {
		a.Bands[i] = level(7 + i)
	}
	return a
}
