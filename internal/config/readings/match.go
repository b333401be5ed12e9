package readings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/emitter"
)

const (
	// Readings are taken as relative to 1 only if they are typically below this.
	maxRelative = 10
	// An LED is left out if it is under the first share of the median, or the second of the lower quartile.
	deadShare, dimShare = 0.2, 0.5
	// An LED this many times the median is more likely a typing slip than a bright one.
	brightShare = 3
)

// A Match is what a sheet says about pixels of one kind.
type Match struct {
	Nominal [len(Letters)]float64 // the reading of a nominal LED
	// Relative tells that Nominal is 1 because the readings look like shares, and not like a meter's units.
	Relative bool
	// Guessed tells that Nominal comes from the median, although most LEDs have no reading.
	Guessed    bool
	Measured   int // LEDs
	Unmeasured int
	Outliers   []Outlier

	sheet *Sheet
	floor [len(Letters)]float64 // over Nominal
}

// An Outlier is an LED that is far from the others.
type Outlier struct {
	LED
	Light   float64 // over nominal
	LeftOut bool    // otherwise it is very bright
}

func (o Outlier) String() string {
	switch {
	case o.Light == 0:
		return fmt.Sprintf("%v is dead, and is left out of the calibration; replace it", o.LED)
	case o.LeftOut:
		return fmt.Sprintf("%v is too dim, at %.3g %% of nominal, and is left out of the calibration; "+
			"replace it, or set a lower dim_limit", o.LED, 100*o.Light)
	}
	return fmt.Sprintf("%v is very bright, at %.0f %% of nominal, and is dimmed to match; check the reading",
		o.LED, 100*o.Light)
}

// Match looks at the LEDs in wired, which is indexed by pixel. Those under dimLimit, a share of nominal, are left
// out. If it is 0, the limit follows from the readings.
func (s *Sheet) Match(wired []Set, dimLimit float64) *Match {
	m := &Match{sheet: s}
	var columns [len(Letters)]column
	for pixel, set := range wired {
		for color, reading := range s.Light[pixel] {
			if set.Has(color) && reading == Unmeasured {
				columns[color].unmeasured++
				m.Unmeasured++
			} else if set.Has(color) {
				columns[color].add(float64(reading))
				m.Measured++
			}
		}
	}
	for _, c := range columns {
		slices.Sort(c.lit)
	}
	m.Relative = s.Nominal == blank() && looksRelative(columns[:])
	m.Guessed = s.Nominal == blank() && !m.Relative && m.Unmeasured > m.Measured
	var ceiling [len(Letters)]float64
	for color, c := range columns {
		switch m.Nominal[color] = 1; {
		case s.Nominal[color] != Unmeasured:
			m.Nominal[color] = float64(s.Nominal[color])
		case !m.Relative && len(c.lit) > 0:
			m.Nominal[color] = c.lit[len(c.lit)/2]
		}
		if all := c.withUnmeasured(m.Nominal[color]); len(all) > 0 {
			m.floor[color], ceiling[color] = floorOf(all)/m.Nominal[color], brightShare*all[len(all)/2]/m.Nominal[color]
		}
		if dimLimit > 0 {
			m.floor[color] = dimLimit
		}
	}
	m.findOutliers(wired, ceiling)
	return m
}

// A column is the readings of one colour.
type column struct {
	lit        []float64 // those above 0
	unmeasured int
}

func (c *column) add(reading float64) {
	if reading > 0 {
		c.lit = append(c.lit, reading)
	}
}

// withUnmeasured returns the sorted readings with a value for each that was not taken.
func (c column) withUnmeasured(value float64) []float64 {
	at, _ := slices.BinarySearch(c.lit, value)
	return slices.Concat(c.lit[:at], slices.Repeat([]float64{value}, c.unmeasured), c.lit[at:])
}

// looksRelative tells shares of nominal from a meter's units. A meter gives large numbers, or else very different
// ones for green and blue.
func looksRelative(columns []column) bool {
	lowest, highest := float64(maxReading), 0.0
	for _, c := range columns {
		if len(c.lit) == 0 {
			continue
		}
		if c.lit[(len(c.lit)-1)/2] > maxRelative {
			return false
		}
		all := c.withUnmeasured(1)
		lowest, highest = min(lowest, all[len(all)/2]), max(highest, all[(len(all)-1)/2])
	}
	return highest <= 2*lowest
}

