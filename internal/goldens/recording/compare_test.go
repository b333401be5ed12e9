package recording

import (
	"math"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/output"
)

// plainRecording has three frames of four pixels, wired backwards, with the levels 100, 200 and 300.
func plainRecording() inMemory {
	h := &Header{FPS: 60, First: 10, Frames: 3, Pixels: 4, Outputs: []Output{{
		Name: "main", Order: "rgb", Subframes: 1, Indexes: []int32{3, 2, 1, 0},
		Duty: output.LinearSteps(1023), Dot: output.LinearSteps(127),
	}}}
	all := inMemory{header: h}
	for n := range int64(3) {
		u := h.Outputs[0].blank()
		for i := range u.Levels {
			u.Levels[i], u.Dots[i] = uint16(100*(i%3+1)), 127
		}
		u.Wire = []output.Transfer{{Kind: output.Control, Bytes: []byte{1, 2}}, {Kind: output.PWM, Bytes: []byte{3, 4}}}
		all.frames = append(all.frames, &Frame{Number: 10 + n, Updates: [][]Update{{u}}})
	}
	return all
}

func (all inMemory) update(frame int) *Update { return &all.frames[frame].Updates[0][0] }

func TestComparison(t *testing.T) {
	nudge := func(all *inMemory) {
		all.update(1).Levels[4]++
		all.update(2).Levels[9] += 3
		all.update(1).Wire[1].Bytes[0]++
	}
	for name, c := range map[string]struct {
		change    func(*inMemory)
		tolerance Tolerance
		passes    bool
		says      []string
	}{
		"same": {change: func(*inMemory) {}, passes: true},
		"levels": {change: nudge, says: []string{
			"the light changed: 2 of 3 frames and 2 of 4 pixels differ",
			"first difference: frame 11, pixel 3, channel g: expected level 200, actual 201", "up to 3 levels",
			"(frame 12, pixel 1)",
		}},
		"within levels": {change: nudge, tolerance: Tolerance{Levels: 3}, passes: true,
			says: []string{"within the tolerance"}},
		"beyond levels": {change: nudge, tolerance: Tolerance{Levels: 2},
			says: []string{"beyond the tolerance: frame 12, pixel 1, channel r"}},
		"within ΔE": {change: nudge, tolerance: Tolerance{DeltaE: 1}, passes: true, says: []string{"within"}},
		"beyond ΔE": {change: nudge, tolerance: Tolerance{Levels: 3, DeltaE: 0.01},
			says: []string{"beyond the tolerance: frame 11"}},
		"dot": {change: func(all *inMemory) { all.update(0).Dots[2] = 126 }, tolerance: Tolerance{Levels: 9},
			says: []string{"pixel 4, channel b: expected dot 127, actual 126", "1 dot code"}},
		"bytes": {change: func(all *inMemory) { all.update(2).Wire[1].Bytes[1] = 0xff },
			tolerance: Tolerance{Levels: 9, DeltaE: 9},
			says: []string{"only wire bytes changed, in 1 of 3",
				"frame 12, transfer 2 (pwm), byte 2: expected 04, actual ff"}},
		"control word and levels": {change: func(all *inMemory) { nudge(all); all.update(1).Wire[0].Bytes[0]++ },
			tolerance: Tolerance{Levels: 9}, says: []string{"do not account for", "(control)"}},
		"lost transfer": {change: func(all *inMemory) { all.update(0).Wire = all.update(0).Wire[:1] },
			says: []string{"expected 2 transfers, actual 1"}},
		"order": {change: func(all *inMemory) {
			all.header.Outputs[0].Order = "bgr"
			for n := range all.frames {
				u := all.update(n)
				for i := 0; i < len(u.Levels); i += 3 {
					u.Levels[i], u.Levels[i+2] = u.Levels[i+2], u.Levels[i]
				}
				u.Wire[1].Bytes[0]++
			}
		}, says: []string{"only wire bytes changed", `expected "rgb", actual "bgr"`}},
		"shorter": {change: func(all *inMemory) { all.header.Frames, all.frames = 2, all.frames[:2] },
			says: []string{"expected 3 frames, actual 2"}},
		"pixels": {change: func(all *inMemory) { all.header.Pixels = 5 },
			says: []string{"pixels: expected 4, actual 5"}},
		"channels": {change: func(all *inMemory) { all.header.Outputs[0].Order = "rwb" },
			says: []string{"expected rgb, actual rwb"}},
	} {
		t.Run(name, func(t *testing.T) {
			expected, actual := plainRecording(), plainRecording()
			c.change(&actual)
			comparison := NewComparison(expected.header, actual.header, c.tolerance)
			for n := 0; n < len(actual.frames) && comparison.Comparable(); n++ {
				comparison.Add(expected.frames[n], actual.frames[n])
			}
			report := strings.Join(comparison.Report(), "\n")
			if comparison.Passed() != c.passes || (report == "") != (c.says == nil) {
				t.Errorf("passed %v:\n%s", comparison.Passed(), report)
			}
			for _, want := range c.says {
				if !strings.Contains(report, want) {
					t.Errorf("the report lacks %q:\n%s", want, report)
				}
			}
		})
	}
}

func TestNoFramesIsNoPass(t *testing.T) {
	if h := plainRecording().header; NewComparison(h, h, Tolerance{}).Passed() {
		t.Error("it passed")
	}
}

// In CIELAB, sRGB red is (53.24, 80.09, 67.20), and 18.42 % grey has a lightness of 50.
func TestDeltaE(t *testing.T) {
	for want, light := range map[float64]rgb{100: {1, 1, 1}, 117.32: {1, 0, 0}, 50: {0.1842, 0.1842, 0.1842}} {
		if got := deltaE(rgb{}, light); math.Abs(got-want) > 0.05 {
			t.Errorf("from black to %v is %.2f, want %v", light, got, want)
		}
	}
}
