package tint

import "github.com/lumen-lights/lumen/script/internal/op"

// These are the conversions as built-ins call them.
var (
	FromOklabNative = conversion(FromOklab)
	ToOklabNative   = conversion(func(red, green, blue float64) Color {
		lightness, a, b := Color{red, green, blue}.Oklab()
		return Color{lightness, a, b}
	})
	KelvinNative = conversion(func(k, _, _ float64) Color { return Kelvin(k) })
)

func conversion(convert func(x, y, z float64) Color) *op.Native {
	call := func(_ op.Callable, x, y, z, _, _ float64) (_, _, _, _ float64) {
		c := convert(x, y, z)
		return c[0], c[1], c[2], 0
	}
	return &op.Native{Results: 3, Stateless: true, Call: call}
}

// PaletteNative is Palette.At, for a callable that embeds its palette.
var PaletteNative = &op.Native{Results: 3,
	Call: func(self op.Callable, x, _, _, _, _ float64) (r, g, b, _ float64) {
		r, g, b = PaletteOf(self).At(x)
		return r, g, b, 0
	}}

// PaletteOf returns the palette that a callable embeds.
func PaletteOf(self op.Callable) *Palette { return self.(interface{ embedded() *Palette }).embedded() }

func (p *Palette) embedded() *Palette { return p }
