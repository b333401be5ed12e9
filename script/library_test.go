package script

import (
	"fmt"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestCountingTo255IsNoticed(t *testing.T) {
	for body, line := range map[string]int{
		`function frame() pixels.set(2, 255, 128, 0) end`:                          2,
		`pixels.fill(200, 30, 0)`:                                                  0,
		`function pixel(p, t) return hsv(p.x, 1, 255) end`:                         2,
		`function pixel(p, t) local v = wave(p.x + t) * 255 return v, v, 0.5 end`:  2,
		`function pixel(p, t) return math.floor(p.x * 0xfe), 0, 20 end`:            0,
		`function pixel(p, t) return 255 * math.min(t / 5, 1), 0, 0 end`:           2,
		`function frame() pixels.fill(0.1, 0.1, 0.1) pixels.set(9, 0, 255, 0) end`: 2,

		`function pixel(p) return 1.5, 3 * p.x, 2 end`:                         -1,
		`function pixel(p) return 0.1 / p.x, 0.01 / (p.x + 0.001) ^ 2, 0 end`:  -1,
		`function frame(t, dt) pixels.fade(3 * dt) pixels.add(5, 1, 1, 1) end`: -1,
		`function pixel(p) return 200 / 255, 0 / 0, 1 / 0 end`:                 -1,
	} {
		s, opts := newStage(t, 50)
		show, err := Load(folderOf("-- 255\n"+body), "show.lua", opts)
		if err != nil {
			t.Fatal(err)
		}
		s.show = show
		s.run(200)
		switch warnings := show.Status().Warnings; {
		case line < 0 && len(warnings) == 0:
		case len(warnings) != 1 || len(s.printed) != 1 || warnings[0].Line != line ||
			!strings.Contains(s.printed[0], "divide each by 255"):
			t.Errorf("%s: warnings %v, printed %q", body, warnings, s.printed)
		}
	}
}

func TestGroupsCostOnlyWhatIsRead(t *testing.T) {
	s, opts := newStage(t, 10_000)
	for n := range 400 {
		var err error
		opts.Layout, err = opts.Layout.WithGroup(fmt.Sprint("g", n), fmt.Sprintf("%d-%d", n*25+1, n*25+25))
		if err != nil {
			t.Fatal(err)
		}
	}
	show, err := Load(folderOf(`
local total, keys = 0, {}
for _, group in pairs(groups) do
  group.hue = 0.5
  total = total + group.count + #group.pixels
end
for key in pairs(groups.g7) do keys[#keys + 1] = key end
print(total, groups.g1.pixels == groups.g1.pixels, unpack(keys))
function pixel(p) return groups.g1.mask[p.i], groups.g399.mask[p.i], groups.g2.hue end`), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	s.run(1)
	s.wantPrinted("20000\ttrue\tcount\tpixels\tmask\thue")
	wantColumn(t, "the edges", []float64{s.buffer.R[24], s.buffer.R[25], s.buffer.G[9999], s.buffer.B[0]}, 0, 1, 1, 0.5)
	if held := show.vm.Memory(); held > 3<<20 || !show.Status().Compiled {
		t.Errorf("the show holds %d bytes, and its status is %+v", held, show.Status())
	}
}

func TestLoadedCodeKeepsToTheBudgets(t *testing.T) {
	for source, want := range map[string]string{
		`pcall(loadstring("while true do end"))`:                                  "endless loop",
		`while true do loadstring("return +" .. math.random()) end`:               "endless loop",
		`for i = 1, 1e9 do loadstring("--" .. string.rep("x", 200000) .. i) end`:  "out of memory",
		`assert(load(function() return ("-"):rep(1000) end))`:                     "over the limit",
		`assert(loadstring("\27Lua"))`:                                            "only source text",
		`loadstring("io.open()")()`:                                               `"io.open()"]:1: unknown name`,
		`load("return x", "name", "t", { x = 1 })`:                                "no environment",
		`for i = 1, 1e5 do loadstring("return 1")() end error("still in budget")`: "still in budget",
	} {
		_, opts := newStage(t, 1)
		s, _ := newShow(folderOf(""), "show.lua", opts)
		steps := int64(5e6)
		if want == "out of memory" {
			steps = loadSteps
		}
		err := s.vm.Run(steps, func(L *lua.LState) { s.runChunk(L, "show.lua", source) })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}

func TestAnOldShowKeepsItsOwnShapes(t *testing.T) {
	s, _ := play(t, `pixels.line = pixels.line or function() return "mine" end
print(pixels.line(), pixels.circle(1, 1, 0, 1, 1, 1), audio.levell)`)
	s.run(1)
	s.wantPrinted("mine\tnil\tnil", `warning: show.lua:2: audio has no "levell"; did you mean "level"?`)
}
