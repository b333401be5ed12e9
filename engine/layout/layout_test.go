package layout

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func must(l *Layout, err error) *Layout {
	if err != nil {
		panic(err)
	}
	return l
}

func wantColumn(t *testing.T, name string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

// checkPromises holds for every layout.
func checkPromises(t *testing.T, l *Layout) {
	t.Helper()
	for name, column := range map[string][]float64{"X": l.X, "Y": l.Y, "Z": l.Z, "Radius": l.Radius, "Angle": l.Angle} {
		if len(column) != l.Len() || slices.ContainsFunc(column, func(v float64) bool { return !(v >= 0 && v <= 1) }) {
			t.Fatalf("%s is not %d values from 0 to 1: %.200v", name, l.Len(), column)
		}
	}
	if slices.Contains(l.Angle, 1) || !slices.IsSorted(l.Dark) || !(l.Shape().Aspect > 0) {
		t.Fatalf("angles %v, dark %v, shape %+v", l.Angle, l.Dark, l.Shape())
	}
	for i := range l.Len() {
		v := l.View(i)
		if !(max(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)) <= 0.5001) || l.Lit(i) && !l.Position(i).inRange() {
			t.Fatalf("pixel %d at %v is drawn at %v", i+1, l.Position(i), v)
		}
	}
	for _, name := range l.Groups() {
		members, _ := l.Group(name)
		selected, err := l.Select(name)
		if len(members) > 0 && (!slices.Equal(selected, members) || int(slices.Max(members)) >= l.Len()) {
			t.Fatalf("group %q is %v, but selects %v, %v", name, members, selected, err)
		}
	}
}

func TestStrip(t *testing.T) {
	l := must(Strip(5))
	wantColumn(t, "Y", l.Y, .5, .5, .5, .5, .5)
	wantColumn(t, "Radius", l.Radius, 1, .5, 0, .5, 1)
	wantColumn(t, "Angle", l.Angle, .5, .5, 0, 0, 0)
	for _, n := range []int{1, 2, 7, 64, 1000} {
		l := must(Strip(n))
		checkPromises(t, l)
		for i, x := range l.X {
			if want := float64(i) / float64(max(n-1, 1)); x != want {
				t.Fatalf("pixel %d of %d has x %v, want exactly %v", i+1, n, x, want)
			}
		}
	}
}

func TestGridWiring(t *testing.T) {
	for want, wiring := range map[string]Wiring{
		"123/456": {},
		"123/654": {Serpentine: true},
		"321/456": {Serpentine: true, FromRight: true},
		"456/123": {FromBottom: true},
		"456/321": {Serpentine: true, FromRight: true, FromBottom: true},
		"135/246": {Vertical: true},
		"145/236": {Vertical: true, Serpentine: true},
		"632/541": {Vertical: true, Serpentine: true, FromRight: true, FromBottom: true},
	} {
		l, got := must(Grid(3, 2, wiring)), []byte(".../...")
		for i := range l.Len() {
			got[int(l.Y[i])*4+int(l.X[i]*2)] = byte('1' + i)
		}
		if string(got) != want {
			t.Errorf("%+v is wired %s, want %s", wiring, got, want)
		}
	}
}

func TestRadiusAndAspectAreTrue(t *testing.T) {
	l := must(Grid(5, 3, Wiring{}))
	if want := (Shape{2, Point{4, 2, 0}, 2, 5, 3}); l.Shape() != want {
		t.Errorf("shape %+v, want %+v", l.Shape(), want)
	}
	const above, left, right, below = 2, 6, 8, 12
	wantColumn(t, "Radius", []float64{l.Radius[above], l.Radius[left], l.Radius[0]}, 1/math.Sqrt(5), 1/math.Sqrt(5), 1)
	wantColumn(t, "Angle", []float64{l.Angle[right], l.Angle[below], l.Angle[left], l.Angle[above]}, 0, .25, .5, .75)
	kept := l.WithAspect()
	measures := []float64{kept.X[0], kept.X[14], kept.Y[0], kept.Y[14], kept.Shape().Aspect, l.Y[0]}
	wantColumn(t, "kept", measures, 0, 1, .25, .75, 1, 0)
}

func TestRing(t *testing.T) {
	l := must(Ring(4, 0.75, false))
	wantColumn(t, "X", l.X, .5, 1, .5, 0)
	wantColumn(t, "Y", l.Y, 0, .5, 1, .5)
	wantColumn(t, "Angle", must(Ring(5, 0, true)).Angle, 0, .8, .6, .4, .2)
	for n := 1; n < 9; n++ {
		checkPromises(t, must(Ring(n, 0.25, true)))
	}
}

func TestFlatMapInAnyPlane(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	grid := must(Grid(6, 4, Wiring{}))
	turns := []Point{{X: 90}, {X: -90}, {Y: 90}, {X: -90, Z: 45}, {X: -60}}
	for range 50 {
		turns = append(turns, Point{X: -10 - 70*random.Float64(), Z: 360 * random.Float64()})
	}
	for _, degrees := range turns {
		l := must(Join(Part{Layout: grid, Rotate: degrees, At: &Point{100, -3, 7}}))
		checkPromises(t, l)
		size := l.Shape().Size
		if l.Shape().Dimensions != 2 || math.Abs(size.X*size.Y-15) > 1e-9 || l.Shape().Columns*l.Shape().Rows != 24 {
			t.Fatalf("turned by %v, the grid has the shape %+v", degrees, l.Shape())
		}
		top, bottom := slices.Index(l.Y, slices.Min(l.Y)), slices.Index(l.Y, slices.Max(l.Y))
		if l.Position(top).Z <= l.Position(bottom).Z {
			t.Fatalf("turned by %v, the grid is upside down", degrees)
		}
	}
}

