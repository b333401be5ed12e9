package lua51

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

const (
	maxCaptures     = 32 // as in Lua 5.1
	maxPatternDepth = 200
	noMatch         = -1
)

// A matcher matches Lua patterns by backtracking, and counts every attempt as work.
type matcher struct {
	vm            *VM
	L             *lua.LState
	text, pattern string
	start, end    int // of the last match
	captures      []capture
	depth         int
}

type capture struct {
	start, end int
	open       bool
	position   bool // the empty capture ()
}

// newMatcher takes the text and the pattern from the first two arguments.
func (vm *VM) newMatcher(L *lua.LState) *matcher {
	m := &matcher{vm: vm, L: L, text: CheckString(L, 1), pattern: CheckString(L, 2)}
	vm.Work(len(m.pattern))
	return m
}

// anchor takes a leading ^ off the pattern.
func (m *matcher) anchor() (found bool) {
	m.pattern, found = strings.CutPrefix(m.pattern, "^")
	return found
}

func (m *matcher) search(from int, anchored bool) bool {
	for m.start = from; m.start <= len(m.text); m.start++ {
		m.captures, m.depth = m.captures[:0], 0
		m.end = m.match(m.start, m.pattern)
		if m.end != noMatch {
			return true
		}
		if anchored {
			break
		}
	}
	return false
}

// match returns where a match of pattern that starts at at ends.
func (m *matcher) match(at int, pattern string) int {
	m.depth++
	if m.depth > maxPatternDepth {
		m.vm.raise(m.L, "pattern too complex")
	}
	for at != noMatch && pattern != "" {
		m.vm.Work(1)
		at, pattern = m.step(at, pattern)
	}
	m.depth--
	return at
}

// step matches the first item of pattern, and returns what is left. An item that may need to backtrack matches the
// rest as well.
func (m *matcher) step(at int, pattern string) (int, string) {
	switch {
	case pattern[0] == '(':
		return m.openCapture(at, pattern[1:]), ""
	case pattern[0] == ')':
		return m.closeCapture(at, pattern[1:]), ""
	case pattern == "$":
		return matchIf(at == len(m.text), at), ""
	case strings.HasPrefix(pattern, "%b"):
		if len(pattern) < 4 {
			m.vm.raise(m.L, "unbalanced pattern")
		}
		return m.balanced(at, pattern[2], pattern[3]), pattern[4:]
	case strings.HasPrefix(pattern, "%f"):
		if !strings.HasPrefix(pattern, "%f[") {
			m.vm.raise(m.L, "missing '[' after '%f' in pattern")
		}
		set, rest := m.cutClass(pattern[2:])
		return matchIf(!inClass(set, m.byteAt(at-1)) && inClass(set, m.byteAt(at)), at), rest
	case len(pattern) > 1 && pattern[0] == '%' && isDigit(pattern[1]):
		return m.repeatCapture(at, int(pattern[1])-'1'), pattern[2:]
	}
	class, rest := m.cutClass(pattern)
	if rest != "" && strings.IndexByte("?*+-", rest[0]) >= 0 {
		return m.repetition(at, class, rest[0], rest[1:]), ""
	}
	return matchIf(m.has(at, class), at+1), rest
}

func matchIf(matched bool, end int) int {
	if matched {
		return end
	}
	return noMatch
}

func (m *matcher) byteAt(i int) byte {
	if i < 0 || i >= len(m.text) {
		return 0
	}
	return m.text[i]
}

func (m *matcher) has(at int, class string) bool {
	m.vm.Work(1 + len(class)/8)
	return at < len(m.text) && inClass(class, m.text[at])
}

func (m *matcher) repetition(at int, class string, quantifier byte, rest string) int {
	if quantifier == '-' {
		for ; ; at++ {
			if end := m.match(at, rest); end != noMatch || !m.has(at, class) {
				return end
			}
		}
	}
	fewest, count := 0, 0
	if quantifier == '+' {
		fewest = 1
	}
	for (count == 0 || quantifier != '?') && m.has(at+count, class) {
		count++
	}
	for ; count >= fewest; count-- {
		if end := m.match(at+count, rest); end != noMatch {
			return end
		}
	}
	return noMatch
}

func (m *matcher) balanced(at int, opener, closer byte) int {
	if at >= len(m.text) || m.text[at] != opener {
		return noMatch
	}
	for i, depth := at+1, 1; i < len(m.text); i++ {
		m.vm.Work(1)
		switch m.text[i] {
		case closer:
			depth--
			if depth == 0 {
				return i + 1
			}
		case opener:
			depth++
		}
	}
	return noMatch
}

