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

// fuse returns the kernel that does n and the most of what only n needs, and that kernel's operands.
func (s *schedule) fuse(n *graph.Node) (*kernel.Kernel, []*graph.Node) {
	m := match{schedule: s}
	for i := range s.kernels[n.Code] {
		if k := &s.kernels[n.Code][i]; m.term(k.Formula, n, m.isWhole) {
			return k, slices.DeleteFunc(m.operands[:], func(n *graph.Node) bool { return n == nil })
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
	case (t.Kind == kernel.Varying) != (m.varying[n.ID] || n.Cond): // any condition is a mask
		return false
	}
	if m.operands[t.Slot] = n; rest() {
		return true
	}
	m.operands[t.Slot] = nil
	return false
}

func (m *match) operation(t *kernel.Term, n *graph.Node, rest func() bool) bool {
	if !n.Is(t.Code) || !m.contains(n) || !m.varying[n.ID] {
		return false
	}
	m.covered = append(m.covered, n)
	if m.terms(t.Args, n.Args, rest) || t.Code.Commutes() && m.terms(t.Args, []*graph.Node{n.Args[1], n.Args[0]}, rest) {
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
		if uses != m.uses[n] || slices.Contains(m.operands[:], n) {
			return false
		}
	}
	return true
}

// copier returns the kernel that fills a column from another, or from a scalar.
func copier(kernels *kernel.Set, fromColumn bool) kernel.Func {
	at := slices.IndexFunc(kernels[op.Copy], func(k kernel.Kernel) bool {
		return (k.Formula.Args[0].Kind == kernel.Varying) == fromColumn
	})
	return kernels[op.Copy][at].Run
}
