package graph

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// Apply returns a primitive operation, or something simpler with the same bits.
func (g *Graph) Apply(code op.Code, args ...*Node) *Node {
	switch code {
	case op.And:
		return g.And(args[0], args[1])
	case op.Or:
		return g.Or(args[0], args[1])
	case op.Not:
		return g.Not(args[0])
	case op.Select:
		return g.Select(args[0], args[1], args[2])
	}
	first, last := args[0], args[len(args)-1]
	if first.Kind == Constant && last.Kind == Constant {
		v := op.Eval(code, first.Value, last.Value, 0)
		if code.GivesCond() {
			return g.Bool(v != 0)
		}
		return g.Word(v)
	}
	if code.Commutes() && (first.Kind == Constant || last.Kind != Constant && first.ID > last.ID) {
		first, last = last, first
		args = []*Node{first, last}
	}
	if last.Kind == Constant {
		if simpler := g.withConstant(code, first, last.Value); simpler != nil {
			return simpler
		}
	}
	return g.plain(code, args...)
}

func (g *Graph) plain(code op.Code, args ...*Node) *Node {
	return g.share(Node{Kind: Apply, Code: code, Args: args, Cond: code.GivesCond()})
}

// withConstant leaves x + 0 and x * 0 alone: x may be -0 or NaN.
func (g *Graph) withConstant(code op.Code, x *Node, k float64) *Node {
	fraction, exponent := math.Frexp(math.Abs(k))
	switch {
	case code == op.Mul && k == 1, code == op.Sub && math.Float64bits(k) == 0:
		return x
	case code == op.Div && fraction == 0.5 && exponent > -1000 && exponent < 1000:
		return g.Apply(op.Mul, x, g.Word(1/k))
	case code == op.Pow:
		return g.power(x, k)
	}
	return nil
}

// power writes out the cases that portable.Pow does without a logarithm.
func (g *Graph) power(x *Node, k float64) *Node {
	switch k {
	case 0:
		return g.Word(1)
	case 1:
		return x
	case 2:
		return g.Apply(op.Mul, x, x)
	case 3:
		return g.Apply(op.Mul, g.power(x, 2), x)
	case 4:
		return g.power(g.power(x, 2), 2)
	case -1:
		return g.Apply(op.Div, g.Word(1), x)
	case 0.5: // unlike a square root, it makes -0 and -inf positive
		isLeast := g.Apply(op.Equal, x, g.Word(math.Inf(-1)))
		return g.Apply(op.Sqrt, g.Select(isLeast, g.Word(math.Inf(1)), g.Apply(op.Add, x, g.Word(0))))
	}
	return nil
}

// Not returns the opposite of a condition.
func (g *Graph) Not(a *Node) *Node {
	switch {
	case a.Kind == Constant:
		return g.Bool(a.Value == 0)
	case a.Is(op.Not):
		return a.Args[0]
	}
	return g.plain(op.Not, a)
}

func opposite(a, b *Node) bool {
	return a.Is(op.Not) && a.Args[0] == b || b.Is(op.Not) && b.Args[0] == a
}

// And returns a and b. b need not be worked out where a is false.
func (g *Graph) And(a, b *Node) *Node {
	switch {
	case a.IsConstant(0), b.IsConstant(1), a == b:
		return a
	case a.IsConstant(1), b.IsConstant(0), b.Is(op.And) && b.Args[0] == a:
		return b
	case opposite(a, b):
		return g.Bool(false)
	}
	return g.plain(op.And, a, b)
}

// Or returns a or b. b need not be worked out where a is true.
func (g *Graph) Or(a, b *Node) *Node {
	switch {
	case a.IsConstant(1), b.IsConstant(0), a == b:
		return a
	case a.IsConstant(0), b.IsConstant(1):
		return b
	case opposite(a, b):
		return g.Bool(true)
	}
	return g.plain(op.Or, a, b)
}

// Select returns yes where cond holds and no elsewhere. They are both words or both conditions.
func (g *Graph) Select(cond, yes, no *Node) *Node {
	switch {
	case cond.IsConstant(1), yes == no:
		return yes
	case cond.IsConstant(0):
		return no
	case cond.Is(op.Not):
		return g.Select(cond.Args[0], no, yes)
	case yes.Is(op.Select) && yes.Args[0] == cond:
		return g.Select(cond, yes.Args[1], no)
	case no.Is(op.Select) && no.Args[0] == cond:
		return g.Select(cond, yes, no.Args[2])
	case !yes.Cond:
		return g.plain(op.Select, cond, yes, no)
	case yes == cond, yes.IsConstant(1):
		return g.Or(cond, no)
	case no == cond, no.IsConstant(0):
		return g.And(cond, yes)
	case no.IsConstant(1), opposite(no, cond):
		return g.Or(g.Not(cond), yes)
	}
	return g.Or(g.And(cond, yes), g.And(g.Not(cond), no))
}

// A fact is a condition whose value is known.
type fact struct {
	cond  *Node
	holds bool
}

// Assume returns a node that equals n wherever given holds, without the selects of the open loop that this decides.
func (g *Graph) Assume(given, n *Node) *Node {
	visits := 64
	var strip func(n *Node, facts []fact) *Node
	strip = func(n *Node, facts []fact) *Node {
		visits--
		if visits < 0 || !n.Is(op.Select) || n.Loop != g.loop {
			return n
		}
		cond := n.Args[0]
		ifYes, ifNo := learn(facts, cond, true), learn(facts, cond, false)
		switch {
		case follows(ifYes, given, false, 0):
			return strip(n.Args[2], ifNo)
		case follows(ifNo, given, false, 0):
			return strip(n.Args[1], ifYes)
		}
		return g.Select(cond, strip(n.Args[1], ifYes), strip(n.Args[2], ifNo))
	}
	return strip(n, nil)
}

func learn(facts []fact, cond *Node, holds bool) []fact {
	const maxFacts = 32
	if len(facts) == maxFacts {
		return facts
	}
	facts = append(facts[:len(facts):len(facts)], fact{cond, holds})
	switch {
	case cond.Is(op.Not):
		return learn(facts, cond.Args[0], !holds)
	case cond.Is(op.And) && holds, cond.Is(op.Or) && !holds:
		return learn(learn(facts, cond.Args[0], holds), cond.Args[1], holds)
	}
	return facts
}

// follows tells whether the facts plainly show that cond is as given by holds.
func follows(facts []fact, cond *Node, holds bool, depth int) bool {
	for _, f := range facts {
		if f.cond == cond {
			return f.holds == holds
		}
	}
	operand := func(i int, holds bool) bool { return depth < 8 && follows(facts, cond.Args[i], holds, depth+1) }
	switch {
	case cond.Is(op.Not):
		return operand(0, !holds)
	case cond.Is(op.And) && holds, cond.Is(op.Or) && !holds:
		return operand(0, holds) && operand(1, holds)
	case cond.Is(op.And), cond.Is(op.Or):
		return operand(0, holds) || operand(1, holds)
	}
	return false
}
