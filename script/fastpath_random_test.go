package script

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// preamble is what a random program can use. Its frame changes values, types, tables and functions.
const preamble = `
local odd = { 0, -0, 1, -1, 0.5, 1/0, -1/0, 0/0, 1e308, 5e-324, 1e15, [0] = 3 }
local mixed = { 1, false, "a", {}, nil, 2.5, true, "b" }
local lights = { { x = 0.25, on = true, c = { 1, 2, 3 } }, { x = 0.75, c = { 4, 5, 6 } },
  { x = 2, on = false, c = { 7, 8, 9 } } }
local shapes = { math.sin, fract, function(x) return x * x, 1 end }
local steady, phase, nothing = 2.5, 0, nil
shifty, shape = 1, shapes[1]
function frame(t)
  phase = phase + 0.3
  lights[2].x = t
  shifty, shape = mixed[t * 4 % 8 + 1], shapes[t * 4 % 3 + 1]
  if t == 0.5 then steady, lights[4] = -1, { x = 0, on = 1, c = { 0, 0, 0 } } end
end
`

// An author writes a random show that the compiler should accept. Its only errors are in rare branches.
type author struct {
	*rand.Rand
	numbers, others []string // the variables in scope
	helpers         []string
	names, loops    int
	inPixel         bool
}

func (a *author) pick(options ...string) string { return options[a.IntN(len(options))] }

// expand replaces each of N, C and V in a template with a number, a condition and a value of any type.
func (a *author) expand(depth int, templates ...string) string {
	var b strings.Builder
	for _, r := range a.pick(templates...) {
		switch r {
		case 'N':
			b.WriteString(a.number(depth - 1))
		case 'C':
			b.WriteString(a.condition(depth - 1))
		case 'V':
			b.WriteString(a.value(depth - 1))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (a *author) number(depth int) string {
	switch kind := a.IntN(20); {
	case depth <= 0 && kind < 10 || kind < 3:
		return a.pick(a.numbers...)
	case depth <= 0 || kind < 5:
		return a.pick("p.x", "p.y", "p.i", "p.radius", "p.angle", "t", "phase", "steady", "lights[2].x", "#lights",
			"(p.i % 5)", "0", "1", "2", "3", "0.5", "6", "(-0)", "odd[p.i % 12]", "odd[t * 4]")
	case kind < 13:
		return a.expand(depth, "(N + N)", "(N - N)", "(N * N)", "(N / N)", "(N * N + N)", "(N % N)", "(N % 1)", "(- N)",
			"N ^ 2", "(N) ^ 0.5", "(C and N or N)", "(C and N or N)")
	case kind < 17:
		return a.expand(depth, "math.sin(N)", "math.cos(N)", "math.floor(N)", "math.abs(N)", "math.sqrt(N)",
			"math.exp(N)", "math.log(N)", "math.pow(N, N)", "math.atan2(N, N)", "math.min(N, N)", "math.max(N, N, N)",
			"clamp(N)", "mix(N, N, N)", "smoothstep(N, N, N)", "wave(N)", "(select(2, hsv(N, N, N)))",
			"(select(2, math.modf(N)))", "hash(N)", "noise(N, N)",
			"bit.bxor(N, N)", "bit.rol(N, N)", "(select(2, oklab(N, N, N)))", "(palette('rainbow')(N))")
	case kind < 19 || len(a.helpers) == 0:
		return a.expand(depth, "(odd[N] or 7)", "(odd[math.floor(N) % 12] or 7)", "lights[p.i % 3 + 1].x",
			"(lights[C and 1 or 2].c[N] or 0)",
			"(shape(N))", "(shapes[p.i % 3 + 1](N))", "(({ N, N })[p.i % 3] or 0)")
	}
	return a.expand(depth, "("+a.pick(a.helpers...)+"(p, t, N, V) or 4)")
}

func (a *author) condition(depth int) string {
	if depth <= 0 {
		return a.pick("p.x < 0.5", "p.i % 2 == 0", "p.i > 512", "t > 0.3", "p.y >= t", "lights[p.i % 3 + 1].on",
			a.pick(a.others...))
	}
	return a.expand(depth, "N < N", "N <= N", "N > N", "N == N", "N ~= N", "(C and C)", "(C or C)", "not (C)",
		"V", "V == V", `type(V) == "number"`)
}

func (a *author) value(depth int) string {
	if depth <= 0 {
		return a.pick("nil", "true", "false", `"a"`, "shifty", "mixed[p.i % 9]", "lights[p.i % 5]", a.pick(a.others...))
	}
	return a.expand(depth, "N", "(C)", "(V and V)", "(V or V)", "V", "mixed[N]")
}

func (a *author) name() string {
	a.names++
	return fmt.Sprint("v", a.names)
}

func (a *author) block(depth int, declared ...string) string {
	numbers, others := a.numbers, a.others
	defer func() { a.numbers, a.others = numbers, others }()
	a.numbers = append(numbers[:len(numbers):len(numbers)], declared...)
	var lines []string
	for range 1 + a.IntN(4) {
		lines = append(lines, a.statement(depth))
	}
	return strings.Join(lines, ";\n") + ";\n"
}

func (a *author) results() string {
	if a.inPixel {
		return a.expand(2, "return N, N, N", "return N, N, N", "return hsv(N, N, N)",
			"return N, N, N, C and N or nil", "return")
	}
	return a.expand(2, "return N", "return N, V", "return C and N", "return")
}

func (a *author) statement(depth int) string {
	target := func() string { return a.pick(a.numbers...) }
	switch kind := a.IntN(24); {
	case kind < 3:
		name, text := a.name(), a.number(3)
		a.numbers = append(a.numbers[:len(a.numbers):len(a.numbers)], name)
		return "local " + name + " = " + text
	case kind < 5:
		return a.pick(a.others...) + " = " + a.value(2)
	case kind < 7:
		return target() + ", " + target() + " = " + a.number(1) + ", " + a.number(0)
	case kind < 9 && a.loops > 0:
		return a.expand(2, "if C then break end", "if C then "+target()+" = N; break end")
	case kind < 10:
		return a.expand(3, "if C then ") + a.results() + " end"
	case kind < 11 && a.IntN(3) == 0:
		return a.expand(2, "if p.i == 515 and t > 0.6 and C then ") +
			a.expand(1, "error('rare')", "local _ = nothing.x", "local _ = V + 1", "nothing()",
				"local _ = #V", "assert(C)") + " end"
	case kind < 15 || depth == 0:
		name := target()
		return name + " = " + a.expand(3, "N", name+" + N")
	case kind < 20:
		text := "if " + a.condition(2) + " then\n" + a.block(depth-1)
		if a.IntN(3) == 0 {
			text += "elseif " + a.condition(2) + " then\n" + a.block(depth-1)
		}
		if a.IntN(2) == 0 {
			text += "else\n" + a.block(depth-1)
		}
		return text + "end"
	}
	return a.loop(depth - 1)
}

func (a *author) loop(depth int) string {
	a.loops++
	defer func() { a.loops-- }()
	i, item := a.name(), a.name()
	switch a.IntN(5) {
	case 0:
		return fmt.Sprintf("for %s, %s in ipairs(lights) do local %[2]s = %[2]s.x;\n%send",
			i, item, a.block(depth, i, item))
	case 1:
		return fmt.Sprintf("local %s = 0; while %[1]s < 4 and (%s) do %[1]s = %[1]s + 1;\n%[3]send",
			i, a.condition(2), a.block(depth))
	case 2:
		return fmt.Sprintf("local %s = 0; repeat %[1]s = %[1]s + 1;\n%suntil %[1]s > 3 or %[3]s",
			i, a.block(depth), a.condition(2))
	}
	bounds := a.expand(2, "1, 2", "1, #lights", "1, p.i % 4", "p.i % 3, 0, -1", "0, 1, 0.12",
		"1, clamp(N, 0, 3)", "0, 2, p.x + 0.7", "3, 1")
	return fmt.Sprintf("for %s = %s do\n%send", i, bounds, a.block(depth, i))
}

func randomShow(seed uint64) string {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 0)), numbers: []string{"a", "b", "c"}, others: []string{"u", "w"}}
	source := preamble
	for range a.IntN(3) {
		name := a.name()
		source += "local function " + name + "(p, t, a, u)\nlocal b, c, w = p.y, 1;\n" +
			a.block(1) + a.results() + "\nend\n"
		a.helpers = append(a.helpers, name)
	}
	a.inPixel = true
	return source + "function pixel(p, t)\nlocal a, b, c, u, w = p.x, t, 0, p.y > 0.5;\n" + a.block(3) + a.block(2) +
		"return a, b, u and c or -c\nend\n"
}

