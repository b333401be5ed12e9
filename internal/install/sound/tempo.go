package sound

import "math"

const (
	// The tempo is worked out on ticks, of two steps each.
	stepsPerTick   = 2
	ticksPerSecond = stepsPerSecond / stepsPerTick
	ticksPerMinute = 60 * ticksPerSecond

	// From 200 down to 60 bpm, and a little more.
	shortestPeriod, longestPeriod = ticksPerMinute / 202.0, ticksPerMinute / 59.0

	longestLag    = 4 * ticksPerSecond
	historyTicks  = 512
	estimateTicks = ticksPerSecond / 4
	leastTicks    = 5 * ticksPerSecond / 2 // before the first estimate
	leastOnsets   = 4

	// memory is what is left of the correlation after a tick. It falls by 1/e in 5 s.
	memory = 1 - 1/(5.0*ticksPerSecond)
)

// tempo finds the period at which the accents repeat, by their autocorrelation, and keeps a beat in step with them.
type tempo struct {
	steps        int
	sum          float64 // of the accents in this tick
	smooth, mean float64

	history     [historyTicks]float64 // a ring of accents less their mean, whose newest is at newest
	newest      int
	ticks       int // heard so far, up to historyTicks
	correlation [longestLag + 2]float64
	// Counts of the onsets and of the ticks, which fade as the correlation does.
	onsets, span float64

	period float64 // in ticks; 0 until one is found
	phase  float64
	behind float64 // the part of a beat that the phase has still to catch up
}

// step takes one step's accent, and returns the tempo and the phase of the beat.
func (t *tempo) step(accent float64, onset bool) (bpm, beat float64) {
	t.sum += accent
	if onset {
		t.onsets++
	}
	t.steps = (t.steps + 1) % (estimateTicks * stepsPerTick)
	if t.steps%stepsPerTick == 0 {
		t.tick()
	}
	if t.steps == 0 && t.ticks >= leastTicks {
		t.estimate()
	}
	if t.period == 0 {
		return 0, 0
	}
	// The phase catches up by running faster or slower, so that it never jumps or goes back.
	advance := 1 / (t.period * stepsPerTick)
	limit := float64(advance / 2)
	correction := min(max(t.behind, -limit), limit)
	t.behind -= correction
	t.phase += advance + correction
	t.phase -= math.Floor(t.phase)
	return ticksPerMinute / t.period, t.phase
}

func (t *tempo) tick() {
	t.smooth = flushed(t.smooth + float64((t.sum-t.smooth)/2)) // since no drummer is exact
	t.sum = 0
	t.ticks = min(t.ticks+1, historyTicks)
	t.mean = flushed(t.mean + (t.smooth-t.mean)/float64(min(t.ticks, 2*ticksPerSecond)))
	t.newest = (t.newest + 1) % historyTicks
	now := t.smooth - t.mean
	t.history[t.newest] = now
	for lag, sum := range &t.correlation {
		t.correlation[lag] = flushed(float64(sum*memory) + float64(now*t.ago(lag)))
	}
	t.span = float64(t.span*memory) + 1
	t.onsets = flushed(t.onsets * memory)
}

func (t *tempo) ago(ticks int) float64 { return t.history[(t.newest-ticks+historyTicks)%historyTicks] }

// repeats returns the mean correlation at the lags first, first + period and so on, as a share of that at no lag.
func (t *tempo) repeats(first, period float64) float64 {
	sum, count := 0.0, 0.0
	for lag := first; lag <= min(longestLag, float64(t.ticks-ticksPerSecond/2)); lag += period {
		whole := int(lag)
		low, high := t.correlation[whole], t.correlation[whole+1]
		sum += low + float64((high-low)*(lag-float64(whole)))
		count++
	}
	return sum / count / t.correlation[0]
}

func (t *tempo) estimate() {
	period := 0.0
	if t.onsets >= leastOnsets && t.correlation[0] > 0 {
		period = t.findPeriod()
	}
	found := t.period == 0
	t.period = period
	if period == 0 {
		return
	}
	t.behind = t.findPhase() - t.phase
	t.behind -= math.Round(t.behind)
	if found {
		t.phase, t.behind = t.phase+t.behind, 0
	}
}

func (t *tempo) isCurrent(period float64) bool { return math.Abs(period-t.period) < 0.04*period }

// findPeriod returns 0 if nothing repeats clearly.
func (t *tempo) findPeriod() float64 {
	const (
		leastRepeat = 0.15
		hysteresis  = 1.1 // keeps the tempo from wavering between two that fit alike
	)
	best, bestScore := 0.0, 0.0
	for period := shortestPeriod; period <= longestPeriod; period = float64(period * 1.002) {
		// A beat is likelier if its halves and its pairs repeat too, which those of a dotted rhythm do not.
		half, pair := float64(period/2), float64(2*period)
		score := t.repeats(period, period) + float64((t.repeats(half, half)+t.repeats(pair, pair))/2)
		if t.isCurrent(period) || t.isCurrent(half) {
			score *= hysteresis
		}
		if score > bestScore {
			best, bestScore = period, score
		}
	}
	needed := leastRepeat
	if t.isCurrent(best) || t.isCurrent(float64(best/2)) {
		needed /= 2
	}
	switch {
	case best == 0 || t.repeats(best, best) < needed:
		return 0
	case t.isTwoBeats(best):
		return best / 2
	}
	return best
}

// isTwoBeats settles the octave. A period is two beats if it holds more onsets than a beat of sixteenths would, or
// if its middle is accented nearly as its start is. The faster that would make the tempo, the more is asked.
func (t *tempo) isTwoBeats(period float64) bool {
	half, bias := float64(period/2), 1.0
	if t.isCurrent(half) {
		bias = 0.9
	} else if t.isCurrent(period) {
		bias = 1.1
	}
	const mostOnsets, shareAt120, shareForEachBPM = 4.7, 0.45, 0.0025
	share := shareAt120 + float64(shareForEachBPM*(ticksPerMinute/half-120))
	crowded := t.onsets/t.span*period > mostOnsets*bias
	return half >= shortestPeriod && (crowded || t.repeats(half, period) > share*bias*t.repeats(period, period))
}

// findPhase returns the part of a period since the beat on which the recent accents fall.
func (t *tempo) findPhase() float64 {
	const lateTicks = 1.5 // an accent peaks this long after its hit
	best, bestSum := 0, math.Inf(-1)
	for since := range int(t.period) + 1 {
		sum := 0.0
		for at := float64(since); at < historyTicks-1; at += t.period {
			sum += float64(t.ago(int(at+0.5)) * (1.5*historyTicks - at))
		}
		if sum > bestSum {
			best, bestSum = since, sum
		}
	}
	return (float64(best) + lateTicks) / t.period
}
