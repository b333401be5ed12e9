package player

import (
	"slices"
	"sync"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/offline"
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
func (pic *picture) update(p *Player) {
	if p.counters.rendered.Load() == pic.rendered && pic.light.Len() > 0 {
		return
	}
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	light := p.light
	if light == nil {
		light = colorspace.NewLight(p.cfg.Layout.Len())
	}
	pic.light = colorspace.Light{R: append(pic.light.R[:0], light.R...), G: append(pic.light.G[:0], light.G...), B: append(pic.light.B[:0], light.B...)}
	pic.rendered, pic.frame, pic.gain, pic.rgb = p.counters.rendered.Load(), p.time.ticked, float32(p.brightness), pic.rgb[:0]
}

// Layout returns the layout in force. It is the same pointer until the layout changes.
func (p *Player) Layout() *layout.Layout { return p.Config().Layout }

// Picture appends the latest frame to dst[:0], as three sRGB bytes a pixel.
func (p *Player) Picture(dst []byte) (rgb []byte, frame int64) {
	pic := &p.picture
	pic.mu.Lock()
	defer pic.mu.Unlock()
	pic.update(p)
	if len(pic.rgb) == 0 {
		for i, r := range pic.light.R {
			pic.rgb = append(pic.rgb, srgb.Byte(r*pic.gain), srgb.Byte(pic.light.G[i]*pic.gain), srgb.Byte(pic.light.B[i]*pic.gain))
		}
	}
	return append(dst[:0], pic.rgb...), pic.frame
}

// Measured returns the light that simulated chips report, and for other pixels the light that was asked for.
// It reuses dst.
func (p *Player) Measured(dst *colorspace.Light) {
	pic := &p.picture
	pic.mu.Lock()
	defer pic.mu.Unlock()
	pic.update(p)
	dst.R, dst.G, dst.B = dst.R[:0], dst.G[:0], dst.B[:0]
	for i, r := range pic.light.R {
		dst.R, dst.G, dst.B = append(dst.R, r*pic.gain), append(dst.G, pic.light.G[i]*pic.gain), append(dst.B, pic.light.B[i]*pic.gain)
	}
	p.frameLock.Lock()
	cfg, ports := p.cfg, p.outputs.Ports
	p.frameLock.Unlock()
	for i, port := range ports {
		meter, ok := port.Sink().(output.Meter)
		if !ok || cfg.Layout.Len() != dst.Len() {
			continue
		}
		out := &cfg.Outputs[i]
		pic.metered = slices.Grow(pic.metered[:0], out.Chip.Channels())[:out.Chip.Channels()]
		meter.Light(pic.metered)
		paint(dst, out.Indexes, out.Chip.Order, pic.metered)
	}
}

func paint(dst *colorspace.Light, indexes []int32, order string, channels []float32) {
	for pixel, index := range indexes {
		var r, g, b float32
		for c, light := range channels[pixel*len(order):][:len(order)] {
			switch order[c] {
			case 'r':
				r += light
			case 'g':
				g += light
			case 'b':
				b += light
			default:
				r, g, b = r+light, g+light, b+light
			}
		}
		dst.R[index], dst.G[index], dst.B[index] = r, g, b
	}
}

// Codes returns what a pixel, counted from 1, was last sent.
func (p *Player) Codes(pixel int) []control.Codes {
	all := []control.Codes{}
	cfg := p.Config()
	if pixel < 1 || pixel > cfg.Layout.Len() {
		return all
	}
	for i, out := range cfg.Outputs {
		at := slices.Index(out.Indexes, int32(pixel-1)) // slow on a large install, so outside the lock
		p.frameLock.Lock()
		if at >= 0 && p.cfg == cfg && p.codes != nil {
			all = appendCodes(all, out.Name, out.Chip.Order, &p.codes[i][0], at)
		}
		p.frameLock.Unlock()
	}
	return all
}

func appendCodes(all []control.Codes, name, order string, frame *output.Frame, pixel int) []control.Codes {
	for c, letter := range order {
		codes := control.Codes{Output: name, Channel: string(letter), Level: int(frame.Levels[pixel*len(order)+c])}
		if frame.Dots != nil {
			codes.Dot = new(int(frame.Dots[pixel*len(order)+c]))
		}
		all = append(all, codes)
	}
	return all
}

// Preview renders frames of a playable on another layout, apart from what is playing.
func (p *Player) Preview(name string, on *layout.Layout, frames int, each func(*colorspace.Light)) error {
	const from = 2 // seconds: past a fade from black
	cfg := offline.OnLayout(p.Config(), on)
	entry, _ := p.entryNamed(cfg, name)
	return offline.Render(cfg, offline.Job{Show: entry.Play, Frames: frames, From: from}, offline.Observer{
		Light: func(_ int64, light *colorspace.Light) error {
			each(light)
			return nil
		},
	})
}
