package compiler

import (
	"slices"

	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A creation is a table or function that pixel makes, or p. It exists only in the compiler: a table is a variable for
// each field, and a value that refers to it has the word Fault.
type creation struct {
	self    value // refers to it for all pixels
	serial  int
	closure *closure // nil for a table
	fields  []field
	// twins has the creations that may stand for the same table, itself among them. See slot.go.
	twins *[]*creation
	gone  bool // it was made in a round of a loop, and the round is over
}

// A closure is a function that is defined inside pixel.
type closure struct {
	tree  *ast.FunctionExpr
	scope *scope
	frame *frame
}

// A field has a constant key. The metatable is the field with the key metaKey.
type field struct {
	key *graph.Node
	*variable
}

// A referent is a creation that a value refers to, for the pixels where a condition holds.
type referent struct {
	*creation
	where *graph.Node
	// elseWhere does for where once the referents before it are ruled out. Unlike where, it can stay the same as more
	// are put in front, so that the reads of a variable that is replaced again and again share their selects.
	elseWhere *graph.Node
}

func (t *translation) create(function *closure) *creation {
	t.variables++
	c := &creation{serial: t.variables, closure: function, self: t.typed(t.fault(), made)}
	c.self.referents, c.twins = &[]referent{{c, t.g.Bool(true), t.g.Bool(true)}}, &[]*creation{c}
	t.creations = append(t.creations, c)
	return c
}

func (t *translation) fault() *graph.Node { return t.g.Word(heap.Fault.Word()) }

// metaKey is no key that Lua can spell.
func (t *translation) metaKey() *graph.Node { return t.fault() }

func (v value) refersTo() []referent {
	if v.kinds&made == 0 {
		return nil
	}
	return *v.referents
}

// whereIs returns the condition under which v is c.
func (t *translation) whereIs(v value, c *creation) *graph.Node {
	for _, r := range v.refersTo() {
		if r.creation == c {
			return r.where
		}
	}
	return t.g.Bool(false)
}

// withReferents completes the merge of a and b into v.
func (t *translation) withReferents(v value, cond *graph.Node, a, b value) value {
	g := t.g
	if len(a.refersTo()) > len(b.refersTo()) {
		cond, a, b = g.Not(cond), b, a
	}
	var all []referent
	for _, r := range slices.Concat(a.refersTo(), b.refersTo()) {
		t.spend(&ast.Node{})
		if !slices.ContainsFunc(all, func(listed referent) bool { return listed.creation == r.creation }) {
			where := g.Select(cond, t.whereIs(a, r.creation), t.whereIs(b, r.creation))
			all = append(all, referent{r.creation, where, where})
		}
	}
	if len(all) == 1 && v.kinds == made {
		return all[0].self
	}
	if a.kinds == made && len(all) == len(a.refersTo())+len(b.refersTo()) {
		for i, r := range b.refersTo() {
			all[len(a.refersTo())+i].elseWhere = r.elseWhere
		}
	}
	v.referents = &all
	return v
}

// each translates code for each creation that v may be, and for v as a value from outside if it may be one.
func (t *translation) each(v value, inside func(*creation) list, outside func(value) list) list {
	var from func(rest []referent) list
	from = func(rest []referent) list {
		switch {
		case len(rest) == 0:
			v.kinds, v.referents = v.kinds&^made, nil
			return outside(v)
		case len(rest) == 1 && v.kinds == made:
			return inside(rest[0].creation)
		}
		return t.choose(rest[0].elseWhere,
			func() list { return inside(rest[0].creation) },
			func() list { return from(rest[1:]) })
	}
	return from(v.refersTo())
}

// eachValue is each for code that has one result.
func (t *translation) eachValue(v value, inside func(*creation) value, outside func(value) value) value {
	return t.nth(t.each(v,
		func(c *creation) list { return listOf(inside(c)) },
		func(v value) list { return listOf(outside(v)) }), 0)
}

func (c *creation) find(key *graph.Node) *variable {
	for _, f := range c.fields {
		if f.key == key {
			return f.variable
		}
	}
	return nil
}

// field returns the variable for a constant key. A new one is as old as its table, so that branches undo its changes.
func (t *translation) field(c *creation, key *graph.Node) *variable {
	if c.find(key) == nil {
		c.fields = append(c.fields, field{key, &variable{value: t.null(), serial: c.serial}})
	}
	return c.find(key)
}

// held returns what a field holds, which may be outdated.
func (t *translation) held(c *creation, key *graph.Node) value {
	if found := c.find(key); found != nil {
		return found.value
	}
	return t.null()
}

func (t *translation) current(v value) value {
	if v.kinds&outdated != 0 {
		return t.refuse("changes a table that it has kept under two names through a loop; change a copy instead")
	}
	return v
}

func (t *translation) metatableOf(c *creation) value { return t.current(t.held(c, t.metaKey())) }

// constantKey returns the key of a field, or nil unless key is a constant that a table can have.
func (t *translation) constantKey(key value) *graph.Node {
	switch word := key.word; {
	case word.Kind != graph.Constant, key.kinds&(null|made) != 0, key.kinds == 0:
		return nil
	case key.kinds == number && word.Value == 0:
		return t.g.Word(0) // also for -0
	case !t.isKey(key, word).IsConstant(1):
		return nil // NaN
	}
	return key.word
}

func (t *translation) isKey(key value, constant *graph.Node) *graph.Node {
	switch isNumber := heap.BoxOf(constant.Value) == 0; {
	case constant == t.metaKey(), isNumber && key.kinds&number == 0, !isNumber && key.kinds == number:
		return t.g.Bool(false)
	case isNumber:
		return t.g.Apply(op.Equal, key.word, constant)
	}
	return t.g.Apply(op.Same, key.word, constant)
}

// rawGet returns c[key] without metamethods.
func (t *translation) rawGet(c *creation, key value) value {
	if constant := t.constantKey(key); constant != nil {
		return t.current(t.held(c, constant))
	}
	found := t.null()
	for _, f := range c.fields {
		t.spend(&ast.Node{})
		found = t.merge(t.isKey(key, f.key), f.value, found)
	}
	return t.current(found)
}

// rawSet does c[key] = v without metamethods. A key that is not constant must be one that the table already has.
func (t *translation) rawSet(c *creation, key, v value, name string) {
	if constant := t.constantKey(key); constant != nil {
		t.setField(c, constant, v)
		return
	}
	known := t.g.Bool(false)
	for _, f := range c.fields {
		t.spend(&ast.Node{})
		if matches := t.isKey(key, f.key); !matches.IsConstant(0) {
			t.setField(c, f.key, t.merge(matches, v, f.value))
			known = t.g.Or(known, matches)
		}
	}
	const complaint = "adds %s under a key that it works out; give the table all its keys when it is made"
	if known.IsConstant(0) {
		t.refuse(complaint, name)
	} else {
		t.check(t.g.Not(known), complaint, name)
	}
}

func (t *translation) setField(c *creation, key *graph.Node, v value) {
	t.set(t.field(c, key), v)
	for _, twin := range *c.twins {
		if twin != c && !twin.gone {
			t.set(t.field(twin, key), t.typed(t.fault(), outdated))
		}
	}
}

// lastPosition returns the greatest key of c that counts towards a length, or 0.
func (c *creation) lastPosition() (last float64) {
	for _, f := range c.fields {
		if k := f.key.Value; k > last && k == float64(int32(k)) {
			last = k
		}
	}
	return last
}

// lengthOf hands over a table with a gap, since that has more than one length.
func (t *translation) lengthOf(c *creation, name string) value {
	const complaint = "takes the length of %s, which has a gap"
	g, last := t.g, c.lastPosition()
	if last > float64(len(c.fields)) {
		return t.refuse(complaint, name)
	}
	length, ended := g.Word(0), g.Bool(false)
	for i := 1.0; i <= last; i++ {
		isNil := t.is(t.rawGet(c, t.literal(i)), null, heap.Nil)
		t.check(g.And(ended, g.Not(isNil)), complaint, name)
		length, ended = g.Select(isNil, length, g.Word(i)), g.Or(ended, isNil)
	}
	return t.number(length)
}

func (t *translation) constructor(e *ast.TableExpr) value {
	table, items := t.create(nil), 0.0
	hasItems := slices.ContainsFunc(e.Fields, func(f *ast.Field) bool { return f.Key == nil })
	for i, entry := range e.Fields {
		if entry.Key != nil {
			key := t.constantKey(t.expr(entry.Key))
			if key == nil || hasItems && key.Value >= 1 {
				return t.refuse("makes a table with a key that it works out; make it outside pixel")
			}
			t.setField(table, key, t.expr(entry.Value))
			continue
		}
		var values list
		if i == len(e.Fields)-1 {
			values = t.multiple(entry.Value)
		} else {
			values = listOf(t.expr(entry.Value))
		}
		if values.dead {
			return t.undefined()
		}
		for _, v := range values.values {
			items++
			t.setField(table, t.g.Word(items), v)
		}
	}
	return table.self
}

// sameCreation holds where a and b are the same table or function that pixel has made.
func (t *translation) sameCreation(a, b value) *graph.Node {
	same := t.g.Bool(false)
	for _, first := range a.refersTo() {
		for _, second := range b.refersTo() {
			if first.creation == second.creation {
				same = t.g.Or(same, t.g.And(first.where, second.where))
			} else if first.twins == second.twins {
				return t.refuse("compares tables that it has kept through a loop; compare their fields").truth
			}
		}
	}
	return same
}
