package offline

import (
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
		frames[100].Light = time.Second // the machine was busy
		if got := summarize(frames); got.Typical != quick || got.Slow != stepping || got.Frames != 600 {
			t.Errorf("with a step in every %d frames: %+v", period, got)
		}
	}
}
