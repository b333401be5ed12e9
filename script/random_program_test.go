package script

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var programFiles = flag.Int("programs", 12, "how many files of random programs to compare with lua5.1")

// The programs mix all types freely. So that few operations fail, strings spell numbers and the tables have every
// metamethod; N turns anything into a number. No literal is 0, because Lua 5.1 itself confuses the constants 0 and -0.
const prelude = `
local trace
local function show(v)
  if type(v) == "table" or type(v) == "function" then return type(v) end
  return v ~= v and "nan" or tostring(v)
end
function note(...)
  for i = 1, select("#", ...) do trace[#trace + 1] = show((select(i, ...))) end
  trace[#trace + 1] = "/"
  return ...
end
function N(v) return tonumber(v) == tonumber(v) and tonumber(v) or Z end
function S(v) return show(v):sub(1, 6) end
function K(v) return (v == nil or v ~= v) and "k" or v end
function none() end
function several(...) return 7, ... end
local meta = {}
for _, event in ipairs { "add", "sub", "mul", "div", "mod", "unm", "concat", "call" } do
  meta["__" .. event] = function(a, b) note(event, N(a) + 1, N(b) + 1) return #event end
end
function run(n, program)
  trace, Z, G, H, T = {}, tonumber("0"), 2, "3", { 1, 2, 3, x = 4 }
  M = setmetatable({}, meta)
  function T:method(...) return self.x, ... end
  local co = coroutine.create(program)
  local function step(ok, ...)
    if not ok then return note("failed") end
    note(...)
    if coroutine.status(co) == "suspended" then return step(coroutine.resume(co, #trace, ...)) end
  end
  step(coroutine.resume(co, 1, -2.5, nil, "4"))
  note(G, H, T[1], T[2], T[3], T.x, T.k)
  print(n, table.concat(trace, " "))
end
`

// A writer makes up one Lua program, which always ends.
type writer struct {
	*rand.Rand
	locals  []string
	inLoop  bool
	varargs bool
}

func (w *writer) variable() string {
	if w.IntN(6) == 0 {
		return pick(w.Rand, "G", "H")
	}
	return pick(w.Rand, w.locals...)
}

func (w *writer) list(most int, item func() string) string {
	items := make([]string, 1+w.IntN(most))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, ", ")
}

func (w *writer) values(depth int) string { return w.list(4, func() string { return w.value(depth) }) }

func (w *writer) number(depth int) string {
	if depth <= 0 {
		return pick(w.Rand, "1", "2", "-3", "0.5", "Z", "Z", "N("+w.variable()+")", "N("+w.variable()+")", `"2"`)
	}
	switch w.IntN(12) {
	case 0:
		return "- " + w.number(depth-1)
	case 1:
		return "N(" + w.value(depth-1) + ")"
	case 2:
		return "(" + w.number(depth-1) + pick(w.Rand, " + ", " * ", " % ", " - ") + "M)"
	case 3:
		return pick(w.Rand, "n", "m", "#{"+w.number(0)+", several("+w.number(0)+")}")
	}
	left, right := w.number(depth-1), w.number(w.IntN(depth))
	if !strings.ContainsAny(left+right, `NZMnm#"`) {
		right = "N(" + right + ")" // or Lua 5.1 might fold it to a constant 0
	}
	return "(" + left + pick(w.Rand, " + ", " - ", " * ", " * ", " / ", " % ") + right + ")"
}

func (w *writer) value(depth int) string {
	if depth <= 0 {
		if w.varargs && w.IntN(8) == 0 {
			return pick(w.Rand, "...", "(...)")
		}
		return pick(w.Rand, w.variable(), w.variable(), w.variable(),
			"nil", "true", "false", "1", `"5"`, "T.x", "none()", "n")
	}
	next := func() string { return w.value(w.IntN(depth)) }
	return pick(w.Rand,
		func() string { return w.number(depth) },
		func() string { return next() + pick(w.Rand, " and ", " or ") + next() },
		func() string { return "(" + next() + pick(w.Rand, " and ", " or ") + next() + ")" },
		func() string { return "not (" + next() + ")" },
		func() string { return "((" + next() + pick(w.Rand, ") == (", ") ~= (") + next() + "))" },
		func() string {
			return "(N(" + next() + ")" + pick(w.Rand, " < ", " <= ", " > ", " >= ") + "1 * " + w.number(depth-1) + ")"
		},
		func() string { return "(S(" + next() + ") .. " + pick(w.Rand, "1", "M", `"" .. 2`) + ")" },
		func() string { return pick(w.Rand, "note", "several", "T:method", "M") + "(" + w.values(depth-1) + ")" },
		func() string { return "(several(" + next() + "))" },
		func() string { return "T[K(" + next() + ")]" },
		func() string {
			return "({" + next() + ", x = " + next() + ", " + w.values(depth-1) + "})" +
				pick(w.Rand, "[1]", "[2]", "[4]", ".x")
		},
		func() string { return "(" + w.function(depth-1) + ")(" + w.values(depth-1) + ")" },
	)()
}

