package graph

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A Loop is done at least once for the pixels where Enter holds, and then for as long as Again does.
type Loop struct {
	Enter, Again *Node
	Results      []*Node // as they are in the last round
	Effects      []*Node
	Steps        int     // roughly what a round would cost the interpreter
	Reason       *Reason // for a loop that goes on too long

	outer       *Loop
	level       int
	firstEffect int
}

func (l *Loop) depth() int {
	if l == nil {
		return 0
	}
	return l.level
}

// Check hands the frame to the interpreter if path and bad hold for a pixel. blame may be nil.
func (g *Graph) Check(path, bad, blame *Node, reason *Reason) {
	if path.IsConstant(0) || bad.IsConstant(0) || g.isChecked(path, bad) {
		return
	}
	switch {
	case blame != nil:
	case bad.Is(op.Boxed):
		blame = bad.Args[0]
	default:
		blame = g.Word(0)
	}
	check := g.add(Node{Kind: Check, Args: []*Node{path, bad, blame}, Reason: reason})
	if bad.PerFrame && bad.Kind != Constant && !path.PerFrame {
		g.pending = append(g.pending, check)
		return
	}
	if bad.Kind == Constant {
		g.flush() // one of those may be the cause
	}
	g.checked[[2]*Node{path, bad}] = len(g.effects)
	g.effects = append(g.effects, check)
}

func (n *Node) checks(path, bad *Node) bool {
	return n.Kind == Check && n.Args[0] == path && n.Args[1] == bad
}

// isChecked looks for the same check on this path or on the way to it.
func (g *Graph) isChecked(path, bad *Node) bool {
	for range 32 {
		at, ok := g.checked[[2]*Node{path, bad}]
		if ok && at < len(g.effects) && g.effects[at].checks(path, bad) {
			return true
		}
		switch {
		case path.IsConstant(1):
			return false
		case path.Is(op.And):
			path = path.Args[0]
		default:
			path = g.Bool(true)
		}
	}
	return false
}

// flush adds the checks of per-frame values in per-pixel branches. There is one for nearly every global that such a
// branch reads, so they are put behind a single test of whether any of the values is bad.
func (g *Graph) flush() {
	anyBad := g.Bool(false)
	for _, check := range g.pending {
		anyBad = g.Or(anyBad, check.Args[1])
	}
	for _, check := range g.pending {
		args := []*Node{anyBad, g.And(check.Args[1], check.Args[0]), check.Args[2]}
		g.effects = append(g.effects, g.add(Node{Kind: Check, Args: args, Reason: check.Reason}))
	}
	g.pending = nil
}

// OpenLoop starts a loop, which ends with CloseLoop or DropLoop.
func (g *Graph) OpenLoop(enter *Node, reason *Reason) *Loop {
	g.flush()
	g.loop = &Loop{Enter: enter, Reason: reason, outer: g.loop, level: g.loop.depth() + 1, firstEffect: len(g.effects)}
	return g.loop
}

// Carry returns a value that the open loop changes. Its second operand must be appended before CloseLoop.
func (g *Graph) Carry(first *Node) *Node {
	return g.add(Node{Kind: Carried, Args: []*Node{first}, Loop: g.loop})
}

// DropLoop forgets the open loop and the checks in it.
func (g *Graph) DropLoop() {
	g.effects, g.pending, g.loop = g.effects[:g.loop.firstEffect], nil, g.loop.outer
}

// CloseLoop ends the open loop, and returns what the results are after it.
func (g *Graph) CloseLoop(again *Node, results []*Node) (after []*Node) {
	g.flush()
	loop := g.loop
	inside := slices.Clone(g.effects[loop.firstEffect:])
	g.DropLoop()
	for _, effect := range inside {
		if effect.Loop == loop {
			loop.Effects = append(loop.Effects, effect)
		} else {
			g.effects = append(g.effects, effect)
		}
	}
	loop.Again, loop.Effects = again, withoutImplied(loop.Effects)
	repeat := g.add(Node{Kind: Repeat, Body: loop, Loop: g.loop})
	g.effects = append(g.effects, repeat)
	for _, result := range results {
		if result.Loop == loop {
			loop.Results = append(loop.Results, result)
			result = g.add(Node{Kind: Result, Index: len(loop.Results) - 1, Args: []*Node{repeat}})
		}
		after = append(after, result)
	}
	return after
}

// Restart forgets the effects so far. Nodes outside loops stay valid.
func (g *Graph) Restart() {
	g.effects, g.pending = nil, nil
	clear(g.checked)
}

// Finish completes a program that has its results.
func (g *Graph) Finish(program Program) *Program {
	g.flush()
	program.Nodes, program.Effects = g.size, withoutImplied(g.effects)
	return &program
}

// withoutImplied drops the check that a read went well if its result, or what is read from that, must be a number.
func withoutImplied(effects []*Node) []*Node {
	implied := map[[2]*Node]*Node{}
	isFault := func(bad *Node) bool { return bad.Is(op.Same) && bad.Args[1].IsConstant(heap.Fault.Word()) }
	for _, e := range effects {
		if e.Kind != Check || !e.Args[1].Is(op.Boxed) && !isFault(e.Args[1]) {
			continue
		}
		path, word := e.Args[0], e.Args[1].Args[0]
		if e.Args[1].Is(op.Boxed) {
			implied[[2]*Node{path, word}] = e
		}
		if word.Kind == Read && word.Read.What <= heap.Length {
			implied[[2]*Node{path, word.Args[0]}] = e
		}
	}
	return slices.DeleteFunc(effects, func(e *Node) bool {
		if e.Kind != Check || !isFault(e.Args[1]) || e.Args[1].PerFrame {
			return false
		}
		by := implied[[2]*Node{e.Args[0], e.Args[1].Args[0]}]
		if by != nil && by.Reason.IfFault == nil {
			by.Reason.IfFault = e.Reason
		}
		return by != nil
	})
}
