package colorspace_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
)

// drawn works out a supply's current from the codes, with each output at its worst subframe.
func (r *rig) drawn(supply colorspace.SupplyOpts) (total float64) {
	fed := map[int32]bool{}
	for _, pixel := range supply.Pixels {
		fed[pixel] = true
	}
	for o, out := range r.opts.Outputs {
		if supply.Outputs != nil && !slices.Contains(supply.Outputs, out.Name) {
			continue
		}
		worst, channels := 0.0, len(out.Chip.Order)
		for sub := range r.codes[o] {
			sum := 0.0
			for i := range out.Chip.Channels() {
				fullMA := out.Chip.FullMA
				if out.ChannelMA != nil {
					fullMA = out.ChannelMA[i%channels]
				}
				if supply.Pixels == nil || fed[out.Pixels[i/channels]] {
					sum += r.shone(o, sub, i) * fullMA
				}
			}
			worst = max(worst, sum)
		}
		total += worst
	}
	return total
}

func randomInstall(r *rand.Rand, pixels int) colorspace.Opts {
	opts, heads := install(), func() bool { return r.IntN(2) == 0 }
	all := chips(pixels)
	all["rgbw"] = linearChip(pixels, "rgbw", 8)
	names := slices.Sorted(maps.Keys(all))
	for n := range 1 + r.IntN(3) {
		out := outputOf(all[names[r.IntN(len(names))]])
		out.Name, out.Subframes = fmt.Sprint(n), 1+r.IntN(4)
		out.Dither, out.Interpolate, out.DynamicDot = heads(), heads(), heads()
		if heads() {
			out.Measured, out.Primaries = randomGains(r, out.Chip.Channels()), narrowLEDs()
		}
		if heads() {
			slices.Reverse(out.Pixels)
			out.ChannelMA = []float64{10, 20, 35, 60}[:len(out.Chip.Order)]
		}
		opts.Outputs = append(opts.Outputs, out)
	}
	for range 1 + r.IntN(3) {
		supply := colorspace.SupplyOpts{
			MaxMA: 150 * float64(pixels) * math.Pow(10, -4*r.Float64()),
			Link:  []string{"", "a"}[r.IntN(2)], Recovery: time.Duration(r.IntN(3)) * time.Second / 4,
		}
		if heads() {
			supply.Outputs = []string{fmt.Sprint(r.IntN(len(opts.Outputs)))}
		}
		if first := r.IntN(pixels); heads() {
			supply.Pixels = outputOf(all["rgbw"]).Pixels[first : first+1+r.IntN(pixels-first)]
		}
		opts.Supplies = append(opts.Supplies, supply)
	}
	return opts
}

func (r *rig) scribble(random *rand.Rand) {
	peak := []float32{0, 0.002, 0.1, 1, 1, 3}[random.IntN(6)]
	flat := random.IntN(2) == 0
	for _, plane := range [][]float32{r.light.R, r.light.G, r.light.B} {
		for i := range plane {
			plane[i] = peak
			if !flat {
				plane[i] *= random.Float32()
			}
		}
		if random.IntN(10) == 0 {
			plane[0] = []float32{-1, float32(math.NaN()), float32(math.Inf(1))}[random.IntN(3)]
		}
	}
}

func TestNoSupplyIsEverOverItsLimit(t *testing.T) {
	installs, checked, limited := 300, 0, 0
	if testing.Short() {
		installs = 60
	}
	for seed := range uint64(installs) {
		random := rand.New(rand.NewPCG(seed, 7))
		pixels := 1 + random.IntN([]int{4, 40, 700}[seed%3])
		r := newRig(randomInstall(random, pixels), pixels)
		for range 25 {
			if random.IntN(3) > 0 {
				r.scribble(random)
			}
			r.frame += []int64{0, 0, 0, -1, 5, -9, 1e11}[random.IntN(7)]
			r.step()
			for n, supply := range r.opts.Supplies {
				drawn, load := r.drawn(supply), r.Loads()[n]
				if drawn > supply.MaxMA*(1+1e-12) || !near(load.DeliveredMA, drawn, 0.003*drawn) ||
					load.AskedMA < load.DeliveredMA {
					t.Fatalf("seed %d, frame %d: the codes draw %v mA, and the load is %+v",
						seed, r.frame-1, drawn, load)
				}
				checked++
				if load.AskedMA > supply.MaxMA {
					limited++
				}
			}
		}
	}
	t.Logf("%d installs, %d loads, of which %d asked for too much", installs, checked, limited)
	if limited < checked/4 {
		t.Error("the limiter was hardly tried")
	}
}