func (w *writer) function(depth int) string {
	inner := &writer{Rand: w.Rand, locals: w.locals, varargs: w.IntN(2) == 0}
	params := inner.declare(3)
	if inner.varargs {
		params += ", ..."
	}
	return "function(" + params + ") " + inner.block(depth, "return "+inner.values(depth)) + " end"
}

func (w *writer) declare(most int) string {
	return w.list(most, func() string {
		name := pick(w.Rand, "a", "b", "c", "d", "e")
		w.locals = append(w.locals[:len(w.locals):len(w.locals)], name)
		return name
	})
}

func (w *writer) block(depth int, last string) string {
	inner, text := *w, ""
	for range 1 + w.IntN(4) {
		text += inner.statement(depth) + ";\n"
	}
	return text + last
}

func (w *writer) loopBody(depth int, header func(inner *writer) string) string {
	inner := *w
	inner.inLoop = true
	return header(&inner) + " " + inner.block(depth-1, "")
}

func (w *writer) statement(depth int) string {
	target := func() string {
		return pick(w.Rand, w.variable(), w.variable(), w.variable(), "T.x", "T[K("+w.variable()+")]")
	}
	simple := []func() string{
		func() string { return w.list(3, target) + " = " + w.values(depth) },
		func() string { return target() + " = " + w.value(depth+1) },
		func() string {
			return pick(w.Rand, "n", "m") + " = " + pick(w.Rand, "n * ", "m - ", "1 * ") + w.number(depth+1)
		},
		func() string { values := w.values(depth); return "local " + w.declare(3) + " = " + values },
		func() string { return "note(" + w.values(depth+1) + ")" },
		func() string {
			v := w.variable()
			return "kept[#kept + 1] = function() " + v + " = N(" + v + ") + 1 return " + v + " end"
		},
	}
	if depth <= 0 {
		return pick(w.Rand, simple...)()
	}
	return pick(w.Rand, append(simple,
		func() string {
			exit := pick(w.Rand, "", "", "", "return "+w.values(1))
			if w.inLoop {
				exit = pick(w.Rand, exit, "break")
			}
			return "if " + w.value(2) + " then " + w.block(depth-1, exit) +
				" elseif " + w.value(2) + " then else " + w.block(depth-1, "") + " end"
		},
		func() string {
			return w.loopBody(depth, func(in *writer) string {
				return "for " + in.declare(1) + pick(w.Rand, " = 1, 2 do", ` = 2, "1", -1 do`)
			}) + " end"
		},
		func() string {
			over := pick(w.Rand, "ipairs{"+w.values(1)+"}", "next, {5, 6}", `("ab"):gmatch(".")`)
			return w.loopBody(depth, func(in *writer) string {
				return "for " + in.declare(4) + " in " + over + " do"
			}) + " end"
		},
		func() string {
			condition := w.value(2)
			return "do local i = 1; " + w.loopBody(depth, func(*writer) string {
				return "while i < 3 and (" + condition + ") do i = i + 1;"
			}) + " end end"
		},
		func() string {
			return "do local i = 1; " + w.loopBody(depth, func(*writer) string { return "repeat i = i + 1;" }) +
				" until i > 2 or " + w.value(1) + " end"
		},
		func() string { return "note((pcall(" + w.function(depth-1) + ", " + w.values(1) + ")))" },
		func() string { return "pcall(function() " + w.variable() + " = 9; error() end)" },
		func() string { return w.list(3, target) + " = coroutine.yield(" + w.values(1) + ")" },
	)...)()
}

func randomProgram(seed uint64) string {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 51)), locals: []string{"a", "b", "c"}, varargs: true}
	return fmt.Sprintf("run(%d, function(a, b, ...)\nlocal c, n, m, kept = 3, 1, Z, {};\n%s%snote(a, b, c, n, m)\n"+
		"for _, f in ipairs(kept) do note(f()) end return a, b, c end)\n",
		seed, "do "+w.block(3, "end\n"), "do "+w.block(2, "end\n"))
}

func TestRandomProgramsAgreeWithLua51(t *testing.T) {
	const perFile = 100
	files := uint64(*programFiles)
	if testing.Short() {
		files = 2
	}
	for file := range files {
		source := prelude
		for seed := file * perFile; seed < (file+1)*perFile; seed++ {
			source += randomProgram(seed)
		}
		if agree(t, "random.lua", source) {
			continue
		}
		for seed := file * perFile; seed < (file+1)*perFile; seed++ {
			if !agree(t, "random.lua", prelude+randomProgram(seed)) {
				t.Fatal(randomProgram(seed))
			}
		}
	}
}
