package script

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

func TestBudgetOfPixelIsNotSpentOnOnePixel(t *testing.T) {
	s, opts := newStage(t, 20_000)
	const source = `passes = 0 function pixel(p) while p.i == 19000 do passes = passes + 1 end return 0, 0, 0 end`
	show, err := Load(folderOf(source), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	synctest.Test(t, func(t *testing.T) {
		if err := s.try(); err == nil || !strings.Contains(err.Error(), "after 20 million steps") {
			t.Errorf("got %v", err)
		}
	})
	if passes := lua51.Field(show.vm.Globals, "passes").(lua.LNumber); passes > baseSteps/4 {
		t.Errorf("the loop ran %v times", passes)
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
		`if n % 100 == 0 then tostring({}) coroutine.wrap(function() coroutine.yield() end)() ` +
			`pcall(error) cue(print)() end`,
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
