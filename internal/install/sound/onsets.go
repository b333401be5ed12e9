package sound

import (
	"math"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

const (
	onsetBands = 32

	// A band's power is compared with that of comparedSteps earlier steps. The step just before is left out, since
	// its window is nearly the same.
	comparedSteps = 3
	// restSteps joins the notes of a flam or a loose chord into one onset.
	restSteps = stepsPerSecond / 20

	// floorShare is 50 dB below the peak. What is weaker than that cannot make an onset.
	floorShare = 1e-5
	// Below about tonalHz the notes of a held chord beat within a band, and strings or voices swell and fade. So there
	// a rise is counted from the highest earlier power and not the mean, must clear the median by a margin, and
	// counts for less.
	tonalHz, medianMargin, tonalDiscount = 2000, 2, 0.4

	// The lowest band has just one bin, and is all that shows of a kick under a chord and a cymbal.
	lowestBandWeight = 3

	// Steady noise passes softRise about twice a second, and next to never clearRise. So the threshold comes down to
	// softRise only while there are hits of strongRise, among which soft ones are likely.
	softRise, clearRise, strongRise = 4.3, 9.0, 20.0
	strongestDecay                  = 1 - 1/(1.5*stepsPerSecond)
)

// onsets finds hits, as sudden rises of power in any stretch of the spectrum. It does not wait for a rise to peak.
type onsets struct {
	sensitivity float64
	edges       [onsetBands + 1]float64
	earlier     [onsetBands][comparedSteps + 1]float64 // power, newest first
	median      [onsetBands]float64                    // of the recent power
	strongest   float64                                // recent rise
	rest        int
	above       bool
}

// newOnsets spaces the bands evenly at low frequencies, and by ratio at high ones.
func newOnsets(sensitivity float64) onsets {
	const kneeHz = 400.0
	o := onsets{sensitivity: sensitivity}
	for i := range o.edges {
		ratio := portable.Pow((highestHz+kneeHz)/(lowestHz+kneeHz), float64(i)/onsetBands)
		o.edges[i] = float64((lowestHz+kneeHz)*ratio) - kneeHz
	}
	return o
}

// step takes a spectrum and the recent peak of its amplitude. The accent is how much louder the sound has become.
// It favours the low drums, which mark the beat.
func (o *onsets) step(s *spectrum, peak float64) (onset bool, accent float64) {
	floor := float64(peak * peak * floorShare)
	var rises, bins [onsetBands]float64
	for band := range onsetBands {
		low, high, earlier := o.edges[band], o.edges[band+1], &o.earlier[band]
		power, most, mean := s.between(low, high), 0.0, 0.0
		for _, before := range earlier[1:] {
			most, mean = max(most, before), mean+before/comparedSteps
		}
		copy(earlier[1:], earlier[:])
		earlier[0] = power

		tonal := tonalHz / (tonalHz + low)
		o.median[band] = followMedian(o.median[band], power, floor)
		expected := max(mean+float64((most-mean)*tonal), float64(medianMargin*tonal*o.median[band]))
		rise := portable.Log((power+floor)/(expected+floor)) * (1 - float64(tonalDiscount*tonal))
		if band == 0 {
			rise *= lowestBandWeight
		}
		bins[band] = float64((high - low) * windowSeconds)
		rises[band] = float64(bins[band] * rise)
		accent += float64(max(math.Sqrt(power)-math.Sqrt(most), 0) * tonal)
	}
	return o.isOnset(greatestRise(&rises, &bins)), accent / peak
}

// followMedian moves an estimate of a median one small step towards a value.
func followMedian(median, value, floor float64) float64 {
	const factor = 1.03 // 26 dB a second
	if value > median {
		return max(median*factor, floor)
	}
	return flushed(median / factor)
}

// greatestRise tries each two neighbouring bands, each four, and so on. Noise varies less over more bins, by the
// root of their number, so a small rise counts if it is wide. It uses up its arguments.
func greatestRise(rises, bins *[onsetBands]float64) (greatest float64) {
	for count := onsetBands / 2; count >= 1; count /= 2 {
		for i := range count {
			rises[i], bins[i] = rises[2*i]+rises[2*i+1], bins[2*i]+bins[2*i+1]
			greatest = max(greatest, rises[i]/math.Sqrt(bins[i]))
		}
	}
	return greatest
}

func (o *onsets) isOnset(rise float64) bool {
	drumming := portable.Unit((o.strongest - clearRise) / (strongRise - clearRise))
	above := rise*o.sensitivity > clearRise-float64(drumming*(clearRise-softRise))
	o.strongest = flushed(max(min(rise, 2*strongRise), o.strongest*strongestDecay))
	o.rest = max(o.rest-1, 0)
	onset := above && !o.above && o.rest == 0
	o.above = above
	if onset {
		o.rest = restSteps
	}
	return onset
}
