package studio

import (
	"iter"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/control"
)

// A Backend is the running install. Any goroutine may call it, and no call delays a frame.
type Backend interface {
	control.Controller
	// Drop counts a request that was malformed.
	Drop(source string)
	// Layout returns the same pointer until the config reloads.
	Layout() *layout.Layout
	// Picture appends the latest frame to dst[:0], as three sRGB bytes a pixel.
	Picture(dst []byte) (rgb []byte, frame int64)
	// Codes returns what a pixel, counted from 1, was last sent.
	Codes(pixel int) []control.Codes
	// Preview renders frames of a playable on another layout, apart from what is playing.
	Preview(name string, on *layout.Layout, frames int, each func(*colorspace.Light)) error
	// LightAt renders the install from a time on the site's clocks, in steps, apart from what is playing.
	LightAt(from string, step time.Duration) iter.Seq2[*colorspace.Light, error]
	// Week says what will play on the seven days from a date, or from today if that is empty.
	Week(from string) (control.Week, error)
	Looks() []control.Look
}
