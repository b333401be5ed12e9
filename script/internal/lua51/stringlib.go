package lua51

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) openString() {
	library := vm.register("string", []entry{
		{"byte", vm.stringByte}, {"char", vm.stringChar}, {"rep", vm.stringRep}, {"sub", vm.stringSub},
		{"find", vm.stringFind}, {"match", vm.stringMatch}, {"gmatch", vm.stringGmatch}, {"gsub", vm.stringGsub},
		{"format", vm.stringFormat},
		{"len", func(L *lua.LState) int { return result(L, vm.Number(float64(len(CheckString(L, 1))))) }},
		{"lower", vm.rewriting(func(text []byte) { shiftLetters(text, 'A', 'a') })},
		{"upper", vm.rewriting(func(text []byte) { shiftLetters(text, 'a', 'A') })},
		{"reverse", vm.rewriting(slices.Reverse[[]byte])},
	})
	vm.stringMeta = vm.NewTable()
	vm.SetField(vm.stringMeta, "__index", library)
}

// newString returns a copy, so that a short piece never holds on to the long string that it was cut from.
func (vm *VM) newString(s string) lua.LValue {
	vm.chargeString(len(s))
	return lua.LString(strings.Clone(s))
}

func (vm *VM) write(to *strings.Builder, s string) {
	vm.checkLength(to.Len() + len(s))
	vm.Charge(len(s) + bytesPerStep)
	to.WriteString(s)
}

// span turns positions that count from 1, or from the end if negative, into bounds for slicing.
func span(length, first, last int) (from, to int) {
	if first < 0 {
		first += length + 1
	}
	if last < 0 {
		last += length + 1
	}
	from = min(max(first, 1)-1, length)
	return from, max(from, min(last, length))
}

func (vm *VM) stringSub(L *lua.LState) int {
	s := CheckString(L, 1)
	from, to := span(len(s), CheckInt(L, 2), OptInt(L, 3, -1))
	return result(L, vm.newString(s[from:to]))
}

func (vm *VM) stringByte(L *lua.LState) int {
	s, first := CheckString(L, 1), OptInt(L, 2, 1)
	from, to := span(len(s), first, OptInt(L, 3, first))
	if to-from > maxResults {
		vm.raise(L, "string slice too long")
	}
	vm.Work(to - from)
	for _, c := range []byte(s[from:to]) {
		L.Push(vm.Number(float64(c)))
	}
	return to - from
}

func (vm *VM) stringChar(L *lua.LState) int {
	text := make([]byte, L.GetTop())
	for i := range text {
		code := CheckInt(L, i+1)
		if code < 0 || code > 255 {
			ArgError(L, i+1, "invalid value")
		}
		text[i] = byte(code)
	}
	return result(L, vm.newString(string(text)))
}

func (vm *VM) stringRep(L *lua.LState) int {
	s, count := CheckString(L, 1), max(CheckInt(L, 2), 0)
	vm.chargeString(int(min(int64(len(s))*int64(count), maxString+1)))
	return result(L, lua.LString(strings.Repeat(s, count)))
}

func (vm *VM) rewriting(change func(text []byte)) lua.LGFunction {
	return func(L *lua.LState) int {
		text := []byte(CheckString(L, 1))
		vm.chargeString(len(text))
		vm.Work(len(text) / 4)
		change(text)
		return result(L, lua.LString(text))
	}
}

func shiftLetters(text []byte, from, to byte) {
	for i, c := range text {
		if c-from < 26 {
			text[i] = c - from + to
		}
	}
}

