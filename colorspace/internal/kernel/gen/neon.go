//go:build generate

package main

import (
	"fmt"
	"log"
	"math"
	"reflect"
	"strings"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
	"github.com/lumen-lights/lumen/internal/base/neon"
)

// arm64 writes one function. A step of eight lanes is two halves, each in a register.
type arm64 struct{ *neon.Func }

const (
	halves     = 2
	sliceBytes = 24
)

func writeNEON() []byte {
	var file neon.File
	for _, function := range []struct {
		name     string
		argBytes int
		write    func(arm64)
	}{
		{"decodeVector", 2*sliceBytes + 8, arm64.decode},
		{"blendVector", 3*sliceBytes + 4, arm64.blend},
		{"mixVector", 3 * 8, arm64.mix},
		{"quantizeVector", 8, arm64.quantize},
		{"extractVector", sliceBytes + 3*8, arm64.extract},
		{"interleave3Vector", 4 * sliceBytes, func(f arm64) { f.interleave(3) }},
		{"interleave4Vector", 5 * sliceBytes, func(f arm64) { f.interleave(4) }},
	} {
		fits := file.Add(function.name, function.argBytes, func(f *neon.Func) {
			do = arm64{f}.primitive
			function.write(arm64{f})
		})
		if !fits {
			log.Fatal(function.name, " needs too many registers")
		}
	}
	return file.Bytes()
}

func register(v value) *neon.Reg { return v.(*neon.Reg) }

func (f arm64) primitive(p primitive, operands ...value) value {
	var regs []*neon.Reg
	for _, v := range operands {
		regs = append(regs, register(v))
	}
	a, b := regs[0], regs[len(regs)-1]
	switch p {
	case doLesser:
		return f.Update("bsl.16b", f.Op("fcmgt.4s", b, a), a, b)
	case doGreater:
		return f.Update("bsl.16b", f.Op("fcmgt.4s", a, b), a, b)
	case doLess:
		return f.Op("fcmgt.4s", b, a)
	case doUnless:
		return f.Op("bic.16b", b, a)
	case doSignBit:
		return f.Shift("S4", a, -31)
	}
	return f.Op(map[primitive]string{
		doAdd: "fadd.4s", doSub: "fsub.4s", doMul: "fmul.4s", doDiv: "fdiv.4s", doAtMost: "fminnm.4s",
		doAtLeast: "fmaxnm.4s", doAnd: "and.16b", doOr: "orr.16b", doAddInts: "add.4s", doSubInts: "sub.4s",
		doSubDownToZero: "uqsub.4s", doMulInts: "mul.4s", doMaxInts: "umax.4s", doTruncate: "fcvtzs.4s",
		doToFloat: "scvtf.4s",
	}[p], regs...)
}

// offset returns that of a field. The generator must run on a 64-bit CPU.
func offset[T any](name string) int {
	field, ok := reflect.TypeFor[T]().FieldByName(name)
	if !ok {
		log.Fatal("there is no field ", name)
	}
	return int(field.Offset)
}

func (f arm64) words(bits uint32) *neon.Reg {
	both := uint64(bits)<<32 | uint64(bits)
	return f.Constant(both, both)
}

// planes returns the addresses of those of a kernel.RGB.
func (f arm64) planes(rgb *neon.Reg) (addresses [3]*neon.Reg) {
	for c := range addresses {
		addresses[c] = f.Field(rgb, c*sliceBytes)
	}
	return addresses
}

// each emits a loop over count lanes, which may be none.
func (f arm64) each(count *neon.Reg, body func()) {
	end := f.Label()
	f.Plain("CBZ R%d, "+end, count)
	f.Loop(count, lanes, body)
	f.Plain(end + ":")
}

func (f arm64) nextColors(planes [3]*neon.Reg) (colors [halves][3]value) {
	for c, plane := range planes {
		for half, v := range f.LoadNext(plane, halves) {
			colors[half][c] = v
		}
	}
	return colors
}

// put stores a step, and moves the address past it.
func (f arm64) put(address *neon.Reg, first, second value) {
	f.StoreNext(address, register(first), register(second))
}

