package builtin

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"image"
	"image/color"
	"image/png"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// prelude gives the Lua tests their two checks.
const prelude = `
function near(want, ...)
  assert(select("#", ...) == #want, "wrong number of results")
  for n, got in ipairs { ... } do
    if not (math.abs(got - want[n]) <= (want.within or 1e-9)) then
      error("result " .. n .. " is " .. got .. ", want " .. want[n], 2)
    end
  end
end
function fails(want, f)
  local ok, message = pcall(f)
  if ok or not message:find(want, 1, true) then error("got " .. tostring(message) .. ", want " .. want, 2) end
end
nan = 0 / 0
`

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func testLayouts() map[string]*layout.Layout {
	snake := must(layout.Grid(4, 3, layout.Wiring{Serpentine: true}))
	return map[string]*layout.Layout{
		"strip":   must(layout.Strip(5)),
		"one":     must(layout.Strip(1)),
		"snake":   snake,
		"kept":    snake.WithAspect(),
		"holed":   snake.WithDark([]int32{1}),
		"upright": must(layout.Grid(1, 5, layout.Wiring{})),
		"sign":    must(layout.Grid(12, 8, layout.Wiring{})),
		"wall":    must(layout.Grid(12, 18, layout.Wiring{})),
		"cube":    must(layout.Cube(3, 3, 5, layout.Wiring{})),
		"ring":    must(layout.Ring(25, 0, false)),
	}
}

func testFiles() fs.FS {
	m := image.NewNRGBA(image.Rect(0, 0, 2, 1))
	m.Set(0, 0, color.NRGBA{255, 0, 0, 255})
	m.Set(1, 0, color.NRGBA{0, 0, 255, 255})
	var flag, large bytes.Buffer
	_, _ = png.Encode(&flag, m), png.Encode(&large, image.NewGray(image.Rect(0, 0, 500, 500)))
	return fstest.MapFS{
		"art/flag.png": {Data: flag.Bytes()}, "large.png": {Data: large.Bytes()}, "notes.png": {Data: []byte("hello")},
	}
}

// runLua runs source with the library. The source can call use(layout, seed) for a fresh one,
// at(time) to set the clock, and get(i) to read the pixel buffer.
func runLua(name, source string) *lua51.Error {
	var buffer *engine.Buffer
	var wall time.Time
	layouts, files := testLayouts(), testFiles()
	use := func(state *lua.LState, l *layout.Layout, seed uint64) {
		buffer = engine.NewBuffer(l.Len())
		NewEnv(Host{Layout: l, Seed: seed, Files: files, Loading: func(string) {}, Warn: func(string) {},
			Pixels: func() *engine.Buffer { return buffer }, Wall: func() time.Time { return wall }}).Install(state)
	}
	vm := lua51.New(8 << 20)
	for name, f := range map[string]lua.LGFunction{
		"use": func(state *lua.LState) int {
			use(state, layouts[state.CheckString(1)], uint64(state.OptInt(2, 0)))
			return 0
		},
		"at": func(state *lua.LState) int {
			wall = must(time.Parse(time.RFC3339, state.CheckString(1)))
			return 0
		},
		"get": func(state *lua.LState) int {
			i := state.CheckInt(1) - 1
			return push(state, buffer.R[i], buffer.G[i], buffer.B[i])
		},
	} {
		vm.SetField(vm.Globals, name, vm.NewFunction(f))
	}
	chunk, err := vm.Load(name, source)
	if err != nil {
		return err
	}
	checks, _ := vm.Load("prelude", prelude)
	return vm.Run(50e6, func(state *lua.LState) {
		use(state, layouts["strip"], 0)
		for _, fn := range []*lua.LFunction{checks, chunk} {
			state.Push(fn)
			vm.Call(state, 0, 0)
		}
	})
}

func TestLibraryInLua(t *testing.T) {
	files := must(filepath.Glob("testdata/*.lua"))
	if len(files) == 0 {
		t.Fatal("no tests in testdata")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			if err := runLua(file, string(must(os.ReadFile(file)))); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestObjectsCountTowardsTheBudgets(t *testing.T) {
	for source, want := range map[string]string{
		`local all = {} for i = 1, 1e4 do all[i] = palette { "red", "blue" } end`:             "out of memory",
		`local all = {} for i = 1, 1e4 do all[i] = text("x") end`:                             "out of memory",
		`local all = {} for i = 1, 20 do all[i] = image("large.png", { size = 500 + i }) end`: "out of memory",
		`while true do pcall(image, "missing.png") end`:                                       "endless loop",
		`for i = 1, 1e4 do local dropped = palette { "red", "blue" } end`:                     "",
		`local all = {} for i = 1, 1e4 do all[i] = image("large.png") end`:                    "",
	} {
		err := runLua("show", source)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Message, want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}

// Compiled code calls natives for pixels that never asked, with whatever bits are at hand.
func TestObjectsSurviveAnyNumbers(t *testing.T) {
	const source = `
use("sign")
local wild = { 0 / 0, 1 / 0, -1 / 0, 1e308, -1e308, 2 ^ 31, -2 ^ 63, -1e-20, 0, 1 }
local objects = { palette("rainbow"), palette("fire"), text("Hi"), text("", { gap = 0 }),
  image("art/flag.png"), image("art/flag.png", { wrap = true }) }
for _, a in ipairs(wild) do for _, b in ipairs(wild) do
  for n, object in ipairs(objects) do
    local v = n <= 2 and object(a) or object(a, b, a + b)
    assert(v >= 0 and v <= 1, "object " .. n .. " gives " .. v .. " for " .. a .. ", " .. b)
  end
  assert(layout.index(a, b) == ((a == 1 and b == 1) and 1 or 0))
  pixels.add(a, b, b, b) pixels.blur(a) pixels.fade(b)
end end`
	if err := runLua("show", source); err != nil {
		t.Fatal(err)
	}
}

func TestEveryRowIsDescribedOnce(t *testing.T) {
	seen := map[string]bool{}
	for _, row := range Rows() {
		if seen[row.Name] || row.Topic == "" || !strings.HasSuffix(row.Doc, ".") {
			t.Errorf("%s is repeated, or lacks a topic or a description", row.Name)
		}
		seen[row.Name] = true
	}
}

func TestTimelineIsExactUntilTheSpeedChanges(t *testing.T) {
	var early, late timeline
	for frame := range 1000 {
		early.at(1e9+float64(frame)/60, 1.7)
	}
	if a, b := early.at(1e9+100, 1.7), late.at(1e9+100, 1.7); math.Float64bits(a) != math.Float64bits(b) {
		t.Errorf("a show that began earlier is at %v, and a new one at %v", a, b)
	}
}

func TestEveryNewRowIsMarkedAsAdded(t *testing.T) {
	const released = "6bac4be6c45bb09b" // of the sorted names in the first release's editor stubs
	var names []string
	for _, row := range Rows() {
		if !row.Added && !strings.HasPrefix(row.Name, "math.") {
			names = append(names, row.Name)
		}
	}
	slices.Sort(names)
	if digest := sha256.Sum256([]byte(strings.Join(names, " "))); hex.EncodeToString(digest[:8]) != released {
		t.Errorf("these are not the built-ins of the first release; wrap a new row in added(): %v", names)
	}
}
