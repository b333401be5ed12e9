package recording

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lucasb-eyer/go-colorful"

	"github.com/lumen-lights/lumen/output"
)

// A Tolerance lets light differ a little. The zero value demands the same codes and bytes. Where both are set,
// both must hold. Bytes that change while the codes stay the same are never tolerated.
type Tolerance struct {
	Levels int     // the most that a level may differ, with the same dot correction
	DeltaE float64 // the most that a pixel's colour may differ
}

// A Comparison gathers the differences between two recordings, a frame at a time.
type Comparison struct {
	// DeltaE is each layout pixel's difference in the latest frame.
	DeltaE []float32

	expected, actual *Header
	tolerance        Tolerance
	mismatch         string  // why the frames cannot be compared
	outputOf         []int   // by expected output: the actual one
	channelOf        [][]int // by output: the actual place of each expected channel

	compared      int
	changedFrames int // whose codes differ
	byteFrames    int // in which bytes differ that the codes do not account for
	changedNow    bool
	changedEver   []bool // by layout pixel
	firstCode     string
	firstExcess   string // the first code beyond the tolerance
	firstByte     string
	maxLevel      int
	maxDot        int
	maxDeltaE     float64
	worstFrame    int64
	worstPixel    int32
	sumDeltaE     float64
	changedPixels int64 // summed over the frames
	samples       checksumTally
}

// NewComparison starts to compare. If Comparable is false, no frames need be added.
func NewComparison(expected, actual *Header, tolerance Tolerance) *Comparison {
	c := &Comparison{expected: expected, actual: actual, tolerance: tolerance}
	if len(expected.Outputs) == len(actual.Outputs) {
		c.outputOf = pairOutputs(expected.Outputs, actual.Outputs)
	}
	c.mismatch = c.findMismatch()
	if c.mismatch != "" {
		return c
	}
	c.DeltaE, c.changedEver = make([]float32, expected.Pixels), make([]bool, expected.Pixels)
	for i, out := range expected.Outputs {
		places := make([]int, len(out.Order))
		for channel := range places {
			places[channel] = strings.IndexByte(c.actualOutput(i).Order, out.Order[channel])
		}
		c.channelOf = append(c.channelOf, places)
	}
	return c
}

// Comparable tells whether the two have frames of the same shape and timing.
func (c *Comparison) Comparable() bool { return c.mismatch == "" }

func (c *Comparison) findMismatch() string {
	expected, actual := c.expected, c.actual
	var found []string
	differ := func(what string, want, got any) {
		if want != got {
			found = append(found, fmt.Sprintf("%s: expected %v, actual %v", what, want, got))
		}
	}
	differ("pixels", expected.Pixels, actual.Pixels)
	differ("fps", expected.FPS, actual.FPS)
	differ("first frame", expected.First, actual.First)
	if len(found) == 0 && !slices.Equal(expected.Numbers, actual.Numbers) {
		found = append(found, "they are samples of different moments")
	}
	differ("outputs", len(expected.Outputs), len(actual.Outputs))
	for i := 0; i < len(expected.Outputs) && len(found) == 0; i++ {
		want, got := &expected.Outputs[i], c.actualOutput(i)
		of := fmt.Sprintf(" of output %q", want.Name)
		differ("pixels"+of, len(want.Indexes), len(got.Indexes))
		differ("subframes"+of, want.Subframes, got.Subframes)
		if len(want.Order) != len(got.Order) || strings.Trim(want.Order, got.Order) != "" {
			differ("channels"+of, want.Order, got.Order)
		}
		differ("levels"+of, len(want.Duty), len(got.Duty))
		differ("dot-correction codes"+of, len(want.Dot), len(got.Dot))
	}
	return strings.Join(found, "; ")
}

// Add compares the next frame, and tells whether its codes differ.
func (c *Comparison) Add(expected, actual *Frame) bool {
	if c.changedNow {
		clear(c.DeltaE)
	}
	c.changedNow = false
	bytesChanged := false
	for out, want := range expected.Updates {
		got := actual.Updates[c.outputOf[out]]
		sameOrder := c.expected.Outputs[out].Order == c.actualOutput(out).Order
		if !sameOrder || !slices.EqualFunc(want, got, sameCodes) {
			for p := range c.expected.Outputs[out].Indexes {
				c.comparePixel(expected.Number, out, p, want, got)
			}
		}
		for sub := range want {
			// Codes account for no bytes once the channels have changed places.
			codesChanged := sameOrder && !sameCodes(want[sub], got[sub])
			if at := firstUnexplained(want[sub], got[sub], codesChanged); at >= 0 {
				bytesChanged = true
				if c.firstByte == "" {
					difference := describeWire(want[sub].Wire, got[sub].Wire, at)
					c.firstByte = c.where(expected.Number, out, sub) + ", " + difference
				}
			}
		}
	}
	c.compared++
	if c.tolerance == (Tolerance{}) { // a checksum cannot tell how far a frame is off
		c.samples.add(expected.Checksums, actual.Checksums)
	}
	if c.changedNow {
		c.changedFrames++
	}
	if bytesChanged {
		c.byteFrames++
	}
	return c.changedNow
}