func TestSolidKeepsItsAxes(t *testing.T) {
	l := must(Points([]Point{{0, 0, 0}, {10, 0, 1}, {5, 2, 4}}))
	wantColumn(t, "Z", l.Z, 0, .25, 1)
	if got, want := l.View(2), (Point{0, -0.2, 0.1}); got != want {
		t.Errorf("the highest pixel is drawn at %v, want %v", got, want)
	}
}

func TestSub(t *testing.T) {
	l := must(must(Grid(4, 4, Wiring{})).WithGroup("row", "5-8")).WithDark([]int32{6})
	sub := l.Sub([]int32{5, 6, 9, 10})
	wantColumn(t, "X", sub.X, 0, 1, 0, 1)
	wantColumn(t, "Y", sub.Y, 0, 0, 1, 1)
	row, _ := sub.Group("row")
	if !slices.Equal(row, []int32{0, 1}) || !slices.Equal(sub.Dark, []int32{1}) || sub.Shape().Columns != 2 {
		t.Errorf("row %v, dark %v, shape %+v", row, sub.Dark, sub.Shape())
	}
	wantColumn(t, "X of a column", l.Sub([]int32{0, 4, 8}).X, 0, .5, 1)
	face := must(Cube(2, 2, 3, Wiring{})).Sub([]int32{0, 1, 4, 5, 8, 9})
	if face.Shape().Dimensions != 2 || face.Y[0] != 1 {
		t.Errorf("the face of a cube has the shape %+v, and y %v", face.Shape(), face.Y)
	}
	checkPromises(t, must(Points([]Point{{}, nowhere()})).Sub([]int32{1}))
}

func TestJoin(t *testing.T) {
	strip := must(must(Strip(3)).WithGroup("tip", "3"))
	l := must(Join(
		Part{Layout: strip, Name: "sill", Spacers: 2},
		Part{Layout: strip, Name: "sill", Scale: 2},
		Part{Layout: strip, Rotate: Point{Z: 90}, At: &Point{X: -1, Y: 1}},
	))
	checkPromises(t, l)
	for i, want := range map[int]Point{2: {X: 2}, 5: {X: 4}, 7: {X: 8}, 10: {X: -1, Y: 3}} {
		if l.Position(i) != want {
			t.Errorf("pixel %d is at %v, want %v", i+1, l.Position(i), want)
		}
	}
	for spec, want := range map[string][]int32{"sill": {0, 1, 2, 5, 6, 7}, "sill.tip": {2, 7}, "tip": {10}} {
		if got, _ := l.Select(spec); !slices.Equal(got, want) {
			t.Errorf("%s is %v, want %v", spec, got, want)
		}
	}
	if !slices.Equal(l.Dark, []int32{3, 4}) {
		t.Errorf("dark %v", l.Dark)
	}
}

func TestSelect(t *testing.T) {
	l := must(must(Strip(8)).WithGroup("roof", "7-8"))
	for spec, want := range map[string][]int32{
		"1-3": {0, 1, 2}, "3 – 1": {2, 1, 0}, "5": {4}, "roof, 1,": {6, 7, 0},
		"1-2,2-3": {0, 1, 2}, "8,all": {7, 0, 1, 2, 3, 4, 5, 6},
	} {
		if got, err := l.Select(spec); !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v; want %v", spec, got, err, want)
		}
	}
	for spec, want := range map[string]string{
		"0-3": "count from 1", "1-9": "pixels 1-8", "1-99999999999999999999": "pixels 1-8",
		"": "no pixels", "rof": `did you mean "roof"`, "1-": "neither",
	} {
		if _, err := l.Select(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives the error %v, want %q in it", spec, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	strip := must(Strip(2))
	for name, build := range map[string]func() (*Layout, error){
		"empty strip":     func() (*Layout, error) { return Strip(0) },
		"overflowing":     func() (*Layout, error) { return Cube(1<<16, 1<<16, 1<<30, Wiring{}) },
		"negative sides":  func() (*Layout, error) { return Grid(-2, -2, Wiring{}) },
		"infinite point":  func() (*Layout, error) { return Points([]Point{{Y: math.Inf(1)}}) },
		"only spacers":    func() (*Layout, error) { return Join(Part{Spacers: 3}) },
		"too many parts":  func() (*Layout, error) { return Join(Part{Layout: strip, Spacers: MaxPixels}) },
		"range as a name": func() (*Layout, error) { return strip.WithGroup("1-2", "1") },
	} {
		if _, err := build(); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestLargeLayoutsAreLean(t *testing.T) {
	const side, column = 512, 512 * 512 * 8
	if bytes := allocated(func() { must(Strip(side * side)) }); bytes > 4*column+column/10 {
		t.Errorf("a strip takes %d bytes, more than four columns", bytes)
	}
	if bytes := allocated(func() { must(Grid(side, side, Wiring{})) }); bytes > 5*column+column/10 {
		t.Errorf("a grid takes %d bytes, more than five columns", bytes)
	}
}

func BenchmarkMillionPixelGrid(b *testing.B) {
	for b.Loop() {
		must(Grid(1000, 1000, Wiring{Serpentine: true}))
	}
}
