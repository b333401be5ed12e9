package script

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	statefulShows = flag.Int("shows", 8, "how many random shows with state to play on native code")
	firstShow     = flag.Int("first", 1, "the seed of the first of them")
)

// statefulPreamble is what a random show with state can use. All of it is in state, where the match compares it.
const statefulPreamble = `
local vec = {}
vec.__index = vec
local function new(x, y) return setmetatable({ x = x, y = y }, vec) end
local function num(v) if type(v) == "number" then return v end return v and 1 or -2 end
function tab(v) return type(v) == "table" and v or state.spare end
function key(v) if v == nil or v ~= v then return "k" end return v end
function vec.__add(a, b) return new(num(a.x) + num(b.x), num(a.y) - num(b.y)) end
function vec.__mul(a, b)
  if type(a) == "number" then state.last = 1 / a return new(a * num(b.x), b.y) end
  return new(num(a.x) * num(b), a.y)
end
function vec.__unm(a) state.turns = num(state.turns) + 1 return new(a.y, a.x) end
function vec.__mod(a, b) return num(a.x) % num(b) end
function vec.__eq(a, b) if state.loud then pcall(num) end return a.x == b.x end
function vec.__lt(a, b) return num(a.x) < num(b.x) end
function vec.__call(self, ...) return self.y, ... end
function vec:size(k) if state.loud then pcall(num) end return num(self.x) * (k or 2), self.y end
function vec:shift(d) self.x = num(self.x) + d return self end
local lazy = setmetatable({}, {
  __index = function(_, k) if state.loud then pcall(num) end return k end,
  __newindex = function(t, k, v) state.caught = v if k == 2 then rawset(t, k, v) end end })
local function counter(n) return function(by) n = n + by return n end, function() return n end end
local bump, peek = counter(0)
local counters = { (counter(1)), (counter(2)), math.abs, function(x) return x, 1 end }
local function many(...) return select("#", ...), ... end
local function depth(n, v) if n < 1 then return v end return (depth(n - 1, v)), n end
local function down(n, v) if n < 1 then return v, n end return down(n - 1, v) end
local function each(list) local i = 0 return function() i = i + 1 return i < 4 and list[i] or nil end end
local function tree(n, f, v)
  if n < 1 then if state.loud then pcall(num) end return f(num(v)) end
  local a, b = tree(n - 1, f, v)
  return tree(n - 2, f, a), { b }
end
local function deep(v) return function() return v end end
if not state.list then
  state.spare, state.list, state.zero, state.grid, state.queue = {}, { 3, 1, 2, 5, 4 }, { [0] = 1, 2, 3 }, {}, {}
  state.record, state.sparse, state.things = { x = 1, y = 2 }, { [7] = 1, [-1] = 2 }, { { x = 1 }, { y = 2, x = 3 } }
  for y = 0, 3 do state.grid[y] = { [0] = y, true, false } end
end
local list, zero, grid, sparse, things = state.list, state.zero, state.grid, state.sparse, state.things
local up, other, held, frames = 1, nil, new(1, 2), 0
scratch, shifty = 0, 1
local changes = { 1, 2, 3, 0.5, 1, "2", 2, false, -0, 0/0, {}, 1e300, nil, 3 }
local function advance()
  frames = frames + 1
  shifty, state.loud = changes[frames], frames % 5 == 4
  state.up, state.other, state.held, state.scratch, state.count = up, other, held, scratch, peek()
  if #list > 60 then for i = #list, 30, -1 do list[i] = nil end end
end
`

// A statefulAuthor writes a show that always ends. In a template, N stands for a number, I for a small whole one, C
// for a condition, V for any value, T for a table, K for a key, and O for an object that has operators.
type statefulAuthor struct {
	*rand.Rand
	numbers, values, objects, counts, functions []string // the variables in scope
	names, loops                                int
	inCue                                       bool
}

