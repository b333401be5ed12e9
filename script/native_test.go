package script

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/testkit/arm64"
	"github.com/lumen-lights/lumen/script/internal/builtin"
	"github.com/lumen-lights/lumen/script/internal/jit"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
)

func needNative(t testing.TB) {
	t.Helper()
	if err := native.Available(); err != nil {
		t.Skip(err)
	}
}

// withoutNative makes a show that has not played yet do so as on a machine that has no native code.
func withoutNative(s *Show) { s.native = nativePath{missing: errors.New("this is a test")} }

// A player is one way of playing a show.
type player struct {
	name    string
	show    *Show
	buffer  *engine.Buffer
	printed []string
}

// A match plays a show in the interpreter, and on native code that is compiled at different moments.
type match struct {
	t       testing.TB
	source  string
	players []*player
	frame   int64
}

func newMatch(t testing.TB, on *layout.Layout, source string, more ...string) *match {
	t.Helper()
	needNative(t)
	m := &match{t: t, source: source}
	for _, name := range []string{"interpreted", "usual", "eager"} {
		p := &player{name: name, buffer: engine.NewBuffer(on.Len())}
		record := func(line string) { p.printed = append(p.printed, line) }
		var err error
		p.show, err = Load(folderOf(source, more...), "show.lua",
			Options{Layout: on, Seed: 7, Interpret: name == "interpreted", Print: record})
		if err != nil {
			t.Fatalf("%v\n%s", err, source)
		}
		m.players = append(m.players, p)
	}
	m.eager().fast.disabled = true
	m.eager().native.CompileEagerly(false)
	return m
}

// usual returns the show that plays as it would for a user.
func (m *match) usual() *Show { return m.players[1].show }

// eager returns the one that compiles at once, and has no columns.
func (m *match) eager() *Show { return m.players[2].show }

// step renders a frame, demands the same colours, error, printed lines and random numbers from all, and returns the
// error. A show that has failed tries again.
func (m *match) step() error {
	m.t.Helper()
	tick := engine.Tick{Frame: m.frame, T: float64(m.frame) / 4, DT: 0.25}
	m.frame++
	reference := m.players[0]
	var want error
	for _, p := range m.players {
		if !p.show.vm.Stopped() {
			p.show.err = nil
		}
		p.printed = nil
		got, difference := p.show.Render(tick, p.buffer), ""
		switch {
		case p == reference:
			want = got
		case fmt.Sprint(got) != fmt.Sprint(want):
			difference = fmt.Sprintf("error %v, want %v", got, want)
		case !slices.Equal(p.printed, reference.printed):
			difference = fmt.Sprintf("printed %q, want %q", p.printed, reference.printed)
		case *p.show.env.Sequence() != *reference.show.env.Sequence():
			difference = "the random numbers are out of step"
		case digestOf(p.show) != digestOf(reference.show):
			difference = fmt.Sprintf("digest is\n%s\nwant\n%s", digestOf(p.show), digestOf(reference.show))
		case p.show.native.Counts().Failure != nil:
			difference = fmt.Sprint("a compile has failed: ", p.show.native.Counts().Failure)
		case want == nil:
			difference = firstDifference(p.buffer, reference.buffer)
		}
		if difference != "" {
			m.t.Fatalf("%s, frame %d: %s\n%s", p.name, tick.Frame, difference, m.source)
		}
	}
	return want
}

// digestOf spells out all that the global state leads to, with the order of the keys and the lengths.
func digestOf(s *Show) string {
	seen := map[lua.LValue]int{}
	var text []byte
	var spell func(v lua.LValue)
	spell = func(v lua.LValue) {
		switch v := v.(type) {
		case lua.LNumber:
			text = fmt.Append(text, float64(v))
		case lua.LString, lua.LBool:
			text = fmt.Appendf(text, "%q", v.String())
		case *lua.LTable:
			if seen[v] > 0 {
				text = fmt.Append(text, "@", seen[v])
				return
			}
			seen[v] = len(seen) + 1
			text = fmt.Append(text, "{#", lua51.Len(v), lua51.Metatable(v) != nil)
			for key, value := range lua51.All(v) {
				text = append(text, ' ')
				spell(key)
				text = append(text, '=')
				spell(value)
			}
			text = append(text, '}')
		default:
			text = append(text, v.Type().String()...)
		}
	}
	spell(lua51.Field(s.vm.Globals, "state"))
	return string(text)
}

