package lua51

import (
	"math"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	lua "github.com/yuin/gopher-lua"
)

func run(t *testing.T, vm *VM, steps int64, source string) *Error {
	t.Helper()
	chunk, err := vm.Load("test.lua", source)
	if err != nil {
		t.Fatal(err)
	}
	return vm.Run(steps, func(L *lua.LState) { vm.apply(L, chunk) })
}

func TestStepsAreCountedAlikeEveryTime(t *testing.T) {
	reached := func() lua.LValue {
		vm := New(1 << 20)
		if run(t, vm, 100_000, `n = 0 while true do n = n + 1 end`) == nil || run(t, vm, 100_000, `n = -1`) == nil {
			t.Fatal("the VM was not stopped for good")
		}
		return Field(vm.Globals, "n")
	}
	const stepsPerPass = 4 // read, add, write, jump
	first, second := reached(), reached()
	if first != second || math.Abs(float64(first.(lua.LNumber))*stepsPerPass-100_000) > 3000 {
		t.Errorf("reached %v and then %v", first, second)
	}
}

func TestClockStopsSlowStepsButForgivesAPause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		vm := New(1 << 20)
		vm.SetField(vm.Globals, "sleep", vm.NewFunction(func(L *lua.LState) int {
			time.Sleep(time.Duration(CheckInt(L, 1)) * time.Millisecond)
			return 0
		}))
		if err := run(t, vm, 1e6, `sleep(3600e3) for i = 1, 1000 do end`); err != nil {
			t.Errorf("after an hour's suspension: %v", err)
		}
		start := time.Now()
		err := run(t, vm, 1e6, `while true do sleep(1) end`)
		if took := time.Since(start); err == nil || !strings.Contains(err.Message, "seconds") || took > 3*time.Second {
			t.Errorf("got %v after %v", err, took)
		}
	})
}

// Go's own heap statistics are the reference for the census.
func TestCensusIsCloseToTheHeap(t *testing.T) {
	heap := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	for _, fill := range []string{
		`t[i] = i * 0.5 * 3 / 7 + 0.1`,
		`t[i * 100] = i`,
		`t["key" .. i] = "value" .. i`,
		`t[i] = { i, i, i }`,
		`t[i] = { x = i, y = i, z = i }`,
		`t[i] = function() return i end`,
		`if i % 20 == 0 then t[i] = coroutine.wrap(function() coroutine.yield() end) t[i]() end`,
	} {
		vm := New(1 << 30)
		before := heap()
		if err := run(t, vm, 1e9, `t = {} for i = 1, 20000 do `+fill+` end`); err != nil {
			t.Fatal(err)
		}
		counted := vm.Memory()
		ratio := float64(heap()-before) / float64(counted)
		t.Logf("heap is %.2f of the census: %s", ratio, fill)
		if ratio > 1.5 || ratio < 0.25 {
			t.Fail()
		}
		runtime.KeepAlive(vm)
	}
}
