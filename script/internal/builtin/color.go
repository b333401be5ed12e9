package builtin

import (
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func colorRows() []Row {
	rgb := numbers("r", "g", "b")
	hex := impure("Colour", "hex", typed("color", "string|integer"), rgb,
		"A colour as on the web: `\"#ff8800\"`, `\"#f80\"`, `\"orange\"` or `0xff8800`.", callHex)
	hex.Lookup = &op.Lookup{Results: 3, Find: func(text string) []lua.LValue {
		c, err := tint.Parse(text)
		if err != nil {
			return nil
		}
		return []lua.LValue{lua.LNumber(c[0]), lua.LNumber(c[1]), lua.LNumber(c[2])}
	}}
	return []Row{
		hex,
		pure("Colour", "kelvin", append(numbers("temperature"), optional("level", 1)), rgb,
			"White of a colour temperature from 1,000 to 15,000 K: a candle is 1,900, a tungsten lamp 2,700 and "+
				"daylight 6,500.",
			func(b *op.Builder, in []op.Value) op.Results {
				return dim(b, in[1], b.Native(tint.KelvinNative, in[0]))
			}),
		pure("Colour", "oklch", numbers("lightness", "chroma", "hue"), rgb,
			"A colour whose lightness, from 0 to 1, looks the same at every hue. Chroma runs from 0 for grey to about "+
				"0.3, and the hue is in turns.",
			func(b *op.Builder, in []op.Value) op.Results {
				cos, sin := direction(b, in[2])
				return b.Native(tint.FromOklabNative, in[0], b.Mul(in[1], cos), b.Mul(in[1], sin))
			}),
		pure("Colour", "oklab", numbers("lightness", "a", "b"), rgb,
			"The same space on straight axes: a runs from green to red and b from blue to yellow, within about ±0.3.",
			native(tint.FromOklabNative)),
		pure("Colour", "to_oklab", rgb, numbers("lightness", "a", "b"),
			"The reverse of `oklab`. Mix colours there to keep clear of muddy middles.", native(tint.ToOklabNative)),
		pure("Colour", "dim", numbers("level", "r", "g", "b"), rgb,
			"A colour times level, as in `dim(0.5, hex(\"orange\"))`.",
			func(b *op.Builder, in []op.Value) op.Results { return dim(b, in[0], op.Return(in[1:]...)) }),
	}
}

func dim(b *op.Builder, level op.Value, c op.Results) op.Results {
	return op.Return(b.Mul(c.Values[0], level), b.Mul(c.Values[1], level), b.Mul(c.Values[2], level))
}

func callHex(state *lua.LState) int {
	c, err := toColor(state.Get(1))
	if err != nil {
		lua51.ArgError(state, 1, err.Error())
	}
	return push(state, c[:]...)
}

// toColor reads a colour in any of its spellings: text, 0xRRGGBB, or a table of three numbers such as a colour
// parameter.
func toColor(v lua.LValue) (c tint.Color, err error) {
	switch v := v.(type) {
	case lua.LString:
		return tint.Parse(string(v))
	case lua.LNumber:
		if n := float64(v); n >= 0 && n <= 0xffffff && n == math.Floor(n) {
			return tint.Unpack(uint32(n)), nil
		}
		return c, fmt.Errorf("%s is not a colour from 0x000000 to 0xffffff", lua51.FormatNumber(float64(v)))
	case *lua.LTable:
		for i, name := range [...]string{"r", "g", "b"} {
			n, ok := lua51.Index(v, i+1).(lua.LNumber)
			if !ok {
				n, ok = lua51.Field(v, name).(lua.LNumber)
			}
			if !ok {
				return c, errors.New("a colour in a table is three numbers, as in { 1, 0.5, 0 }")
			}
			if n > 1 {
				return c, fmt.Errorf("a colour's channels run from 0 to 1, but its %s is %s", name,
					lua51.FormatNumber(float64(n)))
			}
			if n > 0 {
				c[i] = float64(n)
			}
		}
		return c, nil
	}
	return c, fmt.Errorf(`expected a colour such as "#ff8800", got %s`, v.Type())
}
