package machine

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A schedule puts in order the nodes of one body: a loop's, or that of a phase of the frame.
type schedule struct {
	*analysis
	kernels  *kernel.Set
	contains func(*graph.Node) bool // other nodes are at hand already

	uses    map[*graph.Node]int
	tasks   []*task
	taskOf  map[*graph.Node]*task
	top     *region
	regions map[regionKey]*region
}

// A task is a node, with those that are fused into it.
type task struct {
	node     *graph.Node
	kernel   *kernel.Kernel
	operands []*graph.Node
	region   *region
}

// A root is a node that a body must work out, at least for the lanes where when is as given by holds.
type root struct {
	node  *graph.Node
	when  *graph.Node // nil for all lanes
	holds bool
}

// A region is the tasks whose results matter only for lanes where a condition is as given. A column without such a
// lane skips them. Regions come from how results are used, so those of built-ins are found as well as those of an if.
type region struct {
	regionKey
	depth int
	cost  float64
}

type regionKey struct {
	outer *region
	cond  *graph.Node
	holds bool
}

const (
	maxRegionDepth = 24
	worthSkipping  = 0.75
)

func (a *analysis) schedule(kernels *kernel.Set, roots []root, contains func(*graph.Node) bool) *schedule {
	s := &schedule{analysis: a, kernels: kernels, contains: contains,
		uses: map[*graph.Node]int{}, taskOf: map[*graph.Node]*task{}, top: &region{}, regions: map[regionKey]*region{}}
	for _, r := range roots {
		s.count(r.node)
	}
	for _, r := range roots {
		s.add(r.node)
	}
	for _, r := range roots {
		s.need(r.node, s.within(s.top, r.when, r.holds))
	}
	for _, t := range slices.Backward(s.tasks) {
		s.place(t)
	}
	return s
}

func (s *schedule) count(n *graph.Node) {
	if s.uses[n]++; s.uses[n] == 1 && s.contains(n) {
		for _, operand := range s.operands(n) {
			s.count(operand)
		}
	}
}

// add goes depth first, which keeps few columns in use, and puts a condition before all that it guards.
func (s *schedule) add(n *graph.Node) {
	if !s.contains(n) || s.taskOf[n] != nil {
		return
	}
	t := &task{node: n, operands: s.operands(n)}
	if n.Kind == graph.Apply && s.varying[n.ID] && !isLogic(n) {
		t.kernel, t.operands = s.fuse(n)
	}
	for _, operand := range t.operands {
		s.add(operand)
	}
	s.taskOf[n], s.tasks = t, append(s.tasks, t)
}

func isLogic(n *graph.Node) bool { return n.Is(op.And) || n.Is(op.Or) || n.Is(op.Not) }

// place is called once all the users of t have been placed.
func (s *schedule) place(t *task) {
	n, outer := t.node, t.region
	for i, operand := range t.operands {
		where := outer
		switch {
		case i == 0:
		case n.Is(op.Select):
			where = s.within(outer, t.operands[0], i == 1)
		case n.Is(op.And), n.Is(op.Or):
			where = s.within(outer, t.operands[0], n.Is(op.And))
		case n.Kind == graph.Check:
			where = s.within(outer, t.operands[0], true)
			t.region = where
		case n.Kind == graph.Repeat:
			where = s.within(outer, t.operands[0], true)
		}
		s.need(operand, where)
	}
	for r := t.region; r != nil; r = r.outer {
		r.cost += s.cost(n)
	}
}

// need widens the region of n to take in another.
func (s *schedule) need(n *graph.Node, in *region) {
	t := s.taskOf[n]
	if t == nil {
		return
	}
	if t.region == nil {
		t.region = in
	}
	for t.region != in {
		if t.region.depth > in.depth {
			t.region = t.region.outer
		} else {
			in = in.outer
		}
	}
}

func (s *schedule) within(outer *region, cond *graph.Node, holds bool) *region {
	if cond == nil || cond.Kind == graph.Constant || outer.depth >= maxRegionDepth {
		return outer
	}
	key := regionKey{outer, cond, holds}
	if s.regions[key] == nil {
		s.regions[key] = s.newRegion(key)
	}
	return s.regions[key]
}

func (s *schedule) newRegion(key regionKey) *region {
	switch cond := key.cond; {
	case !s.contains(cond):
	case cond.Is(op.Not):
		return s.within(key.outer, cond.Args[0], !key.holds)
	case cond.Is(op.And) && key.holds, cond.Is(op.Or) && !key.holds:
		return s.within(s.within(key.outer, cond.Args[0], key.holds), cond.Args[1], key.holds)
	}
	for r := key.outer; r != nil; r = r.outer {
		if r.cond == key.cond {
			return key.outer
		}
	}
	return &region{regionKey: key, depth: key.outer.depth + 1}
}

// guards returns the regions around t that are worth a test, the outermost first.
func (t *task) guards() (guards []*region) {
	for r := t.region; r.outer != nil; r = r.outer {
		if r.cost >= worthSkipping {
			guards = append(guards, r)
		}
	}
	slices.Reverse(guards)
	return guards
}
