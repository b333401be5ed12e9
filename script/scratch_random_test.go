package script

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"testing"
)

// scratchPreamble has a vector class, and variables outside pixel. Its frame folds what the pixels have left in those,
// and the next random number, into a value that every pixel shows.
const scratchPreamble = `
local Vec = setmetatable({ kind = 5 }, { __call = function(class, x, y) return class:new(x, y) end })
Vec.__index = Vec
function Vec:new(x, y) self.__index = self; return setmetatable({ x = x, y = y }, self) end
local function vec(x, y) local v = {}; v.x, v.y = x, y; return setmetatable(v, Vec) end
function Vec.__add(a, b) return vec(a.x + b.x, a.y + b.y) end
function Vec.__mul(a, b) if type(a) == "number" then return b * a end return vec(a.x * b, a.y * b) end
function Vec.__unm(a) return setmetatable({ x = -a.x, y = -a.y }, getmetatable(a)) end
function Vec.__mod(a, k) return vec(a.x % k, a.y % k) end
function Vec.__eq(a, b) return a.x == b.x end
function Vec.__lt(a, b) return a.y < b.y end
function Vec.__le(a, b) return a.y <= b.y and 1 end
function Vec:dot(o) return self.x * o.x + self.y * o.y end
function Vec:scale(k) self.x, self.y = self.x * k, self.y * k; return self end
function Vec:limit(k) if self.x > k then return self * 0.5 end return self end
local lamps, unit = { vec(0.2, 0.4), vec(0.9, 0.1), vec(0.5, 0.5) }, vec(1, 0)
local up, other, seen, spare = 1, 2, 0, { 1, 2, r = 3 }
local alias = spare
g1, g2, gv = 0, 0, vec(0, 0)
local function fold(x, y) up = math.abs(x - y); if x < y then other = x end end
local function getup() return up end
function frame(t)
  seen = g1 + 2 * g2 + 3 * up + 5 * other + 7 * spare.r + 11 * spare[2] + gv.x + gv.kind + math.random()
  if not (math.abs(seen) < 1e9) then seen = 0 end
  lamps[2], shifty = vec(t, 0.3), t == 0.5 and 2 or unit
  if t == 0.5 then alias = { 4, 5, r = 6 } end
end
`

// A scratchAuthor writes a random pixel that changes its own tables and variables outside itself.
type scratchAuthor struct {
	*rand.Rand
	loops   int
	outside bool // it may set variables outside pixel
	random  bool // it may draw random numbers
}

var scratchPlaceholder = regexp.MustCompile(`\b[NCVW]\b`)

// expand replaces each of N, C, V and W with a number, a condition, a vector and a variable that holds a vector.
func (a *scratchAuthor) expand(depth int, templates ...string) string {
	return scratchPlaceholder.ReplaceAllStringFunc(pick(a.Rand, templates...), func(kind string) string {
		switch kind {
		case "N":
			return a.number(depth - 1)
		case "C":
			return a.condition(depth - 1)
		case "V":
			return a.vector(depth - 1)
		}
		return pick(a.Rand, "u", "v", "w", "ray.from")
	})
}

func (a *scratchAuthor) number(depth int) string {
	switch {
	case a.outside && a.IntN(6) == 0:
		return pick(a.Rand, "g1", "g1", "up", "getup()", "spare.r", "alias.r", "spare[2]", "#spare", "_G.g1")
	case a.random && a.IntN(12) == 0:
		return pick(a.Rand, "math.random()", "math.random(6)", "math.random(-2.5, p.i)")
	case depth <= 0:
		return a.expand(0, "a", "b", "p.x", "t", "2", "0.5", "W.x", "W.y", "W.kind", "list[1]", "list[p.i % 2 + 1]")
	}
	return a.expand(depth, "(N + N)", "(N * N)", "(N - N)", "V:dot(V)", "V.x", "(C and N or N)", "#list",
		"(W.z or N)", "(hit and hit.y or N)", "(select(2, unpack(list)))")
}

func (a *scratchAuthor) condition(depth int) string {
	if depth <= 0 {
		return pick(a.Rand, "p.x < 0.5", "p.i % 3 == 0", "t > 0.3", "p.i == 2", "a < b", "hit")
	}
	return a.expand(depth, "C", "C", "N < N", "N < N", "V == V", "V < V", "V >= V", "rawequal(W, W)", "(C and C)")
}

