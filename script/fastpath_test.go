package script

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/builtin"
	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// A contest plays one show interpreted, on the portable kernels alone, and on the fastest ones with native code.
type contest struct {
	t       testing.TB
	source  string
	shows   [3]*Show
	buffers [3]*engine.Buffer
	frame   int64
}

func gridOf(t testing.TB, columns, rows int) *layout.Layout {
	t.Helper()
	grid, err := layout.Grid(columns, rows, layout.Wiring{})
	if err != nil {
		t.Fatal(err)
	}
	return grid
}

func newContest(t testing.TB, on *layout.Layout, source string, more ...string) *contest {
	t.Helper()
	c := &contest{t: t, source: source}
	for i := range c.shows {
		show, err := Load(folderOf(source, more...), "show.lua", Options{Layout: on, Interpret: i == 0})
		if err != nil {
			t.Fatalf("%v\n%s", err, source)
		}
		c.shows[i], c.buffers[i] = show, engine.NewBuffer(on.Len())
	}
	c.shows[1].fast.options.Kernels, c.shows[1].fast.machine = kernel.Portable(), nil
	withoutNative(c.shows[1])
	return c
}

// step renders a frame on each path, demands the same from all, and returns the error that they agree on.
func (c *contest) step() error {
	c.t.Helper()
	tick := engine.Tick{Frame: c.frame, T: float64(c.frame) / 4, DT: 0.25}
	c.frame++
	want := c.shows[0].Render(tick, c.buffers[0])
	for i, path := range []string{"portable", "fastest"} {
		got := c.shows[i+1].Render(tick, c.buffers[i+1])
		difference := ""
		if fmt.Sprint(got) != fmt.Sprint(want) {
			difference = fmt.Sprintf("error %v, want %v", got, want)
		} else if want == nil {
			difference = firstDifference(c.buffers[i+1], c.buffers[0])
		}
		if difference != "" {
			c.t.Fatalf("%s, frame %d: %s\n%s", path, tick.Frame, difference, c.source)
		}
	}
	return want
}

func firstDifference(got, want *engine.Buffer) string {
	if got.Translucent != want.Translucent {
		return fmt.Sprint("translucent is ", got.Translucent)
	}
	channels := [][2][]float64{{got.R, want.R}, {got.G, want.G}, {got.B, want.B}}
	if want.Translucent {
		channels = append(channels, [2][]float64{got.A, want.A})
	}
	for c, pair := range channels {
		for i, x := range pair[0] {
			if y := pair[1][i]; math.Float64bits(x) != math.Float64bits(y) && !(math.IsNaN(x) && math.IsNaN(y)) {
				return fmt.Sprintf("%c of pixel %d is %v, want %v", "RGBA"[c], i+1, x, y)
			}
		}
	}
	return ""
}

// paths renders frames, and spells each as c for compiled, i for interpreted or e for an error.
func (c *contest) paths(frames int) (spelled string) {
	c.t.Helper()
	for range frames {
		switch {
		case c.step() != nil:
			return spelled + "e"
		case c.shows[1].Status().Interpreted == nil:
			spelled += "c"
		default:
			spelled += "i"
		}
	}
	return spelled
}

func (c *contest) wantCompiled(frames int) {
	c.t.Helper()
	if got := c.paths(frames); got != strings.Repeat("c", frames) {
		status := c.shows[1].Status()
		c.t.Fatalf("frames went %q: %v, %v\n%s", got, status.Interpreted, status.Err, c.source)
	}
}

func (c *contest) set(name, value string) {
	c.t.Helper()
	for _, show := range c.shows {
		if err := show.Set(name, value); err != nil {
			c.t.Fatal(err)
		}
	}
}

