package builtin

import (
	"fmt"
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/builtin/font"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

const maxText = 16 << 10

// A sign is a line of text, placed on a layout.
type sign struct {
	*Kind
	line                *font.Line
	period              float64 // columns of dots after which the text comes round again
	scale               float64 // pixels per dot
	top                 float64 // rows of pixels above the text
	lastColumn, lastRow float64
}

func (s *sign) Size() int { return wrapping + s.line.Bytes() }

func signKind() *Kind {
	sample := &op.Native{Results: 1, Call: func(self op.Callable, x, y, scroll, _, _ float64) (ink, _, _, _ float64) {
		return self.(*sign).ink(x, y, scroll), 0, 0, 0
	}}
	return &Kind{
		Variable: "sign",
		Row: pure("Text", "Sign", append(numbers("x", "y"), optional("scroll", 0)), numbers("ink"),
			"1 where x, y, as from `layout.face`, is on a letter, and 0 where it is not. "+
				"scroll moves the text left, in dots of the font; a fraction of a dot gives soft edges.",
			native(sample)),
		Fields: []Field{
			{"width", "integer", "The length of the text in dots."},
			{"period", "integer", "The scroll after which the text has come round again."},
			{"center", "integer", "The scroll that puts the text in the middle."},
		},
	}
}

func textOptions() []Field {
	return []Field{
		{"font", "string", "`\"standard\"`, `\"small\"`, or a .ttf or .otf file in the show's folder."},
		{"size", "integer",
			"For a font file, the dots from the top of a line to its bottom. By default the layout's rows."},
		{"smooth", "boolean", "For a font file, shade the edges of letters. On by default."},
		{"scale", "number", "Pixels per dot. By default the largest whole number that fits the layout's rows."},
		{"row", "number", "The row of pixels on which the text's top lies, from 1. By default the text is centred."},
		{"gap", "integer",
			"Blank dots before the text repeats. By default the layout's width, so that it leaves before it returns."},
	}
}

func (e *Env) textRows() []Row {
	return []Row{impure("Text", "text", append(typed("words", "string"), optionsParam("TextOptions")),
		typed("sign", "Sign"), "Sets a line of up to 16 KiB.", e.callText)}
}

func (e *Env) callText(state *lua.LState) int {
	const far, stepsPerByte = 1e7, 10
	words := lua51.CheckString(state, 1)
	if len(words) > maxText {
		lua51.ArgError(state, 1, fmt.Sprintf("the text has %d bytes, and the limit is %d", len(words), maxText))
	}
	lua51.Of(state).Work(len(words) * stepsPerByte)
	o := readOptions(state, 2, fieldNames(textOptions())...)
	columns, rows := float64(e.grid.size[0]), float64(e.grid.size[1])
	s := &sign{Kind: e.sign, line: e.setLine(o, words), lastColumn: columns - 1, lastRow: rows - 1}
	height, fitting := float64(s.line.Height), 1.0
	if o.get("size") == lua.LNil {
		fitting = max(math.Floor(rows/height), 1)
	}
	s.scale = o.number("scale", fitting, 1, far)
	// On fewer rows than the font has, rounding up gives away the descenders first.
	s.top = o.number("row", 1+math.Ceil((rows-float64(s.scale*height))/2), -far, far) - 1
	width, visible := float64(s.line.Width), math.Ceil(columns/s.scale)
	s.period = max(width+math.Floor(o.number("gap", visible, 0, far)), 1)
	return e.sign.push(state, s, width, s.period, math.Floor((width-visible)/2))
}

// setLine sets words in the font that the options ask for.
func (e *Env) setLine(o options, words string) (line *font.Line) {
	name := o.get("font")
	switch {
	case name != lua.LNil && name.Type() != lua.LTString:
		lua51.ArgError(o.state, o.arg, `font must be "standard", "small" or the name of a file`)
	case name != lua.LNil && strings.Contains(name.String(), "."):
		line = e.setInFile(o, fileName(name.String()), words)
	case o.get("size") != lua.LNil:
		lua51.ArgError(o.state, o.arg, "size is for a font file; a built-in font grows with scale")
	case name == lua.LNil || name == lua.LString("standard"):
		line = font.Standard().Set(words)
	case name == lua.LString("small"):
		line = font.Small().Set(words)
	default:
		const unknown = `there is no font %.40q; use "standard", "small", or a file's name with its .ttf or .otf`
		lua51.ArgError(o.state, o.arg, fmt.Sprintf(unknown, name.String()))
	}
	if line.Missing != nil {
		const lacking = "the font lacks %q; write it another way, or name a font file that has it, as in " +
			`text(words, { font = "NotoSans.ttf" })`
		e.host.Warn(fmt.Sprintf(lacking, string(line.Missing)))
	}
	return line
}

func (e *Env) setInFile(o options, name, words string) *font.Line {
	vm := lua51.Of(o.state)
	check := func(err error) {
		if err != nil {
			o.state.RaiseError("cannot use the font %.200q: %v", name, err)
		}
	}
	size := o.number("size", float64(min(e.grid.size[1], font.MaxSize)), 1, font.MaxSize)
	face := e.fonts.entries[name]
	if face == nil {
		var data []byte
		err := e.withFile(name, func() (err error) {
			data, err = readFile(e.host.Files, name, font.MaxFileSize, "use a subset of it")
			if err == nil {
				face, err = font.Parse(data)
			}
			return err
		})
		vm.Work(stepsPerFile + len(data)/unitsPerStep)
		check(err)
		e.fonts.add(name, face, len(data)+font.MaxKept)
	}
	line, err := face.Set(words, int(size), o.flag("smooth", true), vm.Work)
	check(err)
	return line
}

// ink returns how bright a pixel should be for the share of it that letters cover.
func (s *sign) ink(x, y, scroll float64) float64 {
	// The fraction comes first, or a scroll that has grown for years would blur the position.
	scroll -= float64(math.Floor(scroll/s.period) * s.period)
	column, right := s.split(x*s.lastColumn/s.scale + scroll)
	row, below := s.split((float64(y*s.lastRow) - s.top) / s.scale)
	column -= float64(math.Floor(column/s.period) * s.period)
	next := column + 1
	if next == s.period {
		next = 0
	}
	along := func(row float64) float64 {
		return float64(s.dot(column, row)*(1-right)) + float64(s.dot(next, row)*right)
	}
	cover := float64(along(row)*(1-below)) + float64(along(row+1)*below)
	// Values are gamma-encoded. Without the root, a stroke would dim each time that it lay between two pixels.
	return math.Sqrt(cover)
}

// split returns the dot in which a pixel's edge lies, and the share of the pixel that reaches into the next dot.
func (s *sign) split(edge float64) (dot, share float64) {
	const rounding = 1e-6
	dot = math.Floor(edge + rounding)
	share = float64((edge-dot-1)*s.scale) + 1
	if share > rounding {
		return dot, min(share, 1)
	}
	return dot, 0
}

func (s *sign) dot(column, row float64) float64 {
	if column >= 0 && column < float64(s.line.Width) && row >= 0 && row < float64(s.line.Height) {
		return s.line.Ink(int(column), int(row))
	}
	return 0
}
