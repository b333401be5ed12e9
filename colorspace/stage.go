package colorspace

import (
	"math"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
)

// A stage is what the blocks of one output share.
type stage struct {
	opts     *OutputOpts
	number   int // among the outputs
	pattern  pattern
	planes   []int     // by channel
	fullMA   []float64 // by channel
	whiteLED kernel.WhiteLED
	palette  *palette

	scales     []scale     // by channel
	currents   *shareTable // nil unless a pixel's current is picked for each frame
	fullWeight int
	weights    []uint16 // by dot code: its current, rounded up, out of fullWeight
}

// A scale is the levels that a channel can take.
type scale struct {
	steps, skip int         // where their duties are evenly spaced
	duties      *shareTable // where they are not
	stride      uint32      // from one to the next, among the chip's levels
}

func newScale(duty []float64, stride int) scale {
	s := scale{stride: uint32(stride)}
	if stride > 1 {
		all := duty
		duty = nil
		for level := 0; level < len(all); level += stride {
			duty = append(duty, all[level])
		}
	}
	var even bool
	s.steps, s.skip, even = evenSteps(duty)
	if !even {
		s.duties = newShareTable(duty)
	}
	return s
}

// A block is a run of an output's pixels that is converted in one go, while it is in the cache.
// Its planes are padded with black to a whole number of kernel steps.
type block struct {
	tuning
	mixer  kernel.Mixer // without matrices where there are no primaries
	stage  *stage
	start  int     // of the run, in the output
	pixels []int32 // indexes into Light
	direct bool    // whether the pixels can be read where they lie

	limiters []*limiter
	limit    float32 // the gain at which it was last converted
	draws    []draw  // by subframe
}

// A tuning is the split of a block's gains between duty and current. Blocks of nominal pixels share one.
type tuning struct {
	stride  int       // from one channel's plane to the next
	gains   []float32 // the share of duty
	weights []uint16
	dots    []uint8 // indexed like Frame.Dots
}

func newStage(f *calibration, number int, pattern pattern) *stage {
	s := &stage{opts: f.OutputOpts, number: number, pattern: pattern, whiteLED: kernel.NewWhiteLED(f.whiteLED)}
	s.palette = f.palette
	fine := newScale(f.Chip.Duty, 1)
	if f.DynamicDot && f.Chip.DotPerFrame && f.Chip.Dot != nil {
		s.currents = newShareTable(f.Chip.Dot)
	}
	s.fullWeight = kernel.FullWeight(max(fine.steps, 1))
	for _, current := range f.Chip.Dot {
		s.weights = append(s.weights, uint16(math.Ceil(current*float64(s.fullWeight))))
	}
	for c := range len(f.Chip.Order) {
		s.planes, s.scales = append(s.planes, f.plane(c)), append(s.scales, fine)
		if strings.IndexByte(f.Coarse, f.Chip.Order[c]) >= 0 {
			s.scales[c] = newScale(f.Chip.Duty, math.MaxUint16/math.MaxUint8)
		}
	}
	s.fullMA = f.ChannelMA
	if s.fullMA == nil {
		s.fullMA = slices.Repeat([]float64{f.Chip.FullMA}, len(s.planes))
	}
	return s
}

func (s *stage) interpolates() bool { return s.opts.Interpolate && s.opts.Subframes > 1 }

// split cuts the output into blocks that each lie in one circuit.
func (s *stage) split(cs circuits) []block {
	var blocks []block
	for start := 0; start < len(s.opts.Pixels); {
		rest := s.opts.Pixels[start:min(start+kernel.MaxPixels, len(s.opts.Pixels))]
		n, inOrder := 1, true
		for ; n < len(rest) && cs.at(rest[n]) == cs.at(rest[0]); n++ {
			inOrder = inOrder && rest[n] == rest[n-1]+1
		}
		blocks = append(blocks, block{stage: s, start: start, pixels: rest[:n], direct: inOrder && n == padded(n)})
		start += n
	}
	n := s.opts.Subframes
	draws := make([]draw, n*len(blocks)) // side by side, since a supply sums them in every frame
	for i := range blocks {
		blocks[i].draws = draws[i*n:][:n]
	}
	return blocks
}

func padded(pixels int) int { return (pixels + kernel.Lanes - 1) &^ (kernel.Lanes - 1) }

// tune gives the blocks their calibration. It lies in memory in their order, which is what the kernels prefetch.
func (s *stage) tune(blocks []block, f *calibration) {
	largest, all := 0, 0
	for _, b := range blocks {
		largest, all = max(largest, len(b.pixels)), all+padded(len(b.pixels))
	}
	if f.uniform() {
		all = padded(largest)
	}
	store := s.newTuning(all)
	shared, mixer := store, newMixer(f, 0, 1)
	if f.uniform() {
		s.fill(&shared, f, 0, largest)
	}
	for i := range blocks {
		b := &blocks[i]
		b.tuning, b.mixer = shared, mixer
		if !f.uniform() {
			b.tuning = store.take(padded(len(b.pixels)), len(s.planes))
			s.fill(&b.tuning, f, b.start, len(b.pixels))
		}
		if f.MeasuredColors != nil {
			b.mixer = newMixer(f, b.start, len(b.pixels))
		}
	}
}

func (s *stage) newTuning(pixels int) tuning {
	size := pixels * len(s.planes)
	t := tuning{
		stride: pixels, gains: make([]float32, size), weights: slices.Repeat([]uint16{uint16(s.fullWeight)}, size),
	}
	if s.opts.Chip.Dot != nil {
		t.dots = make([]uint8, size)
	}
	return t
}

// take cuts room for a block off the front.
func (t *tuning) take(pixels, channels int) tuning {
	size := pixels * channels
	front := tuning{pixels, t.gains[:size], t.weights[:size], nil}
	t.gains, t.weights = t.gains[size:], t.weights[size:]
	if t.dots != nil {
		front.dots, t.dots = t.dots[:size], t.dots[size:]
	}
	return front
}

// fill works out the tuning of n pixels from start.
func (s *stage) fill(t *tuning, f *calibration, start, n int) {
	channels := len(s.planes)
	for i := range n {
		drives := f.drives(start + i)
		for c, drive := range drives[:channels] {
			t.gains[c*t.stride+i] = drive.duty
			if t.dots != nil {
				t.dots[i*channels+c], t.weights[c*t.stride+i] = drive.dot, s.weights[drive.dot]
			}
		}
	}
}

func newMixer(f *calibration, start, n int) (mixer kernel.Mixer) {
	if f.Primaries == nil || f.palette != nil || len(f.Pixels) == 0 {
		return mixer
	}
	for c, luminance := range srgbPrimaries().mix(f.target) {
		mixer.Luminance[c] = float32(luminance)
	}
	mixer.Matrices = make([]kernel.Matrices, padded(n)/kernel.Lanes)
	for i := range padded(n) {
		for r, row := range f.cornersOf(start + min(i, n-1)).fromSRGB(f.target) {
			for c, entry := range row {
				mixer.Matrices[i/kernel.Lanes][3*r+c][i%kernel.Lanes] = float32(entry)
			}
		}
	}
	return mixer
}