func TestCompiledBuiltinsAgree(t *testing.T) {
	const values = `local v = {0, -0, 1, -1, 0.5, 2, 3, 0.1, 0.75, 1e-20, -1e-20, 7.3, -41.5, 6500, ` +
		`1e9, 1e300, 1/0, -1/0, 0/0}`
	for _, row := range builtin.Rows() {
		if row.Body == nil || strings.HasPrefix(row.Name, "clock.") {
			continue
		}
		// Each argument in turn is awkward, steady, the same for all pixels, constant and missing.
		for _, spelling := range [][]string{
			{"v[p.i % #v + 1]", "v[math.floor(p.i / #v) % #v + 1]", "v[(p.i * 7 + t * 4) % #v + 1]"},
			{"p.x * 3 - 1", "p.y + t", "t", "2"},
			{"t", "0.25", "p.radius", "3"},
		} {
			var args []string
			for i, param := range row.Params {
				if !param.Optional || len(spelling) == 3 || i%2 == 0 {
					args = append(args, spelling[i%len(spelling)])
				}
			}
			c := newContest(t, gridOf(t, 19, 14), fmt.Sprintf(`%s
				function pixel(p, t) local a, b, c, d = %s(%s) return a, b or 0, c or 0, d end`,
				values, row.Name, strings.Join(args, ", ")))
			if got := c.paths(1); strings.Contains(got, "i") {
				t.Errorf("%s: %v", row.Name, c.shows[1].Status().Interpreted)
			}
		}
	}
}

func TestParametersAreReadEachFrame(t *testing.T) {
	c := newContest(t, gridOf(t, 20, 15), `
		params = {
			scale = { default = 2, min = 0, max = 9 }, on = { default = true },
			mode = { default = "rings", choices = { "rings", "bars" } }, tint = { default = "#ff8800" },
		}
		function pixel(p, t)
			if not params.on then return 0, 0, 0 end
			local v = params.mode == "rings" and math.sin(p.radius * params.scale) or p.x * params.scale % 1
			return v * params.tint.r, v * params.tint.g + t, params.tint.b
		end`)
	machine := c.shows[2].fast.machine
	for _, change := range [][2]string{
		{"scale", "3"}, {"mode", "bars"}, {"tint", "#102030"}, {"on", "false"}, {"on", "true"},
	} {
		c.wantCompiled(2)
		c.set(change[0], change[1])
	}
	for i := range 8 { // as when a slider is dragged
		c.set("scale", fmt.Sprint(i))
		c.wantCompiled(1)
	}
	if c.shows[2].fast.machine != machine {
		t.Error("pixel was compiled again")
	}
}

func countCompiles(c *contest, frames int) (compiles int) {
	for range frames {
		before := c.shows[2].fast.machine
		if err := c.step(); err != nil {
			c.t.Fatal(err)
		}
		if c.shows[2].fast.machine != before {
			compiles++
		}
	}
	return compiles
}

func TestNewDataNeedsNoCompiling(t *testing.T) {
	c := newContest(t, gridOf(t, 5, 2), `
		local colors, shade = palette("ocean"), nil
		local function shader(k) return function(x) return x * k end end
		shade = shader(0)
		function frame(t) colors, shade = palette{ {t % 1, 0, 0}, "#00ff00" }, shader(t) end
		function pixel(p) return colors(shade(p.x)) end`)
	if compiles := countCompiles(c, 20); compiles != 0 || !c.shows[1].Status().Compiled {
		t.Errorf("compiled %d times; %v", compiles, c.shows[1].Status().Interpreted)
	}
}

func TestCompilingAgainIsRationed(t *testing.T) {
	source := "local all = {}\n"
	for i := range 40 {
		source += fmt.Sprintf("all[%d] = function(x) return x + %[1]d end\n", i)
	}
	c := newContest(t, gridOf(t, 5, 2), source+"function pixel(p, t) return all[t * 4 % 40](p.x), 0, 0 end")
	if compiles := countCompiles(c, 400); compiles > maxCompiles {
		t.Errorf("compiled %d times", compiles)
	}
}

func TestLargeLayoutsAreShared(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	c := newContest(t, gridOf(t, 101, 61), `
		local tints = { {r = 1}, {r = 0.5}, {r = 0.25} }
		function pixel(p, t)
			if t > 0.4 and p.i == 6000 then return tints[4].r end
			local n = 0
			while n < p.i % 3 do n = n + 1 end
			return tints[n + 1].r, math.sin(p.x * 9) + t, p.y, p.i == 5000 and 0.5 or nil
		end`)
	if got := c.paths(3); got != "cce" {
		t.Errorf("frames went %q", got)
	}
}

