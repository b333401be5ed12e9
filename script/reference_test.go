package script_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script"
	"github.com/lumen-lights/lumen/script/internal/builtin"
	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
)

var updateDocs = flag.Bool("update-docs", false, "rewrite the tables of docs/library.md")

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestReferenceIsCurrent(t *testing.T) {
	const path = "../docs/library.md"
	page, err := os.ReadFile(path)
	succeed(t, err)
	tables := builtin.Reference()
	region := regexp.MustCompile(`(?s)<!-- (.*?) -->\n.*?<!-- end -->`)
	current := region.ReplaceAllStringFunc(string(page), func(old string) string {
		topic := region.FindStringSubmatch(old)[1]
		if tables[topic] == "" {
			t.Errorf("the page has a place for %q, which is no topic", topic)
		}
		defer delete(tables, topic)
		return fmt.Sprintf("<!-- %s -->\n%s<!-- end -->", topic, tables[topic])
	})
	for topic := range tables {
		t.Errorf("the page has no place for the topic %q", topic)
	}
	if *updateDocs {
		succeed(t, os.WriteFile(path, []byte(current), 0o666))
		succeed(t, os.WriteFile("../docs/images/palettes.png", drawPalettes(t), 0o666))
	} else if current != string(page) {
		t.Error("docs/library.md is out of date; run: go test ./script -run Reference -update-docs")
	}
}

func drawPalettes(t *testing.T) []byte {
	const label, width, pitch = 76, 320, 24
	presets := tint.Presets()
	rows := (len(presets) + 1) / 2
	page := image.NewRGBA(image.Rect(0, 0, 2*(label+width)+8, rows*pitch+4))
	draw.Draw(page, page.Rect, image.Black, image.Point{}, draw.Src)
	for n, preset := range presets {
		left, top, p := n/rows*(label+width), n%rows*pitch+4, preset.Palette()
		pen := font.Drawer{Dst: page, Src: image.White, Face: basicfont.Face7x13, Dot: fixed.P(left+12, top+14)}
		pen.DrawString(preset.Name)
		for x := range width {
			r, g, b := p.At(float64(x) / width)
			ink := image.NewUniform(color.RGBA{uint8(r * 255), uint8(g * 255), uint8(b * 255), 255})
			draw.Draw(page, image.Rect(0, 0, 1, pitch-4).Add(image.Pt(left+label+x, top)), ink, image.Point{}, draw.Src)
		}
	}
	var b bytes.Buffer
	succeed(t, png.Encode(&b, page))
	return b.Bytes()
}

// The show lists its globals, runs the stubs to prove that they are Lua, and hands the list over as its error.
func TestStubsDescribeAllThatAShowHas(t *testing.T) {
	const source = `
params = {}
function frame() end
function pixel() end
local names, _ = {}, groups -- made only for a show that mentions it
local standard = [[ _G _VERSION assert collectgarbage coroutine error getmetatable ipairs load loadstring math next
  pairs pcall print rawequal rawget rawset require select setmetatable string table tonumber tostring
  type unpack xpcall ]]
for name, value in pairs(_G) do
  if not standard:find(" " .. name .. "%s") then
    if type(value) == "table" and not (" params state groups palettes inputs "):find(" " .. name .. " ") then
      for field in pairs(value) do names[#names + 1] = name .. "." .. field end
    else
      names[#names + 1] = name
    end
  end
end
require("stu" .. "bs") -- a name that is computed, or the stubs' assignments would hide the newer built-ins
for _, name in ipairs(names) do
  assert(declared[name], name .. " has no row in the table of built-ins")
  declared[name] = nil
end
for name in pairs(declared) do error(name .. " has a stub, but a show does not have it") end
error("all agree", 0)`
	var declared []string
	declaration := regexp.MustCompile(`(?m)^(?:function ([\w.]+)\(|([\w.]+) = nil)`)
	for _, match := range declaration.FindAllStringSubmatch(script.Stubs(), -1) {
		declared = append(declared, match[1]+match[2])
	}
	on, _ := layout.Strip(1)
	// A show that looks into _G has only those of the newer built-ins that it names.
	uses := "\nlocal _ = { " + strings.Join(declared, ", ") + " }"
	set := `local declared = { ["` + strings.Join(declared, `"] = true, ["`) + `"] = true }`
	files := fstest.MapFS{"show.lua": {Data: []byte(set + source + uses)}, "stubs.lua": {Data: []byte(script.Stubs())}}
	_, err := script.Load(files, "show.lua", script.Options{Layout: on})
	if err == nil || !strings.HasSuffix(err.Error(), "all agree") {
		t.Error(err)
	}
}