func (m *match) play(frames int) {
	m.t.Helper()
	for range frames {
		if err := m.step(); err != nil {
			m.t.Fatalf("%v\n%s", err, m.source)
		}
	}
}

func ordinaryShows(t testing.TB) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob("../internal/bench/ordinary/*.lua")
	sources := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sources[filepath.Base(path)] = string(text)
	}
	if len(sources) == 0 {
		t.Fatal("found no shows")
	}
	return sources
}

func TestOrdinaryShowsRunNatively(t *testing.T) {
	for name, source := range ordinaryShows(t) {
		t.Run(name, func(t *testing.T) {
			m := newMatch(t, gridOf(t, 8, 8), source)
			m.play(3)
			if status := m.usual().Status(); !status.Compiled {
				t.Errorf("not compiled: %v", status.InterpretedLines)
			}
		})
	}
}

func TestNativeCodeUnderQemu(t *testing.T) {
	arm64.RunTests(t, "NativeCases/(changes|more|sign|exit|many|two|holes|pixel)|WithStateAgree")
}

// The cases in testdata/native.txt start with a line "--- name". They must settle into native code, but for a line
// that ends in "--> text", which must be reported with that text. A name that ends in "!" is of a show that fails.
func TestNativeCases(t *testing.T) {
	text, err := os.ReadFile("testdata/native.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, section := range strings.Split("\n"+string(text), "\n--- ")[1:] {
		name, source, _ := strings.Cut(section, "\n")
		t.Run(name, func(t *testing.T) {
			m := newMatch(t, gridOf(t, 5, 4), source, "late.lua", "math.sqrt = math.abs")
			m.eager().native.CompileEagerly(strings.Contains(name, "garbage"))
			failed := false
			var before jit.Counts
			for range 12 {
				before = m.eager().native.Counts()
				failed = m.step() != nil || failed
			}
			if failed != strings.HasSuffix(name, "!") {
				t.Fatalf("failed is %v: %v", failed, m.usual().Status().Err)
			}
			status, after := m.eager().Status(), m.eager().native.Counts()
			if strings.Contains(source, "-->") && len(status.InterpretedLines) > 0 {
				wantReason(t, source, status.InterpretedLines[0])
			} else if strings.Contains(source, "-->") || !status.Compiled || after.Compiles == 0 {
				t.Errorf("after %+v, the lines are %v", after, status.InterpretedLines)
			} else if steps := after.InterpretedSteps - before.InterpretedSteps; steps > 400 && !failed {
				t.Errorf("the last frame took %d steps in the interpreter", steps)
			}
		})
	}
}

func TestBuiltInsAgreeOnNativeCode(t *testing.T) {
	const values = `local v = {0, -0, 1, -1, 0.5, 2, 3, 0.1, 0.75, 1e-20, -1e-20, 7.3, -41.5, 6500, 8388609.5, 1e9,
		2^31, -2^31 - 1, 1e300, 1/0, -1/0, 0/0}`
	var calls []string
	for _, row := range builtin.Rows() {
		if row.Body == nil || strings.HasPrefix(row.Name, "clock.") || strings.HasPrefix(row.Name, "sun.") {
			continue
		}
		args := []string{"x", "y", "i % 5 - 1", "v[i % 7 + 1]"}
		for len(args) < len(row.Params) {
			args = append(args, "y")
		}
		calls = append(calls, fmt.Sprintf("function(x, y, i) return %s(%s) end",
			row.Name, strings.Join(args[:len(row.Params)], ", ")))
	}
	for _, operator := range []string{"x % y", "x ^ y", "x ^ 0.5", "x ^ 3", "x ^ 4", "x ^ -1", "x / 4", "i % y"} {
		calls = append(calls, "function(x, y, i) return "+operator+" end")
	}
	m := newMatch(t, gridOf(t, 1, 1), values+"\nlocal calls = {"+strings.Join(calls, ",\n")+`}
		local n = 0
		function frame()
			for k, call in ipairs(calls) do
				local results = {}
				for i = n * 40, n * 40 + 39 do
					local a, b, c = call(v[i % #v + 1], v[i * 5 % 21 + 1], i)
					results[#results + 1] = { a, b, c }
				end
				state[k] = results
			end
			n = n + 1
		end`)
	m.play(2)
	if counts := m.eager().native.Counts(); counts.Compiles < len(calls) {
		t.Errorf("%d calls, but %+v", len(calls), counts)
	}
}

