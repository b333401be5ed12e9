package script

import (
	"fmt"
	"strings"
	"testing"
)

const (
	tooLong = "is there an endless loop?"
	tooDeep = "stack overflow"
	tooBig  = "out of memory"
)

// runaways are bodies of frame, with the reason for which each is stopped.
func runaways() [][2]string {
	const chunk = `("x"):rep(50000)`
	return [][2]string{
		{`while true do end`, tooLong},
		{`for i = 1, 0, 0 do end`, tooLong},
		{`local function f() return f() end f()`, tooLong},
		{`while true do pcall(function() while true do end end) end`, tooLong},
		{`while true do xpcall(error, function() end) end`, tooLong},
		{`while true do coroutine.resume(coroutine.create(function() repeat until false end)) end`, tooLong},
		{`cue(function() while true do end end)`, tooLong},
		{`("a"):rep(100):find(".-.-.-.-.-.-b")`, tooLong},
		{`("a"):rep(1e6):gsub("a*b", "")`, tooLong},
		{`table.insert({}, -1e9, 1)`, tooLong},
		{`while true do local s = ("x"):rep(1e6) end`, tooLong},

		{`local function f() return 1 + f() end pcall(f)`, tooDeep},
		{`coroutine.resume(coroutine.create(function() local function f() f() end f() end))`, tooDeep},
		{`local function f() pcall(f) end f()`, tooDeep},
		{`local function f() coroutine.wrap(f)() end f()`, tooDeep},
		{`local function f() ("x"):gsub(".", f) end f()`, tooDeep},
		{`local function f() table.sort({ 1, 2 }, f) end f()`, tooDeep},
		{`local t = setmetatable({}, { __index = function(t, k) return t[k] end }) pcall(function() return t.x end)`, tooDeep},
		{`print(setmetatable({}, { __tostring = tostring }))`, tooDeep},
		{`local function f(...) f(unpack({}, 1, 7000)) end f()`, tooDeep},

		{`pcall(string.rep, "x", 1e12)`, tooBig},
		{`local s = "x" while true do s = s .. s end`, tooBig},
		{`local s = "xx" while true do s = s:gsub(".+", "%0%0") end`, tooBig},
		{`local s = "x" while true do s = table.concat({ s, s }) end`, tooBig},
		{`local s = "x" while true do s = ("%s%s"):format(s, s) end`, tooBig},
		{`local t = {} for i = 1, 1e9 do t[i] = i end`, tooBig},
		{`local t = {} for i = 1, 1e9 do t[i * 1000] = i end`, tooBig},
		{`local t = {} while true do t = { t } end`, tooBig},
		{`local f while true do local g = f f = function() return g end end`, tooBig},
		{`local t = {} for i = 1, 1e9 do t[i] = coroutine.create(frame) end`, tooBig},
		{`local function f(...) coroutine.yield() end for i = 1, 1e9 do state[i] = coroutine.wrap(function() f(unpack({}, 1, 7000)) end) state[i]() end`, tooBig},

		// Slowly, over thousands of frames.
		{`state[#state + 1] = ` + chunk, tooBig},
		{`state[` + chunk + ` .. t] = true`, tooBig},
		{`local before, s = held, ` + chunk + ` held = function() return before, s end`, tooBig},
		{`held = setmetatable({}, { held, ` + chunk + ` })`, tooBig},
		{`local co = coroutine.wrap(function(...) coroutine.yield() end) co(held, ` + chunk + `) held = co`, tooBig},
		{`held = coroutine.wrap(function(a, b) local c = 1 coroutine.yield(function() return c end) end)(held, ` + chunk + `)`, tooBig},
		{`cue(function(s) wait(1e9) end, ` + chunk + `)`, tooBig},
		{`state[#state + 1] = ` + chunk + `:gmatch(".")`, tooBig},
	}
}

func stop(t *testing.T, body, reason string) {
	err := failure(t, 3000, "\nfunction frame(t) "+body+" end")
	if !strings.Contains(err.Message, reason) || err.Line != 2 {
		t.Errorf("%s\n got: %v\nwant: show.lua:2: %s", body, err, reason)
	}
}

func TestBudgetOfPixelIsNotSpentOnOnePixel(t *testing.T) {
	s, opts := newStage(t, 20_000)
	show, err := Load(folderOf(`function pixel(p) while p.i == 5000 do end return 0, 0, 0 end`), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	if err := s.try(); err == nil || !strings.Contains(err.Error(), "after 20 million steps") {
		t.Errorf("got %v", err)
	}
}

// None of these holds much at a time, however much passes through.
func TestChurnIsNotGrowth(t *testing.T) {
	if testing.Short() {
		t.Skip("slow with the race detector")
	}
	for _, step := range []string{
		`t["key" .. n], t["key" .. n - 5] = n, nil`,
		`t[n], t[n - 5] = n, nil`,
		`t[n * 7919 % 2^24], t[(n - 5) * 7919 % 2^24] = n, nil`,
		`t[n % 1000] = shared`,
		`if n % 100 == 0 then tostring({}) coroutine.wrap(function() coroutine.yield() end)() pcall(error) cue(print)() end`,
	} {
		s, show := play(t, fmt.Sprintf(`
			local t, n, shared = {}, 0, ("x"):rep(1e6)
			function frame() for _ = 1, 1000 do n = n + 1 %s end end`, step))
		s.run(40)
		if held := show.vm.Memory(); held > 3<<19 {
			t.Errorf("%s\nholds %d bytes", step, held)
		}
	}
}
