package offline

import (
	"cmp"
	"slices"
	"time"
)

// Stages is the time that each stage takes for one frame.
type Stages struct {
	Frame  time.Duration // of the shows: triggers, selections and frame
	Pixel  time.Duration // the rest of the shows
	Light  time.Duration // transfer curve and layers
	Color  time.Duration // calibration, power, dither and codes
	Encode time.Duration
}

// Total returns the time for a whole frame.
func (s Stages) Total() time.Duration { return s.Frame + s.Pixel + s.Light + s.Color + s.Encode }

// Timing tells how long frames take.
type Timing struct {
	Typical Stages // the median of each stage
	// Slow is the frame that one in slowShare is slower than. It decides whether a show keeps its rate, and differs
	// from Typical where a simulation steps only now and then.
	Slow Stages

	Pixels, Frames int
	Interpreted    []error // the lines that keep hot code in the interpreter
}

// slowShare leaves out the odd frame, such as one in which pixel is compiled again.
const slowShare = 100

func keepFaster(frames, again []Stages) {
	for i, frame := range again {
		if frame.Total() < frames[i].Total() {
			frames[i] = frame
		}
	}
}

func summarize(frames []Stages) Timing {
	median := func(stage func(Stages) time.Duration) time.Duration {
		slices.SortFunc(frames, func(a, b Stages) int { return cmp.Compare(stage(a), stage(b)) })
		return stage(frames[len(frames)/2])
	}
	typical := Stages{
		Frame:  median(func(s Stages) time.Duration { return s.Frame }),
		Pixel:  median(func(s Stages) time.Duration { return s.Pixel }),
		Light:  median(func(s Stages) time.Duration { return s.Light }),
		Color:  median(func(s Stages) time.Duration { return s.Color }),
		Encode: median(func(s Stages) time.Duration { return s.Encode }),
	}
	slices.SortFunc(frames, func(a, b Stages) int { return cmp.Compare(b.Total(), a.Total()) })
	return Timing{Typical: typical, Slow: frames[len(frames)/slowShare], Frames: len(frames)}
}
