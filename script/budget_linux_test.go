//go:build !race

package script

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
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
		{`local t = setmetatable({}, { __index = function(t, k) return t[k] end }) ` +
			`pcall(function() return t.x end)`, tooDeep},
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
		{`local function f(...) coroutine.yield() end for i = 1, 1e9 do ` +
			`state[i] = coroutine.wrap(function() f(unpack({}, 1, 7000)) end) state[i]() end`, tooBig},

		// Slowly, over thousands of frames.
		{`state[#state + 1] = ` + chunk, tooBig},
		{`state[` + chunk + ` .. t] = true`, tooBig},
		{`local before, s = held, ` + chunk + ` held = function() return before, s end`, tooBig},
		{`held = setmetatable({}, { held, ` + chunk + ` })`, tooBig},
		{`local co = coroutine.wrap(function(...) coroutine.yield() end) co(held, ` + chunk + `) held = co`, tooBig},
		{`held = coroutine.wrap(function(a, b) local c = 1 ` +
			`coroutine.yield(function() return c end) end)(held, ` + chunk + `)`, tooBig},
		{`cue(function(s) wait(1e9) end, ` + chunk + `)`, tooBig},
		{`state[#state + 1] = ` + chunk + `:gmatch(".")`, tooBig},
	}
}

// The runaways run in a process that the kernel ends if it passes a cap on memory or on processor time.
func TestRunawaysAreStoppedUnderACap(t *testing.T) {
	const (
		child       = "LUMEN_TEST_CAPPED"
		dataCap     = 768 << 20
		residentCap = 350 << 20
		secondsCap  = 120
	)
	if testing.Short() {
		t.Skip("spends a whole budget on each case")
	}
	if os.Getenv(child) == "" {
		command := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		command.Env = append(os.Environ(), child+"=1")
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%.4000s", err, output)
		}
		peak := command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10
		t.Logf("peak resident memory: %d MiB", peak>>20)
		if peak > residentCap {
			t.Errorf("that is more than %d MiB", residentCap>>20)
		}
		return
	}
	for resource, limit := range map[int]uint64{syscall.RLIMIT_DATA: dataCap, syscall.RLIMIT_CPU: secondsCap} {
		if err := syscall.Setrlimit(resource, &syscall.Rlimit{Cur: limit, Max: limit}); err != nil {
			t.Fatal(err)
		}
	}
	for _, runaway := range runaways() {
		synctest.Test(t, func(t *testing.T) { // so that on a busy machine, too, it is not the clock that stops them
			err := failure(t, 3000, "\nfunction frame(t) "+runaway[0]+" end")
			if !strings.Contains(err.Message, runaway[1]) || err.Line != 2 {
				t.Errorf("%s\n got: %v\nwant: show.lua:2: %s", runaway[0], err, runaway[1])
			}
		})
	}
}