func TestNativeFramesDoNotAllocate(t *testing.T) {
	needNative(t)
	sources := ordinaryShows(t)
	sources["library"] = `
		local pace, phase, levels = timeline(), 0, {}
		local function sum(n) if n == 0 then return 0 end return n + sum(n - 1) end
		function frame(t, dt)
			phase = phase + dt * audio.level + inputs.presence + pace(t, 2)
			pixels.fade(0.1) pixels.blur() pixels.line(1, 1, phase % 9, 7, hex("red")) pixels.add(phase, 1, 0, 0)
			for i, band in ipairs(audio.bands) do
				levels[i] = bit.band(i, 3) + band + sum(9)
				pixels.set_at(i, 2, palette("fire")(levels[i]))
			end
		end`
	for _, name := range []string{
		"carry-and-blend.lua", "fire.lua", "life.lua", "neighbour-grid.lua", "random-in-pixel.lua", "trails.lua",
		"state-per-pixel.lua", "library",
	} {
		on := gridOf(t, 16, 16)
		show, err := Load(folderOf(sources[name]), "show.lua", Options{Layout: on})
		if err != nil {
			t.Fatal(err)
		}
		tick, buffer := engine.Tick{DT: 1.0 / 60}, engine.NewBuffer(on.Len())
		frames := func() {
			for range 100 {
				tick.T += tick.DT
				if err := show.Render(tick, buffer); err != nil {
					t.Fatal(err)
				}
			}
		}
		frames()
		// The count includes the runtime's own goroutines, which now and then allocate.
		if allocations := min(testing.AllocsPerRun(1, frames), testing.AllocsPerRun(1, frames)); allocations != 0 {
			t.Errorf("%s allocates %v times in 100 frames; %+v", name, allocations, show.native.Counts())
		}
	}
}

