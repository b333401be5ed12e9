package builtin

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

const bitTopic = "Bits"

// bitRows are LuaJIT's bit library.
func bitRows() []Row {
	type builder = op.Builder
	ofOne := func(name, doc string, f func(*builder, op.Value) op.Value) Row {
		return bitRow(name, doc, numbers("x"), func(b *builder, in []op.Value) op.Results {
			return op.Return(f(b, in[0]))
		})
	}
	shift := func(name, doc string, f func(b *builder, x, n op.Value) op.Value) Row {
		return bitRow(name, doc, numbers("x", "n"), func(b *builder, in []op.Value) op.Results {
			return op.Return(f(b, in[0], in[1]))
		})
	}
	return added(
		ofOne("tobit", "x as a signed number of 32 bits.", toBit),
		ofOne("bnot", "x with every bit flipped.", func(b *builder, x op.Value) op.Value { return b.BitXor(x, -1) }),
		bitOfMany("band", "The bits that are set in all of the numbers.", (*builder).BitAnd),
		bitOfMany("bor", "The bits that are set in any of the numbers.", (*builder).BitOr),
		bitOfMany("bxor", "The bits that are set in an odd count of the numbers.", (*builder).BitXor),
		shift("lshift", "x shifted left by n bits.", (*builder).ShiftLeft),
		shift("rshift", "x shifted right by n bits, with zeros coming in.", (*builder).ShiftRight),
		shift("arshift", "x shifted right by n bits, keeping its sign.", func(b *builder, x, n op.Value) op.Value {
			return b.Floor(b.Div(toBit(b, x), b.Abs(b.ShiftLeft(1, n))))
		}),
		shift("rol", "x rotated left by n bits.", func(b *builder, x, n op.Value) op.Value {
			return b.BitOr(b.ShiftLeft(x, n), b.ShiftRight(x, b.Sub(32, toBit(b, n))))
		}),
		shift("ror", "x rotated right by n bits.", func(b *builder, x, n op.Value) op.Value {
			return b.BitOr(b.ShiftRight(x, n), b.ShiftLeft(x, b.Sub(32, toBit(b, n))))
		}),
		ofOne("bswap", "x with its four bytes in reverse order.", swapBytes),
		impure(bitTopic, "bit.tohex", append(numbers("x"), optional("digits", 8)), typed("hex", "string"),
			"The last hexadecimal digits of x. A negative count gives capitals.", callToHex),
	)
}

func bitRow(name, doc string, params []op.Param, f body) Row {
	return pure(bitTopic, "bit."+name, params, numbers("bits"), doc, f)
}

func bitOfMany(name, doc string, f func(*op.Builder, op.Value, op.Value) op.Value) Row {
	row := bitRow(name, doc, numbers("x"), func(b *op.Builder, in []op.Value) op.Results {
		if len(in) == 1 {
			return op.Return(toBit(b, in[0]))
		}
		return op.Return(fold(b, in, f))
	})
	row.Variadic = true
	return row
}

func toBit(b *op.Builder, x op.Value) op.Value { return b.BitOr(x, 0) }

func swapBytes(b *op.Builder, x op.Value) op.Value {
	outer := b.BitOr(b.ShiftLeft(x, 24), b.ShiftRight(x, 24))
	inner := b.BitOr(b.ShiftLeft(b.BitAnd(x, 0xff00), 8), b.BitAnd(b.ShiftRight(x, 8), 0xff00))
	return b.BitOr(outer, inner)
}

func callToHex(state *lua.LState) int {
	const maxDigits = 254 // as in LuaJIT
	bits, count := op.ToBit(lua51.CheckNumber(state, 1)), op.FromBit(op.ToBit(lua51.OptNumber(state, 2, 8)))
	digits := int(min(max(count, -count), maxDigits))
	hex := fmt.Sprintf("%0*x", digits, bits)
	hex = hex[len(hex)-digits:]
	if count < 0 {
		hex = strings.ToUpper(hex)
	}
	lua51.Of(state).Charge(len(hex))
	state.Push(lua.LString(hex))
	return 1
}
