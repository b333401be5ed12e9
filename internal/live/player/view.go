package player

import (
	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/control"
)

// Layout returns the layout in force. It is the same pointer until the layout changes.
func (p *Player) Layout() *layout.Layout { return p.Config().Layout }

// Picture appends the latest frame to dst[:0], as three sRGB bytes a pixel.
func (p *Player) Picture(dst []byte) (rgb []byte, frame int64) { return p.renderer.Picture(dst) }

// Measured returns the light that simulated chips report, and for other pixels the light that was asked for.
func (p *Player) Measured(dst *colorspace.Light) { p.renderer.Measured(dst) }

// Codes returns what a pixel, counted from 1, was last sent.
func (p *Player) Codes(pixel int) []control.Codes { return p.renderer.Codes(pixel) }
