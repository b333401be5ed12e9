package machine

import (
	"math/bits"
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A worker runs an executable on one goroutine. It shares nothing that changes with the others.
type worker struct {
	registers []*kernel.Column
	boxes     []heap.Boxes // by register, of the latest read into it
	heap      *heap.Heap

	perFrame, perPosition, perPixel, lastPixel []step
	axes                                       []axisRun

	weight  int64 // the pixels that a lane stands for
	fuel    int64 // that loops may still use
	failure Failure
}

// A step is an instruction that is bound to a worker's registers.
type step struct {
	instruction
	kernel.Operands
	site *heap.Site
	loop *loop
}

func newWorker(p *executable, h *heap.Heap) *worker {
	w := &worker{heap: h}
	w.registers, w.boxes = make([]*kernel.Column, len(p.isColumn)), make([]heap.Boxes, len(p.isColumn))
	// Scalars and masks use only the start of a column, so theirs can overlap.
	const small = len(kernel.Mask{})
	storage := make([]float64, small*len(p.isColumn)+kernel.Lanes)
	for r, isColumn := range p.isColumn {
		w.registers[r] = (*kernel.Column)(storage[small*r:])
		if isColumn {
			w.registers[r] = new(kernel.Column)
		}
	}
	for _, c := range p.constants {
		w.registers[c.at][0] = c.node.Value
		if c.node.Cond {
			fillMask(w.registers[c.at], c.node.Value)
		}
	}
	w.perFrame, w.perPosition, w.perPixel = w.bind(p.perFrame), w.bind(p.perPosition), w.bind(p.perPixel)
	w.lastPixel = w.bind(p.lastPixel)
	for _, plan := range p.axes {
		w.axes = append(w.axes, w.bindAxis(plan))
	}
	return w
}

func (w *worker) bind(code []instruction) []step {
	steps := make([]step, len(code))
	for i, in := range code {
		s := &steps[i]
		s.instruction, s.Out = in, &w.registers[in.out]
		for slot, r := range in.in {
			s.In[slot] = &w.registers[r]
		}
		if slices.Contains([]action{read, readTogether, readScalar, readNumber}, in.action) {
			s.site = &heap.Site{Read: in.node.Read}
		}
		if in.loop != nil {
			s.loop = w.bindLoop(in.loop)
		}
	}
	return steps
}

func (s *step) scalar(slot int) float64    { return (*s.In[slot])[0] }
func (s *step) mask(slot int) *kernel.Mask { return (*s.In[slot]).Mask() }
func (s *step) isColumn(slot int) bool     { return s.columns>>slot&1 != 0 }

func (s *step) lane(slot, i int) float64 { return (*s.In[slot])[i*int(s.columns>>slot&1)] }

// run does the steps for the live lanes, which are among the first n. It reports false,
// and sets failure, if the frame must be interpreted.
func (w *worker) run(steps []step, live *kernel.Mask, n int) bool {
	for i := 0; i < len(steps); i++ {
		switch s := &steps[i]; s.action {
		case runKernel:
			s.run(n, &s.Operands)
		case selectColumn:
			s.selectColumn(live, n)
		case testRead:
			if w.boxes[s.in[0]]&s.boxes != 0 {
				s.run(n, &s.Operands)
			} else {
				*(*s.Out).Mask() = kernel.Mask{}
				i += int(s.skip)
			}
		case applyScalar:
			(*s.Out)[0] = op.Eval(s.code, s.scalar(0), s.scalar(1), 0)
		case testScalar:
			fillMask(*s.Out, op.Eval(s.code, s.scalar(0), s.scalar(1), 0))
		case selectScalar:
			(*s.Out)[0] = s.scalar(2 - int(s.mask(0)[0]&1))
		case copySmall:
			*(*s.Out).Mask() = *s.mask(0)
		case maskAnd:
			and((*s.Out).Mask(), s.mask(0), s.mask(1))
		case maskOr:
			or((*s.Out).Mask(), s.mask(0), s.mask(1))
		case maskNot:
			not((*s.Out).Mask(), s.mask(0))
		case skipUnless:
			if !anyOf(live, s.mask(0), n) {
				i += int(s.skip)
			}
		case skipIfAll:
			if allOf(live, s.mask(0), n) {
				i += int(s.skip)
			}
		case skipUnlessScalar:
			if s.mask(0)[0] == 0 {
				i += int(s.skip)
			}
		case skipIfScalar:
			if s.mask(0)[0] != 0 {
				i += int(s.skip)
			}
		case check:
			if anyOf(live, s.mask(1), n) && w.fails(s, live) {
				return false
			}
		case checkScalar:
			if heap.BoxOf(s.scalar(1)) != 0 && overlap(live, s.mask(0)) {
				return w.fail(s.node.Reason, s.scalar(1))
			}
		case lookUp:
			s.lookUp(w.heap, s.node.Table, 0, n)
		case read:
			w.boxes[s.out] = s.read(w.heap, 0, n)
		case readTogether:
			w.readTogether(steps[i:][:1+s.skip], n)
			i += int(s.skip)
		case readScalar:
			(*s.Out)[0] = s.site.One(w.heap, s.scalar(0), s.scalar(1))
		case readNumber:
			word := s.site.One(w.heap, s.scalar(0), s.scalar(1))
			(*s.Out)[0] = word
			if heap.BoxOf(word) != 0 && overlap(live, s.mask(2)) {
				return w.fail(s.check.Reason, word)
			}
		case callNative:
			if s.native != nil {
				w.callKernel(s, n)
			} else {
				w.callNative(s, n)
			}
		case repeat:
			if overlap(live, s.mask(0)) && !w.repeat(s.loop, s.mask(0), live, n) {
				return false
			}
		}
	}
	return true
}

// selectColumn need not select if all lanes go the same way, as neighbouring pixels mostly do.
func (s *step) selectColumn(live *kernel.Mask, n int) {
	side := 0
	if allOf(live, s.mask(0), n) {
		side = 1
	} else if !anyOf(live, s.mask(0), n) {
		side = 2
	}
	if !s.isColumn(side) {
		s.run(n, &s.Operands)
	} else if *s.Out != *s.In[side] {
		copy((*s.Out)[:n], (*s.In[side])[:n])
	}
}

func (w *worker) fails(s *step, live *kernel.Mask) bool {
	for i, word := range live {
		word &= s.mask(0)[i] & s.mask(1)[i]
		if word != 0 {
			return !w.fail(s.node.Reason, s.lane(2, 64*i+bits.TrailingZeros64(word)))
		}
	}
	return false
}

func (s *step) lookUp(h *heap.Heap, table []float64, slot, n int) {
	if s.isColumn(slot) {
		h.Effort += n * heap.EffortOfElement
		kernel.At((*s.Out)[:n], (*s.In[slot])[:n], table)
	} else {
		(*s.Out)[0] = op.At(table, s.scalar(slot))
	}
}

// callKernel is callNative for a native that has a kernel.
func (w *worker) callKernel(s *step, n int) {
	call := kernel.Call{Varying: s.columns >> 1}
	if of := s.node.Read.Of; of != nil {
		call.Self = w.heap.Callable(s.scalar(0), of)
		if call.Self == nil {
			return
		}
	}
	for i := range call.In {
		call.In[i] = *s.In[1+i]
	}
	for i, r := range s.results {
		call.Out[i] = w.registers[r]
	}
	s.native(n, call)
}

func (w *worker) callNative(s *step, n int) {
	if s.columns == 0 {
		n = 1
	}
	var self op.Callable
	var in [op.NativeArgs]*kernel.Column
	var pick [op.NativeArgs]int // leaves a lane as it is for a column, and makes it 0 for a scalar
	for i := range in {
		in[i], pick[i] = *s.In[1+i], int(s.columns>>(1+i)&1)*(kernel.Lanes-1)
	}
	native, of := s.node.Native, s.node.Read.Of
	r0, r1 := w.registers[s.results[0]], w.registers[s.results[1]]
	r2, r3 := w.registers[s.results[2]], w.registers[s.results[3]]
	for i := range n {
		if of != nil && (i == 0 || s.isColumn(0)) {
			self = w.heap.Callable(s.lane(0, i), of)
		}
		if self != nil || of == nil {
			r0[i], r1[i], r2[i], r3[i] = native.Call(self,
				in[0][i&pick[0]], in[1][i&pick[1]], in[2][i&pick[2]], in[3][i&pick[3]], in[4][i&pick[4]])
		}
	}
}

// fail returns false, as run then does.
func (w *worker) fail(reason *graph.Reason, blamed float64) bool {
	w.failure = (Failure{reason, w.heap.Object(blamed)})
	if w.failure.Blamed == nil && reason.IfFault != nil {
		w.failure.Reason = reason.IfFault
	}
	return false
}
