package jit

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// callBuiltIn calls a constant that is a Go function or an object such as a palette.
func (t *translator) callBuiltIn(fn value, call invocation) {
	callee := t.words.Peek(fn.word)
	goFunction, _ := callee.(*lua.LFunction)
	name, trusted := t.nameOf(goFunction), t.site().misses < generic
	if constructor := t.vm.Constructor(goFunction); constructor != nil {
		t.construct(constructor, call)
		return
	}
	if (trusted || isOperator(name) || strings.HasPrefix(name, gluePrefix)) && t.callNamed(name, call) {
		return
	}
	switch meaning := op.Meaning(callee).(type) {
	case op.Callable:
		if trusted && name != "pixels.get" {
			call.done(t.callPure(meaning, call.args))
			return
		}
	case *op.Lookup:
		if results := t.lookUp(meaning, argument(call.args, 0)); results != nil && len(call.args) == 1 {
			call.done(results)
			return
		}
	}
	if t.mayCall(callee) {
		t.callOut(fn, call)
	} else {
		t.unsupported(t.notCompiled())
	}
}

func isOperator(name string) bool { return name == "%" || name == "^" || name == "function" }

func (t *translator) lookUp(l *op.Lookup, text value) (results []value) {
	if text.kind == constant && text.word.IsString() {
		for _, result := range l.Find(t.words.Peek(text.word).String()) {
			results = append(results, t.kept(t.words.Word(result)))
		}
	}
	return results
}

// callNamed does the work of a function of the libraries in native code, and reports whether it has.
func (t *translator) callNamed(name string, call invocation) bool {
	args := call.args
	first, give := argument(args, 0), func(results ...value) { call.done(results) }
	switch {
	case name == "function":
		give()
	case isOperator(name):
		t.operator(name[0], first, args[1], func(v value) { give(v) })
	case name == "assert" && len(args) > 0:
		t.f.Guard(t.falsity(first).Not(), t.guardExit)
		give(args...)
	case name == "type" && len(args) > 0:
		t.typeOf(first, give)
	case name == "tonumber" && len(args) == 1 && (first.isNumber() || t.site().operands[0].only(seenNumbers)):
		give(t.asNumber(first))
	case name == "..":
		t.concatenate(args, give)
	case name == "select":
		return t.selectArguments(args, give)
	case t.meansString(first):
		return t.site().misses < cautious && t.callOnString(name, args, give) || t.callHost(name, call)
	case len(args) == 0 || first.kind != anything && !t.isTable(first):
		return t.callHost(name, call)
	default:
		return t.callOnTable(name, call) || t.callHost(name, call)
	}
	return true
}

// callOnTable is callNamed for the functions whose first argument is a table.
func (t *translator) callOnTable(name string, call invocation) bool {
	args, give := call.args, func(results ...value) { call.done(results) }
	ofPairs, ofIPairs := t.vm.Iterators()
	switch {
	case t.site().traits&opaqueTable != 0:
		return false
	case name == "ipairs":
		give(t.kept(t.words.Word(ofIPairs)), t.asTable(args[0]), knownFloat(0))
	case name == "pairs":
		give(t.kept(t.words.Word(ofPairs)), t.asTable(args[0]), nilValue)
	case name == "next item" && len(args) == 2:
		t.nextItem(t.asTable(args[0]), args[1], give)
	case name == "next":
		t.nextEntry(t.asTable(args[0]), argument(args, 1), give)
	case name == "setmetatable" && len(args) == 2:
		t.setMetatable(t.asTable(args[0]), args[1], give)
	case name == "getmetatable" && (t.isTable(args[0]) || t.site().operands[0].only(seenTable)):
		table := t.asTable(args[0])
		t.withHandler(table, "__metatable", func(v value) { give(v) },
			func() { t.withMeta(table, func(meta value) { give(meta) }) })
	case name == "rawget" && len(args) == 2:
		t.rawGet(t.asTable(args[0]), args[1], give)
	case name == "table.getn":
		give(t.lengthOf(t.asTable(args[0])))
	case name == "table.insert" && len(args) == 2:
		t.push(t.asTable(args[0]), args[1], func() { give() })
	case name == "table.insert" && len(args) == 3:
		t.insert(t.asTable(args[0]), args[1], args[2], give)
	case name == "table.remove" && len(args) <= 2:
		t.remove(t.asTable(args[0]), argument(args, 1), give)
	case name == "table.sort" && call.link.kind == plainLink && call.link.wanted != allResults:
		t.sort(t.asTable(args[0]), argument(args, 1), call)
	case name == "unpack" && len(args) == 1:
		return t.unpack(args[0], give)
	default:
		return false
	}
	return true
}

func (t *translator) typeOf(v value, give func(...value)) {
	named := func(name string) func() { return func() { give(known(t.name(name))) } }
	t.ifNumber(v, func(value) { named("number")() }, func() {
		t.ifTable(v, func(value) { named("table")() }, func() {
			switch heap := t.words; v.kind {
			case virtual:
				named("function")()
			case constant:
				named(heap.Peek(v.word).Type().String())()
			default:
				give(anyIn(t.typeOfOther(v)))
			}
		})
	})
}

