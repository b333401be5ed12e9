package renderer

import (
	"slices"
	"sync"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/output"
)

// picture is the viewers' copy of the light, so that however many there are, a frame is copied once.
type picture struct {
	mu       sync.Mutex
	rendered uint64
	frame    int64
	gain     float32
	light    colorspace.Light
	rgb      []byte // empty until asked for
	metered  []float32
}

// update needs picture.mu.
func (pic *picture) update(r *Renderer) {
	if r.counters.rendered.Load() == pic.rendered && pic.light.Len() > 0 {
		return
	}
	r.between(func(f *frame) {
		light := f.light
		if light == nil {
			light = colorspace.NewLight(f.Config.Layout.Len())
		}
		pic.light.R = append(pic.light.R[:0], light.R...)
		pic.light.G = append(pic.light.G[:0], light.G...)
		pic.light.B = append(pic.light.B[:0], light.B...)
		pic.rendered, pic.frame, pic.gain = r.counters.rendered.Load(), f.time.ticked, float32(f.brightness)
	})
	pic.rgb = pic.rgb[:0]
}

// Picture appends the latest frame to dst[:0], as three sRGB bytes a pixel.
func (r *Renderer) Picture(dst []byte) (rgb []byte, frame int64) {
	pic := &r.picture
	pic.mu.Lock()
	defer pic.mu.Unlock()
	pic.update(r)
	if len(pic.rgb) == 0 {
		for i := range pic.light.Len() {
			red, green, blue := pic.at(i)
			pic.rgb = append(pic.rgb, srgb.Byte(red), srgb.Byte(green), srgb.Byte(blue))
		}
	}
	return append(dst[:0], pic.rgb...), pic.frame
}

func (pic *picture) at(i int) (r, g, b float32) {
	return pic.light.R[i] * pic.gain, pic.light.G[i] * pic.gain, pic.light.B[i] * pic.gain
}

// Measured returns the light that simulated chips report, and for other pixels the light that was asked for.
// It reuses dst.
func (r *Renderer) Measured(dst *colorspace.Light) {
	pic := &r.picture
	pic.mu.Lock()
	defer pic.mu.Unlock()
	pic.update(r)
	dst.R, dst.G, dst.B = dst.R[:0], dst.G[:0], dst.B[:0]
	for i := range pic.light.Len() {
		red, green, blue := pic.at(i)
		dst.R, dst.G, dst.B = append(dst.R, red), append(dst.G, green), append(dst.B, blue)
	}
	var parts Parts
	r.between(func(f *frame) { parts = f.Parts })
	cfg, ports := parts.Config, parts.Outputs.Ports
	for i, port := range ports {
		meter, ok := port.Sink().(output.Meter)
		if !ok || cfg.Layout.Len() != dst.Len() {
			continue
		}
		out := &cfg.Outputs[i]
		pic.metered = slices.Grow(pic.metered[:0], out.Chip.Channels())[:out.Chip.Channels()]
		meter.Light(pic.metered)
		paint(dst, out, pic.metered)
	}
}

// paint takes the light of a device's channels.
func paint(dst *colorspace.Light, out *config.Output, channels []float32) {
	var shares [emitter.MaxInPixel]float32
	for pixel, index := range out.Indexes {
		for c := range len(out.Order) {
			shares[c] = channels[out.WirePlace(pixel*len(out.Order)+c)]
		}
		dst.R[index], dst.G[index], dst.B[index] = emitter.Tint(out.Order, shares[:])
	}
}

// Codes returns what a pixel, counted from 1, was last sent.
func (r *Renderer) Codes(pixel int) []control.Codes {
	all := []control.Codes{}
	cfg := r.Config()
	if pixel < 1 || pixel > cfg.Layout.Len() {
		return all
	}
	for i, out := range cfg.Outputs {
		at := slices.Index(out.Indexes, int32(pixel-1)) // slow on a large install, so outside the lock
		r.between(func(f *frame) {
			if at >= 0 && f.Config == cfg && f.codes != nil {
				all = appendCodes(all, &out, &f.codes[i][0], at)
			}
		})
	}
	return all
}

func appendCodes(all []control.Codes, out *config.Output, frame *output.Frame, pixel int) []control.Codes {
	for c, letter := range out.Order {
		at := pixel*len(out.Order) + c
		codes := control.Codes{
			Output: out.Name, Channel: string(letter), Level: int(frame.Levels[at]), Address: out.AddressOf(at),
		}
		if frame.Dots != nil {
			codes.Dot = new(int(frame.Dots[at]))
		}
		all = append(all, codes)
	}
	return all
}