func TestNativeRunawayIsStoppedAtItsLine(t *testing.T) {
	needNative(t)
	for _, c := range []struct{ source, want string }{
		{"function frame()\nlocal n = 0\nwhile true do n = n + 1 end\nend",
			"show.lua:3: still running after 20 million"},
		{"local function spin()\nrepeat until false\nend\n" +
			"function pixel(p) n = (n or 0) + 1 if n > 500 then spin() end end",
			"show.lua:2: still running after 20 million"},
		{"function frame()\nlocal list\nwhile true do list = { next = list } end\nend", "show.lua:3: out of memory"},
	} {
		if err := failure(t, 1000, c.source); !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestNativeCodeSpendsNoMoreStepsThanTheInterpreter(t *testing.T) {
	for name, source := range ordinaryShows(t) {
		if !strings.Contains(source, "function frame") || strings.Contains(source, "function pixel") {
			continue
		}
		m := newMatch(t, gridOf(t, 8, 8), source)
		m.play(3)
		const unsettled = 256 // steps that the interpreter has yet to count
		got, most := m.eager().vm.Spent(), m.players[0].show.vm.Spent()
		if got > most+unsettled || got < most/4 {
			t.Errorf("%s takes %d steps, and %d in the interpreter", name, got, most)
		}
	}
}

func TestReloadKeepsStateThatNativeCodeHasChanged(t *testing.T) {
	needNative(t)
	const source = `
		state.cells = state.cells or { [0] = { n = 0 } }
		function frame()
			for i = 1, 500 do
				local last = state.cells[i - 1]
				state.cells[i] = { n = last.n + %d, odd = i %% 2 == 1, shared = state.cells[0] }
			end
			state.cells[0].n = state.cells[500].n
		end
		function pixel() return state.cells[0].n, #state.cells, state.cells[7].shared == state.cells[0] and 1 or 0 end`
	edit(t, fmt.Sprintf(source, 1), func(t *testing.T, s *session) {
		s.run(4)
		s.next(2500, 500, 1)
		if s.live.playing.native.Counts().Compiles == 0 {
			t.Error("nothing was compiled")
		}
		s.save(fmt.Sprintf(source, 2))
		s.next(3500, 500, 1)
		s.next(4500, 500, 1)
		s.wantEvents("reloaded")
	})
}

func TestMissingElementIsNamed(t *testing.T) {
	const start = "local heat, grid, name = { 1, 2 }, { { 1 } }, 'top'\nfunction frame() for i = 5, 5 do "
	for line, want := range map[string]string{
		"x = heat[i / 2] + 1":             "attempt to perform arithmetic on a nil value: heat[2.5] is nil",
		"x = grid[i - 3][1]":              "attempt to index a nil value: grid[2] is nil",
		"x = grid[1][math.floor(i)] * 2":  "grid[1][5] is nil",
		"x = 1 < heat[#heat + 1]":         "attempt to compare number with nil: heat[3] is nil",
		"x = hsv(heat[name])":             `(number expected, got nil): heat["top"] is nil`,
		"x = heat[(unpack { 9 })] + 1":    "heat[...] is nil",
		"for k = 1, state[i] do end":      "'for' limit must be a number: state[5] is nil",
		"grid[1].cells[i], x = 1, i":      `attempt to index field "cells" (a nil value): grid[1].cells is nil`,
		"x = heat[1] + heat[i] + heat[2]": "heat[5] is nil",
	} {
		if err := failure(t, 1, start+line+" end end"); err.Line != 2 || !strings.Contains(err.Message, want) {
			t.Errorf("%s\n got %v\nwant %s", line, err, want)
		}
	}
}

// Go cannot preempt native code, and its collector waits for every goroutine.
func TestNativeCodeGivesGoATurn(t *testing.T) {
	needNative(t)
	s, show := play(t, "function frame() local n = 0 for i = 1, 3e6 do n = n + i end pixels.fill(n, 0, 0) end")
	s.run(1)
	if steps, polls := show.vm.Spent(), show.native.Counts().Polls; steps < 6e6 || steps/int64(polls+1) > 50_000 {
		t.Errorf("%d turns in %d steps", polls, steps)
	}
}

// BenchmarkSaveToLight is the work between noticing a save and the first frame of the new version, on 4,096 pixels.
func BenchmarkSaveToLight(b *testing.B) {
	sources := ordinaryShows(b)
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		b.Run(name, func(b *testing.B) {
			path, on := filepath.Join(b.TempDir(), name), gridOf(b, 64, 64)
			if err := os.WriteFile(path, []byte(sources[name]), 0o644); err != nil {
				b.Fatal(err)
			}
			live, err := Watch(path, Options{Layout: on}, nil)
			if err != nil {
				b.Fatal(err)
			}
			defer live.Close()
			buffer := engine.NewBuffer(on.Len())
			for b.Loop() {
				live.reload()
				if err := live.Render(engine.Tick{DT: 1.0 / 60}, buffer); err != nil || live.Status().Reloads == 0 {
					b.Fatal("it did not reload: ", err)
				}
			}
		})
	}
}

func TestKeptPlacesCountAsLittleOnNativeCode(t *testing.T) {
	m := newMatch(t, gridOf(t, 40, 40), "local kept = {} function pixel(p) kept[p.i] = p end")
	m.play(2)
	if got, want := m.eager().vm.Memory(), m.players[0].show.vm.Memory(); got > want*5/4 {
		t.Errorf("the show holds %d bytes, and %d in the interpreter", got, want)
	}
}

// A group works out its fields when they are read, so native code leaves its contents boxed.
func TestGroupsOnNativeCode(t *testing.T) {
	on, err := gridOf(t, 5, 4).WithGroup("door", "4,2,9")
	if err != nil {
		t.Fatal(err)
	}
	m := newMatch(t, on, `
		local n, plain = 0, { count = 1, mask = { 5 } }
		function frame()
			n = n + 1
			if n == 4 then setmetatable(groups.door, { __index = { 7, extra = 8 } }) end
			for i = 1, 40 do
				local group = n > 2 and i % 2 == 0 and groups.door or plain
				if n == 6 then group.count, group[i] = i, i end
				if n == 8 then for key in pairs(group) do state[key] = i end end
				state[i] = { group.mask[i / 2], group.count, group.extra, group[1], #group, groups.door.count }
			end
		end
		function pixel(p) return groups.door.mask[p.i], groups.door.extra or 0, 0 end`)
	m.play(10)
}
