package script

import (
	"testing"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
)

const recordForEachPixel = `
	cells = {}
	for i = 1, pixels.count do cells[i] = { r = math.random(), g = i % 2, b = 0.5 } end
	function frame(t) cells[math.random(#cells)].r = t end
	local function plain(p) return cells[p.i].r, cells[p.i].g, cells[p.i].b * math.random() end
	pixel = plain
`

// settled returns a match that has played until the path of pixel is chosen.
func settled(t *testing.T, source string) *match {
	t.Helper()
	on, err := layout.Grid(32, 16, layout.Wiring{})
	if err != nil {
		t.Fatal(err)
	}
	m := newMatch(t, on, source)
	m.play(framesToChoose + 4)
	return m
}

func TestAPixelThatOnlyReadsRecordsRunsAsScalarCode(t *testing.T) {
	m := settled(t, recordForEachPixel)
	show := m.usual()
	if !show.fast.leavesToScalar() || !show.Status().Compiled {
		t.Fatalf("it is on the columns, or has the status %+v", show.Status())
	}
	render := func() { _ = show.Render(engine.Tick{T: 9}, m.players[1].buffer) }
	if allocations := testing.AllocsPerRun(5, render); allocations > 0 || show.err != nil {
		t.Errorf("a frame allocates %v times, and gives the error %v", allocations, show.err)
	}
}

func TestOtherPixelsStayOnTheColumns(t *testing.T) {
	for name, body := range map[string]string{
		"much arithmetic": `return noise(p.x, t) + noise(p.y, t) + cells[p.i].r, cells[p.i].g, cells[p.i].b`,
		"a loop":          `for _ = 1, t do t = t + 1 end return cells[p.i].r, cells[p.i].g, cells[p.i].b * t`,
		"one record":      `return cells[1].r * p.x, cells[1].g, cells[1].b`,
	} {
		if settled(t, recordForEachPixel+"function pixel(p, t) "+body+" end").usual().fast.leavesToScalar() {
			t.Errorf("a pixel with %s runs as scalar code", name)
		}
	}
}

func TestTheColumnsTakeOverAPixelThatChanges(t *testing.T) {
	m := settled(t, recordForEachPixel+`
		local function other(p, t) return p.x * t, 0, 0 end
		function frame(t) pixel = t < 3 and plain or other end`)
	if !m.usual().fast.leavesToScalar() {
		t.Fatal("the first pixel is on the columns")
	}
	m.play(4)
	if m.usual().fast.leavesToScalar() {
		t.Error("the second pixel runs as scalar code")
	}
}

func TestScalarCodeGivesTheSameError(t *testing.T) {
	m := settled(t, recordForEachPixel+`function frame(t) if t >= 3 then cells[300] = nil end end`)
	m.play(2)
	if !m.usual().fast.leavesToScalar() || m.step() == nil {
		t.Error("scalar code has not met the missing record")
	}
}
