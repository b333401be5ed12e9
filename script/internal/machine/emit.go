package machine

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/op"
)

type action uint8

const (
	runKernel action = iota
	selectColumn
	testRead // runs a kernel only if a read may have given a boxed word
	applyScalar
	testScalar
	selectScalar
	copySmall // a scalar or a mask
	maskAnd
	maskOr
	maskNot
	skipUnless // a lane holds
	skipIfAll
	skipUnlessScalar
	skipIfScalar
	check
	checkScalar // that it is a number
	lookUp
	read
	readTogether // with the next few, which are its siblings
	readScalar
	readNumber // readScalar and checkScalar
	callNative
	repeat
)

// An instruction ends with the fields that every step needs, next to its kernel.Operands.
type instruction struct {
	node    *graph.Node
	check   *graph.Node // of readNumber
	loop    *loopCode
	native  kernel.NativeFunc
	in      [kernel.MaxOperands]register
	results [op.MaxResults]register
	out     register

	skip    int32
	action  action
	code    op.Code
	columns uint8 // has bit i set if in[i] is a column
	boxes   heap.Boxes
	run     kernel.Func
}

// A bodyPlanner writes the instructions of one body.
type bodyPlanner struct {
	*planner
	schedule *schedule
	lastUse  map[*graph.Node]*task
	pinned   map[*graph.Node]register

	code   []instruction
	open   []*region
	opened []int // where in code
	sealed int   // where the latest region ended

	firstRead int // where the latest run of siblings starts
}

// guard closes and opens regions until the given ones are open.
func (b *bodyPlanner) guard(regions []*region) {
	for len(b.open) > len(regions) || !slices.Equal(b.open, regions[:len(b.open)]) {
		last := len(b.open) - 1
		b.code[b.opened[last]].skip = int32(len(b.code) - 1 - b.opened[last])
		b.open, b.opened, b.sealed = b.open[:last], b.opened[:last], len(b.code)
	}
	for _, r := range regions[len(b.open):] {
		b.open, b.opened = append(b.open, r), append(b.opened, len(b.code))
		test := instruction{action: skipIfAll, in: [kernel.MaxOperands]register{b.at[r.cond.ID]}}
		switch isScalar := !b.varies(r.cond); {
		case isScalar && r.holds:
			test.action = skipUnlessScalar
		case isScalar:
			test.action = skipIfScalar
		case r.holds:
			test.action = skipUnless
		}
		b.code = append(b.code, test)
	}
}

func (b *bodyPlanner) emit(t *task) {
	n := t.node
	in := instruction{action: b.actionOf(t), code: n.Code, node: n, boxes: b.soughtBoxes(t)}
	for i, operand := range t.operands[:min(len(t.operands), len(in.in))] {
		in.in[i] = b.at[operand.ID]
		if b.holdsColumn(operand) {
			in.columns |= 1 << i
		}
	}
	if t.kernel != nil {
		in.run = t.kernel.Run
	}
	switch {
	case n.Kind == graph.Check:
		b.releaseOperands(t)
	case n.Kind == graph.Native || n.Kind == graph.Repeat:
		isUnused := func(r *graph.Node) bool { return b.schedule.taskOf[r] == nil }
		results := slices.DeleteFunc(slices.Clone(b.results[n]), isUnused)
		for _, result := range results {
			if at := b.assign(result); n.Kind == graph.Native {
				in.results[result.Index] = at
			}
		}
		if n.Kind == graph.Repeat {
			in.loop = b.planLoop(n.Body, results)
		} else if in.columns != 0 && in.columns&1 == 0 { // an argument varies, and what is called does not
			in.native = b.kernels.Natives[n.Native]
		}
		b.releaseOperands(t)
	case t.kernel != nil && t.kernel.Apart:
		in.out = b.assign(n)
		b.releaseOperands(t)
	default:
		b.releaseOperands(t)
		in.out = b.assign(n)
	}
	b.append(in)
}

// append makes a check that follows the read of its word cheaper, since there is one for nearly every read.
func (b *bodyPlanner) append(in instruction) {
	if len(b.code) > b.sealed && b.code[len(b.code)-1].out == in.in[1] {
		switch last := &b.code[len(b.code)-1]; {
		case in.action == checkScalar && last.action == readScalar:
			last.action, last.in[2], last.check = readNumber, in.in[0], in.node
			return
		case in.action == check && last.action == testRead:
			last.skip = 1
		}
	}
	if in.action == read {
		b.joinSiblings(in.node)
	}
	b.code = append(b.code, in)
}

// joinSiblings lets the reads that have just been written take in the one that comes next.
func (b *bodyPlanner) joinSiblings(next *graph.Node) {
	if first := b.firstRead; first >= b.sealed && first < len(b.code) {
		in, count := &b.code[first], len(b.code)-first
		if count == 1+int(in.skip) && count < kernel.MaxLookups && in.node != nil && b.areSiblings(in.node, next) {
			in.action, in.skip = readTogether, in.skip+1
			return
		}
	}
	b.firstRead = len(b.code)
}

func (b *bodyPlanner) actionOf(t *task) action {
	switch n := t.node; {
	case n.Kind == graph.Check && t.fused != nil:
		return checkScalar
	case n.Kind == graph.Check:
		return check
	case b.soughtBoxes(t) != 0:
		return testRead
	case n.Kind == graph.At:
		return lookUp
	case n.Kind == graph.Read && !b.varies(n):
		return readScalar
	case n.Kind == graph.Read:
		return read
	case n.Kind == graph.Native:
		return callNative
	case n.Kind == graph.Repeat:
		return repeat
	case isLogic(n):
		return maskAnd + action(n.Code-op.And)
	case t.kernel != nil && n.Code == op.Select && len(t.fused) == 0:
		return selectColumn
	case t.kernel != nil:
		return runKernel
	case n.Code == op.Select:
		return selectScalar
	case n.Cond:
		return testScalar
	}
	return applyScalar
}

// soughtBoxes tells what t looks for in a column that this body reads from Lua, if it does that.
func (b *bodyPlanner) soughtBoxes(t *task) heap.Boxes {
	switch n := t.node; {
	case t.kernel == nil || t.operands[0].Kind != graph.Read:
	case t.operands[0].Read.What == heap.Own || b.schedule.taskOf[t.operands[0]] == nil:
	case n.Is(op.Boxed):
		return ^heap.Boxes(0)
	case n.Is(op.Same) && n.Args[1].Kind == graph.Constant:
		return heap.BoxOf(n.Args[1].Value)
	}
	return 0
}

func (b *bodyPlanner) assign(n *graph.Node) register {
	b.at[n.ID] = b.pinned[n]
	if b.pinned[n] == 0 {
		b.at[n.ID] = b.take(n)
	}
	return b.at[n.ID]
}

func (b *bodyPlanner) releaseOperands(t *task) {
	for _, operand := range t.operands {
		if b.lastUse[operand] == t && b.schedule.taskOf[operand] != nil {
			delete(b.lastUse, operand)
			b.release(b.at[operand.ID])
		}
	}
}
