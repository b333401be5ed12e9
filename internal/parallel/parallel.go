// Package parallel splits a range of pixels over the cores without allocating.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Job does the items from lo up to hi. Worker is below Team.Size, and no two calls with the same one overlap.
type Job interface {
	Do(worker, lo, hi int)
}

// A Team runs one job at a time. It holds no goroutines between jobs, so it needs no closing.
type Team struct {
	helpers  []func() // made once: starting a goroutine from an existing func value does not allocate
	finished sync.WaitGroup
	next     atomic.Int64
	job      Job
	n, grain int
}

// NewTeam returns a team with a worker for each core that the process may use now.
func NewTeam() *Team {
	t := &Team{}
	for worker := 1; worker < runtime.GOMAXPROCS(0); worker++ {
		t.helpers = append(t.helpers, func() {
			defer t.finished.Done()
			t.work(worker)
		})
	}
	return t
}

// Size returns the number of workers.
func (t *Team) Size() int { return len(t.helpers) + 1 }

// Run does n items in pieces of at most grain, each starting at a multiple of grain, and returns when all are done.
// The caller is worker 0, and works alone when there is only one piece. Waking a core costs tens of microseconds,
// so a piece should take at least that long.
func (t *Team) Run(job Job, n, grain int) {
	t.job, t.n, t.grain = job, n, grain
	t.next.Store(0)
	helpers := t.helpers[:min(len(t.helpers), max(n-1, 0)/grain)]
	t.finished.Add(len(helpers))
	for _, helper := range helpers {
		go helper()
	}
	t.work(0)
	t.finished.Wait()
}

func (t *Team) work(worker int) {
	for {
		lo := int(t.next.Add(int64(t.grain))) - t.grain
		if lo >= t.n {
			return
		}
		t.job.Do(worker, lo, min(lo+t.grain, t.n))
	}
}