func sameCodes(a, b Update) bool {
	return slices.Equal(a.Levels, b.Levels) && bytes.Equal(a.Dots, b.Dots)
}

// firstUnexplained returns the first transfer that differs, or -1. If the codes changed, the bytes that carry them may.
func firstUnexplained(want, got Update, codesChanged bool) int {
	shared := min(len(want.Wire), len(got.Wire))
	for i := range shared {
		a, b := want.Wire[i], got.Wire[i]
		mayDiffer := codesChanged
		if a.Kind == output.Control || a.Kind == output.Dot {
			mayDiffer = mayDiffer && !bytes.Equal(want.Dots, got.Dots)
		}
		if a.Kind != b.Kind || len(a.Bytes) != len(b.Bytes) || !mayDiffer && !bytes.Equal(a.Bytes, b.Bytes) {
			return i
		}
	}
	if len(want.Wire) != len(got.Wire) {
		return shared
	}
	return -1
}

// A code is one channel of one subframe, on both sides.
type code struct {
	sub, channel int
	level, dot   [2]int
}

func (c *Comparison) comparePixel(frame int64, out, p int, want, got []Update) {
	var first, excess code
	changed, exceeds := false, false
	places := c.channelOf[out]
	limitsCodes := c.tolerance.Levels > 0 || c.tolerance.DeltaE == 0
	for sub := range want {
		for channel, place := range places {
			a, b := p*len(places)+channel, p*len(places)+place
			this := code{sub: sub, channel: channel, level: [2]int{int(want[sub].Levels[a]), int(got[sub].Levels[b])}}
			if len(want[sub].Dots) > 0 {
				this.dot = [2]int{int(want[sub].Dots[a]), int(got[sub].Dots[b])}
			}
			levels, dots := gap(this.level), gap(this.dot)
			c.maxLevel, c.maxDot = max(c.maxLevel, levels), max(c.maxDot, dots)
			if !changed && levels+dots > 0 {
				first, changed = this, true
			}
			if !exceeds && limitsCodes && (levels > c.tolerance.Levels || dots > 0) {
				excess, exceeds = this, true
			}
		}
	}
	if !changed {
		return
	}
	distance := deltaE(c.expected.Outputs[out].light(want, p), c.actualOutput(out).light(got, p))
	c.notePixel(frame, c.expected.Outputs[out].Indexes[p], distance)
	if !exceeds && c.tolerance.DeltaE > 0 && distance > c.tolerance.DeltaE {
		excess, exceeds = first, true
	}
	if c.firstCode == "" {
		c.firstCode = c.describeCode(frame, out, p, first)
	}
	if exceeds && c.firstExcess == "" {
		c.firstExcess = c.describeCode(frame, out, p, excess)
	}
}

func gap(pair [2]int) int { return max(pair[0]-pair[1], pair[1]-pair[0]) }

func (c *Comparison) notePixel(frame int64, index int32, distance float64) {
	c.changedNow, c.changedEver[index] = true, true
	c.DeltaE[index] = max(c.DeltaE[index], float32(distance), math.SmallestNonzeroFloat32)
	if distance > c.maxDeltaE || c.changedPixels == 0 {
		c.maxDeltaE, c.worstFrame, c.worstPixel = distance, frame, index
	}
	c.changedPixels++
	c.sumDeltaE += distance
}

// deltaE is the CIE 1976 difference, taking the LEDs for sRGB primaries. About 2.3 is just noticeable.
func deltaE(a, b rgb) float64 {
	l1, a1, b1 := colorful.XyzToLab(colorful.LinearRgbToXyz(a[0], a[1], a[2]))
	l2, a2, b2 := colorful.XyzToLab(colorful.LinearRgbToXyz(b[0], b[1], b[2]))
	return 100 * math.Sqrt((l1-l2)*(l1-l2)+(a1-a2)*(a1-a2)+(b1-b2)*(b1-b2))
}

// Worst returns the number of the frame with the largest ΔE so far.
func (c *Comparison) Worst() int64 { return c.worstFrame }

// Passed tells whether all frames have been compared, and are within the tolerance.
func (c *Comparison) Passed() bool {
	return c.compared == c.expected.Frames && c.compared == c.actual.Frames && !c.Failed()
}

// Failed tells whether the frames so far already rule out a pass.
func (c *Comparison) Failed() bool {
	return c.mismatch != "" || c.firstExcess != "" || c.byteFrames > 0 || c.samples.changed > 0 ||
		len(c.reportRoutes()) > 0
}

// FirstChangedSample returns the number of the first frame whose checksum differs, or 0 if none does.
func (c *Comparison) FirstChangedSample() int64 { return c.samples.first }