// playRandomShow returns how its frames went.
func playRandomShow(t *testing.T, seed uint64) string {
	grid := gridOf(t, 29, 18)
	if seed%8 == 0 {
		grid = gridOf(t, 20, 106) // large enough for x to be an axis
	}
	c := newContest(t, grid, fmt.Sprintf("-- seed %d%s", seed, randomShow(seed)))
	paths := ""
	for len(paths) < 6 && !strings.HasSuffix(paths, "e") {
		paths += c.paths(1)
		reason := c.shows[1].Status().Interpreted
		if strings.HasSuffix(paths, "i") && !strings.Contains(fmt.Sprint(reason), "too") {
			t.Fatalf("frames went %q: %v\n%s", paths, reason, c.source)
		}
	}
	return paths
}

func TestRandomShowsAgree(t *testing.T) {
	shows, compiled, failed := 40, 0, 0
	if testing.Short() {
		shows = 10
	}
	for seed := range uint64(shows) {
		paths := playRandomShow(t, seed)
		compiled, failed = compiled+strings.Count(paths, "c"), failed+strings.Count(paths, "e")
	}
	if compiled < 4*shows || failed == 0 && !testing.Short() {
		t.Errorf("of %d shows, %d frames were compiled and %d were errors", shows, compiled, failed)
	}
}

func FuzzRandomShows(f *testing.F) {
	f.Add(uint64(1 << 32))
	// Odd seeds play on the small grid. On the large one the interpreter can outlast the fuzzer's patience.
	f.Fuzz(func(t *testing.T, seed uint64) { playRandomShow(t, seed|1) })
}
