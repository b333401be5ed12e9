package compiler

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// builtin inlines a pure built-in that is called through the word self.
func (t *translation) builtin(fn *op.Func, self *graph.Node, name string, args list) list {
	r := &recorder{t: t, fn: fn, self: self, name: name}
	count := len(fn.Params)
	if fn.Variadic {
		count = max(count, len(args.values))
	}
	in := make([]op.Value, count)
	for i := range in {
		param, arg := fn.Params[min(i, len(fn.Params)-1)], t.nth(args, i)
		if param.Optional {
			arg = t.orDefault(arg, param.Default)
		}
		in[i] = r.placeholder(t.toNumber(arg, "calls %s with something other than a number as %s", name, param.Name))
	}
	var results list
	out := fn.Body(op.Recording(r), in)
	for _, v := range out.Values[:out.N] {
		results.values = append(results.values, t.number(r.node(v)))
	}
	return results
}

func (t *translation) lookUp(lookup *op.Lookup, self *graph.Node, name string, args list) (results list) {
	for i := range lookup.Results {
		word := t.g.Read(heap.Read{What: heap.Find, N: i}, self, t.nth(args, 0).word)
		results.values = append(results.values, t.typed(word, anything))
	}
	// With more arguments it may be another function altogether.
	bad := t.g.Or(t.isFault(t.nth(results, 0).word), t.g.Bool(len(args.values) > 1))
	t.check(bad, "calls %s with something other than one name; do that outside pixel", name)
	return results
}

// A recorder turns the operations of one call of a built-in into nodes.
type recorder struct {
	t     *translation
	fn    *op.Func
	self  *graph.Node
	name  string
	nodes []*graph.Node
}

// placeholderTag starts the NaNs that stand for nodes.
const placeholderTag = 0x7ffd << 48

func (r *recorder) placeholder(n *graph.Node) op.Value {
	r.nodes = append(r.nodes, n)
	return op.Value(math.Float64frombits(placeholderTag + uint64(len(r.nodes)-1)))
}

func (r *recorder) node(v op.Value) *graph.Node {
	if i := math.Float64bits(float64(v)) - placeholderTag; i < uint64(len(r.nodes)) {
		return r.nodes[i]
	}
	return r.t.g.Word(float64(v))
}

func (r *recorder) Apply(code op.Code, a, b, c op.Value) op.Value {
	args := []*graph.Node{r.node(a), r.node(b), r.node(c)}
	return r.placeholder(r.t.g.Apply(code, args[:code.Operands()]...))
}

func (r *recorder) Known(v op.Value) (float64, bool) {
	n := r.node(v)
	return n.Value, n.Kind == graph.Constant
}

func (r *recorder) At(table []float64, index op.Value) op.Value {
	return r.placeholder(r.t.g.At(table, r.node(index)))
}

func (r *recorder) Own(column int, index op.Value) op.Value {
	return r.placeholder(r.t.g.Read(heap.Read{What: heap.Own, N: column, Of: r.fn}, r.self, r.node(index)))
}

func (r *recorder) OwnLen(column int) op.Value {
	return r.placeholder(r.t.g.Read(heap.Read{What: heap.OwnLen, N: column, Of: r.fn}, r.self, nil))
}

func (r *recorder) Native(native *op.Native, in []op.Value) op.Results {
	var args []*graph.Node
	for _, v := range in {
		args = append(args, r.node(v))
	}
	results := op.Results{N: native.Results}
	for i, n := range r.t.g.Native(native, r.fn, r.self, args) {
		results.Values[i] = r.placeholder(n)
	}
	return results
}

func (r *recorder) Require(ok op.Value, complaint string) {
	r.t.check(r.t.g.Not(r.node(ok)), "calls %s wrongly: %s", r.name, complaint)
}

func (t *translation) standardName(target callee) string {
	if fn, ok := target.like.(*lua.LFunction); ok {
		return t.vm.Standard(fn)
	}
	return ""
}

// standard translates a call of the function of Lua's own library that is called which, or refuses it.
func (t *translation) standard(which, name string, at *site, args list) list {
	first := t.nth(args, 0)
	hasFirst := len(args.values) > 1 || len(args.values) == 1 && !args.ragged
	switch {
	case args.dead:
		return args
	case which == "error":
		t.check(t.g.Bool(true), "raises an error")
		return list{dead: true}
	case which == "assert":
		t.check(t.g.Not(first.truth), "fails an assertion")
		return args
	case which == "tonumber" && len(args.values) == 1:
		return listOf(t.number(t.toNumber(first, "reads a number from a string; do that in frame instead")))
	case which == "type" && hasFirst && !args.ragged:
		return listOf(t.typeOf(first))
	case which == "setmetatable" && len(args.values) >= 2 && !args.ragged:
		return t.setMetatable(first, args.values[1], at)
	case which == "getmetatable" && hasFirst && !args.ragged:
		return listOf(t.getMetatable(first))
	case which == "rawget" && len(args.values) >= 2 && !args.ragged:
		return listOf(t.rawIndex(first, args.values[1], "the argument of rawget"))
	case which == "rawequal" && len(args.values) >= 2 && !args.ragged:
		return listOf(t.boolean(t.rawEqual(first, args.values[1])))
	case which == "table.insert" && len(args.values) == 2 && !args.ragged:
		return t.insert(first, args.values[1], name)
	case which == "unpack" && len(args.values) == 1:
		return t.unpack(first)
	case which == "select" && first.word == t.text("#").word && !args.ragged:
		return listOf(t.literal(float64(len(args.values) - 1)))
	case which == "select" && first.word.Kind == graph.Constant && first.word.Value >= 1:
		args.values = args.values[int(min(first.word.Value, float64(len(args.values)))):]
		return args
	}
	t.refuse("calls %s, which only the interpreter can run; %s", name, advice(name))
	return list{dead: true}
}

func advice(name string) string {
	if name == "print" {
		return "remove it for full speed"
	}
	return "call it in frame or outside any function"
}

func (t *translation) typeOf(v value) value {
	return t.eachValue(v, func(c *creation) value {
		if c.closure != nil {
			return t.text("function")
		}
		return t.text("table")
	}, func(v value) value {
		switch {
		case v.isTable:
			return t.text("table")
		case v.kinds == number:
			return t.text("number")
		}
		return t.typed(t.g.Read(heap.Read{What: heap.Type}, v.word, nil), object)
	})
}

// unpack is for colours and points.
func (t *translation) unpack(table value) list {
	const name = "what it unpacks"
	g, length := t.g, t.length(table, name).word
	count, results := op.MaxResults, list{ragged: length.Kind != graph.Constant}
	if !results.ragged {
		count = int(length.Value)
	}
	t.check(g.Apply(op.Less, g.Word(float64(count)), length), "unpacks more than %d values", count)
	for i := 1; i <= count; i++ {
		item := t.rawIndex(table, t.literal(float64(i)), name)
		results.values = append(results.values, t.merge(g.Apply(op.LessEq, g.Word(float64(i)), length), item, t.null()))
	}
	return results
}
