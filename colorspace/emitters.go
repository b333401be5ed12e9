package colorspace

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/base/portable"
)

// MixedEmitters returns the nominal light of each channel, with typical values for what the options leave out.
// It is nil for pixels that have only red, green, blue and white, which are mixed in a simpler way.
func (o *OutputOpts) MixedEmitters() []Primary {
	if emitter.IsRGBW(o.Chip.Order) {
		return nil
	}
	emitters := make([]Primary, len(o.Chip.Order))
	var stated, typical float64 // the sums of the luminances that are stated, and of what is typical of those
	for c := range emitters {
		emitters[c] = o.statedEmitter(c)
		if emitters[c].Luminance > 0 {
			stated, typical = stated+emitters[c].Luminance, typical+o.typicalEmitter(c).Luminance
		}
	}
	unit := 1.0
	if stated > 0 {
		unit = stated / typical
	}
	for c, e := range emitters {
		usual := o.typicalEmitter(c)
		emitters[c] = Primary{cmp.Or(e.Chromaticity, usual.Chromaticity), cmp.Or(e.Luminance, usual.Luminance*unit)}
	}
	return emitters
}

func (o *OutputOpts) statedEmitter(channel int) (stated Primary) {
	switch plane := strings.IndexByte(letters, o.Chip.Order[channel]); {
	case plane == white && o.Primaries == nil:
		stated.Chromaticity = o.WhiteLED.Chromaticity // its luminance is relative, and counts as typical
	case plane == white:
		stated = o.WhiteLED
	case plane >= 0 && o.Primaries != nil:
		stated = o.Primaries[plane]
	}
	if o.Emitters == nil {
		return stated
	}
	e := o.Emitters[channel]
	return Primary{cmp.Or(e.Chromaticity, stated.Chromaticity), cmp.Or(e.Luminance, stated.Luminance)}
}

func (o *OutputOpts) typicalEmitter(channel int) Primary {
	order := o.Chip.Order
	kind := emitter.Of(order[channel], order)
	ofRGB := emitter.Of('r', "").Luminance + emitter.Of('g', "").Luminance + emitter.Of('b', "").Luminance
	switch plane := strings.IndexByte(letters, kind.Letter); {
	case plane == white && o.Primaries == nil && o.WhiteLED.Luminance > 0:
		kind.Luminance = o.WhiteLED.Luminance * ofRGB
	case plane >= 0 && plane < white && strings.Trim(order, "rgbwc") == "":
		// Beside whites alone, a show's red is the LED's red, as it is on RGB and RGBW.
		return Primary{srgbPrimaries()[plane], srgbPrimaries().mix(d65())[plane] * ofRGB}
	}
	return Primary{Chromaticity{kind.X, kind.Y}, kind.Luminance}
}

// A palette mixes a show's colours from the emitters of an output that has more than red, green, blue and white.
type palette struct {
	colors  [3]uvw   // the light of a show's red, green and blue
	gamuts  []*gamut // one for each pixel, or one for all
	nominal []Primary
	order   string
}

// newPalette returns nil for an output that needs none. Its white has a luminance of 1.
func newPalette(o *OutputOpts, target Chromaticity) *palette {
	p := &palette{nominal: o.MixedEmitters(), order: o.Chip.Order}
	if p.nominal == nil {
		return nil
	}
	for c, luminance := range srgbPrimaries().mix(target) {
		p.colors[c] = uvwOf(Primary{srgbPrimaries()[c], luminance})
	}
	made := map[[3]Chromaticity]*gamut{}
	for pixel := range max(len(o.MeasuredColors), 1) {
		var measured [3]Chromaticity
		if len(o.MeasuredColors) > 0 {
			measured = o.MeasuredColors[pixel]
		}
		if made[measured] == nil {
			made[measured] = p.gamutOf(p.order, measured)
		}
		p.gamuts = append(p.gamuts, made[measured])
	}
	return p
}

// gamutOf returns the gamut of some of a pixel's emitters, whose red, green and blue may have been measured.
func (p *palette) gamutOf(some string, measured [3]Chromaticity) *gamut {
	var emitters []uvw
	for _, letter := range []byte(some) {
		e := p.nominal[strings.IndexByte(p.order, letter)]
		if plane := strings.IndexByte("rgb", letter); plane >= 0 {
			e.Chromaticity = cmp.Or(measured[plane], e.Chromaticity)
		}
		emitters = append(emitters, uvwOf(e))
	}
	return newGamut(emitters, func(i int) bool { return some[i] == 'w' || some[i] == 'c' })
}

func checkEmitters(emitters []Primary) error {
	for _, e := range emitters {
		if !(e.X > 0 && e.Y > 0 && e.X+e.Y <= 1.01 && e.Luminance > 0 && isAmount(e.Luminance)) {
			return errors.New("each emitter needs the CIE x and y of a colour, and a luminance above 0")
		}
	}
	return nil
}

func (p *palette) light(r, g, b float64) uvw {
	return p.colors[0].times(r).plus(p.colors[1].times(g)).plus(p.colors[2].times(b))
}

// brightestWhite returns the luminance at which the first emitter of white's mix reaches full drive. With red, green
// and blue it is no less than those give alone, and no more than leaves every colour of a show within reach.
func (p *palette) brightestWhite(hasRGB bool) float64 {
	white, weakest := p.light(1, 1, 1), math.Inf(1)
	for _, e := range p.nominal {
		weakest = min(weakest, e.Luminance)
	}
	firstFull := func(g *gamut) float64 {
		dim := weakest / 2
		drives := g.mix(white.times(dim))
		return dim / float64(slices.Max(drives[:]))
	}
	brightest := firstFull(p.gamutOf(p.order, [3]Chromaticity{}))
	if !hasRGB {
		return brightest
	}
	brightest = max(brightest, firstFull(p.gamutOf("rgb", [3]Chromaticity{})))
	for _, g := range p.gamuts {
		for corner := 1; corner < 8; corner++ {
			light := p.light(float64(corner&1), float64(corner>>1&1), float64(corner>>2))
			brightest = min(brightest, g.headroom(g.nearestColor(light)))
		}
	}
	return brightest
}

// aimAt gives white a luminance. It is called once.
func (p *palette) aimAt(luminance float64) {
	for c := range p.colors {
		p.colors[c] = p.colors[c].times(luminance)
	}
}

// separate fills a plane for each emitter with the drives for a block's colours.
func (p *palette) separate(b *block, colors kernel.RGB,
	dst *[maxChannels][kernel.MaxPixels]float32) (byChannel planes) {
	for i := range colors.R {
		var drives mix
		red, green, blue := portable.Unit(colors.R[i]), portable.Unit(colors.G[i]), portable.Unit(colors.B[i])
		if red+green+blue > 0 { // which the padding is not
			light := p.light(float64(red), float64(green), float64(blue))
			drives = p.gamuts[min(b.start+i, len(p.gamuts)-1)].mix(light)
		}
		for c := range len(p.order) {
			dst[c][i] = drives[c]
		}
	}
	for c := range len(p.order) {
		byChannel[c] = dst[c][:len(colors.R)]
	}
	return byChannel
}