func (f arm64) decode() {
	dst, src, table := f.Argument("dst_base", 0), f.Argument("src_base", 24), f.Argument("table", 48)
	segments := f.General("SUB R%d<<4, R%d, R%d",
		f.Field(table, offset[kernel.Table]("first")), f.Field(table, offset[kernel.Table]("segments")))
	floor := f.Broadcast("D2", table, offset[kernel.Table]("floor"))
	f.each(f.Argument("src_len", 32), func() {
		x, ceiling := f.LoadNext(src, 2*halves), f.Constant(math.Float64bits(1), math.Float64bits(1))
		for i := range x {
			x[i] = f.Op("fminnm.2d", f.Update("bsl.16b", f.Op("fcmgt.2d", x[i], floor), x[i], floor), ceiling)
		}
		half := func(a, b *neon.Reg) value {
			offsets := f.Shift("S4", f.Shift("S4", f.Op("uzp2.4s", a, b), -(44-32)), 4)
			bits := f.Op("uzp1.4s", f.Shift("D2", a, -21), f.Shift("D2", b, -21))
			var rows [4]*neon.Reg
			for lane := range rows {
				rows[lane] = f.LoadIndexed(segments, f.Lane(offsets, fmt.Sprintf("S[%d]", lane)))
			}
			return parabola(f.transpose(rows), placeInSegment(bits, f.words(placeMaskBits), f.words(oneBits)))
		}
		f.put(dst, half(x[0], x[1]), half(x[2], x[3]))
	})
}

func (f arm64) transpose(rows [4]*neon.Reg) [4]value {
	low01, low23 := f.Op("zip1.4s", rows[0], rows[1]), f.Op("zip1.4s", rows[2], rows[3])
	high01, high23 := f.Op("zip2.4s", rows[0], rows[1]), f.Op("zip2.4s", rows[2], rows[3])
	return [4]value{f.Op("zip1.2d", low01, low23), f.Op("zip2.2d", low01, low23),
		f.Op("zip1.2d", high01, high23), f.Op("zip2.2d", high01, high23)}
}

func (f arm64) blend() {
	dst, from, to := f.Argument("dst_base", 0), f.Argument("from_base", 24), f.Argument("to_base", 48)
	share := f.Broadcast("S4", f.General("MOVD $share+72(FP), R%d"), 0)
	f.each(f.Argument("dst_len", 8), func() {
		a, b := f.LoadNext(from, halves), f.LoadNext(to, halves)
		f.put(dst, between(a[0], b[0], share), between(a[1], b[1], share))
	})
}

func (f arm64) mix() {
	src, mixer := f.Argument("src", 8), f.Argument("mixer", 16)
	in, out := f.planes(src), f.planes(f.Argument("dst", 0))
	var weights [3]value
	for c := range weights {
		weights[c] = f.Broadcast("S4", mixer, offset[kernel.Mixer]("Luminance")+4*c)
	}
	matrices := f.Field(mixer, offset[kernel.Mixer]("Matrices"))
	rewind := f.General(fmt.Sprintf("MOVD $%d, R%%d", matricesSize))
	f.Plain("CMP $1, R%d", f.Field(mixer, offset[kernel.Mixer]("Matrices")+8))
	f.Plain("CSEL EQ, R%d, ZR, R%d", rewind, rewind)

	f.each(f.Field(src, 8), func() {
		colors, one, inGamut := f.nextColors(in), f.words(oneBits), f.Label()
		var drive [halves][3]value
		for c := range 3 {
			row := append(f.LoadNext(matrices, 2*halves), f.LoadNext(matrices, halves)...)
			for half := range drive {
				drive[half][c] = dot(colors[half], [3]value{row[half], row[halves+half], row[2*halves+half]})
			}
		}
		f.SkipUnlessAny(inGamut, register(outOfGamut(drive[0], one)), register(outOfGamut(drive[1], one)))
		for half := range drive {
			luminance := add(dot(colors[half], weights), f.words(darkestBits))
			for c, v := range intoGamut(drive[half], luminance, f.words(0)) {
				f.Move(register(drive[half][c]), register(v))
			}
		}
		f.Plain(inGamut + ":")
		for c := range out {
			f.put(out[c], drive[0][c], drive[1][c])
		}
		f.Plain("SUB R%d, R%d", rewind, matrices)
	})
}

