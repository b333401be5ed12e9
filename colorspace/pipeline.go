package colorspace

import (
	"cmp"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/parallel"
	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/output"
)

// pieceUpdates is the number of blocks times subframes that is worth waking another core for.
const pieceUpdates = 32

// A Pipeline picks the codes for every output of an install. It is for one goroutine at a time.
//
// All that it carries from one frame to the next is the power limiter's gains and, to interpolate, the picture.
type Pipeline struct {
	ceiling float64
	power   power
	team    *parallel.Team
	grain   int
	job     job

	latest picture // its light is a copy, and nil unless an output interpolates
	begun  bool

	needed int    // the length that a Light must have
	padded *Light // stands in for one that is shorter
}

// A job is one attempt at a frame.
type job struct {
	blocks      []*block
	workers     []*worker
	before, now picture
	dst         [][]output.Frame
	again       bool
}

// NewPipeline checks opts and prepares all that Convert needs.
func NewPipeline(opts Opts) (*Pipeline, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	calibrations, err := calibrate(slices.Clone(opts.Outputs))
	if err != nil {
		return nil, err
	}
	p := &Pipeline{
		ceiling: cmp.Or(opts.Brightness, 1), power: newPower(opts.Supplies, opts.FPS), team: parallel.NewTeam(),
		grain: pieceUpdates,
	}
	circuits, patterns := newCircuits(opts.Supplies), map[int]pattern{0: rounding()}
	for number, f := range calibrations {
		f.Subframes = max(f.Subframes, 1)
		period := 0
		if f.Dither {
			period = ditherPeriod(opts.FPS*f.Subframes, opts.MinFlicker)
		}
		if patterns[period] == nil {
			patterns[period] = dithering(period)
		}
		stage := newStage(f, number, patterns[period])
		blocks := stage.split(circuits)
		stage.tune(blocks, f)
		for i := range blocks {
			p.power.connect(&blocks[i], opts.Supplies, circuits)
			p.job.blocks = append(p.job.blocks, &blocks[i])
		}
		p.grain = min(p.grain, max(pieceUpdates/f.Subframes, 1))
		f.Measured, f.MeasuredColors = nil, nil // the blocks have what they need
	}
	for range min(p.team.Size(), (len(p.job.blocks)+p.grain-1)/p.grain) {
		p.job.workers = append(p.job.workers, new(worker))
	}
	p.needed = p.pixels()
	if slices.ContainsFunc(p.job.blocks, func(b *block) bool { return b.stage.interpolates() }) {
		p.latest.light = NewLight(p.needed)
	}
	return p, nil
}

// pixels returns the length that a Light must have at least.
func (p *Pipeline) pixels() (n int) {
	for _, b := range p.job.blocks {
		n = max(n, int(slices.Max(b.pixels))+1)
	}
	return n
}

// pad returns light with black added, if it is too short for the outputs.
func (p *Pipeline) pad(light *Light) *Light {
	if light.Len() >= p.needed {
		return light
	}
	if p.padded == nil {
		p.padded = NewLight(p.needed)
	}
	clear(p.padded.R[copy(p.padded.R, light.R):])
	clear(p.padded.G[copy(p.padded.G, light.G):])
	clear(p.padded.B[copy(p.padded.B, light.B):])
	return p.padded
}

// Convert fills dst[output][subframe], frames made by Chip.NewFrame, with the codes that show light.
// Brightness, from 0 to 1, dims it in linear light.
//
// Frames may be skipped or repeated. One that is earlier than the last starts afresh, as the first does.
func (p *Pipeline) Convert(frame int64, light *Light, brightness float64, dst [][]output.Frame) {
	light = p.pad(light)
	j := &p.job
	j.before, j.now, j.dst = picture{}, picture{frame, light, float64(portable.Unit(brightness) * p.ceiling)}, dst
	if p.begun && frame >= p.latest.number {
		p.power.advance(frame - p.latest.number)
		if frame > p.latest.number {
			j.before = p.latest
		}
	} else {
		p.power.reset()
	}
	// Guessing the limiter's gain from the last frame, and checking the codes, saves a pass over the picture.
	for attempt := 0; attempt == 0 || !p.power.settle(attempt-1); attempt++ {
		j.again = attempt > 0
		p.team.Run(j, len(j.blocks), p.grain)
	}
	for _, subframes := range dst {
		for sub := range subframes {
			subframes[sub].Number, subframes[sub].Sub = frame, sub
		}
	}
	p.remember(j.now)
}

func (p *Pipeline) remember(now picture) {
	p.begun, p.latest.number, p.latest.brightness = true, now.number, now.brightness
	if kept := p.latest.light; kept != nil {
		copy(kept.R, now.light.R)
		copy(kept.G, now.light.G)
		copy(kept.B, now.light.B)
	}
}

// Do converts some blocks. A further attempt leaves out those whose limit has not changed.
func (j *job) Do(worker, lo, hi int) {
	for _, b := range j.blocks[lo:hi] {
		gain := 1.0
		for _, l := range b.limiters {
			gain = min(gain, l.gain)
		}
		if limit := float32(gain); !j.again || limit != b.limit {
			b.limit = limit
			j.workers[worker].convert(b, j.before, j.now, j.dst[b.stage.number][:len(b.draws)])
		}
	}
}

// Loads returns the load on each supply. The next Convert overwrites the slice.
func (p *Pipeline) Loads() []Load { return p.power.loads }