// floorOf returns the least light that the others are dimmed to match. A few weak LEDs fall under it, but a whole
// batch of old modules does not, unless it is as good as dead.
func floorOf(sorted []float64) float64 {
	dead := deadShare * sorted[len(sorted)/2]
	first, _ := slices.BinarySearch(sorted, dead)
	alive := sorted[first:]
	return max(dead, dimShare*alive[len(alive)/4])
}

func (m *Match) findOutliers(wired []Set, ceiling [len(Letters)]float64) {
	for pixel, set := range wired {
		for color := range Letters {
			if led := (LED{pixel, color}); set.Has(color) && (m.leavesOut(led) || m.Light(led) > ceiling[color]) {
				m.Outliers = append(m.Outliers, Outlier{led, m.Light(led), m.leavesOut(led)})
			}
		}
	}
}

// Light returns an LED's light over a nominal one's.
func (m *Match) Light(led LED) float64 {
	if reading := m.sheet.Light[led.Pixel][led.Color]; reading != Unmeasured {
		return float64(reading) / m.Nominal[led.Color]
	}
	return 1
}

func (m *Match) leavesOut(led LED) bool {
	const rounding = 1 - 1e-6 // of a reading to float32
	light := m.Light(led)
	return light == 0 || light < m.floor[led.Color]*rounding
}

// Apply gives an output the measurements of its pixels.
func (m *Match) Apply(out *colorspace.OutputOpts) {
	out.Measured = make([]float32, 0, out.Chip.Channels())
	for _, pixel := range out.Pixels {
		for _, letter := range out.Chip.Order {
			led, light := LED{int(pixel), strings.IndexRune(Letters, letter)}, 0.0
			if m.sheet.Wired[pixel].Has(led.Color) && !m.leavesOut(led) {
				light = m.Light(led)
			}
			out.Measured = append(out.Measured, float32(light))
		}
	}
	if m.sheet.Colors == nil || out.Primaries == nil {
		return
	}
	out.MeasuredColors = make([][3]colorspace.Chromaticity, len(out.Pixels))
	for n, pixel := range out.Pixels {
		for color, measured := range m.sheet.Colors[pixel] {
			if !m.leavesOut(LED{int(pixel), color}) { // a meter's colour for next to no light is noise
				out.MeasuredColors[n][color] = measured
			}
		}
	}
}

// ApplyLuminances gives an output whose Primaries come from the sheet the light of its further emitters too, so that
// all are in one unit.
func (m *Match) ApplyLuminances(out *colorspace.OutputOpts) {
	if out.Primaries == nil || emitter.IsRGBW(out.Chip.Order) {
		return
	}
	emitters := make([]colorspace.Primary, len(out.Chip.Order))
	copy(emitters, out.Emitters)
	for c, letter := range out.Chip.Order {
		color := strings.IndexRune(Letters, letter)
		emitters[c].Luminance = 0
		if slices.ContainsFunc(m.sheet.Light, func(light Light) bool { return light[color] > 0 }) {
			emitters[c].Luminance = m.Nominal[color]
		}
	}
	out.Emitters = emitters
}

// Primaries returns the median colour and the nominal light of the pixels in wired, or nil if the sheet does not
// have all three colours for any of them.
func (m *Match) Primaries(wired []Set) *[3]colorspace.Primary {
	var primaries [3]colorspace.Primary
	for color := range primaries {
		var xs, ys []float64
		for pixel, colors := range m.sheet.Colors {
			if c := colors[color]; wired[pixel].Has(color) && c.Y > 0 {
				xs, ys = append(xs, c.X), append(ys, c.Y)
			}
		}
		if xs == nil {
			return nil
		}
		slices.Sort(xs)
		slices.Sort(ys)
		primaries[color].X, primaries[color].Y = xs[len(xs)/2], ys[len(ys)/2]
		primaries[color].Luminance = m.Nominal[color]
	}
	return &primaries
}