// typeOfOther returns the name of the type of a value that is neither a number nor a table.
func (t *translator) typeOfOther(v value) native.Value {
	type result = func() native.Value
	unless := func(test native.Test, name string, otherwise result) result {
		return func() native.Value {
			return t.pickEvenly(test, true, func() native.Value { return t.float(known(t.name(name))) }, otherwise)
		}
	}
	byGo := func() native.Value {
		var names [lua.LTChannel]unboxed.Word
		for i := range names {
			names[i] = t.name(lua.LValueType(i).String())
		}
		heap := t.words
		t.goCall(func(w *words) { w[0] = names[heap.Peek(w[0]).Type()] }, v.float)
		return t.result(0)
	}
	isClosure, _ := t.tagTest(v, unboxed.ClosureTag)
	isBoolean := native.Test{Relation: native.Less, A: t.bits(v), B: t.wordConstant(unboxed.TableTag)}
	ofObject := unless(t.isString(v), "string", unless(isClosure, "function", byGo))
	return unless(t.same(v, unboxed.Nil), "nil", unless(isBoolean, "boolean", ofObject))()
}

func (t *translator) selectArguments(args []value, give func(...value)) bool {
	which := argument(args, 0)
	n, whole := which.word.Whole()
	switch {
	case which.is(t.name("#")):
		give(knownFloat(float64(len(args) - 1)))
	case which.kind == constant && whole && n >= 1:
		give(args[min(n, len(args)):]...)
	default:
		return false
	}
	return true
}

func (t *translator) setMetatable(table, meta value, give func(...value)) {
	if !meta.is(unboxed.Nil) {
		meta = t.asTable(meta)
	}
	t.withHandler(table, "__metatable", func(value) { t.unsupported("changes a protected metatable") }, func() {
		if table.kind == virtual {
			t.change(table).parts[0] = meta
			give(table)
			return
		}
		if t.escapes(meta) {
			return
		}
		t.guardNotOpaque(table)
		address := t.metaPointer(meta)
		t.storeInt(t.pointer(table), unboxed.MetaOffset, address)
		t.forget(metas)
		t.rememberInt(metas, t.pointer(table), unboxed.MetaOffset, address)
		give(table)
	})
}

func (t *translator) rawGet(table, key value, give func(...value)) {
	if table.kind == virtual && key.kind == constant {
		give(t.virtualPart(table, key.word))
	} else if !t.escapes(table, key) {
		give(t.rawGetByGo(table, key))
	}
}

// push is table.insert at the end.
func (t *translator) push(table, v value, then func()) {
	key := t.apply(op.Add, t.lengthOf(table), knownFloat(1))
	if table.kind == virtual {
		t.setVirtual(table, key.word, v, then)
	} else if !t.escapes(v) {
		t.setElement(table, key, nilValue, v, then)
	}
}

// position returns an argument as lua51.CheckInt does, if it is an ordinary one.
func position(w unboxed.Word) (int, bool) {
	const limit = 1 << 29
	return int(w.Float()), w.Float() > -limit && w.Float() < limit
}

func (t *translator) insert(table, at, v value, give func(...value)) {
	if t.escapes(table, at, v) {
		return
	}
	heap, vm := t.words, t.vm
	t.tryGo("inserts at a position that is not a number", func(w *words) bool {
		table := w[0].Table()
		i, ok := position(w[1])
		if !ok || table.Opaque() {
			return false
		}
		last := heap.Measure(table)
		vm.Work(max(last+1-i, 0) / 4)
		heap.Insert(table, i, last, w[2])
		return true
	}, t.boxed(table), t.boxed(at), t.boxed(v))
	t.forgetSet(knownFloat(0))
	give()
}

func (t *translator) remove(table, at value, give func(...value)) {
	if t.escapes(table, at) {
		return
	}
	heap, vm := t.words, t.vm
	t.tryGo("removes from a position that is not a number", func(w *words) bool {
		table := w[0].Table()
		i, ok := position(w[1])
		if !ok && w[1] != unboxed.Nil || table.Opaque() {
			return false
		}
		last := heap.Measure(table)
		if !ok {
			i = last
		}
		w[1] = unboxed.Bool(i >= 1 && i <= last)
		if w[1] == unboxed.True {
			vm.Work((last - i) / 16)
			w[0] = table.Remove(i, last)
		}
		return true
	}, t.boxed(table), t.boxed(at))
	t.forget(windows, elements, tableElements)
	removed := anyIn(t.result(0))
	t.either(t.same(anyIn(t.result(1)), unboxed.True), func() { give(removed) }, func() { give() })
}

func (t *translator) unpack(list value, give func(...value)) bool {
	s := t.site()
	var lengths []int
	for n := range maxCounted {
		if s.counts>>n&1 != 0 {
			lengths = append(lengths, n)
		}
	}
	if list.kind == virtual {
		give(t.objects[list.index].itemList()...)
		return true
	}
	if len(lengths) == 0 || s.misses >= cautious {
		return false // Go will find out how many there are
	}
	list = t.asTable(list)
	length := t.lengthOf(list)
	t.choose(len(lengths), func(n int) native.Test {
		return native.Test{Relation: native.Equal, A: t.whole(length), B: t.int(lengths[n])}
	}, func(n int) {
		items := make([]value, lengths[n])
		for i := range items {
			items[i] = t.element(list, knownFloat(float64(i+1)), false)
		}
		give(items...)
	})
	return true
}
