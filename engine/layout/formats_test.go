package layout

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

const (
	flatScan  = "index,u,v\n3,0.1,0.2\n4,0.3,0.2\n5,0.5,0.3\n7,0.7,0.5\n8,0.6,0.7\n9,0.4,0.8\n10,0.2,0.7\n11,0.1,0.5\n"
	solidScan = "index,x,y,z,xn,yn,zn,error\n1,1,0,0,0,0,1,0.5\n2,2,1,0,0,0,1,0.5\n3,3,0,1,0,0,1,0.5\n"
	gapFile   = "[-1,1,1,-1, 1,1,1,1, 0,1,1,0]"
	wholeShow = `<xrgb><models>
<model name="roof" DisplayAs="Single Line" parm2="100"><subModel name="left" type="ranges" line0="1-2"/></model>
<model name="star" DisplayAs="Custom" CustomModel="1,2;4,3"><subModel name="tip" line0="3"/></model>
</models><modelGroups><modelGroup name="all" DisplayAs="ModelGroup" models="roof,star"/></modelGroups></xrgb>`
)

func parsed(t *testing.T, text string, opts FileOpts) *Layout {
	t.Helper()
	l, _, err := parse("f", text, opts)
	if err != nil {
		t.Fatal(err)
	}
	checkPromises(t, l)
	return l
}

func TestCameraScansCountFromZero(t *testing.T) {
	flat := parsed(t, flatScan, FileOpts{})
	isFlat := flat.Shape().Dimensions == 2
	if flat.Len() != 12 || len(flat.Dark) != 4 || !isFlat || flat.Position(3) != (Point{0.1, 0.2, 0}) {
		t.Errorf("the flat scan is %s", describe(flat))
	}
	solid := parsed(t, solidScan, FileOpts{})
	if got := describe(solid); got != "- 1,0,0 2,1,0 3,0,1" {
		t.Errorf("the solid scan is %s", got)
	}
	wantColumn(t, "height", solid.Z[1:], 0, 1, 0)
	if got := describe(parsed(t, "led,left,top\n2,5,6\n3,7,8\n", FileOpts{})); got != "- 5,6,0 7,8,0" {
		t.Errorf("pixel numbers beside unknown columns give %s", got)
	}
}

func TestGapFiles(t *testing.T) {
	l := parsed(t, strings.ReplaceAll(gapFile, "0", "0.0"), FileOpts{Width: 4})
	if l.Len() != 10 || !slices.Equal(l.Dark, []int32{6, 9}) || l.Shape().Columns != 4 || l.Shape().Rows != 3 {
		t.Errorf("%d pixels, dark %v, shape %+v", l.Len(), l.Dark, l.Shape())
	}
	l = parsed(t, gapFile, FileOpts{Width: 4, Wiring: Wiring{Serpentine: true}})
	if got := describe(l); got != "1,0,0 2,0,0 3,1,0 2,1,0 1,1,0 0,1,0 - 1,2,0 2,2,0 -" {
		t.Errorf("wired as a serpentine it is %s", got)
	}
	if got := describe(parsed(t, "[1, 0, -1]", FileOpts{})); got != "1,0,-1" {
		t.Errorf("one point is read as %s", got)
	}
}

func TestAModelOfAShowHasOnlyItsOwnGroups(t *testing.T) {
	if got := describe(parsed(t, wholeShow, FileOpts{Model: "Star"})); got != "0,0,0 1,0,0 1,1,0 0,1,0 tip[2]" {
		t.Error(got)
	}
}

func TestRefusalsNameTheFormat(t *testing.T) {
	for _, c := range []struct {
		text string
		opts FileOpts
		want string
	}{
		{wholeShow, FileOpts{}, `holds 2 models: "star" (Custom), "roof" (Single Line); choose a custom one`},
		{wholeShow, FileOpts{Model: "roof"}, `f:2: the model "roof" is of the kind "Single Line"`},
		{wholeShow, FileOpts{Model: "tree"}, `no model named "tree"; the file holds "star"`},
		{`<polylinemodel name="edge" PointData="0,0,0,9,0,0"/>`, FileOpts{}, `"edge" is of the kind "polyline"`},
		{`<custommodel name="new" CustomModel=""/>`, FileOpts{}, `"new" has no nodes`},
		{`<html/>`, FileOpts{}, "holds no xLights model"},
		{gapFile, FileOpts{}, "this is a WLED gap file, which does not say how wide"},
		{gapFile, FileOpts{Width: 5}, "do not make whole rows of 5"},
		{"[0,0,-1,0]", FileOpts{Width: 2}, "lights no LED"},
		{flatScan, FileOpts{Model: "star"}, "model is only for an xLights file, and this is a camera scan"},
		{flatScan, FileOpts{Wiring: Wiring{Vertical: true}}, "only for a grid or a WLED gap file"},
	} {
		if _, _, err := parse("f", c.text, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q with %+v gives the error %v, want %q in it", c.text, c.opts, err, c.want)
		}
	}
}

