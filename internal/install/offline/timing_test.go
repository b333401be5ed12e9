package offline

import (
	"slices"
	"testing"
	"time"
)

func TestSlowFramesAreToldFromTypicalOnes(t *testing.T) {
	quick := Stages{Frame: time.Microsecond, Pixel: 20 * time.Microsecond, Encode: 3 * time.Microsecond}
	stepping := quick
	stepping.Frame = 5 * time.Millisecond
	for _, period := range []int{4, 60} {
		frames := make([]Stages, 600)
		for i := range frames {
			frames[i] = quick
			if i%period == 3 {
				frames[i] = stepping
			}
		}
		frames[100].Light = time.Second
		again := slices.Clone(frames)
		for i := 0; i < len(frames); i += 10 { // the machine was busy, at other times in each pass
			frames[i+1].Pixel, again[i+2].Pixel = time.Second, time.Second
		}
		keepFaster(frames, again)
		if got := summarize(frames); got.Typical != quick || got.Slow != stepping || got.Frames != 600 {
			t.Errorf("with a step in every %d frames: %+v", period, got)
		}
	}
}