func (m *matcher) openCapture(at int, rest string) int {
	if len(m.captures) == maxCaptures {
		m.vm.raise(m.L, "too many captures")
	}
	rest, position := strings.CutPrefix(rest, ")")
	m.captures = append(m.captures, capture{start: at, open: !position, position: position})
	end := m.match(at, rest)
	if end == noMatch {
		m.captures = m.captures[:len(m.captures)-1]
	}
	return end
}

func (m *matcher) closeCapture(at int, rest string) int {
	i := len(m.captures) - 1
	for i >= 0 && !m.captures[i].open {
		i--
	}
	if i < 0 {
		m.vm.raise(m.L, "invalid pattern capture")
	}
	m.captures[i].end, m.captures[i].open = at, false
	end := m.match(at, rest)
	m.captures[i].open = end == noMatch
	return end
}

func (m *matcher) repeatCapture(at, i int) int {
	if i < 0 || i >= len(m.captures) || m.captures[i].open {
		m.vm.raise(m.L, "invalid capture index")
	}
	c := m.captures[i]
	if c.position {
		return noMatch
	}
	m.vm.Work((c.end - c.start) / bytesPerStep)
	return matchIf(strings.HasPrefix(m.text[at:], m.text[c.start:c.end]), at+c.end-c.start)
}

// capture returns capture i, from 0. A pattern without any captures the whole match.
func (m *matcher) capture(i int) lua.LValue {
	switch {
	case i == 0 && len(m.captures) == 0:
		return m.vm.newString(m.text[m.start:m.end])
	case i >= len(m.captures):
		m.vm.raise(m.L, "invalid capture index")
	case m.captures[i].open:
		m.vm.raise(m.L, "unfinished capture")
	case m.captures[i].position:
		return lua.LNumber(m.captures[i].start + 1)
	}
	return m.vm.newString(m.text[m.captures[i].start:m.captures[i].end])
}

func (m *matcher) results() []lua.LValue {
	values := make([]lua.LValue, max(len(m.captures), 1))
	for i := range values {
		values[i] = m.capture(i)
	}
	return values
}

// cutClass splits off what stands for one character: x, ., %x or a [set].
func (m *matcher) cutClass(pattern string) (class, rest string) {
	length := 1
	switch pattern[0] {
	case '%':
		length++
		if len(pattern) < 2 {
			m.vm.raise(m.L, "malformed pattern (ends with '%')")
		}
	case '[':
		if strings.HasPrefix(pattern, "[^") {
			length++
		}
		for first := length; length < len(pattern) && (length == first || pattern[length] != ']'); length++ {
			if pattern[length] == '%' {
				length++
			}
		}
		length++
		if length > len(pattern) {
			m.vm.raise(m.L, "malformed pattern (missing ']')")
		}
		m.vm.Work(length / 8)
	}
	return pattern[:length], pattern[length:]
}

func inClass(class string, c byte) bool {
	switch class[0] {
	case '.':
		return true
	case '%':
		return inNamedClass(class[1], c)
	case '[':
		set, complement := strings.CutPrefix(class[1:len(class)-1], "^")
		return inSet(set, c) != complement
	}
	return class[0] == c
}

func inSet(set string, c byte) (found bool) {
	for set != "" && !found {
		switch {
		case set[0] == '%' && len(set) > 1:
			found, set = inNamedClass(set[1], c), set[2:]
		case len(set) > 2 && set[1] == '-':
			found, set = set[0] <= c && c <= set[2], set[3:]
		default:
			found, set = set[0] == c, set[1:]
		}
	}
	return found
}

func isDigit(c byte) bool  { return c-'0' < 10 }
func isLetter(c byte) bool { return c|0x20-'a' < 26 }

// inNamedClass follows C's "C" locale. A capital letter names the complement.
func inNamedClass(name, c byte) bool {
	var found bool
	switch name | 0x20 {
	case 'a':
		found = isLetter(c)
	case 'c':
		found = c < ' ' || c == 0x7f
	case 'd':
		found = isDigit(c)
	case 'l':
		found = c-'a' < 26
	case 'p':
		found = ' ' < c && c < 0x7f && !isLetter(c) && !isDigit(c)
	case 's':
		found = strings.IndexByte(spaces, c) >= 0
	case 'u':
		found = c-'A' < 26
	case 'w':
		found = isLetter(c) || isDigit(c)
	case 'x':
		found = isDigit(c) || c|0x20-'a' < 6
	case 'z':
		found = c == 0
	default:
		return name == c
	}
	return found == (name >= 'a')
}
