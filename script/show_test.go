package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
)

const black = "\nfunction pixel(p) return 0, 0, 0 end"

// A stage plays a show at 60 frames a second, and keeps what it prints.
type stage struct {
	t       testing.TB
	show    engine.Show
	buffer  *engine.Buffer
	frame   int64
	printed []string
}

func newStage(t testing.TB, pixels int) (*stage, Options) {
	t.Helper()
	strip, err := layout.Strip(pixels)
	if err != nil {
		t.Fatal(err)
	}
	s := &stage{t: t, buffer: engine.NewBuffer(pixels)}
	return s, Options{Layout: strip, Print: func(line string) { s.printed = append(s.printed, line) }}
}

// folderOf holds show.lua, and then pairs of a name and a text.
func folderOf(source string, more ...string) fstest.MapFS {
	files := fstest.MapFS{"show.lua": {Data: []byte(source)}}
	for pair := range slices.Chunk(more, 2) {
		files[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	return files
}

func play(t testing.TB, source string, more ...string) (*stage, *Show) {
	t.Helper()
	s, opts := newStage(t, 4)
	show, err := Load(folderOf(source, more...), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	return s, show
}

func (s *stage) try() error {
	s.frame++
	return s.show.Render(engine.Tick{Frame: s.frame - 1, T: float64(s.frame-1) / 60, DT: 1.0 / 60}, s.buffer)
}

func (s *stage) run(frames int) {
	s.t.Helper()
	for range frames {
		if err := s.try(); err != nil {
			s.t.Fatal(err)
		}
	}
}

func (s *stage) wantPrinted(lines ...string) {
	s.t.Helper()
	if !slices.Equal(s.printed, lines) {
		s.t.Errorf("printed %q, want %q", s.printed, lines)
	}
	s.printed = nil
}

func wantColumn(t *testing.T, name string, got []float64, want ...float64) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

// failure returns the error of loading a show or of its first frames.
func failure(t testing.TB, frames int, source string, more ...string) *Error {
	t.Helper()
	s, opts := newStage(t, 4)
	show, err := Load(folderOf(source, more...), "show.lua", opts)
	for s.show = show; err == nil && s.frame < int64(frames); {
		err = s.try()
	}
	fault, ok := errors.AsType[*Error](err)
	if !ok {
		t.Fatalf("got %v, want an *Error, from: %.200s", err, source)
	}
	return fault
}

func TestFrameRunsBeforePixel(t *testing.T) {
	s, _ := play(t, `
		local sum = 0
		function frame(t, dt) sum = sum + 60 * dt end
		function pixel(p, t) return p.i, p.x * 3, sum + t * 600 end`)
	s.run(2)
	wantColumn(t, "red", s.buffer.R, 1, 2, 3, 4)
	wantColumn(t, "green", s.buffer.G, 0, 1, 2, 3)
	wantColumn(t, "blue", s.buffer.B, 12, 12, 12, 12)
}

func TestPixelsBufferPersists(t *testing.T) {
	s, _ := play(t, `
		local n = 0
		function frame()
			n = n + 1
			pixels.set(n + 0.5, pixels.get(n - 1) + 1, pixels.count, 0)
			pixels.set(0, 9, 9, 9) pixels.set(5, 9, 9, 9) pixels.set(0/0, 9, 9, 9)
		end`)
	s.run(3)
	wantColumn(t, "red", s.buffer.R, 1, 2, 3, 0)
	wantColumn(t, "green", s.buffer.G, 4, 4, 4, 0)
	if s.buffer.Translucent {
		t.Error("the frame is translucent")
	}
}

func TestPixelReadsOrKeepsTheBuffer(t *testing.T) {
	s, _ := play(t, `
		function frame() for i = 1, 4 do pixels.set(i, i, 0, 0) end end
		function pixel(p) return pixels.get(p.i + 1.5) end`)
	s.run(1)
	wantColumn(t, "red", s.buffer.R, 2, 3, 4, 0)

	s, _ = play(t, `
		function frame() pixels.set(1, 7, 0, 0) end
		function pixel(p) if p.i == 2 then return 1, 1, 1 end end`)
	s.run(1)
	wantColumn(t, "red", s.buffer.R, 7, 1, 0, 0)
}

func TestAlpha(t *testing.T) {
	for _, source := range []string{
		`function pixel(p) if p.i == 3 then return 1, 1, 1, 0.5 end return 1, 1, 1 end`,
		`function frame() pixels.set(1, 1, 1, 1) pixels.set(3, 1, 1, 1, 0.5) end`,
	} {
		s, _ := play(t, source)
		s.run(1)
		wantColumn(t, "alpha", s.buffer.A, 1, 1, 0.5, 1)
		if !s.buffer.Translucent {
			t.Errorf("not translucent: %s", source)
		}
	}
}

func TestEachCallHasItsOwnP(t *testing.T) {
	s, _ := play(t, `
		local kept = {}
		function pixel(p)
			kept[p.i] = p
			p.x = p.x * 3 + 1
			local fields = 0
			for _ in pairs(p) do fields = fields + 1 end
			return p.x, kept[1].i, fields
		end`)
	s.run(2)
	wantColumn(t, "red", s.buffer.R, 1, 2, 3, 4)
	wantColumn(t, "green", s.buffer.G, 1, 1, 1, 1)
	wantColumn(t, "blue", s.buffer.B, 6, 6, 6, 6)
}

func TestRequire(t *testing.T) {
	s, _ := play(t, `
		print(require("lib.swap")(1, 2))
		print(require "lib/swap.lua" == require "lib.swap", require "quiet", require "kit",
			require "math" == math)`+black,
		"lib/swap.lua", "\ufeffprint(...)\r\nreturn function(a, b) a, b = b, a return a, b end",
		"quiet.lua", "", "kit/init.lua", "return 'kit'")
	s.wantPrinted("lib.swap", "2\t1", "true\ttrue\tkit\ttrue")
}

func TestBuiltInsCanBeReplacedAtAnyTime(t *testing.T) {
	const replacement = "function() return 7 end"
	for _, change := range []string{
		"math.floor, wave = %[1]s, %[1]s",
		"local m = math m.floor = %[1]s function wave() return 7 end",
		"math = { floor = %[1]s } wave = math.floor",
		"rawset(_G, 'wave', %[1]s) _G.math.floor = %[1]s",
		"require('math').floor = %[1]s wave = %[1]s",
	} {
		const probe = `local function probe(x) x = math.floor print(x(1.5), wave(0) == 7) end probe() `
		change = fmt.Sprintf(change, replacement)
		for _, source := range []string{probe + change, probe + `require "change"`} {
			s, _ := play(t, source+" probe()"+black, "change.lua", change)
			s.wantPrinted("1\tfalse", "7\ttrue")
		}
	}
}

func TestModulesComeFromTheShowsOwnFolder(t *testing.T) {
	_, opts := newStage(t, 1)
	files := folderOf("", "shows/a.lua", `require "near"`+black, "shows/near.lua", "", "shows/b.lua",
		`require "show"`+black)
	if _, err := Load(files, "shows/a.lua", opts); err != nil {
		t.Error(err)
	}
	if _, err := Load(files, "shows/b.lua", opts); err == nil {
		t.Error("a module was found in the folder above")
	}
}

func TestGroups(t *testing.T) {
	s, opts := newStage(t, 4)
	opts.Layout, _ = opts.Layout.WithGroup("door", "4,2")
	show, err := Load(folderOf(`
		local door = groups.door
		print(door.count, unpack(door.pixels))
		function pixel(p) return door.mask[p.i], 0, 0 end`), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	s.run(1)
	s.wantPrinted("2\t4\t2")
	wantColumn(t, "red", s.buffer.R, 0, 1, 0, 1)
}

func TestPrintIsBounded(t *testing.T) {
	s, _ := play(t, `
		print("a\nb\27[2J", nil, 1.5, {}, ("x"):rep(5000))
		function pixel(p) print(p.i) return 0, 0, 0 end`)
	first := s.printed[0]
	if !strings.HasPrefix(first, "a b\\x1b[2J\tnil\t1.5\ttable: 0x00000001\txxx") ||
		len(first) > longestLine+10 {
		t.Errorf("printed %q", first)
	}
	s.run(600)
	if got, want := len(s.printed), 1+printBurst+1+10*linesPerSecond; got > want || got < want-2 {
		t.Errorf("%d lines in ten seconds, want about %d", got, want)
	}
}

func TestStoppedShowWaitsForSet(t *testing.T) {
	s, show := play(t, `
		params = { size = 0 }
		function frame() print("try") assert(params.size > 0, "too small") end`)
	first := s.try()
	if first == nil || !errors.Is(s.try(), first) || !errors.Is(show.Status().Err, first) {
		t.Fatalf("the error %v did not stand", first)
	}
	s.wantPrinted("try")
	if err := show.Set("size", "1"); err != nil {
		t.Fatal(err)
	}
	s.run(1)
}

func TestCues(t *testing.T) {
	s, _ := play(t, `
		local now = 0
		local stop = cue(function(word, none, last)
			print(word, none, last)
			wait() print("next", now)
			wait(0.1) print("tenth", now)
			cue(function() print("child", now) end)
			wait(1) print("never")
		end, "go", nil, 3)
		cue(function() wait(0.5) stop() stop() print("stopped", now) end)
		function frame() now = now + 1 end`)
	s.run(120)
	s.wantPrinted("go\tnil\t3", "next\t1", "tenth\t7", "child\t7", "stopped\t30")
}

func TestCueKeepsTheBeat(t *testing.T) {
	const year = 365 * 24 * 3600 * 60
	for _, start := range []int64{0, year} {
		s, _ := play(t, `
			local beats = 0
			cue(function() while true do wait(0.07) beats = beats + 1 end end)
			function pixel() return beats, 0, 0 end`)
		s.frame = start
		s.run(70*60 + 1)
		if got := s.buffer.R[0]; got != 1000 {
			t.Errorf("from frame %d: %v beats of 0.07 s in 70 s", start, got)
		}
	}
}

func TestAbout(t *testing.T) {
	for source, want := range map[string]string{
		"-- Rings that\r\n--   drift.\r\n--\r\n-- More.\r\nx = 1": "Rings that drift.",
		"\ufeff\n--[[ Two\n lines ]] x = 1":                       "Two lines",
		"#!/usr/bin/env lumen\n-----\n-- Boxed.\n-----":           "Boxed.",
		"x = 1 -- not this":                                       "",
		"---@type number":                                         "",
	} {
		if got := About(source); got != want {
			t.Errorf("About(%q) = %q, want %q", source, got, want)
		}
	}
}

func ExampleLoad() {
	files := fstest.MapFS{"ramp.lua": {Data: []byte(`
		params = { level = { default = 1, min = 0, max = 1 } }
		function pixel(p, t) return p.x * params.level, 0, 0 end`)}}
	strip, _ := layout.Strip(3)
	show, err := Load(files, "ramp.lua", Options{Layout: strip})
	if err != nil {
		fmt.Println(err)
		return
	}
	frame := engine.NewBuffer(strip.Len())
	fmt.Println(show.Set("level", "0.5"), show.Render(engine.Tick{}, frame), frame.R)
	// Output: <nil> <nil> [0 0.25 0.5]
}
