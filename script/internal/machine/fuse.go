package machine

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A match pairs the terms of a kernel's formula with nodes.
type match struct {
	*schedule
	operands [kernel.MaxOperands]*graph.Node
	covered  []*graph.Node // the first is the result
}

// fuse gives t the kernel that does its node and the most of what only that needs.
func (s *schedule) fuse(t *task) {
	m, kernels := match{schedule: s}, s.kernels.Ending[t.node.Code]
	for i := range kernels {
		if m.term(kernels[i].Formula, t.node, m.isWhole) {
			t.kernel, t.fused = &kernels[i], m.covered[1:]
			t.operands = slices.DeleteFunc(m.operands[:], func(n *graph.Node) bool { return n == nil })
			return
		}
	}
	panic("machine: there is no kernel for a primitive operation")
}

// term matches t with n in each way that it can, until rest succeeds too. If not, it leaves m as it was.
func (m *match) term(t *kernel.Term, n *graph.Node, rest func() bool) bool {
	switch {
	case t.Kind == kernel.Literal:
		return n.IsConstant(t.Value) && rest()
	case t.Kind == kernel.Operation:
		return m.operation(t, n, rest)
	case m.operands[t.Slot] != nil:
		return m.operands[t.Slot] == n && rest()
	case (t.Kind == kernel.Varying) != (m.varies(n) || n.Cond): // any condition is a mask
		return false
	}
	m.operands[t.Slot] = n
	if rest() {
		return true
	}
	m.operands[t.Slot] = nil
	return false
}

func (m *match) operation(t *kernel.Term, n *graph.Node, rest func() bool) bool {
	if !n.Is(t.Code) || !m.contains(n) || !m.varies(n) {
		return false
	}
	m.covered = append(m.covered, n)
	if m.terms(t.Args, n.Args, rest) ||
		t.Code.Commutes() && m.terms(t.Args, []*graph.Node{n.Args[1], n.Args[0]}, rest) {
		return true
	}
	m.covered = m.covered[:len(m.covered)-1]
	return false
}

func (m *match) terms(terms []*kernel.Term, nodes []*graph.Node, rest func() bool) bool {
	if len(terms) == 0 {
		return rest()
	}
	return m.term(terms[0], nodes[0], func() bool { return m.terms(terms[1:], nodes[1:], rest) })
}

// isWhole tells whether nothing else needs the values inside the formula.
func (m *match) isWhole() bool {
	for _, n := range m.covered[1:] {
		uses := 0
		for i, user := range m.covered {
			for _, arg := range user.Args {
				if arg == n && slices.Index(m.covered, user) == i {
					uses++
				}
			}
		}
		if uses != m.uses[n] && !m.isCheapToRepeat(n) || slices.Contains(m.operands[:], n) {
			return false
		}
	}
	return true
}

// isCheapToRepeat tells whether working n out again takes no more loads than fetching it, which are the bottleneck.
func (m *match) isCheapToRepeat(n *graph.Node) bool {
	if n.Is(op.Floor) {
		return slices.Contains(m.covered, n.Args[0]) && m.isCheapToRepeat(n.Args[0])
	}
	if !n.Is(op.Add) && !n.Is(op.Sub) && !n.Is(op.Mul) {
		return false
	}
	a, b := n.Args[0], n.Args[1]
	return (a == b || !m.varies(a) || !m.varies(b)) && !slices.Contains(m.covered, a) && !slices.Contains(m.covered, b)
}

// copier returns the kernel that fills a column from another, or from a scalar.
func copier(kernels *kernel.Set, fromColumn bool) kernel.Func {
	at := slices.IndexFunc(kernels.Ending[op.Copy], func(k kernel.Kernel) bool {
		return (k.Formula.Args[0].Kind == kernel.Varying) == fromColumn
	})
	return kernels.Ending[op.Copy][at].Run
}

// selector returns the kernel that takes some lanes from a column or a scalar, and the others from a column.
func selector(kernels *kernel.Set, fromColumn bool) kernel.Func {
	at := slices.IndexFunc(kernels.Ending[op.Select], func(k kernel.Kernel) bool {
		yes, no := k.Formula.Args[1].Kind, k.Formula.Args[2].Kind
		return no == kernel.Varying && (fromColumn && yes == kernel.Varying || !fromColumn && yes == kernel.Uniform)
	})
	return kernels.Ending[op.Select][at].Run
}
