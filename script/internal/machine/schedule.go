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
	checks  map[*graph.Node][]*graph.Node
	tasks   []*task
	taskOf  map[*graph.Node]*task
	top     *region
	regions map[regionKey]*region
}

// A task is a node, with those that are fused into it.
type task struct {
	node     *graph.Node
	kernel   *kernel.Kernel
	fused    []*graph.Node
	operands []*graph.Node
	region   *region
	listed   bool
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
		uses: map[*graph.Node]int{}, checks: map[*graph.Node][]*graph.Node{},
		taskOf: map[*graph.Node]*task{}, top: &region{}, regions: map[regionKey]*region{}}
	for _, r := range roots {
		s.count(r.node)
	}
	// A check of a value's type is best done while that value is in the cache.
	var last []*graph.Node
	for _, r := range roots {
		if word := s.checkedWord(r.node); word != nil {
			s.checks[word], last = append(s.checks[word], r.node), append(last, r.node)
		}
	}
	for _, r := range roots {
		if s.checkedWord(r.node) == nil {
			s.add(r.node)
		}
	}
	for _, n := range last {
		s.add(n)
	}
	for _, r := range roots {
		s.need(r.node, s.within(s.top, r.when, r.holds))
	}
	for _, t := range slices.Backward(s.tasks) {
		s.place(t)
	}
	s.groupSiblings()
	return s
}

func (s *schedule) count(n *graph.Node) {
	s.uses[n]++
	if s.uses[n] == 1 && s.contains(n) {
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
	if n.Kind == graph.Apply && s.varies(n) && !isLogic(n) {
		s.fuse(t)
	}
	if n.Kind == graph.Check && n.Args[1].Is(op.Boxed) && !s.varies(n.Args[1]) {
		t.operands, t.fused = []*graph.Node{n.Args[0], n.Args[2]}, n.Args[1:2]
	}
	s.taskOf[n] = t
	for _, operand := range t.operands {
		s.add(operand)
	}
	s.tasks, t.listed = append(s.tasks, t), true
	for _, check := range s.checks[n] {
		if s.isListed(check.Args[0]) && (s.taskOf[check.Args[1]] == nil || s.isListed(check.Args[1])) {
			s.add(check)
		}
	}
}

func (s *schedule) isListed(n *graph.Node) bool {
	return !s.contains(n) || s.taskOf[n] != nil && s.taskOf[n].listed
}

// checkedWord returns the word of this body whose type n checks, or nil.
func (s *schedule) checkedWord(n *graph.Node) *graph.Node {
	if n.Kind == graph.Check && n.Args[1].Is(op.Boxed) && s.contains(n.Args[2]) {
		return n.Args[2]
	}
	return nil
}

func isLogic(n *graph.Node) bool { return n.Is(op.And) || n.Is(op.Or) || n.Is(op.Not) }

// place is called once all the users of t have been placed.
func (s *schedule) place(t *task) {
	s.placeOperands(t, t.node, t.region)
	if t.node.Kind == graph.Check {
		t.region = s.within(t.region, t.operands[0], true)
	}
	for r := t.region; r != nil; r = r.outer {
		r.cost += s.cost(t.node)
	}
}

func (s *schedule) placeOperands(t *task, n *graph.Node, outer *region) {
	operands := s.operands(n)
	for i, operand := range operands {
		where := outer
		switch {
		case i == 0:
		case n.Is(op.Select):
			where = s.within(outer, operands[0], i == 1)
		case n.Is(op.And), n.Is(op.Or), n.Kind == graph.Check, n.Kind == graph.Repeat:
			where = s.within(outer, operands[0], !n.Is(op.Or))
		}
		if slices.Contains(t.fused, operand) {
			s.placeOperands(t, operand, where)
		} else {
			s.need(operand, where)
		}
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