func TestGroupsThatDifferInCaseAreNoted(t *testing.T) {
	for _, twin := range []string{"CAFÉ", "cafe\u0301", "café."} {
		l, source, err := parse("f", "x,y,group\n0,0,"+twin+"\n1,0,café\n", FileOpts{})
		if err != nil || len(l.Groups()) != 2 || !strings.Contains(fmt.Sprint(source.Notes), `and "café" differ`) {
			t.Errorf("%q: notes %q, error %v", twin, source.Notes, err)
		}
	}
}

func roundedGrid(columns, rows int, origin, pitch float64, decimals int) string {
	text := []byte("x,y\n")
	for i := range columns * rows {
		x, y := origin+float64(i%columns)*pitch, origin+float64(i/columns)*pitch
		text = fmt.Appendf(text, "%.*f,%.*f\n", decimals, x, decimals, y)
	}
	return string(text)
}

func wantCells(t *testing.T, what string, l *Layout, columns, rows int) {
	t.Helper()
	if shape := l.Shape(); shape.Columns != columns || shape.Rows != rows {
		t.Fatalf("%s has %d columns and %d rows, want %d and %d", what, shape.Columns, shape.Rows, columns, rows)
	}
}

func TestRoundedGrids(t *testing.T) {
	l := parsed(t, roundedGrid(32, 8, 0, 1.0/30, 2), FileOpts{})
	wantCells(t, "30 a metre, in centimetres,", l, 32, 8)
	wantColumn(t, "X", l.X[:3], 0, 3.0/103, 7.0/103)
	wantCells(t, "a corner of it", l.Sub([]int32{0, 1, 2, 32, 33, 34, 64, 65, 66}), 3, 3)
	wantCells(t, "it as a part", must(Join(Part{Layout: l, Scale: 30, Spacers: 2})), 32, 8)
	wantCells(t, "60 a metre", parsed(t, roundedGrid(16, 16, 0, 1.0/60, 2), FileOpts{}), 16, 16)

	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		columns, rows, decimals := 4+random.IntN(40), 2+random.IntN(8), random.IntN(4)
		unit := math.Pow(10, -float64(decimals))
		origin, pitch := (random.Float64()-0.5)*99*unit, (3+random.Float64()*99)*unit
		l := parsed(t, roundedGrid(columns, rows, origin, pitch, decimals), FileOpts{})
		wantCells(t, fmt.Sprint("a pitch of ", pitch, " from ", origin), l, columns, rows)
		for i := range l.Len() {
			if column := int(math.Round(l.X[i] * float64(columns-1))); column != i%columns {
				t.Fatalf("with a pitch of %v, pixel %d is in column %d", pitch, i+1, column)
			}
		}
	}
}

func TestWhatIsNotRoundedKeepsItsCells(t *testing.T) {
	bars := "x,y\n"
	for i := range 16 {
		bars += fmt.Sprintf("%d,%d\n", []int{0, 3, 7, 10}[i%4], i/4)
	}
	wantCells(t, "four bars", parsed(t, bars, FileOpts{}), 11, 4)
	const diagonal = "x,y\n0,0\n3,3\n7,7\n10,10\n"
	wantCells(t, "a diagonal", parsed(t, diagonal, FileOpts{}), 0, 0)
	const model = `<custommodel CustomModel="1,,,2,,,,3,,,4"/>`
	wantCells(t, "an xLights model", parsed(t, model, FileOpts{}), 11, 1)
}

func TestCountersComeNearTheNumberOfPixels(t *testing.T) {
	const pixels = 5000
	for _, c := range [][3]string{
		{"A title\nx;y\n", "1,5;2\r\n# 3 of 4\r\n\r\n", ""},
		{"", "1 2\r", ""},
		{"// a [map\n[", "[1,\n2,\n3], /* a, b] */ // c, [d\n", "]"},
		{"[", `{"point": [1, 2, 3], "note": "a, \"[b\\"},`, "null]"},
		{"", "[1, 2, 3],\n", ""},
		{"{", `"7": [1, 2],`, "}"},
		{`{"n": "a/b", "map": [`, "-1, ", "0]}"},
		{`<custommodel name="a" CustomModel="`, "12,,0;", `"/>`},
		{`<custommodel CustomModelCompressed="`, "12,3,4;", `"/>`},
	} {
		text := c[0] + strings.Repeat(c[1], pixels) + c[2]
		var wide []byte
		for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
			wide = append(wide, byte(unit), byte(unit>>8))
		}
		for _, data := range []string{text, string(wide)} {
			if !listsMoreThan(pixels-2, strings.NewReader(data)) || listsMoreThan(pixels+2, strings.NewReader(data)) {
				t.Errorf("%.60q is not counted as about %d", data, pixels)
			}
		}
	}
}

func TestTooManyPixelsAreRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.csv")
	if err := os.WriteFile(path, []byte(strings.Repeat("1,2\n", MaxPixels+2*otherEntries)), 0o600); err != nil {
		t.Fatal(err)
	}
	var err error
	bytes := allocated(func() { _, _, err = Open(path, FileOpts{}) })
	if err == nil || !strings.Contains(err.Error(), "limit of 4194304 pixels") || bytes > 1<<20 {
		t.Errorf("after allocating %d bytes: %v", bytes, err)
	}
}
