package colorspace

import (
	"math"
	"slices"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
)

// A stage is what the blocks of one output share.
type stage struct {
	opts     *OutputOpts
	number   int // among the outputs
	ladder   ladder
	pattern  pattern
	planes   []int     // by channel
	fullMA   []float64 // by channel
	whiteLED [3]float32
	// fullWeight stands for full current in a block's weights.
	fullWeight int
}

// A block is a run of an output's pixels that is converted in one go, while it is in the cache.
// Its planes are padded with black to a whole number of kernel steps.
type block struct {
	*tuning
	stage  *stage
	start  int     // of the run, in the output
	pixels []int32 // indexes into Light
	direct bool    // whether the pixels can be read where they lie

	limiters []*limiter
	limit    float32 // the gain at which it was last converted
	draws    []draw  // by subframe
}

// A tuning is the calibration of a block. Blocks of nominal pixels share one.
type tuning struct {
	mixer   kernel.Mixer // without matrices where there are no primaries
	gains   [maxChannels][]float32
	weights [maxChannels][]uint16 // each LED's dot current, rounded up
	dots    []uint8               // indexed like Frame.Dots
}

func newStage(f *fixture, number int, pattern pattern) *stage {
	s := &stage{opts: f.OutputOpts, number: number, ladder: newLadder(f.Chip.Duty), pattern: pattern, whiteLED: f.whiteLED}
	s.fullWeight = kernel.FullWeight(max(s.ladder.steps, 1))
	for c := range len(f.Chip.Order) {
		s.planes = append(s.planes, f.plane(c))
	}
	if s.fullMA = f.ChannelMA; s.fullMA == nil {
		s.fullMA = slices.Repeat([]float64{f.Chip.FullMA}, len(s.planes))
	}
	return s
}

func (s *stage) interpolates() bool { return s.opts.Interpolate && s.opts.Subframes > 1 }

func (s *stage) picksDots() bool {
	return s.opts.DynamicDot && s.opts.Chip.DotPerFrame && s.opts.Chip.Dot != nil
}

// split cuts the output into blocks that each lie in one zone.
func (s *stage) split(f *fixture, z zones) []*block {
	var blocks []*block
	var shared *tuning
	if f.uniform() {
		shared = s.tune(f, 0, min(len(f.Pixels), kernel.MaxPixels))
	}
	for start := 0; start < len(f.Pixels); {
		rest := f.Pixels[start:min(start+kernel.MaxPixels, len(f.Pixels))]
		n, inOrder := 1, true
		for ; n < len(rest) && z.at(rest[n]) == z.at(rest[0]); n++ {
			inOrder = inOrder && rest[n] == rest[n-1]+1
		}
		b := &block{tuning: shared, stage: s, start: start, pixels: rest[:n], direct: inOrder && n == padded(n), draws: make([]draw, f.Subframes)}
		if shared == nil {
			b.tuning = s.tune(f, start, n)
		}
		blocks = append(blocks, b)
		start += n
	}
	return blocks
}

func padded(pixels int) int { return (pixels + kernel.Lanes - 1) &^ (kernel.Lanes - 1) }

// tune works out the calibration of n pixels from start.
func (s *stage) tune(f *fixture, start, n int) *tuning {
	channels, size := len(s.planes), padded(n)
	t := &tuning{mixer: newMixer(f, start, n)}
	// One allocation for all channels lets the prefetcher run on from one into the next.
	gains, weights := make([]float32, channels*size), make([]uint16, channels*size)
	for c := range channels {
		t.gains[c], t.weights[c] = gains[c*size:][:size], weights[c*size:][:size]
	}
	if f.Chip.Dot != nil {
		t.dots = make([]uint8, channels*n)
	}
	for i := range n {
		drives := f.drives(start + i)
		for c, drive := range drives[:channels] {
			current := 1.0
			if t.dots != nil {
				t.dots[i*channels+c], current = drive.dot, f.Chip.Dot[drive.dot]
			}
			t.gains[c][i], t.weights[c][i] = drive.duty, uint16(math.Ceil(current*float64(s.fullWeight)))
		}
	}
	return t
}

func newMixer(f *fixture, start, n int) (mixer kernel.Mixer) {
	if f.Primaries == nil {
		return mixer
	}
	for c, luminance := range srgbPrimaries().mix(f.target) {
		mixer.Luminance[c] = float32(luminance)
	}
	if f.MeasuredColors == nil {
		n = 1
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
