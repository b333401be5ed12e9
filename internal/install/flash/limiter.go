package flash

import (
	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/output"
)

// A Limiter keeps an install within the flash limits. In a frame that would break one, each pixel that would begin a
// flash too many keeps the light that it had. A nil Limiter limits nothing.
type Limiter struct {
	meter  *Meter
	area   float64
	gains  []float32
	before []rgb // what the latest frame emitted
	held   *colorspace.Light
}

// NewLimiter returns a limiter in its starting state, or nil if the config has none.
func NewLimiter(cfg *config.Config) *Limiter {
	if !cfg.Flashes.Limit {
		return nil
	}
	n := cfg.Layout.Len()
	return &Limiter{
		meter: NewMeter(cfg), area: cfg.Flashes.Area,
		gains: make([]float32, n), before: make([]rgb, n), held: colorspace.NewLight(n),
	}
}

// Follow takes over what the limiter of an earlier config has seen, so that an edit lets no more flashes through.
// That is possible only with the same number of pixels and the same rate. Either limiter may be nil.
func (l *Limiter) Follow(earlier *Limiter) {
	if l == nil || earlier == nil || len(l.before) != len(earlier.before) || l.meter.fps != earlier.meter.fps {
		return
	}
	earlier.meter.fields = l.meter.fields
	l.meter, l.before = earlier.meter, earlier.before
}

// Convert is [colorspace.Pipeline.Convert] within the limits. It returns the light that the codes show. That is the
// given light, which it never changes, unless it has held pixels back. Then it is a copy, valid until the next call.
//
// The power limit can pass the flashes of a few pixels on to all others. So a frame is judged after the pipeline has
// had it, and is converted again if it has to change.
func (l *Limiter) Convert(
	pipeline *colorspace.Pipeline, frame int64, light *colorspace.Light, brightness float64, dst [][]output.Frame,
) (shown *colorspace.Light, held bool) {
	pipeline.Convert(frame, light, brightness, dst)
	if l == nil {
		return light, false
	}
	for attempt := 0; l.exceeds(pipeline, frame, light); attempt++ {
		if !held {
			light, held = l.copyOf(light), true
		}
		l.holdBack(attempt)
		pipeline.Convert(frame, light, brightness, dst)
	}
	l.meter.accept(frame)
	for i := range l.before {
		l.before[i] = emitted(light, l.gains, i)
	}
	return light, held
}

func (l *Limiter) exceeds(pipeline *colorspace.Pipeline, frame int64, light *colorspace.Light) bool {
	pipeline.Gains(l.gains)
	return l.meter.try(frame, light, l.gains).Highest() > l.area
}

func (l *Limiter) copyOf(light *colorspace.Light) *colorspace.Light {
	copy(l.held.R, light.R)
	copy(l.held.G, light.G)
	copy(l.held.B, light.B)
	return l.held
}

// holdBack changes the pixels that have a flash too many. Converting a frame again never raises a gain, so only
// rounding can call for a further attempt. Those dim the pixels a little, and the last is darkness, which cannot fail.
func (l *Limiter) holdBack(attempt int) {
	const lastAttempt, dimming = 4, 1.0 / 64
	if attempt == lastAttempt {
		clear(l.held.R)
		clear(l.held.G)
		clear(l.held.B)
		return
	}
	share := 1 - float32(dimming*float32(attempt))
	for _, excess := range [...][]int32{l.meter.general.excess, l.meter.red.excess} {
		for _, i := range excess {
			was := l.before[i]
			full := max(l.gains[i], was.r, was.g, was.b) // keeps the hue where the gain has fallen too far to hold it
			l.held.R[i], l.held.G[i], l.held.B[i] = was.r/full*share, was.g/full*share, was.b/full*share
		}
	}
}
