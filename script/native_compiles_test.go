package script

import (
	"testing"

	"github.com/lumen-lights/lumen/engine"
)

func TestCompilesThatWouldGainNothingAreLeftOut(t *testing.T) {
	needNative(t)
	for name, c := range map[string]struct {
		source string
		most   int // compiles in frames 21 to 40
	}{
		"a branch that is taken once": {`
			local frames = 0
			function frame()
				frames = frames + 1
				for i = 1, pixels.count do pixels.set(i, frames / 40, 0, 0) end
				if frames == 30 then print("frame", frames) end
			end`, 0},
		"a fifth effect, which needs only a unit of its own": {`
			local effects, frames = {}, 0
			for n = 1, 5 do effects[n] = loadstring("return function(i) return wave(i / " .. n .. ") end")() end
			function frame()
				frames = frames + 1
				local effect = effects[frames < 30 and frames % 4 + 1 or 5]
				for i = 1, pixels.count do pixels.set(i, effect(i), 0, 0) end
			end`, 2},
	} {
		on := gridOf(t, 16, 16)
		show, err := Load(folderOf(c.source), "show.lua", Options{Layout: on})
		if err != nil {
			t.Fatal(err)
		}
		compilesAfter := func(frames int) int {
			for range frames {
				if err := show.Render(engine.Tick{}, engine.NewBuffer(on.Len())); err != nil {
					t.Fatal(err)
				}
			}
			return show.native.Counts().Compiles
		}
		before := compilesAfter(20)
		if more := compilesAfter(20) - before; more > c.most {
			t.Errorf("%s: %d compiles, want at most %d", name, more, c.most)
		}
	}
}
