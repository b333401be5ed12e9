package script

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestErrorMessages(t *testing.T) {
	inPixel := func(line string) string { return "params = { speed = 1 }\nfunction pixel(p, t)\n" + line + "\nend" }
	for _, c := range []struct{ source, want string }{
		{inPixel(`return hvs(p.x, 1, 1)`), `show.lua:3: unknown name "hvs"; did you mean "hsv"?`},
		{inPixel(`return sin(t), 0, 0`), `show.lua:3: unknown name "sin"; did you mean "math.sin"?`},
		{inPixel(`local phase = 1 return 1 + pahse, 0, 0`), `show.lua:3: unknown name "pahse"; did you mean "phase"?`},
		{inPixel(`return later()`) + "\nlocal function later() end",
			`unknown name "later"; a local of that name is declared further down`},
		{inPixel(`total = total + 1`), `show.lua:3: attempt to perform arithmetic on global "total" (a nil value)`},
		{inPixel(`return math.flor(t)`), `attempt to call field "math.flor" (a nil value); did you mean "floor"?`},
		{inPixel(`return t * params.sped, 0, 0`),
			`arithmetic on field "params.sped" (a nil value); did you mean "speed"?`},
		{inPixel(`return p.raduis % 1, 0, 0`), `field "p.raduis" (a nil value); did you mean "radius"?`},
		{inPixel(`if p.X < 1 then end`), `attempt to compare nil with number: field "p.X" is nil; did you mean "x"?`},
		{inPixel(`return hsv(p.angel, 1, 1)`),
			`bad argument #1 to 'hsv' (number expected, got nil): field "p.angel" is nil; did you mean "angle"?`},
		{inPixel(`local s = "x" s:uper()`), `attempt to call method "uper" (a nil value); did you mean "upper"?`},
		{inPixel(`local c c.r = 1`), `attempt to index local "c" (a nil value)`},
		{inPixel(`print("a" .. t .. state.label)`), `attempt to concatenate field "state.label" (a nil value)`},
		{inPixel(`for i = 1, pixels.cuont do end`),
			`'for' limit must be a number: field "pixels.cuont" is nil; did you mean "count"?`},
		{inPixel(`for k, v in state do end`),
			`attempt to call global "state" (a table value); to loop over it, write pairs(state)`},
		{inPixel(`return os.time()`), `unknown name "os"; a show has no os library`},
		{inPixel(`io.open("x")`), `a show cannot use files`},
		{inPixel(`string.dump(pixel)`), `can load only source text`},
		{inPixel(`table.unpack({})`), `it is called unpack`},
		{inPixel(`error({})`), `show.lua:3: error called with a table value`},
		{inPixel(`error("100%d\n\27[2J", 0)`), "show.lua:3: 100%d \\x1b[2J"},
		{inPixel(`return 1, 1`), `show.lua:3: pixel returned a nil value for blue, at p.i = 1`},
		{inPixel("if t > 9 then return 0, 0, 0 end\nreturn t"),
			`show.lua:4: pixel returned a nil value for green, at p.i = 1; ` +
				`it must return three numbers, as in: return v, v, v`},
		{inPixel("if t > 9 then return hsv(t) end\nreturn t"), `show.lua:2: pixel returned a nil value for green`},
		{inPixel(`return p.X, 0, 0`),
			`show.lua:3: pixel returned a nil value for red, at p.i = 1; p has no "X"; did you mean "x"?`},
		{inPixel(`return "red"`), `return hex("red")`},
		{inPixel(`return p.x > 0, 0, 0`), `condition and 1 or 0`},
		{inPixel(`return palette("fire", p.x)`), `must be called`},
		{inPixel(`return p.index / 8, 0, 0`), `field "p.index" (a nil value); use one of: i, x, y, z, radius, angle`},
		{inPixel(`return math.round(t)`), `write math.floor(x + 0.5)`},
		{inPixel(`return { 1, 1, 1 }`), `return the numbers themselves`},
		{inPixel(`wait(1)`), `show.lua:3: wait only works inside a cue`},
		{"cue(function()\npcall(wait)\nwait(nothing.x) end)", `show.lua:3: unknown name "nothing"`},
		{"cue(function()\nwait('soon') end)", `show.lua:2: bad argument #1 to 'wait' (number expected, got string)`},

		{inPixel(`return t // 2`), `show.lua:3: Lua 5.1 has no "//"; write math.floor(a / b)`},
		{inPixel(`// note`), `show.lua:3: a comment starts with "--"`},
		{inPixel(`return p.i & 1`), `show.lua:3: Lua 5.1 has no bitwise "&"`},
		{inPixel(`return 1 << p.i`), `show.lua:3: Lua 5.1 has no "<<"`},
		{inPixel(`if p.i != 1 then end`), `show.lua:3: Lua has no "!="; write "~="`},
		{inPixel(`t += 1`), `show.lua:3: Lua has no "+="; write x = x + y`},
		{inPixel(`if t and p.x && p.y then end`), `write "and"`},
		{inPixel(`if t = 1 then end`), `write "==" to compare`},
		{inPixel(`while true do continue`), `show.lua:3: Lua has no "continue"`},
		{inPixel(`goto done ::done::`), `show.lua:3: Lua 5.1 has no "goto"`},
		{inPixel(`print(“x”)`), `typographic quotes`},
		{inPixel(`print('é', "\\300", [[\300]], '\'\255\30x', "\2555") -- "\300"` + "\nprint(\"a\\\n\\256\")"),
			`show.lua:5: "\256" is too large`},
		{inPixel("local\u00a0a"), `show.lua:3: this line has a special space`},
		{inPixel(`return 1 − t`), `"−" is a typographic dash`},
		{"```lua\nx = 1\n```", "show.lua:1: remove the ``` lines"},
		{"function pixel(p) {\n}", `show.lua:1: Lua has no braces round a block`},
		{inPixel("if t > 1\nreturn 1, 1, 1 end"),
			`show.lua:4: syntax error near "return"; the "if" on line 3 needs a "then"`},
		{inPixel("for i = 1, 2 print(i) end"), `the "for" on line 3 needs a "do"`},
		{inPixel(`local é`), `show.lua:3: syntax error near "é"`},
		{inPixel(`print("a != b" 1) -- x += 1`), `show.lua:3: syntax error near "1"`},
		{inPixel(`print("open)`), `show.lua:3: this string has no closing quote`},
		{inPixel(`return 1e+x`), `show.lua:3: malformed number`},
		{inPixel(`if t then`), `show.lua:4: the file ends too soon: the "function" on line 2 has no "end"`},
		{inPixel(`--[=== heading ===]`), `show.lua:3: a comment cannot start with "--[="`},
		{inPixel(`break`), `show.lua:3: there is no loop`},
		{"x = " + strings.Repeat("{", 5000) + strings.Repeat("}", 5000), `split it up`},
		{"x = " + strings.Repeat("- ", 50_000) + "y", `split it up`},
		{strings.Repeat("do ", 20_000) + strings.Repeat("end ", 20_000), `split it up`},
		{strings.Repeat("-- padding\n", 100_000), `show.lua: the file is larger than the limit`},

		{" \n", `show.lua: the file is empty`},
		{"x = 1", `show.lua: the show draws nothing`},
		{"\nfunction Pixel() end",
			`show.lua:2: the show defines "Pixel", which is never called; did you mean "pixel"?`},
		{"function pixels(p) end", `did you mean "pixel"?`},
		{`require "wavs"`,
			`show.lua:1: module "wavs" not found: there is no wavs.lua in the show's folder; did you mean "waves"?`},
		{`require "../waves"`, `a module is a file in the show's folder`},
		{`require "/waves"`, `a module is a file in the show's folder`},
		{`require "waves"`, `waves.lua:2: Lua has no "!="`},
		{`require "loop"`, `loop.lua:1: module "loop" requires itself`},
	} {
		err := failure(t, 1, c.source, "waves.lua", "\nreturn 1 != 2", "loop.lua", `require "loop"`)
		if !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.200s\n got: %v\nwant: %s", c.source, err, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	inPixel := func(lines string) string {
		return "params = { mirror = true } local saturation = 1\nfunction pixel(p, t)\n" + lines + "\nend"
	}
	for source, want := range map[string]string{
		inPixel(`if params.mirorr then end return 0, 0, 0`): "" +
			`show.lua:3: params has no "mirorr"; did you mean "mirror"?`,
		inPixel(`return hsv(0, params.level, params.level)`): "" +
			`show.lua:3: params has no "level"; use one of: mirror`,
		inPixel(`return hsv(0, p.Y, p.Y)`): "" +
			`show.lua:3: p has no "Y"; did you mean "y"?`,
		inPixel(`return hsv(0, saturaton)`): "" +
			`show.lua:3: unknown name "saturaton"; did you mean "saturation"?`,
		inPixel("local hue = p.x\nhsv(hue, 1, 1)"): "" +
			`show.lua:4: pixel returns nothing, so all is black; end it with a colour, as in: return hsv(p.x, 1, 1)`,
		"function frame() pixels[1] = { 1, 0, 0 } end": "" +
			`show.lua:1: pixels is not a list; use pixels.count and pixels.set(i, r, g, b)`,
		"function frame()\nfor i = 1, #pixels do end end": "" +
			`show.lua:2: pixels is not a list; use pixels.count and pixels.set(i, r, g, b)`,
		inPixel(`params.seen = params.seen or 1 return 0, 0, 0`): "",
		inPixel(`return 255, 128, 0`): "" +
			`show.lua:3: colours run from 0 to 1, not to 255; divide each by 255`,
		"local function frame() end" + black: "" +
			`show.lua:1: lumen cannot see a local frame; leave out "local"`,
		"local params = { speed = 1 }" + black: "" +
			`show.lua:1: lumen cannot see a local params; leave out "local"`,
		"local function frame() end _G.frame = frame" + black:  "",
		inPixel(`p.w = 1 return p.w, 0, 0`):                    "",
		inPixel(`local params = {} return hsv(0, params.any)`): "",
		inPixel(`if jit or love then end return 0, 0, 0`):      "",
		inPixel(`pixels.set(p.i, 1, 1, 1)`):                    "",
		"pixels = {} pixels[1] = #pixels" + black:              "",
	} {
		s, show := play(t, source)
		s.run(2)
		warnings := show.Status().Warnings
		if want == "" && len(warnings)+len(s.printed) > 0 {
			t.Errorf("%s\nis fine, but got %v", source, warnings)
		} else if want != "" && (len(warnings) != 1 || warnings[0].Error() != want ||
			!slices.Equal(s.printed, []string{"warning: " + want})) {
			t.Errorf("%s\n got: %v, printed as %q\nwant: %s", source, warnings, s.printed, want)
		}
	}
}

