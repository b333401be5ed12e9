// Package overlay lays the pixels of desks over the light of the zones. Live play and a replay both use it, and all
// that it draws from is one run of bytes, so a journal that has those gives the same light.
package overlay

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// Full is the share of a desk that has wholly replaced the show.
const Full = math.MaxUint16

const (
	shareSize = 2
	noZone    = -1
)

// An Overlay belongs to one config.
type Overlay struct {
	// Layers has one for each of the config's desks, and is nil for a control desk. A later one covers the earlier.
	Layers []*Layer

	state   []byte // for each layer, the share of each part and then the levels
	changed bool
	zones   *stage.Zones
	zoneOf  []int8 // each pixel's place among the zones
	light   *colorspace.Light
}

// A Layer is one desk's picture. It has a part for each universe, which fades by itself.
// That of a desk in release mode is black, and has one part.
type Layer struct {
	overlay *Overlay
	desk    *config.Desk
	shares  []byte
	levels  []byte
	starts  []int     // of each part in levels, and then their end
	curve   []float32 // the light of each level
}

// New returns an overlay through which the zones show.
func New(cfg *config.Config, zones *stage.Zones) *Overlay {
	o := &Overlay{Layers: make([]*Layer, len(cfg.Desks)), zones: zones, changed: true}
	size := 0
	for i := range cfg.Desks {
		if desk := &cfg.Desks[i]; desk.Mode != config.DeskControl {
			o.Layers[i] = o.newLayer(desk, cfg.Color.Curve)
			size += o.Layers[i].size()
		}
	}
	if size == 0 {
		return o
	}
	o.state, o.light, o.zoneOf = make([]byte, size), colorspace.NewLight(cfg.Layout.Len()), zonesOfPixels(cfg, zones)
	rest := o.state
	for _, l := range o.Layers {
		if l != nil {
			shares := shareSize * l.Parts()
			l.shares, l.levels, rest = rest[:shares], rest[shares:l.size()], rest[l.size():]
		}
	}
	return o
}

func (o *Overlay) newLayer(desk *config.Desk, curve *colorspace.Curve) *Layer {
	l := &Layer{overlay: o, desk: desk, starts: []int{0}}
	if desk.Mode == config.DeskRelease {
		l.starts = append(l.starts, 0)
		return l
	}
	for part, span := range desk.Spans {
		l.starts = append(l.starts, l.starts[part]+span.To-span.From)
	}
	values := make([]float64, 1<<desk.Bits)
	for level := range values {
		values[level] = float64(level) / float64(len(values)-1)
	}
	l.curve = make([]float32, len(values))
	curve.Decode(l.curve, values)
	return l
}

func zonesOfPixels(cfg *config.Config, zones *stage.Zones) []int8 {
	zoneOf, rest := make([]int8, cfg.Layout.Len()), int8(noZone)
	if zones.List[0].Indexes == nil {
		rest = 0
	}
	for i := range zoneOf {
		zoneOf[i] = rest
	}
	for place, zone := range zones.List {
		for _, index := range zone.Indexes {
			zoneOf[index] = int8(place)
		}
	}
	for _, spacer := range cfg.Layout.Dark {
		zoneOf[spacer] = noZone
	}
	return zoneOf
}

// State returns the bytes that the overlay draws from. A replay writes to them.
func (o *Overlay) State() []byte { return o.state }

// Changed tells whether a layer has been given anything new since it was last asked.
func (o *Overlay) Changed() (changed bool) {
	changed, o.changed = o.changed, false
	return changed
}

// CountByZone returns how many of some pixels each zone has.
func (o *Overlay) CountByZone(indexes []int32) []int {
	counts := make([]int, len(o.zones.List))
	for _, index := range indexes {
		if zone := o.zoneOf[index]; zone != noZone {
			counts[zone]++
		}
	}
	return counts
}

// Parts returns the number of parts.
func (l *Layer) Parts() int { return len(l.starts) - 1 }

func (l *Layer) size() int { return shareSize*l.Parts() + l.starts[l.Parts()] }

// Pixels returns the layout's indexes of those that start in a part.
func (l *Layer) Pixels(part int) []int32 {
	if l.desk.Mode == config.DeskRelease {
		return l.desk.Indexes
	}
	return l.desk.Indexes[l.firstPixel(part):l.firstPixel(part+1)]
}

func (l *Layer) firstPixel(part int) int {
	return (l.starts[part] + l.desk.PixelSize() - 1) / l.desk.PixelSize()
}

func (l *Layer) share(part int) uint16 { return binary.BigEndian.Uint16(l.shares[shareSize*part:]) }

// SetShare says how much of a part's light is the desk's, from 0 to Full.
func (l *Layer) SetShare(part int, share uint16) {
	if share != l.share(part) {
		binary.BigEndian.PutUint16(l.shares[shareSize*part:], share)
		l.overlay.changed = true
	}
}

// SetLevels takes the whole of a part's universe.
func (l *Layer) SetLevels(part int, universe []byte) {
	span := l.desk.Spans[part]
	old, levels := l.levels[l.starts[part]:l.starts[part+1]], universe[span.From:span.To]
	if !bytes.Equal(old, levels) {
		copy(old, levels)
		l.overlay.changed = true
	}
}

// Light returns the zones' light with the desks over it. It is valid until the next call, or until the zones draw.
func (o *Overlay) Light() *colorspace.Light {
	light := o.zones.Light()
	for _, l := range o.Layers {
		for part := 0; l != nil && part < l.Parts(); part++ {
			if l.share(part) == 0 {
				continue
			}
			if light != o.light { // the zones keep theirs through a pause
				copy(o.light.R, light.R)
				copy(o.light.G, light.G)
				copy(o.light.B, light.B)
				light = o.light
			}
			l.draw(part)
		}
	}
	return light
}

// draw mixes in linear light. A zone's brightness is in the show's light already, and is applied to the desk's here.
func (l *Layer) draw(part int) {
	o, share := l.overlay, float32(l.share(part))/Full
	left := 1 - share
	indexes, first := l.Pixels(part), 0
	if l.curve != nil {
		first = l.firstPixel(part)
	}
	for i, index := range indexes {
		var red, green, blue float32
		if zone := o.zoneOf[index]; zone != noZone && l.curve != nil {
			gain := share * float32(o.zones.List[zone].Brightness)
			red, green, blue = l.lightOf(first + i)
			red, green, blue = float32(red*gain), float32(green*gain), float32(blue*gain)
		}
		o.light.R[index] = float32(o.light.R[index]*left) + red
		o.light.G[index] = float32(o.light.G[index]*left) + green
		o.light.B[index] = float32(o.light.B[index]*left) + blue
	}
}

func (l *Layer) lightOf(pixel int) (red, green, blue float32) {
	if l.desk.Bits == 8 {
		levels := l.levels[3*pixel:][:3]
		return l.curve[levels[0]], l.curve[levels[1]], l.curve[levels[2]]
	}
	levels, wide := l.levels[6*pixel:][:6], binary.BigEndian
	return l.curve[wide.Uint16(levels)], l.curve[wide.Uint16(levels[2:])], l.curve[wide.Uint16(levels[4:])]
}
