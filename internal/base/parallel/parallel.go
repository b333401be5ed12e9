// Package parallel splits a range of pixels over the cores without allocating.
package parallel

import (
	"sync"
	"sync/atomic"
)

// maxSpins takes a few hundred microseconds.
const maxSpins = 500_000

// A Job does the items from lo up to hi. Worker is below Team.Size, and no two calls with the same one overlap.
type Job interface {
	Do(worker, lo, hi int)
}

// A Team runs one job at a time. It holds no goroutines between jobs, so it needs no closing.
type Team struct {
	helpers      []func() // made once: starting a goroutine from an existing func value does not allocate
	finished     sync.WaitGroup
	shares       []share
	workers      int                 // on this job
	busy         atomic.Int32        // helpers that have started and not finished
	panicked     atomic.Pointer[any] // the first panic of this job
	job          Job
	n, pieceSize int
}

// NewTeam returns a team with a worker for each core that the process may use now.
func NewTeam() *Team {
	t := &Team{}
	for worker := 1; worker < Cores(); worker++ {
		t.helpers = append(t.helpers, func() {
			t.busy.Add(1)
			t.work(worker)
			t.finished.Done()
			t.busy.Add(-1)
		})
	}
	t.shares = make([]share, t.Size())
	return t
}

// Size returns the number of workers.
func (t *Team) Size() int { return len(t.helpers) + 1 }

// Run does n items in pieces of at most pieceSize, each starting at a multiple of it, and returns when all are done.
// The caller is worker 0, and works alone when there is only one piece. Waking a core costs tens of microseconds,
// so a piece should take at least that long.
//
// If the job panics on any worker, Run panics with that value on the caller's goroutine, once all have stopped.
func (t *Team) Run(job Job, n, pieceSize int) {
	t.job, t.n, t.pieceSize = job, n, pieceSize
	helpers := t.helpers[:min(len(t.helpers), max(n-1, 0)/pieceSize)]
	t.workers = len(helpers) + 1
	pieces := int64((n + pieceSize - 1) / pieceSize)
	for i := range int64(t.workers) {
		t.shares[i].next.Store(pieces * i / int64(t.workers))
		t.shares[i].end = pieces * (i + 1) / int64(t.workers)
	}
	t.finished.Add(len(helpers))
	for _, helper := range helpers {
		go helper()
	}
	if len(helpers) > 0 {
		// The runtime keeps the newest goroutine for this core, and lets another take it only after a sleep.
		go func() {}()
	}
	t.work(0)
	// The others are on their last piece, which ends sooner than this core could sleep and wake.
	for range maxSpins {
		if t.busy.Load() == 0 {
			break
		}
	}
	t.finished.Wait()
	if cause := t.panicked.Swap(nil); cause != nil {
		panic(*cause)
	}
}

// A share is the pieces that one worker starts on. Each job of a frame gives a worker the same part of the pixels,
// which it then finds in its own cache.
type share struct {
	next atomic.Int64
	end  int64
	_    [48]byte // keeps the next share's counter on another cache line
}

// work does the worker's own share, and then helps with the others.
func (t *Team) work(worker int) {
	defer func() {
		if cause := recover(); cause != nil {
			t.panicked.CompareAndSwap(nil, new(cause))
		}
	}()
	for i := range t.workers {
		s := &t.shares[(worker+i)%t.workers]
		for piece := s.next.Add(1) - 1; piece < s.end; piece = s.next.Add(1) - 1 {
			lo := int(piece) * t.pieceSize
			t.job.Do(worker, lo, min(lo+t.pieceSize, t.n))
			giveWay()
		}
	}
}
