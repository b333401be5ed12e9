package machine

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// A register numbers a column, a scalar or a mask. Register 0 takes results that nobody wants.
type register int32

// An executable is a program as instructions, in phases.
type executable struct {
	perFrame    []instruction // on scalars
	perPosition []instruction // fills kept; run again when a watched value changes
	axes        []*axisCode
	perPixel    []instruction
	lastPixel   []instruction // works out the values of stores
	stores      []storeCode

	isColumn  []bool // by register
	constants []binding
	watched   []binding

	inputs             [graph.Sources]register // 0 where not needed
	everyFrameInputs   [graph.Sources]bool     // those that perPixel reads
	kept               []register
	color              []register
	translucent, keeps register
	draws              register
	cost, scalarCost   float64 // of a pixel
}

// A binding tells where the value of a node is.
type binding struct {
	node *graph.Node
	at   register
}

// A planner gives out registers. Columns are used again as soon as they can be, so that few compete for the cache.
type planner struct {
	*analysis
	executable
	kernels *kernel.Set
	at      []register // by ID
	free    []register
}

func planProgram(program *graph.Program, volatile []*graph.Node, kernels *kernel.Set, on *Positions) *executable {
	p := &planner{analysis: analyze(program, volatile), kernels: kernels, at: make([]register, program.Nodes)}
	p.newRegister(true)
	p.planFrame()
	p.draws = p.at[p.Draws.ID]
	hoisted := map[*graph.Node]register{}
	for _, along := range on.axes {
		if a := p.hoistToAxis(along, on.pixels); len(a.effects)+len(a.results) > 0 {
			a.code, a.registers, _ = p.phase(a.effects, a.results, p.isPerPixel)
			p.axes = append(p.axes, a)
			for i, n := range a.results {
				hoisted[n] = a.registers[i]
			}
		}
	}
	var kept []*graph.Node
	kept, p.executable.cost = p.hoistToPosition(on.pixels)
	p.planPositions(kept)
	for i, n := range kept {
		hoisted[n] = p.kept[i]
	}
	p.planStores()
	p.planPixels(hoisted)
	finished := p.executable
	finished.scalarCost = p.analysis.scalarCost()
	return &finished
}

func (p *planner) newRegister(column bool) register {
	p.isColumn = append(p.isColumn, column)
	return register(len(p.isColumn) - 1)
}

func (p *planner) holdsColumn(n *graph.Node) bool { return p.varies(n) && !n.Cond }

func (p *planner) take(n *graph.Node) (r register) {
	if !p.holdsColumn(n) || len(p.free) == 0 {
		return p.newRegister(p.holdsColumn(n))
	}
	r, p.free = p.free[len(p.free)-1], p.free[:len(p.free)-1]
	return r
}

func (p *planner) release(r register) {
	if p.isColumn[r] {
		p.free = append(p.free, r)
	}
}

func isGiven(n *graph.Node) bool { return n.Kind == graph.Constant || n.Kind == graph.Input }

func (p *planner) planFrame() {
	contains := func(n *graph.Node) bool { return n.Loop == nil && !p.varies(n) && !isGiven(n) }
	var roots []root
	for _, n := range p.needed {
		switch {
		case n.Kind == graph.Constant:
			p.at[n.ID] = p.newRegister(false)
			p.constants = append(p.constants, binding{n, p.at[n.ID]})
		case n.Kind == graph.Input:
			p.at[n.ID] = p.newRegister(p.varies(n))
			p.inputs[n.Index] = p.at[n.ID]
		case contains(n):
			roots = append(roots, root{node: n})
		}
	}
	p.perFrame, _ = p.body(p.schedule(p.kernels, roots, contains), roots, nil)
}

func (p *planner) isPerPixel(n *graph.Node) bool {
	return n.Loop == nil && p.varies(n) && !isGiven(n)
}

// phase plans the effects, and the results into registers of their own. It also returns the nodes that this reads.
func (p *planner) phase(
	effects, results []*graph.Node, contains func(*graph.Node) bool,
) ([]instruction, []register, map[*graph.Node]int) {
	var roots []root
	for _, n := range slices.Concat(effects, results) {
		roots = append(roots, root{node: n})
	}
	var goals []binding
	var registers []register
	for i, n := range results {
		registers = append(registers, p.newRegister(true))
		goals = append(goals, binding{n, registers[i]})
	}
	s := p.schedule(p.kernels, roots, contains)
	code, _ := p.body(s, roots, goals)
	return code, registers, s.uses
}

func (p *planner) planPositions(kept []*graph.Node) {
	steady := slices.DeleteFunc(slices.Clone(p.Effects), func(n *graph.Node) bool {
		return !p.varies(n) || p.volatile[n.ID]
	})
	var reads map[*graph.Node]int
	p.perPosition, p.kept, reads = p.phase(steady, kept, p.isPerPixel)
	for _, n := range p.needed {
		if reads[n] > 0 && !p.varies(n) && n.Kind != graph.Constant {
			p.watched = append(p.watched, binding{n, p.at[n.ID]})
		}
	}
}

func (p *planner) planPixels(hoisted map[*graph.Node]register) {
	for n, at := range hoisted {
		p.at[n.ID] = at
	}
	var reads map[*graph.Node]int
	remains := func(n *graph.Node) bool { return p.isPerPixel(n) && hoisted[n] == 0 }
	p.perPixel, p.color, reads = p.phase(p.everyFrame(), p.Color, remains)
	for n := range reads {
		if n.Kind == graph.Input {
			p.everyFrameInputs[n.Index] = true
		}
	}
	p.translucent, p.keeps = p.at[p.Translucent.ID], p.at[p.Keeps.ID]
	for i := range p.stores {
		p.stores[i].isSet = p.at[p.stores[i].IsSet.ID]
	}
}

// body turns a schedule into instructions that leave each goal in its register. The other roots stay where p.at says,
// in the registers that are returned.
func (p *planner) body(s *schedule, roots []root, goals []binding) (code []instruction, held []register) {
	b := bodyPlanner{planner: p, schedule: s, lastUse: map[*graph.Node]*task{}, pinned: map[*graph.Node]register{}}
	for _, t := range s.tasks {
		for _, operand := range t.operands {
			b.lastUse[operand] = t
		}
	}
	for _, r := range roots {
		delete(b.lastUse, r.node)
	}
	for _, goal := range goals {
		if s.taskOf[goal.node] != nil && b.pinned[goal.node] == 0 && p.holdsColumn(goal.node) == p.isColumn[goal.at] {
			b.pinned[goal.node] = goal.at
		}
	}
	for _, t := range s.tasks {
		if t.node.Kind != graph.Result { // that comes with its operand
			b.guard(t.guards())
			b.emit(t)
		}
	}
	b.guard(nil)
	for _, goal := range goals {
		if from := p.at[goal.node.ID]; from != goal.at {
			b.code = append(b.code, p.move(goal.at, from))
		}
	}
	for _, r := range roots {
		at, isOwn := p.at[r.node.ID], s.taskOf[r.node] != nil && b.pinned[r.node] == 0
		if isOwn && at != 0 && !slices.Contains(held, at) && p.isColumn[at] {
			held = append(held, at)
		}
	}
	return b.code, held
}

// move copies a word, and fills a column if it is a scalar.
func (p *planner) move(to, from register) instruction {
	in := instruction{action: copySmall, out: to, in: [kernel.MaxOperands]register{from}}
	if p.isColumn[to] {
		in.action, in.run = runKernel, copier(p.kernels, p.isColumn[from])
	}
	return in
}