// libraryCalls reach every part of the library that pixel can call. x and y run beyond 0..1, and s is large.
var libraryCalls = []string{
	`triangle(x + s), square(x, y), saw(s - y), step(x, y)`,
	`remap(x, y, 2, -1, 7), bezier(x, 0.1, y, 0.7, 3), ease.bezier(x, 0.3, y, 0.6, 1.2)`,
	`ease.in_sine(x), ease.out_expo(x), ease.in_out_elastic(x), ease.out_bounce(y)`,
	`ease.in_quad(x), ease.out_cubic(x), ease.in_out_back(y)`,
	`noise(x * 5 + s, y * 3, s), fbm(x, y, s, 1 + y * 4), ridge(x * 3, y, -s, 4, x), hash(p.i, s)`,
	`rotate(x, y, s, 0.3, 0.1), length(x, y, 2), distance(x, y, 1, 2), distance3(x, y, t, 1, 2, 3)`,
	`t, polar(x - 0.3, y - 0.4)`,
	`layout.space(p.i)`, `layout.reach()`, `layout.height(p.i + 1), layout.face(p.i)`,
	`layout.index(x * 9, y * 9), layout.cell(p.i)`,
	`dim(x, hex("#c0ffee"))`, `kelvin(x * 9000, y)`, `oklch(x, y / 4, s)`, `oklab(y, x - 0.5, 0.1)`,
	`to_oklab(x, y, 0.3)`,
	`palette("sunset")(x, y)`, `palette(palettes[t % 3 < 1 and 1 or 13])(x + s)`, `mine(x)`,
	`(x < 0.5 and mine or palette("ice"))(y)`,
	`photo(x, y)`, `tiles(x * 2 + s, y)`,
	`sign(x, y, s), sign.width, photo.height`,
	`clock.hours(), clock.time()`, `clock.date()`, `pixels.get(p.i)`,
}

func libraryFolder(t testing.TB, call string) fstest.MapFS {
	m := image.NewNRGBA(image.Rect(0, 0, 19, 13))
	for i := range m.Pix {
		m.Pix[i] = uint8(i * i / 7)
	}
	var photo, tiles bytes.Buffer
	succeed(t, jpeg.Encode(&photo, m, nil))
	succeed(t, png.Encode(&tiles, m))
	source := `
local photo, tiles = image("photo.jpg"), image("tiles.png", { wrap = true, size = 7 })
local pace, s, mine, sign = timeline()
function frame(t)
  s = pace(t, 1.1 + math.random()) + 1e9
  mine, sign = palette { { hsv(t / 7) }, "teal", 0x102030, wrap = true }, text("Tâche " .. t, { scale = 1.3 })
  pixels.add(t * 7.7, 1, 0.5, 0.2) pixels.blur(0.7) pixels.fade(0.1)
end
function pixel(p, t)
  local x, y = p.x * 1.4 - 0.2, p.y * 1.3 - 0.1
  return ` + call + `
end`
	return fstest.MapFS{
		"photo.jpg": {Data: photo.Bytes()}, "tiles.png": {Data: tiles.Bytes()}, "show.lua": {Data: []byte(source)},
	}
}

func TestTheLibraryIsCompiledAndHasTheSameBitsEverywhere(t *testing.T) {
	// Recorded on amd64. Run on another CPU, this shows that nothing in the library rounds differently there.
	const want = "4aaff1286fdaed4d"
	on, err := layout.Grid(23, 11, layout.Wiring{Serpentine: true})
	succeed(t, err)
	digest := sha256.New()
	for _, call := range libraryCalls {
		var frames [2]bytes.Buffer
		for path, interpret := range []bool{false, true} {
			show, err := script.Load(libraryFolder(t, call), "show.lua",
				script.Options{Layout: on, Interpret: interpret})
			succeed(t, err)
			for second := range 4 {
				dst := engine.NewBuffer(on.Len())
				wall := time.Unix(1_800_000_000, 123).Add(time.Duration(second) * 17 * time.Hour).UTC()
				succeed(t, show.Render(engine.Tick{T: float64(second), DT: 1, Wall: wall}, dst))
				succeed(t, binary.Write(&frames[path], binary.LittleEndian, slices.Concat(dst.R, dst.G, dst.B)))
				if dst.Translucent {
					succeed(t, binary.Write(&frames[path], binary.LittleEndian, dst.A))
				}
				if status := show.Status(); status.Compiled == interpret {
					t.Fatalf("%s: not compiled: %v", call, status.Interpreted)
				}
			}
		}
		if !bytes.Equal(frames[0].Bytes(), frames[1].Bytes()) {
			t.Errorf("%s: the two paths differ", call)
		}
		t.Logf("%.4x %s", sha256.Sum256(frames[0].Bytes()), call)
		digest.Write(frames[0].Bytes())
	}
	if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != want {
		t.Errorf("the digest is %s, want %s; a change here changes people's goldens", got, want)
	}
}
