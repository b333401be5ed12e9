package tint

// A Preset is a palette that comes with lumen.
type Preset struct {
	Name   string
	Colors []uint32 // as 0xRRGGBB, evenly spaced
	Wrap   bool
}

// Presets lists the built-in palettes. They are more saturated than a screen would want:
// on LEDs, pale colours all read as white.
func Presets() []Preset {
	ramp := func(name string, colors ...uint32) Preset { return Preset{name, colors, false} }
	loop := func(name string, colors ...uint32) Preset { return Preset{name, colors, true} }
	return []Preset{
		ramp("fire", 0x000000, 0x700400, 0xe02800, 0xff7a00, 0xffc030, 0xfff0b0),
		ramp("lava", 0x180008, 0x78001c, 0xe01010, 0xff5a00, 0xffb000),
		ramp("gold", 0x200a00, 0x803800, 0xe08410, 0xffc050, 0xfff0c8),
		ramp("forest", 0x001808, 0x005a20, 0x18a018, 0x90d810, 0xf0f060),
		ramp("ocean", 0x000830, 0x002c90, 0x0070d0, 0x00c8d0, 0xc8fff0),
		ramp("ice", 0x000420, 0x1428a0, 0x3c80ff, 0x9cd4ff, 0xffffff),
		ramp("amethyst", 0x0c0028, 0x400098, 0x9010e0, 0xf048d0, 0xffc8e8),
		ramp("sunset", 0x1c10a0, 0x7810b8, 0xe81878, 0xff5820, 0xffb830),
		ramp("dawn", 0x1030b0, 0x6858e0, 0xf070a0, 0xffa060, 0xffe0a0),
		ramp("aurora", 0x00ff70, 0x00d890, 0x0090c8, 0x6030e0, 0xd020a0),
		ramp("lagoon", 0x2010c0, 0x0060f0, 0x00b8d0, 0x00f090, 0xc0ff50),
		ramp("rose", 0x700030, 0xd00850, 0xff4870, 0xff9080, 0xffd8b0),
		loop("rainbow", 0xff0010, 0xff6a00, 0xffd000, 0x20e010, 0x00d0b0, 0x0060ff, 0x6010ff, 0xf000b0),
		loop("neon", 0xff0080, 0x8000ff, 0x0050ff, 0x00f0e0, 0x5020ff),
		loop("carnival", 0xff1030, 0xffa000, 0xff2890, 0x7010e0, 0x00b8c0, 0x5020e0),
		loop("pastel", 0xff88a8, 0xffc880, 0x98f0a0, 0x80c8ff, 0xc098ff),
	}
}

// Palette blends the preset's colours.
func (p Preset) Palette() *Palette {
	stops := make([]Stop, len(p.Colors))
	for i, c := range p.Colors {
		stops[i] = Stop{Spread(i, len(stops), p.Wrap), Unpack(c)}
	}
	return NewPalette(stops, p.Wrap)
}

// Spread returns the position of stop i when there are n at even distances.
func Spread(i, n int, wrap bool) float64 {
	if wrap {
		return float64(i) / float64(n)
	}
	return float64(i) / float64(max(n-1, 1))
}
