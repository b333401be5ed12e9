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
