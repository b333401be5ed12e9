package script

import (
	"fmt"
	"runtime"
	"testing"
)

func TestStoresDoNotAllocate(t *testing.T) {
	s, opts := newStage(t, 2000)
	show, err := Load(folderOf(`
		local up, spare = 0, { 0, r = 0 }
		function pixel(p, t)
			level, up, spare[1], spare.r = p.x + t, math.random(), t, -t
			if p.i == 700 then rare = t end
			return level, up, spare[1] * spare.r
		end`), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	s.run(20)
	if allocations := testing.AllocsPerRun(1, func() { s.run(100) }); allocations != 0 || show.fast.reason() != nil {
		t.Errorf("%v allocations in 100 frames; %v", allocations, show.fast.reason())
	}
}

func TestTheLastPixelStoresOnAnyCore(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	c := newContest(t, gridOf(t, 101, 61), `
		function frame() before = (early or 0) + (late or 0) end
		function pixel(p, t)
			local n = 0
			while n < p.i % 3 do n = n + 1 end
			if p.i < 1000 + t * 4000 then early = p.i + n else late = math.sin(p.i) end
			return before, math.random(), n
		end`)
	c.wantCompiled(3)
}

func TestLongLoopsStayOnTheColumns(t *testing.T) {
	for _, particles := range []int{180, 1000} {
		s, opts := newStage(t, 4096)
		show, err := Load(folderOf(fmt.Sprintf(`
			local all = {}
			for i = 1, %d do all[i] = { x = math.random(), y = math.random(), size = 0.01 } end
			function pixel(p, t)
				local sum = 0
				for _, one in ipairs(all) do
					local dx, dy = p.x - one.x + t, p.y - one.y
					sum = sum + one.size / (dx * dx + dy * dy + 0.001)
				end
				return sum, sum, sum
			end`, particles)), "show.lua", opts)
		if err != nil {
			t.Fatal(err)
		}
		if !show.fast.render(show.function("pixel"), 0, s.buffer) {
			t.Errorf("%d particles: %v", particles, show.fast.reason())
		}
	}
}

func TestRecordsOfEachPixelAreNotLookedUpInEveryFrame(t *testing.T) {
	c := newContest(t, gridOf(t, 30, 20), `
		local cells = {}
		for i = 1, pixels.count do cells[i] = { level = i } end
		function pixel(p, t) return cells[p.i].level * t, 0, 0 end`)
	fast := c.shows[2].fast
	if fast.options.VM.Unboxed() == nil {
		t.Skip("there is no native code")
	}
	c.wantCompiled(3)
	if objects := fast.machine.Objects(); objects > 50 {
		t.Errorf("%d objects were looked up", objects)
	}
}
