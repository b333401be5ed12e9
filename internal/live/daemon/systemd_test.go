package daemon

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
)

type frameCounter struct {
	control.Controller
	rendered atomic.Uint64
}

func (f *frameCounter) Status() control.Status {
	return control.Status{Playing: "rings\nREADY=1", Rendered: f.rendered.Load()}
}

func TestOnlyFramesFeedTheWatchdog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		install, heard := &frameCounter{}, make(chan string, 1000)
		ctx, stop := context.WithCancel(t.Context())
		go keepNotifying(ctx, install, 2*time.Second, func(state string) {
			for line := range strings.SplitSeq(state, "\n") {
				heard <- line
			}
		})
		// pass lets ten seconds go by, and counts the lines that systemd gets in them.
		pass := func(framesPerStep uint64) map[string]int {
			for range 100 {
				install.rendered.Add(framesPerStep)
				time.Sleep(100 * time.Millisecond)
			}
			synctest.Wait()
			counts := map[string]int{}
			for len(heard) > 0 {
				counts[<-heard]++
			}
			return counts
		}

		if got := pass(0); len(got) > 0 {
			t.Errorf("before the first frame: %v", got)
		}
		if got := pass(6); got["READY=1"] != 1 || got["WATCHDOG=1"] < 10 {
			t.Errorf("while playing: %v; want one READY, and the watchdog fed twice in each of its periods", got)
		}
		if got := pass(0); got["WATCHDOG=1"] > 1 {
			t.Errorf("with the loop stuck: %v", got)
		}
		if got := pass(6); got["READY=1"] != 0 || got["WATCHDOG=1"] < 10 {
			t.Errorf("playing again: %v", got)
		}
		stop()
		if got := pass(0); got["STOPPING=1"] != 1 {
			t.Errorf("at the end: %v", got)
		}
	})
}