// supplied returns 100 A6280 pixels, which draw 15 A at white.
func supplied(maxMA float64) *rig {
	opts := install(outputOf(a6280Chip(100)))
	opts.Supplies = []colorspace.SupplyOpts{{Name: "main", MaxMA: maxMA, Recovery: time.Second}}
	return newRig(opts, 100)
}

func TestLimiterKeepsHueAndUsesTheBudget(t *testing.T) {
	r := supplied(3000)
	r.show(0, 0, 0)
	r.show(1, 0.5, 0.25)
	red, load := r.shone(0, 0, 0), r.Loads()[0]
	if !near(r.shone(0, 0, 1)/red, 0.5, 0.003) || !near(r.shone(0, 0, 2)/red, 0.25, 0.003) {
		t.Errorf("the colour is %v", r.codes[0][0].Levels[:3])
	}
	if load.Name != "main" || load.MaxMA != 3000 || load.AskedMA != 8750 || !near(load.DeliveredMA, 2970, 30) {
		t.Errorf("the load is %+v", load)
	}
}

func TestABudgetThatJustSufficesDimsNothing(t *testing.T) {
	r := supplied(15000)
	for range 3 {
		r.show(1, 1, 1)
		if slices.Min(r.codes[0][0].Levels) != 1023 || r.Loads()[0].AskedMA != 15000 {
			t.Errorf("the load is %+v", r.Loads()[0])
		}
	}
}

func TestLimiterRecoversSmoothly(t *testing.T) {
	r := supplied(3000)
	r.show(1, 1, 1)
	light := r.record(0.125, 60, 0)
	for i := 1; i < len(light); i++ {
		if rise := light[i] - light[i-1]; rise < 0 || rise > 0.04*0.125 {
			t.Fatalf("frame %d goes from %v to %v", i, light[i-1], light[i])
		}
	}
	if light[0] > 0.03 || light[59] != 0.125 {
		t.Errorf("the light goes from %v to %v", light[0], light[59])
	}
}

func TestWithNoRecoveryTimeAFrameIsLimitedAsIfItWereTheFirst(t *testing.T) {
	opts := install(outputOf(a6280Chip(100)))
	opts.Supplies = []colorspace.SupplyOpts{{MaxMA: 3000}}
	r := newRig(opts, 100)
	for _, gray := range []float32{1, 0.125, 0.9, 0.5, 0.3, 0.19} {
		fresh := newRig(opts, 100)
		fresh.show(gray, gray, gray)
		r.show(gray, gray, gray)
		if got, want := r.codes[0][0].Levels, fresh.codes[0][0].Levels; !slices.Equal(got, want) {
			t.Errorf("%v is sent as %d, want %d", gray, got[0], want[0])
		}
	}
}

func TestAStillPictureStaysStillAtTheLimit(t *testing.T) {
	for maxMA := 20.0; maxMA < 15000; maxMA *= 1.1 {
		if light := supplied(maxMA).record(1, 90, 0); slices.Min(light) != slices.Max(light) {
			t.Errorf("at %.0f mA the light moves between %v and %v", maxMA, slices.Min(light), slices.Max(light))
		}
	}
}

func TestLinkedSuppliesDimTogether(t *testing.T) {
	for link, want := range map[string]float64{"": 1, "wall": 0.495} {
		opts := install(outputOf(linearChip(2, "r", 16)))
		opts.Supplies = []colorspace.SupplyOpts{
			{MaxMA: 10, Pixels: []int32{0}, Link: link}, {MaxMA: 50, Pixels: []int32{1}, Link: link},
		}
		r := newRig(opts, 2)
		r.show(1, 0, 0)
		if !near(r.shone(0, 0, 0), 0.495, 0.001) || !near(r.shone(0, 0, 1), want, 0.001) {
			t.Errorf("with link %q the levels are %v", link, r.codes[0][0].Levels)
		}
	}
}
