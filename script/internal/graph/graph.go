// Package graph holds a pixel function as a graph of operations on words (see package heap).
//
// Every operation is safe for any words, and has no effect but its result. So both sides of an if can be worked out
// and one selected, equal operations are shared, and each can be done as early or as seldom as its operands allow.
// What the interpreter would do differently, such as raise an error, is a Check. It hands over the whole frame.
package graph

import (
	"math"
	"unsafe"

	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// Kind tells what a Node does.
type Kind uint8

// The kinds of node.
const (
	Constant Kind = iota // Value
	Input                // the Source in Index
	Apply                // Code of Args
	At                   // op.At of Table at Args[0]
	Read                 // Read of Args[0] and Args[1]
	Native               // Native of Args[1:], for the callable Args[0] whose Func is Read.Of
	Repeat               // runs Body
	Result               // result Index of the Native or Repeat in Args[0]
	Carried              // Args[0] in the first round of Loop, and then the Args[1] of the round before
	Check                // fails where Args[0] and Args[1] hold; Args[2] is the word to blame
)

// A Source is something that a pixel function is given.
type Source int

// The sources. The first three are the same for all pixels.
const (
	Function Source = iota // pixel itself
	Seed                   // the bits of the random sequence's state
	Time
	I
	X
	Y
	Z
	Radius
	Angle
	Sources
)

// A Node is an operation and its result.
type Node struct {
	ID   int // greater than those of the Args, but for a Carried's second
	Kind Kind
	Args []*Node
	Cond bool  // the result is a condition, not a word
	Loop *Loop // the innermost one in which it changes, or nil
	// PerFrame is set if it is plainly the same for all pixels. The results of loops are not plain.
	PerFrame bool

	Value  float64
	Index  int
	Code   op.Code
	Table  []float64
	Read   heap.Read
	Native *op.Native
	Body   *Loop
	Reason *Reason
}

// Is tells whether n applies code.
func (n *Node) Is(code op.Code) bool { return n.Kind == Apply && n.Code == code }

// IsConstant tells whether n is a constant with the bits of v. A condition is 0 or 1.
func (n *Node) IsConstant(v float64) bool {
	return n.Kind == Constant && math.Float64bits(n.Value) == math.Float64bits(v)
}

// A Reason tells an author why a frame was interpreted.
type Reason struct {
	File    string
	Line    int
	Message string
	// Refusal is set for code that cannot be compiled, and not for values that the compiled code cannot take.
	Refusal bool
	// IfFault takes its place if the word to blame is heap.Fault.
	IfFault *Reason
}

// A Program is a finished graph.
type Program struct {
	Nodes   int
	Effects []*Node // the checks and loops outside any loop, in order
	// Color is red, green, blue and, unless no pixel can give one, alpha.
	Color       []*Node
	Translucent *Node // holds for a pixel that gave an alpha
	Keeps       *Node // holds for a pixel that gave no colour, and so keeps what frame has drawn
	Constants   *heap.Constants
	Draws       *Node // how many random numbers each pixel takes; it is PerFrame
	Stores      []Store
	// Replays is set if a store's value may be a table or function that pixel makes, which no word can spell.
	Replays bool
}

// A Store is a variable or a field outside pixel. After the frame it holds the Value of the last pixel that set it.
type Store struct {
	IsSet, Value *Node
	// It is field Key of the table Holder or, if Key is nil, an upvalue of the function Holder. Both are PerFrame.
	Holder, Key *Node
	Upvalue     int
}

// A Graph is a Program being built.
type Graph struct {
	size    int
	shared  map[identity]*Node
	details map[detail]uint64
	loop    *Loop
	effects []*Node
	checked map[[2]*Node]int // where in effects
	pending []*Node
}

// identity is the same for nodes that have the same result. It is small and holds no pointer, so it hashes quickly.
type identity struct {
	bits  uint64
	args  [3]int32
	kind  Kind
	code  op.Code
	cond  bool
	index uint8
}

// detail is the rest of the identity of a lookup, a read or a native call.
type detail struct {
	args   [op.NativeArgs - 2]*Node
	read   heap.Read
	table  *float64
	length int
	native *op.Native
}

// New returns an empty graph.
func New() *Graph {
	return &Graph{shared: map[identity]*Node{}, details: map[detail]uint64{}, checked: map[[2]*Node]int{}}
}

// Size returns the number of nodes made so far, needed or not.
func (g *Graph) Size() int { return g.size }

func (g *Graph) add(n Node) *Node {
	n.ID = g.size
	g.size++
	for _, arg := range n.Args {
		n.PerFrame = n.PerFrame && arg.PerFrame
		if arg.Loop.depth() > n.Loop.depth() {
			n.Loop = arg.Loop
		}
	}
	return &n
}

// share returns the node like n, making it if there is none.
func (g *Graph) share(n Node) *Node {
	id := identity{kind: n.Kind, code: n.Code, cond: n.Cond, index: uint8(n.Index), bits: math.Float64bits(n.Value)}
	first := n.Args[:min(len(n.Args), len(id.args))]
	for i, arg := range first {
		id.args[i] = int32(arg.ID)
	}
	if n.Kind == At || n.Kind == Read || n.Kind == Native {
		d := detail{read: n.Read, table: unsafe.SliceData(n.Table), length: len(n.Table), native: n.Native}
		copy(d.args[:], n.Args[len(first):])
		if g.details[d] == 0 {
			g.details[d] = uint64(len(g.details) + 1)
		}
		id.bits = g.details[d]
	}
	found := g.shared[id]
	if found == nil {
		n.PerFrame = n.Kind != Input || Source(n.Index) <= Time
		found = g.add(n)
		g.shared[id] = found
	}
	return found
}

// Word returns a constant word.
func (g *Graph) Word(v float64) *Node { return g.share(Node{Kind: Constant, Value: v}) }

// Bool returns a constant condition.
func (g *Graph) Bool(v bool) *Node {
	n := Node{Kind: Constant, Cond: true}
	if v {
		n.Value = 1
	}
	return g.share(n)
}

// Input returns a source.
func (g *Graph) Input(s Source) *Node { return g.share(Node{Kind: Input, Index: int(s)}) }

// At looks up a table that never changes.
func (g *Graph) At(table []float64, index *Node) *Node {
	if index.Kind == Constant || len(table) == 0 {
		return g.Word(op.At(table, index.Value))
	}
	return g.share(Node{Kind: At, Table: table, Args: []*Node{index}})
}

// Read asks about a Lua value. b is nil for a read that takes one word.
func (g *Graph) Read(r heap.Read, a, b *Node) *Node {
	if b == nil {
		b = g.Word(0)
	}
	return g.share(Node{Kind: Read, Read: r, Args: []*Node{a, b}})
}

// Native returns the results of a Go function that the built-in of calls for the value self.
func (g *Graph) Native(native *op.Native, of *op.Func, self *Node, args []*Node) (results []*Node) {
	call := Node{Kind: Native, Native: native, Read: heap.Read{Of: of}, Args: []*Node{self}}
	if native.Stateless {
		call.Read.Of, call.Args[0] = nil, g.Word(0)
	}
	var in [op.NativeArgs]float64
	constant := native.Stateless
	for i := range in {
		arg := g.Word(0)
		if i < len(args) {
			arg = args[i]
		}
		call.Args, in[i], constant = append(call.Args, arg), arg.Value, constant && arg.Kind == Constant
	}
	var out [op.MaxResults]float64
	if constant {
		out[0], out[1], out[2], out[3] = native.Call(nil, in[0], in[1], in[2], in[3], in[4])
	}
	for i := range native.Results {
		if constant {
			results = append(results, g.Word(out[i]))
		} else {
			results = append(results, g.share(Node{Kind: Result, Index: i, Args: []*Node{g.share(call)}}))
		}
	}
	return results
}