func (a *scratchAuthor) vector(depth int) string {
	if depth <= 0 {
		return a.expand(0, "W", "W", "W", "W", "W", "vec(a, b)", "vec(p.y, t)", "vec(b, 1)", "(unit * 1)")
	}
	return a.expand(depth, "(V + V)", "(V + lamps[p.i % 3 + 1])", "(V * N)", "(N * V)", "(- V)", "(V % 1)", "Vec(N, N)",
		"V:scale(N)", "V:limit(N)", "(C and V or V)", "(hit or V)", "(shifty * 2 == 4 and V or V)", "V", "V")
}

func (a *scratchAuthor) block(depth int) (text string) {
	for range 1 + a.IntN(3) {
		text += a.statement(depth) + ";\n"
	}
	return text
}

func (a *scratchAuthor) statement(depth int) string {
	switch kind := a.IntN(20); {
	case kind < 3 && a.outside:
		return a.expand(2, "g1 = N", "g2 = N", "fold(N, N)", "up = N", "spare.r = N", "alias.r = N", "spare[2] = N",
			"gv = V", "g1, g2 = N, N")
	case kind < 4 && a.loops > 0:
		return a.expand(2, "if C then break end", "if C then hit = V; break end", "if C then return V.x, N, seen end")
	case kind < 5 && a.IntN(5) == 0:
		fault := a.expand(1, "a = V + nil", "a = hit.x.y", "W.x = nil", "list[1] = nil", "setmetatable(W, 3)", "W()")
		return "if p.i == 30 and t > 0.6 then " + fault + " end"
	case kind < 12 || depth == 0:
		return a.expand(2, "W = V", "W = V", "W = V", "W, W = V, V", "W.x = N", "W.z = N", "a = N", "b = b + N",
			"hit = V", "hit = nil", "list[p.i % 2 + 1] = N", "list = { N, N, N }", "ray = { from = V }", "p.x = N",
			"if #list < 3 then list[3] = N end")
	case kind < 16:
		return a.expand(2, "if C then\n") + a.block(depth-1) + pick(a.Rand, "", "else\n"+a.block(depth-1)) + "end"
	}
	a.loops++
	defer func() { a.loops-- }()
	return pick(a.Rand, "for _ = 1, 2 do\n", "for _ = 1, p.i % 4 do\n", "for _ = 1, p.i % 4 do\n",
		"for _, lamp in ipairs(lamps) do a = (lamp + u).x;\n", "for _, item in ipairs(list) do b = b + item;\n") +
		a.block(depth-1) + "end"
}

func randomScratchShow(seed uint64) string {
	a := &scratchAuthor{Rand: rand.New(rand.NewPCG(seed, 7)), outside: seed%2 == 0, random: seed%3 == 0}
	start := ""
	if a.outside && a.IntN(4) > 0 {
		start = "g1, up, spare.r, spare[2] = p.x, p.y, t, 1;\n"
	}
	return fmt.Sprint("-- seed ", seed, scratchPreamble, "function pixel(p, t)\n", start,
		"local a, b, u, v, list, hit = p.x, t, vec(p.x, p.y), vec(t, 1), { p.y, 2 };\n",
		"local w, ray = ", pick(a.Rand, "u", "vec(1, 2)"), ", { from = ", pick(a.Rand, "v", "vec(3, p.x)"), " };\n",
		a.block(2), a.block(2), a.expand(1, "return a + N, b + V:dot(V), seen + (hit and hit.x or 0)\nend\n"))
}

// playScratchShow returns how many of its frames the columns drew.
func playScratchShow(t *testing.T, seed uint64, frames int) (drawn int) {
	grid := gridOf(t, 7, 5)
	if seed%16 == 0 {
		grid = gridOf(t, 23, 23) // more than one block
	}
	c := newContest(t, grid, randomScratchShow(seed))
	for range frames {
		if c.step() != nil {
			break
		}
		if c.shows[2].fast.reason() == nil {
			drawn++
		}
	}
	return drawn
}

func TestRandomShowsWithScratchAgree(t *testing.T) {
	const frames = 5
	shows, drawn := 60, 0
	if testing.Short() {
		shows = 15
	}
	for seed := range uint64(shows) {
		drawn += playScratchShow(t, seed, frames)
	}
	if drawn < shows*frames/3 {
		t.Errorf("the columns drew only %d of %d frames", drawn, shows*frames)
	}
}

func FuzzRandomShowsWithScratch(f *testing.F) {
	f.Add(uint64(1 << 32))
	f.Fuzz(func(t *testing.T, seed uint64) { playScratchShow(t, seed, 5) })
}
