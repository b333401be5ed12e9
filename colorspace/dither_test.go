package colorspace_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/output"
)

func dithered(chip output.Chip, subframes int) colorspace.OutputOpts {
	out := outputOf(chip)
	out.Dither, out.Interpolate, out.Subframes = true, true, subframes
	return out
}

// record shows a grey for some frames, and returns a channel's light in each update.
func (r *rig) record(grey float32, frames, channel int) (updates []float64) {
	for range frames {
		r.show(grey, grey, grey)
		for sub := range r.codes[0] {
			updates = append(updates, r.shone(0, sub, channel))
		}
	}
	return updates
}

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

func TestDitherAveragesToASixteenthOfAStep(t *testing.T) {
	for name, chip := range chips(3) {
		r := rigOf(dithered(chip, 16))
		for n := range 200 {
			want := float32(math.Pow(float64(n)/199, 5))
			above, _ := slices.BinarySearch(chip.Duty, float64(want))
			step := chip.Duty[max(above, 1)] - chip.Duty[max(above, 1)-1]
			r.frame = 1e11 - int64(n) // going back leaves nothing to interpolate from
			updates := r.record(want, 1, 4)
			if !near(mean(updates), float64(want), step/32+2e-7) ||
				slices.Max(updates)-slices.Min(updates) > step*1.001 {
				t.Fatalf("%s: %v gives %v", name, want, updates)
			}
		}
	}
}

func TestPatternsRepeatAtTheFlickerLimit(t *testing.T) {
	for _, c := range []struct {
		subframes  int
		minFlicker float64
		period     int
	}{
		{1, 0, 2}, {3, 0, 4}, {4, 0, 8}, {8, 0, 8}, {16, 0, 16}, {8, 30, 16}, {8, 100, 4}, {1, 15, 4}, {1, 100, 1},
		{64, 0, 64},
	} {
		longest := 1
		for n := range 64 {
			opts := install(dithered(linearChip(1, "rgb", 8), c.subframes))
			opts.MinFlicker = c.minFlicker
			updates := newRig(opts, 1).record(float32(n)/64/255, 256/c.subframes, 0)
			for !slices.Equal(updates[longest:], updates[:len(updates)-longest]) {
				longest++
			}
		}
		if longest != c.period {
			t.Errorf("%+v: the longest pattern has %d updates", c, longest)
		}
	}
}

func TestNeighboursAreOutOfPhase(t *testing.T) {
	const pixels = 1500
	for _, subframes := range []int{1, 8} {
		r := rigOf(dithered(linearChip(pixels, "r", 8), subframes))
		r.show(0.5/255, 0, 0)
		for _, codes := range r.codes[0] {
			for i := 1; i < pixels; i++ {
				if codes.Levels[i] == codes.Levels[i-1] {
					t.Fatalf("pixels %d and %d blink together", i, i+1)
				}
			}
		}
	}
}

func TestNeighboursShareWhatTimeCannotGive(t *testing.T) {
	r := rigOf(dithered(linearChip(16, "r", 8), 1))
	for sixteenths := range 17 {
		r.show(float32(sixteenths)/16/255, 0, 0)
		lit := len(slices.DeleteFunc(r.codes[0][0].Levels, func(level uint16) bool { return level == 0 }))
		if lit != sixteenths {
			t.Errorf("%d/16 of a step lights %d of 16 pixels", sixteenths, lit)
		}
	}
}

func TestBlackIsBlackAtOnce(t *testing.T) {
	for name, chip := range chips(20) {
		out := dithered(chip, 8)
		out.Primaries, out.DynamicDot = narrowLEDs(), true
		r := rigOf(out)
		r.show(1, 1, 1)
		for range 4 {
			r.show(0, 0, 0)
			for _, codes := range r.codes[0] {
				if slices.Max(codes.Levels) != 0 {
					t.Fatalf("%s: black gives %v", name, codes)
				}
			}
		}
	}
}

func TestSubframesLeadToTheFrame(t *testing.T) {
	out := outputOf(linearChip(1, "rgb", 8))
	out.Subframes, out.Interpolate = 4, true
	r := rigOf(out)
	for _, c := range []struct {
		frame      int64
		brightness float64
		grey       float32
		want       []uint16
	}{
		{5, 1, 100, []uint16{100, 100, 100, 100}},
		{6, 1, 200, []uint16{125, 150, 175, 200}},
		{9, 0.2, 200, []uint16{160, 120, 80, 40}},
		{9, 1, 80, []uint16{80, 80, 80, 80}},
		{2, 1, 20, []uint16{20, 20, 20, 20}},
		{3, 0, 20, []uint16{0, 0, 0, 0}},
	} {
		r.frame, r.brightness = c.frame, c.brightness
		r.show(c.grey/255, 0, 0)
		for sub, want := range c.want {
			if got := r.codes[0][sub].Levels[0]; got != want {
				t.Errorf("%+v: subframe %d has level %d", c, sub, got)
			}
		}
	}
}

func TestDynamicDotGivesDepth(t *testing.T) {
	out := outputOf(apa102Chip(1))
	out.DynamicDot = true
	r := rigOf(out)
	for want := float32(1); want > 0.003; want *= 0.97 {
		r.show(want, want/2, 0)
		dots := r.codes[0][0].Dots
		if !near(r.shone(0, 0, 2)/float64(want), 1, 0.025) || !near(r.shone(0, 0, 1)/float64(want), 0.5, 0.025) ||
			slices.Min(dots) != slices.Max(dots) {
			t.Fatalf("%v gives %v", want, r.codes[0][0])
		}
	}
}
