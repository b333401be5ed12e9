package same

import (
	"math"
	"testing"
)

type part struct {
	Name    string
	numbers []float64
	keys    map[string]any
	inner   *part
	pair    [2]float64
	run     func()
	Where   string
	cache   int `same:"-"`
}

func sample() part {
	return part{
		Name: "a", numbers: []float64{1, 2}, keys: map[string]any{"pin": []any{int64(4)}},
		inner: &part{Name: "b"}, pair: [2]float64{math.NaN(), 1}, run: func() {},
	}
}

func TestEveryFieldCountsButThePlace(t *testing.T) {
	for name, test := range map[string]struct {
		edit func(*part)
		same bool
	}{
		"nothing":       {func(*part) {}, true},
		"place":         {func(p *part) { p.Where, p.inner.Where = "x:1", "x:2" }, true},
		"tagged":        {func(p *part) { p.cache++ }, true},
		"name":          {func(p *part) { p.Name = "c" }, false},
		"last number":   {func(p *part) { p.numbers[1] = 3 }, false},
		"length":        {func(p *part) { p.numbers = p.numbers[:1] }, false},
		"deep value":    {func(p *part) { p.keys["pin"] = []any{int64(5)} }, false},
		"type of value": {func(p *part) { p.keys["pin"] = "4" }, false},
		"further key":   {func(p *part) { p.keys["bus"] = nil }, false},
		"pointed at":    {func(p *part) { p.inner.Name = "c" }, false},
		"no pointer":    {func(p *part) { p.inner = nil }, false},
		"array":         {func(p *part) { p.pair[0] = 0 }, false},
		"no function":   {func(p *part) { p.run = nil }, false},
	} {
		edited := sample()
		test.edit(&edited)
		if Value(sample(), edited) != test.same || Value(edited, sample()) != test.same {
			t.Errorf("%s: want same = %v", name, test.same)
		}
	}
}
