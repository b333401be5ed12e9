package studio

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/engine/layout"
)

func allOf(l *layout.Layout) []int32 { return must(l.Select("all")) }

func TestSpacersAreNotShown(t *testing.T) {
	v := newView(must(layout.Strip(4)).WithDark([]int32{1}))
	if v.Pixels != 4 || v.Lit != 3 || !slices.Equal(v.Shown, []int32{1, 3, 4}) || len(v.Points) != 9 {
		t.Errorf("got %+v", v)
	}
}

func TestThinnedGridIsAGrid(t *testing.T) {
	l := must(layout.Grid(90, 60, layout.Wiring{Serpentine: true}))
	kept := downsample(l, allOf(l), 1000)
	if len(kept) != 30*20 {
		t.Fatalf("kept %d, want every third column and row", len(kept))
	}
	for _, i := range kept {
		if p := l.Position(int(i)); int(p.X)%3 != 0 || int(p.Y)%3 != 0 {
			t.Fatalf("kept the pixel at %v", p)
		}
	}
}

func TestThinningKeepsOutliersAndMostOfTheLimit(t *testing.T) {
	const limit = 500
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		points := make([]layout.Point, 5000)
		for i := range points {
			points[i] = layout.Point{X: random.Float64(), Y: random.Float64(), Z: random.Float64()}
		}
		outlier := random.IntN(len(points))
		points[outlier].X = 3
		l := must(layout.Points(points))
		kept := downsample(l, allOf(l), limit)
		if len(kept) > limit || len(kept) < limit/8 || !slices.Contains(kept, int32(outlier)) {
			t.Fatalf("kept %d; the outlier: %v", len(kept), slices.Contains(kept, int32(outlier)))
		}
	}
}

func BenchmarkViewOfAMillionPixels(b *testing.B) {
	l := grid(b, 1000, 1000)
	for b.Loop() {
		b.ReportMetric(float64(len(newView(l).Shown)), "shown")
	}
}