func (vm *VM) stringFind(L *lua.LState) int {
	m := vm.newMatcher(L)
	from, _ := span(len(m.text), OptInt(L, 3, 1), -1)
	if lua.LVAsBool(L.Get(4)) || !strings.ContainsAny(m.pattern, "^$*+?.([%-") {
		at := strings.Index(m.text[from:], m.pattern)
		if at < 0 {
			vm.Work((len(m.text) - from) / bytesPerStep)
			return result(L, lua.LNil)
		}
		vm.Work(at / bytesPerStep)
		return pushAll(L, []lua.LValue{lua.LNumber(from + at + 1), lua.LNumber(from + at + len(m.pattern))})
	}
	if !m.search(from, m.anchor()) {
		return result(L, lua.LNil)
	}
	count := pushAll(L, []lua.LValue{lua.LNumber(m.start + 1), lua.LNumber(m.end)})
	if len(m.captures) > 0 {
		count += pushAll(L, m.results())
	}
	return count
}

func (vm *VM) stringMatch(L *lua.LState) int {
	m := vm.newMatcher(L)
	from, _ := span(len(m.text), OptInt(L, 3, 1), -1)
	if !m.search(from, m.anchor()) {
		return result(L, lua.LNil)
	}
	return pushAll(L, m.results())
}

func (vm *VM) stringGmatch(L *lua.LState) int {
	m, from := vm.newMatcher(L), 0
	vm.Charge(tableSize)
	return result(L, L.NewClosure(func(L *lua.LState) int {
		m.L = L
		if !m.search(from, false) {
			return 0
		}
		from = max(m.end, m.start+1)
		return pushAll(L, m.results())
	}, L.Get(1), L.Get(2))) // as upvalues, the census finds them
}

func (vm *VM) stringGsub(L *lua.LState) int {
	m, replacement := vm.newMatcher(L), L.Get(3)
	kind := replacement.Type()
	if !lua.LVCanConvToString(replacement) && kind != lua.LTTable && kind != lua.LTFunction {
		ArgError(L, 3, "string/function/table expected")
	}
	limit, anchored := OptInt(L, 4, len(m.text)+1), m.anchor()
	if anchored {
		limit = min(limit, 1)
	}
	var out strings.Builder
	L.Push(&lua.LUserData{Value: unfinished{&out}, Metatable: lua.LNil})
	copied, count := 0, 0
	for from := 0; count < limit && m.search(from, anchored); count++ {
		vm.write(&out, m.text[copied:m.start])
		m.substitute(&out, replacement)
		copied, from = m.end, max(m.end, m.start+1)
	}
	vm.write(&out, m.text[copied:])
	return pushAll(L, []lua.LValue{vm.newString(out.String()), lua.LNumber(count)})
}

// unfinished shows the census a string that is being built while callbacks run, which may build more.
type unfinished struct{ text *strings.Builder }

func (u unfinished) Size() int { return u.text.Len() }

func (m *matcher) substitute(out *strings.Builder, replacement lua.LValue) {
	var value lua.LValue
	switch replacement.Type() {
	case lua.LTFunction:
		value = m.vm.apply(m.L, replacement, m.results()...)
	case lua.LTTable:
		value = m.vm.index(m.L, replacement, m.capture(0))
	default:
		template, _ := toString(replacement)
		m.expand(out, template)
		return
	}
	text, ok := toString(value)
	if lua.LVIsFalse(value) {
		text = m.text[m.start:m.end]
	} else if !ok {
		m.vm.raise(m.L, "invalid replacement value (a "+value.Type().String()+")")
	}
	m.vm.write(out, text)
}

func (m *matcher) expand(out *strings.Builder, template string) {
	for {
		plain, rest, found := strings.Cut(template, "%")
		m.vm.write(out, plain)
		switch {
		case !found:
			return
		case rest == "":
			m.vm.raise(m.L, "invalid use of '%' in replacement string")
		case rest[0] == '0':
			m.vm.write(out, m.text[m.start:m.end])
		case isDigit(rest[0]):
			text, _ := toString(m.capture(int(rest[0] - '1')))
			m.vm.write(out, text)
		default:
			m.vm.write(out, rest[:1])
		}
		template = rest[1:]
	}
}
