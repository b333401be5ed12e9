package realtime

import (
	"testing"
	"time"
)

func TestPriorityIsLostAtOnceAndReturnsAfterFiveCalmSeconds(t *testing.T) {
	limit, used := loadLimit{cores: 2}, time.Duration(0)
	for _, step := range []struct {
		cores    float64
		periods  int
		exceeded bool
	}{{1.9, 100, false}, {2.1, 1, true}, {1.7, 100, true}, {1.5, 19, true}, {1.5, 1, false}, {1.9, 1, false}} {
		for range step.periods {
			used += time.Duration(step.cores * float64(loadPeriod))
			before := limit.exceeded()
			if changed := limit.read(used, loadPeriod); changed != (before != limit.exceeded()) {
				t.Errorf("%+v: changed is %v", step, changed)
			}
		}
		if limit.exceeded() != step.exceeded {
			t.Errorf("after %+v it is %v", step, limit.exceeded())
		}
	}
}
