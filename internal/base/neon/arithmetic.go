package neon

import (
	"fmt"
	"strings"
)

// The encodings are from the Arm Architecture Reference Manual, with the registers and the size of a lane left 0.
var (
	floatWords = map[string]uint32{
		"fadd": 0x4e20d400, "fsub": 0x4ea0d400, "fmul": 0x6e20dc00, "fdiv": 0x6e20fc00,
		"fminnm": 0x4ea0c400, "fmaxnm": 0x4e20c400, "fcmeq": 0x4e20e400, "fcmge": 0x6e20e400, "fcmgt": 0x6ea0e400,
		"fabs": 0x4ea0f800, "fneg": 0x6ea0f800, "fsqrt": 0x6ea1f800, "frintm": 0x4e219800, "frintp": 0x4ea18800,
		"fcvtzs": 0x4ea1b800, "scvtf": 0x4e21d800,
	}
	integerWords = map[string]uint32{
		"and": 0x4e201c00, "bic": 0x4e601c00, "orr": 0x4ea01c00, "eor": 0x6e201c00, "mvn": 0x6e205800,
		"bsl": 0x6e601c00, "add": 0x4e208400, "sub": 0x6e208400, "neg": 0x6e20b800, "mul": 0x4e209c00,
		"cmeq": 0x6e208c00, "cmtst": 0x4e208c00, "cmhi": 0x6e203400, "ushl": 0x6e204400, "uqsub": 0x6e202c00,
		"umax": 0x6e206400, "umin": 0x6e206c00, "umaxp": 0x6e20a400, "addp": 0x4e20bc00,
		"uzp1": 0x4e001800, "uzp2": 0x4e005800, "zip1": 0x4e003800, "zip2": 0x4e007800,
	}
	// irregular has the instructions whose operands differ in shape.
	irregular = map[string]instruction{
		"tbl":    {word: 0x4e000000, text: "tbl v%d.16b, {v%d.16b}, v%d.16b"},
		"cmlt":   {word: 0x4ee0a800, text: "cmlt v%d.2d, v%d.2d, #0"},
		"xtn":    {word: 0x0ea12800, text: "xtn v%d.2s, v%d.2d"},
		"uxtl":   {word: 0x2f10a400, text: "uxtl v%d.4s, v%d.4h"},
		"uxtl2":  {word: 0x6f10a400, text: "uxtl2 v%d.4s, v%d.8h"},
		"uaddlp": {word: 0x6ea02800, text: "uaddlp v%d.2d, v%d.4s"},
		"umlal":  {word: 0x2ea08000, text: "umlal v%d.2d, v%d.2s, v%d.2s"},
		"addv":   {word: 0x4e71b800, text: "addv h%d, v%d.8h"},
	}
	// sizes has the logarithm of a lane's bytes.
	sizes = map[string]uint32{"16b": 0, "8h": 1, "4s": 2, "2d": 3}
)

// lookUp returns an instruction without its registers.
func lookUp(name string, operands int) instruction {
	mnemonic, shape, _ := strings.Cut(name, ".")
	size, shaped := sizes[shape]
	in := instruction{text: mnemonic + " v%d." + shape + strings.Repeat(", v%d."+shape, operands), latency: 3}
	switch {
	case irregular[name].word != 0:
		in.word, in.text = irregular[name].word, irregular[name].text
	case shaped && floatWords[mnemonic] != 0:
		in.word, in.latency = floatWords[mnemonic]|size&1<<22, 5
	case shaped && integerWords[mnemonic] != 0:
		in.word = integerWords[mnemonic] | size<<22
	default:
		panic("neon: unknown instruction " + name)
	}
	if mnemonic == "fdiv" || mnemonic == "fsqrt" {
		in.latency = 30
	}
	return in
}

// Op returns the result of an instruction, such as "fadd.2d", in a new register.
func (f *Func) Op(name string, operands ...*Reg) *Reg {
	return f.Set(new(Reg), name, operands...)
}

// Set is Op into a given register, which it returns.
func (f *Func) Set(dst *Reg, name string, operands ...*Reg) *Reg {
	in := lookUp(name, len(operands))
	in.regs, in.reads, in.writes = append([]*Reg{dst}, operands...), operands, []*Reg{dst}
	f.emit(in)
	return dst
}

// Update is Op for an instruction that also reads its destination, such as bsl. It leaves first as it is.
func (f *Func) Update(name string, first *Reg, operands ...*Reg) *Reg {
	dst := f.Set(f.Move(new(Reg), first), name, operands...)
	in := f.code[len(f.code)-1]
	in.reads = in.regs
	return dst
}

// Move copies src to dst, which it returns.
func (f *Func) Move(dst, src *Reg) *Reg {
	f.emit(instruction{kind: move, text: "VMOV V%[2]d.B16, V%[1]d.B16", regs: []*Reg{dst, src},
		reads: []*Reg{src}, writes: []*Reg{dst}, latency: 3})
	return dst
}

// Shift shifts each lane left by a constant, or right if that is negative. The shape is S4 or D2.
func (f *Func) Shift(shape string, src *Reg, bits int) *Reg {
	dst, mnemonic := new(Reg), "VSHL"
	if bits < 0 {
		mnemonic, bits = "VUSHR", -bits
	}
	f.emit(instruction{text: fmt.Sprintf("%s $%d, V%%d.%s, V%%d.%[3]s", mnemonic, bits, shape),
		regs: []*Reg{src, dst}, reads: []*Reg{src}, writes: []*Reg{dst}, latency: 3})
	return dst
}

// SkipUnlessAny jumps to a label if all bits of all the vectors are 0.
func (f *Func) SkipUnlessAny(label string, vectors ...*Reg) {
	all := vectors[0]
	for _, v := range vectors[1:] {
		all = f.Op("orr.16b", all, v)
	}
	f.Plain("CBZ R%d, "+label, f.Lane(f.Op("umaxp.4s", all, all), "D[0]"))
}
