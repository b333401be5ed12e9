package outputs

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/output"
)

// quiet holds the two reasons why an output may send nothing.
type quiet struct {
	released atomic.Bool
	// framesLeft counts down the dark frames until an output stops. It starts at 0, so that a start in the dark
	// does not interrupt a controller's own program.
	framesLeft int
}

// advance takes in a frame, and tells whether the output is to keep it back.
func (q *quiet) advance(out *config.Output, subframes []output.Frame) bool {
	if out.StopWhenDark == 0 {
		return q.released.Load()
	}
	isLit := func(frame output.Frame) bool { return slices.Max(frame.Levels) > 0 }
	if slices.ContainsFunc(subframes, isLit) {
		q.framesLeft = 2 + int(out.StopWhenDark*time.Duration(out.FPS)/time.Second) // one black frame at least
	} else {
		q.framesLeft = max(q.framesLeft-1, 0)
	}
	return q.framesLeft == 0 || q.released.Load()
}

// Release sets whether an output, counted from 0, is left to another source from the next frame on. It then sends
// nothing, and sACN terminates its stream. While it shares a universe with an output that does send, its channels
// there are 0. A successor keeps the setting. Any goroutine may call it.
func (o *Outputs) Release(output int, released bool) { o.quiet[output].released.Store(released) }

func (o *Outputs) mute(s sender) {
	all := true
	for member, i := range s.indexes {
		quiet := o.quiet[i].advance(s.members[member], o.next[i])
		if s.universes != nil {
			s.universes.Zero(member, quiet && len(s.members) > 1)
		}
		all = all && quiet
	}
	s.port.Mute(all)
}
