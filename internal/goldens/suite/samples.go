package suite

import (
	"math"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/repertoire"
)

// A sampling is the moments of a sampled golden. Changing how they are chosen would fail the goldens that users have.
type sampling struct {
	ticks  []engine.Tick // with the true time since the one before as DT
	stored []int64       // the numbers of the frames that are stored whole; the last tick is among them
}

// spread returns frame numbers from 0 to a time: each frame at first, and then with gaps of a share of the time so
// far. Such gaps keep step with no rhythm of a show.
func spread(fps int, every, until time.Duration, divisor int64) []int64 {
	const day = 24 * time.Hour
	var numbers []int64
	for n := int64(0); n <= pace.FrameAt(until, fps); {
		numbers = append(numbers, n)
		switch at := pace.Start(n, fps); {
		case at < every:
			n++
		case at < day:
			n += max(n/divisor, 1)
		default:
			n += n / 2
		}
	}
	return numbers
}

// sample makes the ticks of some frames, and stores the first frame at or after each of the marks.
func sample(fps int, numbers []int64, start time.Time, marks ...int64) *sampling {
	s := &sampling{ticks: repertoire.Ticks(fps, numbers, start)}
	for _, mark := range append(marks, math.MaxInt64) {
		i, _ := slices.BinarySearch(numbers, mark)
		s.stored = append(s.stored, numbers[min(i, len(numbers)-1)])
	}
	slices.Sort(s.stored)
	s.stored = slices.Compact(s.stored)
	return s
}

// sampleLook covers a year of a show's own time, more finely on a small layout. After the first minute, the date and
// time of day move through all the times at which the item may be on, and the inputs vary.
func sampleLook(cfg *config.Config, times []repertoire.Stretch) *sampling {
	const year = 365 * 24 * time.Hour
	fps, pixels := cfg.FPS, cfg.Layout.Len()
	numbers := spread(fps, 2*time.Second, year, int64(min(max(16_000/pixels, 25), 100)))
	var marks []int64
	for _, seconds := range []int64{0, 1, 3, 10, 60, 600, 3600} {
		marks = append(marks, seconds*int64(fps))
	}
	s := sample(fps, numbers, times[0].From, marks...)
	early, _ := slices.BinarySearch(numbers, pace.FrameAt(min(time.Minute, times[0].Until.Sub(times[0].From)), fps))
	for i, wall := range repertoire.SpreadOver(times, len(numbers)-early) {
		s.ticks[early+i].Wall = wall
	}
	varyInputs(cfg, s.ticks[early:])
	return s
}

// sampleTransition covers a transition that starts in frame 1, and a little of what follows.
func sampleTransition(fps int, length time.Duration, start time.Time) *sampling {
	const steps = 32
	frames := pace.FrameAt(length, fps)
	numbers := []int64{0}
	for step := range int64(steps + 2) {
		numbers = append(numbers, 1+frames*step/steps)
	}
	numbers = slices.Compact(append(numbers, numbers[len(numbers)-1]+1))
	return sample(fps, numbers, start, 1+frames/4, 1+frames/2, 1+frames*3/4)
}

// ticksFor returns the ticks, all with the DT of one frame if steady is set.
func (s *sampling) ticksFor(steady bool) []engine.Tick {
	if !steady {
		return s.ticks
	}
	return repertoire.Steady(s.ticks)
}

func (s *sampling) tickOf(number int64) engine.Tick {
	return s.ticks[max(slices.IndexFunc(s.ticks, func(tick engine.Tick) bool { return tick.Frame == number }), 0)]
}

// testCard is a show for the outputs themselves, so that calibration and supplies count also where no sample of a
// real show reaches them. All pixels are alike, so where they lie does not count.
type testCard struct{}

const (
	testCardColors = 64
	testCardLength = 70 * time.Second // longer than any supply's recovery
)

// Render gives full colours, then dim and mixed ones, and at last full white and a grey in which the limits recover.
func (testCard) Render(tick engine.Tick, dst *engine.Buffer) error {
	color := [3]float64{0.3, 0.3, 0.3}
	switch n := tick.Frame; {
	case n == 0 || n == testCardColors:
		color = [3]float64{1, 1, 1}
	case n <= 3:
		color = [3]float64{}
		color[n-1] = 1
	case n < testCardColors/2:
		level := float64(n) / (4 * testCardColors)
		color = [3]float64{level, level, level}
	case n < testCardColors:
		color = [3]float64{float64(n*7%16) / 15, float64(n*11%17) / 16, float64(n*13%19) / 18}
	}
	for i := range dst.Len() {
		dst.R[i], dst.G[i], dst.B[i] = color[0], color[1], color[2]
	}
	return nil
}

func sampleTestCard(fps int, start time.Time) *sampling {
	var numbers []int64
	for n := range int64(testCardColors) {
		numbers = append(numbers, n)
	}
	for _, n := range spread(fps, 0, testCardLength, 4) {
		numbers = append(numbers, testCardColors+n)
	}
	return sample(fps, numbers, start, 0, 1, 2, 3, testCardColors/2-1)
}