func (a *statefulAuthor) expand(depth int, templates ...string) string {
	var b strings.Builder
	for _, r := range pick(a.Rand, templates...) {
		if part := a.part(r, depth-1); part != "" {
			b.WriteString(part)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (a *statefulAuthor) part(kind rune, depth int) string {
	leaf := depth <= 0 || a.IntN(4) == 0
	from := func(variables []string, leaves []string, templates ...string) string {
		switch {
		case leaf && len(variables) > 0 && a.IntN(2) == 0:
			return pick(a.Rand, variables...)
		case leaf:
			return pick(a.Rand, leaves...)
		}
		return a.expand(depth, templates...)
	}
	switch kind {
	case 'I':
		return from(a.counts, []string{"0", "1", "2", "3", "frames", "#list", "(-1)"},
			"(I + 1)", "(I - I)", "(I * I)", "(I % 3)", "(I % 4)", "(I % (#list + 1))", "math.random(4)",
			"math.random(-1, 2)", "bit.band(N, 7)", "(I * 2 + I)", "math.floor(clamp(N, -2, 9))", "#T", "(- I)")
	case 'N':
		return from(a.numbers, []string{"0", "1", "0.5", "(-0)", "up", "scratch", "num(shifty)", "2.25", "peek()"},
			"(N + N)", "(N - N)", "(N * N)", "(N / N)", "(N % N)", "(- N)", "(N) ^ 2", "(N) ^ 0.5", "I", "I", "(1 / I)",
			"num(V)", "num(V)", "num(T[K])", "(C and N or N)", "math.sin(N)", "math.cos(N)", "math.min(N, N)",
			"math.exp(N)",
			"math.max(N, I)", "math.floor(N)", "math.random()", "bump(I)", "(counters[I % 4 + 1](N))", "(O:size())",
			"(O % N)", "hash(N)", "(select(2, hsv(N, N)))", "(pixels.get(I))", "bit.bxor(N, bit.lshift(I, I))",
			"bit.rshift(N, I)", `(palette("fire")(N))`, "(many(V, V))", "(N) ^ N", "noise(N)", "math.atan2(N, N)")
	case 'C':
		return from(a.values, []string{"frames > 3", "frames % 2 == 0", "math.random() < 0.3", "shifty", "other"},
			"N < N", "N <= N", "I == I", "I > I", "V == V", "V ~= nil", "(C and C)", "(C or C)", "not (C)", "V",
			"O == O", "O < O", `type(V) == "table"`, `V == "a"`, "T == T", "N == N")
	case 'V':
		return from(a.values, []string{"nil", "true", "false", `"a"`, `"b"`, "shifty", "other", "1", "state.record.x"},
			"N", "N", "I", "(C)", "(V or V)", "(V and V)", "T", "T[K]", "T[K]", "T[I]", "T.x", "O", "O.y", "lazy[K]",
			"(depth(I % 3, V))", "(down(I % 4, V))", "(O(V))", "rawget(T, K)", "(next(T))", `("k" .. I % 40)`,
			"(select(2, many(V, V)))", "(unpack({ V, V }))", "(deep(V)())",
			"(tree(I % 5, counters[I % 4 + 1], V))", "(depth(I % 9, V))",
			`(("k" .. I):sub(I, I))`, `(("k" .. I):byte(I))`, `(next(state.record, C and "x" or nil))`,
			"getmetatable(T) == vec")
	case 'K':
		return a.expand(depth+1, "I", "I", "I", `"x"`, `"y"`, "key(V)", `("k" .. I % 40)`, "(I * 100)", "(I / 2)")
	case 'T':
		return from(nil, []string{"list", "list", "zero", "sparse", "state.record", "things", "state.queue"},
			"tab(V)", "tab(grid[I % 4])", "tab(things[I % 3])", "({ N, N })", "({ x = V, y = N })", "({})", "O",
			"({ V, x = N, [K] = V })", "({ many(V) })", "({ hsv(N) })")
	case 'O':
		return from(a.objects, []string{"held", "new(1, 2)"},
			"new(N, V)", "(O + O)", "(N * O)", "(O * N)", "(- O)", "O:shift(N)", "(C and O or O)", "((I * N) * O)")
	}
	return ""
}

func (a *statefulAuthor) declare(list *[]string) string {
	a.names++
	name := fmt.Sprint("v", a.names)
	*list = append((*list)[:len(*list):len(*list)], name)
	return name
}

func (a *statefulAuthor) block(depth int) string {
	inner := *a
	var lines []string
	for range 1 + a.IntN(4) {
		lines = append(lines, inner.statement(depth))
	}
	a.names = inner.names
	return strings.Join(lines, ";\n") + ";\n"
}

func (a *statefulAuthor) statement(depth int) string {
	const size = 3
	assign := func(names []string, outer, template string) string {
		return pick(a.Rand, append(names[:len(names):len(names)], outer)...) + a.expand(size, template)
	}
	local := func(list *[]string, template string) string {
		value := a.expand(size, template)
		return "local " + a.declare(list) + " = " + value
	}
	switch kind := a.IntN(30); {
	case kind < 2:
		return local(&a.numbers, "N")
	case kind < 3:
		return local(&a.values, pick(a.Rand, "V", "T"))
	case kind < 4:
		return local(&a.objects, "O")
	case kind < 7:
		return assign(a.numbers, pick(a.Rand, "up", "scratch"), pick(a.Rand, " = N", " = up + N", " = I"))
	case kind < 8:
		return assign(a.values, "other", " = V")
	case kind < 9:
		return assign(a.objects, "held", " = O")
	case kind < 15:
		return a.expand(size, "T[K] = V", "T[I] = N", "T[I] = N", "T.x = V", "T.z = N", "list[#list + 1] = N",
			"T[K] = nil",
			"T[I], T.y = V, V", "lazy[I] = V", "zero[I % 3] = num(zero[I % 3]) + N", "state.seen = V", "O.x = N",
			"grid[I % 4][I % 4] = V", "list[#list] = nil")
	case kind < 17:
		return a.expand(size, "table.insert(T, V)", "table.insert(list, I % 4 + 1, N)", "other = table.remove(T)",
			"state.seen = { table.remove(list, I) }", "pixels.set(N, N, N, N)", "pixels.set(I, hsv(N))",
			"pixels.fade(0.1)",
			"pixels.add(N, N, 1, 0)", "pixels.set(I, N, N, N, C and N or nil)", "pixels.set_at(I, I, N, 0, 1)",
			"setmetatable(state.spare, C and vec or nil)", "state.seen = { depth(I % 3, V) }",
			"state.seen = { O(V, V) }",
			"table.sort(list, function(a, b) up = up + 1 return num(a) < num(b) end)")
	case kind < 18:
		return a.expand(2, "if frames > 4 and C then ") + a.expand(2, "error('rare', I % 4)",
			"up = V + 1", "up = T[I] * 2",
			"other = T[N].x", "print(num(V))", "up = math.floor(T[I + 1])", "assert(C)", "other = #V", "T[V] = 1",
			"if T[I] < 1 then up = 0 end", "other = pcall(error)", "up = math.random(I, 1)") + " end"
	case kind < 19 && a.loops > 0:
		return a.expand(2, "if C then break end")
	case kind < 20 && len(a.functions) > 0:
		return a.expand(2, "other = ", "state.seen = ") + pick(a.Rand, a.functions...) + a.expand(2, "(N, V)")
	case kind < 21 && a.inCue:
		return a.expand(2, "if C then wait() end")
	case depth <= 0:
		return a.expand(size, "state.sum = num(state.sum) + N")
	case kind < 22:
		return a.function(depth - 1)
	case kind < 25:
		return a.expand(size, "if C then\n") + a.block(depth-1) + pick(a.Rand, "", "else\n"+a.block(depth-1)) + "end"
	}
	return a.loop(depth - 1)
}

func (a *statefulAuthor) function(depth int) string {
	inner := *a
	inner.loops, inner.inCue = 0, false
	text := "(" + inner.declare(&inner.numbers) + ", " + inner.declare(&inner.values) + ")\n" + inner.block(depth) +
		inner.expand(2, "if C then return V end ", "") +
		inner.expand(2, "return V", "return N, V", "return down(I % 3, V)", "return math.abs(N)", "")
	a.names = inner.names
	name := a.declare(&a.functions)
	return "local function " + name + text + " end" + pick(a.Rand, "", "", "", "; state.kept = "+name) +
		"; other = " + name + a.expand(2, "(N, V)")
}

func (a *statefulAuthor) loop(depth int) string {
	inner := *a
	inner.loops++
	defer func() { a.names = inner.names }()
	switch a.IntN(8) {
	case 0:
		over := a.expand(2, "ipairs(T)", "pairs(T)", "pairs(O)", "each(T)", "ipairs(things)")
		names := inner.declare(&inner.values) + ", " + inner.declare(&inner.values)
		return "do local n = 0 for " + names + " in " + over + " do n = n + 1 if n > 6 then break end\n" +
			inner.block(depth) + "end end"
	case 1:
		i := inner.declare(&inner.counts)
		return fmt.Sprintf("do local %s = 0 while %[1]s < 4 and (%s) do %[1]s = %[1]s + 1;\n%[3]send end",
			i, a.expand(2, "C"), inner.block(depth))
	case 2:
		i := inner.declare(&inner.counts)
		return fmt.Sprintf("do local %s = 0 repeat %[1]s = %[1]s + 1;\n%suntil %[1]s > 3 or %[3]s end",
			i, inner.block(depth), a.expand(2, "C"))
	case 3:
		bounds := a.expand(2, "0, 1, 0.3", "1, clamp(N, 0, 4)", "clamp(N, -1, 1), 2", "2, 0, frames % 2 - 2")
		return "for " + inner.declare(&inner.numbers) + " = " + bounds + " do\n" + inner.block(depth) + "end"
	}
	bounds := a.expand(2, "1, 2", "-1, 1", "0, 6", "1, I % 5", "I % 4, 0, -1", "0, 7, 2", "math.min(#list, 5), 1, -1")
	return "for " + inner.declare(&inner.counts) + " = " + bounds + " do\n" + inner.block(depth) + "end"
}

func statefulShow(seed uint64) string {
	a := &statefulAuthor{Rand: rand.New(rand.NewPCG(seed, 10)), numbers: []string{"t"}}
	source := fmt.Sprint("-- seed ", seed, statefulPreamble, "function frame(t)\nadvance();\n",
		"for round = 1, 4 do\n", a.block(2), "end\n", a.block(2), "end\n")
	if seed%3 == 0 {
		a.numbers, a.inCue = []string{"t", "p"}, true
		source += "cue(function() local t, p = 0, 1 while true do\n" + a.block(2) + "wait() end end)\n"
	}
	a.numbers, a.counts, a.inCue = []string{"t", "p.x", "p.y"}, []string{"p.i"}, false
	return source + "function pixel(p, t)\n" + a.block(2) +
		a.expand(2, "return N, N, N", "if C then return hsv(N) end", "return N, N, N, C and N or nil") + "\nend\n"
}

// playStatefulShow returns how many frames failed.
func playStatefulShow(t *testing.T, seed uint64) (failed int, m *match) {
	m = newMatch(t, gridOf(t, 4, 3), statefulShow(seed))
	m.eager().native.CompileEagerly(seed%2 == 1)
	m.eager().fast.disabled = seed%4 != 3
	for range 14 {
		if m.step() != nil {
			failed++
		}
	}
	return failed, m
}

func TestRandomShowsWithStateAgree(t *testing.T) {
	shows, failed, exits := *statefulShows, 0, 0
	if testing.Short() {
		shows = 1
	}
	for seed := range shows {
		t.Run(fmt.Sprint(*firstShow+seed), func(t *testing.T) {
			frames, m := playStatefulShow(t, uint64(*firstShow+seed))
			failed, exits = failed+frames, exits+m.eager().native.Counts().Exits
		})
	}
	t.Logf("of %d frames %d failed; native code took %d exits", 14*shows, failed, exits)
	if failed > 7*shows || exits < 5*shows || failed == 0 && shows >= 8 {
		t.Error("that is not a fair trial")
	}
}

func FuzzRandomShowsWithState(f *testing.F) {
	f.Add(uint64(1 << 32))
	f.Fuzz(func(t *testing.T, seed uint64) { playStatefulShow(t, seed) })
}
