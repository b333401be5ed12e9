package parallel

import (
	"runtime"
	"slices"
	"testing"
)

type counter []int

func (c *counter) Do(_, lo, hi int) {
	for i := lo; i < hi; i++ {
		(*c)[i]++
	}
}

func TestEveryItemIsDoneOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	team := NewTeam()
	for _, n := range []int{0, 1, 16, 17, 1000} {
		counts := make(counter, n)
		team.Run(&counts, n, 16)
		if !slices.Equal(counts, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d items were done %v times", n, counts)
		}
	}
	counts := make(counter, 1000)
	if allocations := testing.AllocsPerRun(200, func() { team.Run(&counts, len(counts), 16) }); allocations != 0 {
		t.Errorf("%v allocations a run", allocations)
	}
}

// A panicOnHelper holds the caller back until a helper has had its turn.
type panicOnHelper chan struct{}

func (p panicOnHelper) Do(worker, _, _ int) {
	if worker == 0 {
		<-p
		return
	}
	close(p)
	panic("oops")
}

func TestAHelpersPanicComesToTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	team := NewTeam()
	func() {
		defer func() {
			if cause := recover(); cause != "oops" {
				t.Errorf("recovered %v", cause)
			}
		}()
		team.Run(make(panicOnHelper), 2, 1)
	}()
	counts := make(counter, 4)
	team.Run(&counts, len(counts), 1)
	if !slices.Equal(counts, counter{1, 1, 1, 1}) {
		t.Errorf("the next job's items were done %v times", counts)
	}
}
