package colorspace

import (
	"math"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/output"
)

// An update is a block's light for one subframe.
type update struct {
	*block
	drive      planes // by channel
	brightness float64
	thresholds []float32
}

// pickCodes fills the block's part of a subframe, and returns the current that it draws.
func (w *worker) pickCodes(u *update, dst *output.Frame) (total draw) {
	s, t := u.stage, u.tuning
	if s.currents != nil {
		t = w.pickDots(u)
	}
	var levels [maxChannels][]uint32
	for c, fullMA := range s.fullMA {
		scale := &s.scales[c]
		levels[c] = w.levels[c][:]
		channel := kernel.Channel{
			Light: u.drive[c], Gain: t.gains[c*t.stride:], Weight: t.weights[c*t.stride:],
			Thresholds: u.thresholds, Levels: levels[c],
			Scale: float32(u.brightness * float64(max(scale.steps, 1))), Limit: u.limit,
			Steps: float32(scale.steps), Skip: uint32(scale.skip),
		}
		var asked, delivered float64
		if scale.duties == nil {
			asked, delivered = channel.Quantize()
		} else {
			asked, delivered = search(&channel, scale.duties)
		}
		for i := 0; scale.stride > 1 && i < len(u.pixels); i++ {
			levels[c][i] *= scale.stride
		}
		full := float64(max(scale.steps, 1) * s.fullWeight)
		total.asked += asked * fullMA / full
		total.delivered += delivered * fullMA / full
	}
	if s.opts.Chip.InSeries {
		total = seriesDraw(u, t, levels[:])
	}
	lo, hi := u.start*len(s.planes), (u.start+len(u.pixels))*len(s.planes)
	kernel.Interleave(dst.Levels[lo:hi], levels[:len(s.planes)])
	if t.dots != nil {
		copy(dst.Dots[lo:hi], t.dots)
	}
	return total
}

// search is Quantize for a chip with uneven duties, taking full duty as one step.
func search(c *kernel.Channel, duties *shareTable) (asked, delivered float64) {
	for i, light := range c.Light {
		want, weight := float32(portable.Unit(light)*c.Gain[i]*c.Scale), float64(c.Weight[i])
		level := duties.pick(want*c.Limit, c.Thresholds[i])
		c.Levels[i] = uint32(level)
		asked += float64(float64(want) * weight)
		delivered += float64(duties.shares[level] * weight)
	}
	return asked, delivered
}

// pickDots gives each pixel the lowest current that is enough for its brightest channel, and raises its duty to
// make up for it. Black keeps the highest.
func (w *worker) pickDots(u *update) tuning {
	const stride = kernel.MaxPixels
	s, channels := u.stage, len(u.stage.planes)
	peaks := w.peaks[:len(u.pixels)]
	clear(peaks)
	for c := range channels {
		gains := u.gains[c*u.stride:][:len(peaks)]
		for i, light := range u.drive[c][:len(peaks)] {
			// Floats of one sign sort as their bits do.
			peaks[i] = max(peaks[i], math.Float32bits(portable.Unit(light)*gains[i]))
		}
	}
	scale := float32(u.brightness) * u.limit
	for i, peak := range peaks {
		steady := int(u.dots[i*channels])
		code, raise := steady, float32(1)
		current := float32(s.currents.shares[steady])
		if need := math.Float32frombits(peak) * scale * current; need > 0 {
			code = min(s.currents.ceiling(need), steady)
			raise = current / float32(s.currents.shares[code])
		}
		for c := range channels {
			w.gains[c*stride+i] = u.gains[c*u.stride+i] * raise
			w.weights[c*stride+i], w.dots[i*channels+c] = s.weights[code], uint8(code)
		}
	}
	return tuning{stride, w.gains[:], w.weights[:], w.dots[:]}
}