func TestCompiledFramesDoNotAllocate(t *testing.T) {
	s, opts := newStage(t, 40_000)
	show, err := Load(folderOf(`
		params = { mode = { default = "a", choices = { "a", "b" } } }
		local lights, sparse, colors = { {x = 0.2}, {x = 0.7} }, { [0.5] = 1, [-3] = 2, [1e6] = 3 }, palette("ocean")
		function pixel(p, t)
			local sum = (sparse[p.i - 300] or 0) + (sparse[p.x] or 0) + lights[p.i % 2 + 1].x + hex("#ff8800")
			for _, light in ipairs(lights) do sum = sum + math.exp(-(p.x - light.x)^2) end
			while sum < 9 * p.x do sum = sum * 2 end
			if params.mode == "a" and type(lights[p.i]) == "nil" then return colors(sum + t) end
			return hsv(noise(p.x, t), 1, wave(p.radius))
		end`), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	s.run(2)
	if allocations := testing.AllocsPerRun(5, func() { s.run(1) }); allocations != 0 || !show.Status().Compiled {
		t.Errorf("%v allocations a frame; %v", allocations, show.Status().Interpreted)
	}
}

func TestHoistingTakesBoundedMemory(t *testing.T) {
	const pixels = 200_000
	source := "function pixel(p, t) local v = 0\n"
	for i := range 40 {
		source += fmt.Sprintf("v = v + t * math.sin(p.x * %d)\n", i+2)
	}
	s, opts := newStage(t, pixels)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	show, err := Load(folderOf(source+"return v, v, v end"), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	s.run(1)
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / pixels; each < 32 || each > 100 {
		t.Errorf("%d bytes a pixel", each)
	}
}

func TestHugeProgramsAreRefused(t *testing.T) {
	source := "local function f0(x) return x * 3 + 1 end\n"
	for i := range 40 {
		source += fmt.Sprintf("local function f%d(x) return f%d(x) + f%[2]d(x + 1) end\n", i+1, i)
	}
	c := newContest(t, gridOf(t, 2, 2),
		source+"function pixel(p) if p.i < 0 then return f40(p.x) end return 1, 1, 1 end")
	compiles := countCompiles(c, 3)
	if compiles != 0 || !strings.Contains(fmt.Sprint(c.shows[1].Status().Interpreted), "too large") {
		t.Errorf("compiled %d times; %v", compiles, c.shows[1].Status().Interpreted)
	}
}

func TestStatusBeforeTheFirstFrame(t *testing.T) {
	_, waiting := play(t, "function frame(t) phase = t end function pixel(p) return p.x + phase, 0, 0 end")
	_, refused := play(t, "function pixel(p) level = (level or 0) + p.x return level, 0, 0 end")
	withoutNative(waiting)
	withoutNative(refused)
	if !waiting.Status().Compiled || refused.Status().Compiled {
		t.Errorf("the reasons are %v and %v", waiting.Status().Interpreted, refused.Status().Interpreted)
	}
}

func TestEndlessLoopsAreHandedOver(t *testing.T) {
	for _, loop := range []string{
		"while p.i == 280 do end", "for i = 1, 1 / 0 do t = t + i end", "repeat t = t + p.x until t < 0",
		"for _ = 1, 9 + p.i do while true do end end",
	} {
		s, opts := newStage(t, 300)
		show, err := Load(folderOf("function pixel(p, t)\n"+loop+"\nreturn t, 0, 0 end"), "show.lua", opts)
		if err != nil {
			t.Fatal(err)
		}
		drawn := show.fast.render(show.function("pixel"), 0, s.buffer)
		reason := show.fast.reason()
		if drawn || reason.Line != 2 || !strings.Contains(reason.Message, "runs too long") {
			t.Errorf("%s: the reason is %v", loop, reason)
		}
	}
}

func TestAxesOfRegularLayouts(t *testing.T) {
	serpentine, err := layout.Grid(36, 70, layout.Wiring{Serpentine: true})
	if err != nil {
		t.Fatal(err)
	}
	cube, err := layout.Cube(8, 8, 37, layout.Wiring{})
	if err != nil {
		t.Fatal(err)
	}
	for _, on := range []*layout.Layout{serpentine, cube, gridOf(t, 3, 700), gridOf(t, 2100, 1), gridOf(t, 190, 175)} {
		c := newContest(t, on, `
			local steps = { 1, 2, 3, 4 }
			function pixel(p, t)
				local n = 0
				while n < p.y * 5 + t do n = n + 1 end
				local across = steps[math.floor(p.x * 3 + t * 2) + 1] * math.sin(p.x + t)
				return across, n + math.sin(p.y * 9 + t) * p.x, math.cos(p.z * 5 - t) + across * p.radius
			end`)
		if got := c.paths(3); got != "cce" {
			t.Errorf("frames went %q on %d pixels", got, on.Len())
		}
	}
}