func (f arm64) quantize() {
	channel := f.Argument("channel", 0)
	plane := func(name string) *neon.Reg { return f.Field(channel, offset[kernel.Channel](name)) }
	lights, gains, weights := plane("Light"), plane("Gain"), plane("Weight")
	thresholds, levels := plane("Thresholds"), plane("Levels")
	scalar := func(name string) value { return f.Broadcast("S4", channel, offset[kernel.Channel](name)) }
	q := newQuantizer(scalar, f.words(0), f.words(oneBits))
	asked, delivered := []*neon.Reg{f.words(0), f.words(0)}, []*neon.Reg{f.words(0), f.words(0)}

	f.each(f.Field(channel, offset[kernel.Channel]("Light")+8), func() {
		light, gain, threshold := f.LoadNext(lights, halves), f.LoadNext(gains, halves), f.LoadNext(thresholds, halves)
		weight := f.LoadNext(weights, 1)[0]
		var level [halves]value
		for half, widen := range []string{"uxtl", "uxtl2"} {
			var moreAsked, moreDelivered value
			level[half], moreAsked, moreDelivered =
				q.quantize(light[half], gain[half], f.Op(widen, weight), threshold[half])
			f.Set(asked[half], "fadd.4s", asked[half], register(moreAsked))
			f.Set(delivered[half], "add.4s", delivered[half], register(moreDelivered))
		}
		f.put(levels, level[0], level[1])
	})
	for i, sums := range [][]*neon.Reg{asked, delivered} {
		at := offset[kernel.Channel]([]string{"asked", "delivered"}[i])
		f.StoreNext(f.General(fmt.Sprintf("ADD $%d, R%%d, R%%d", at), channel), sums...)
	}
}

func (f arm64) extract() {
	white, source := f.Argument("white_base", 0), f.Argument("led", 40)
	out, in := f.planes(f.Argument("rest", 24)), f.planes(f.Argument("src", 32))
	led := whiteLED{zero: f.words(0), one: f.words(oneBits)}
	for c := range 3 {
		led.color[c] = f.Broadcast("S4", source, offset[kernel.WhiteLED]("color")+4*c)
		led.inverse[c] = f.Broadcast("S4", source, offset[kernel.WhiteLED]("inverse")+4*c)
	}
	f.each(f.Argument("white_len", 8), func() {
		colors := f.nextColors(in)
		firstWhite, first := led.extract(colors[0])
		secondWhite, second := led.extract(colors[1])
		f.put(white, firstWhite, secondWhite)
		for c := range out {
			f.put(out[c], first[c], second[c])
		}
	})
}

// interleave names its vector registers itself, since VST3 and VST4 need consecutive ones.
func (f arm64) interleave(channels int) {
	dst, planes := f.Argument("dst_base", 0), make([]*neon.Reg, channels)
	for c := range planes {
		planes[c] = f.Argument(fmt.Sprintf("%c_base", 'a'+c), sliceBytes*(1+c))
	}
	f.each(f.Argument("a_len", sliceBytes+8), func() {
		for c, plane := range planes {
			f.Plain(fmt.Sprintf("FLDPQ.P 32(R%%d), (F%d, F%d)", 8+c, 16+c), plane)
		}
		var narrow []string
		for c := range planes {
			narrow = append(narrow, fmt.Sprintf("V%d.H8", c))
			f.Plain(fmt.Sprintf("VUZP1 V%d.H8, V%d.H8, %s", 16+c, 8+c, narrow[c]))
		}
		f.Plain(fmt.Sprintf("VST%d.P [%s], %d(R%%d)", channels, strings.Join(narrow, ", "), 16*channels), dst)
	})
}
