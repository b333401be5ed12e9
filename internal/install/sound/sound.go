// Package sound turns samples into the measures that shows read: levels, onsets, tempo and beat.
// It reads no clock and opens no live source. The same samples give the same bits on every CPU, however they are
// cut into blocks.
package sound

import (
	"math"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/internal/config"
)

const (
	// stepsPerSecond is how often the measures are worked out.
	stepsPerSecond = 200
	// highestRate is as much as the analysis needs. Above it, neighbouring samples are averaged.
	highestRate = 48_000
	// pauseSteps is how long the sound may stay below the level of silence before it counts as over.
	pauseSteps = 2 * stepsPerSecond

	lowestHz, highestHz = 30, 16_000
)

// An Analyzer follows one stream. It is for one goroutine at a time.
type Analyzer struct {
	rate     int
	group    int // this many samples are averaged into one
	grouped  int
	groupSum float64
	untilDue int // counts down by stepsPerSecond for each sample

	started        bool
	offset, settle float64 // the stream's DC offset, and how fast that follows

	silence    float64 // as an amplitude
	quietSteps int
	spectrum   *spectrum
	levels     levels
	onsets     onsets
	tempo      tempo
	measures   engine.Audio
}

// NewAnalyzer returns an analyzer for so many samples a second.
func NewAnalyzer(rate int, tuning config.AudioTuning) *Analyzer {
	const offsetHz = 10
	group := (rate + highestRate - 1) / highestRate
	groupRate := float64(rate) / float64(group)
	return &Analyzer{
		rate: rate, group: group, untilDue: rate, settle: 2 * math.Pi * offsetHz / groupRate,
		silence: portable.Pow(10, tuning.Silence/20), quietSteps: pauseSteps,
		spectrum: newSpectrum(groupRate), onsets: newOnsets(tuning.Sensitivity),
	}
}

// Write takes the next samples, from -1 to 1. It does not allocate.
func (a *Analyzer) Write(samples []float64) {
	if !a.started && len(samples) > 0 {
		a.offset, a.started = samples[0], true
	}
	for _, sample := range samples {
		a.groupSum += sample
		a.grouped++
		if a.grouped == a.group {
			centred := a.groupSum/float64(a.group) - a.offset
			a.offset += float64(centred * a.settle)
			a.spectrum.add(centred)
			a.grouped, a.groupSum = 0, 0
		}
		a.untilDue -= stepsPerSecond
		if a.untilDue <= 0 {
			a.untilDue += a.rate
			a.step()
		}
	}
}

// WriteSilence takes so many samples of silence, for a source that has stopped.
func (a *Analyzer) WriteSilence(count int) {
	var block [256]float64
	for i := range block {
		block[i] = a.offset // a step to zero would be a click
	}
	for ; count > 0; count -= len(block) {
		a.Write(block[:min(count, len(block))])
	}
}

// Measure gives the latest measures. It reports an onset once, however long ago the last call was.
func (a *Analyzer) Measure(dst *engine.Audio) {
	*dst = a.measures
	a.measures.Onset = false
}

func (a *Analyzer) step() {
	a.offset = flushed(a.offset)
	a.spectrum.update()
	amplitude := math.Sqrt(a.spectrum.between(lowestHz, highestHz))
	a.quietSteps = min(a.quietSteps+1, pauseSteps)
	if amplitude > a.silence {
		a.quietSteps = 0
	}
	a.levels.step(a.spectrum, amplitude, a.silence, &a.measures)
	onset, accent := a.onsets.step(a.spectrum, a.levels.overall.peak)
	switch a.quietSteps {
	case pauseSteps:
	case pauseSteps - 1:
		a.tempo = tempo{}
		a.measures.BPM, a.measures.Beat = 0, 0
	default:
		a.measures.Onset = a.measures.Onset || onset
		a.measures.BPM, a.measures.Beat = a.tempo.step(accent, onset)
	}
}

// flushed ends a decay at zero, before it reaches the denormal numbers, which are slow.
func flushed(v float64) float64 {
	if math.Abs(v) < 1e-20 {
		return 0
	}
	return v
}