func TestWarningsDoNotRepeatTheError(t *testing.T) {
	s, _ := play(t, "local params = { speed = { default = 1 } }\nfunction pixel(p) return hvs(params.speed) end")
	if s.try() == nil {
		t.Error("the frame did not fail")
	}
	s.wantPrinted(`warning: show.lua:1: lumen cannot see a local params; leave out "local"`)
}

func TestErrorHasItsSourceLine(t *testing.T) {
	err := failure(t, 1, `local f = require "m" function pixel() return (f()) end`, "m.lua",
		"return function()\r\n  oops()  \r\nend")
	if want := (Error{"m.lua", 2, `unknown name "oops"`, "  oops()"}); *err != want {
		t.Errorf("got %+v, want %+v", *err, want)
	}
}

func TestOpenSuggestsANeighbour(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, folderOf(black)); err != nil {
		t.Fatal(err)
	}
	_, opts := newStage(t, 1)
	if _, err := Open(filepath.Join(folder, "show.lua"), opts); err != nil {
		t.Error(err)
	}
	_, err := Open(filepath.Join(folder, "shwo.lua"), opts)
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), `did you mean "show.lua"?`) {
		t.Errorf("got %v", err)
	}
}

// Whatever the source, Load and Render return, and never blame lumen itself.
func FuzzShow(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.lua")
	for _, path := range paths {
		source, _ := os.ReadFile(path)
		f.Add(string(source) + black)
	}
	f.Add(`params = { a = 1, b = { choices = { "x" } } } cue(function() wait(0) end)
function pixel(p, t) return hsv(p.x * params.a, 1, t) end`)
	f.Fuzz(func(t *testing.T, source string) {
		s, opts := newStage(t, 2)
		show, err := Load(folderOf(source), "show.lua", opts)
		for s.show = show; err == nil && s.frame < 2; {
			err = s.try()
		}
		if err != nil && strings.Contains(err.Error(), ": internal error: ") {
			t.Fatal(err)
		}
	})
}
