package renderer

import (
	"time"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/flash"
)

// flashes is the flash limiter, and what it and those of earlier configs have done.
type flashes struct {
	limiter     *flash.Limiter // may be nil
	frames      uint64
	activeUntil time.Duration // on the clock's Elapsed
}

// convert takes the frame's light to its codes. Whatever changes the light must come before it.
func (f *frame) convert(number int64, now time.Duration) {
	var held bool
	f.light, held = f.flashes.limiter.Convert(f.Pipeline, number, f.light, f.brightness, f.codes)
	if held {
		f.flashes.frames++
		f.flashes.activeUntil = now + time.Second
	}
}

// FlashLimiter returns what the flash limiter has done, or nil if there is none.
func (r *Renderer) FlashLimiter() (status *control.FlashLimiter) {
	now := r.clock.Elapsed()
	r.between(func(f *frame) {
		if f.flashes.limiter != nil {
			status = &control.FlashLimiter{Active: now < f.flashes.activeUntil, Frames: f.flashes.frames}
		}
	})
	return status
}
