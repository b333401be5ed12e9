// Package font sets a line of text, in one of two proportional fonts for LED signs or in a TrueType font.
package font

import (
	_ "embed"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A sheet holds bands of glyphs: a line that names them, and a line for each row of dots.
var (
	//go:embed glyphs.txt
	standardSheet string
	//go:embed small.txt
	smallSheet string
)

const standardHeight, smallHeight = 8, 5

// Standard has capitals seven dots high, and one more row for descenders. It covers Latin with its accents, and Greek
// and Cyrillic in capitals.
var Standard = sync.OnceValue(func() *Builtin { return readSheet(standardSheet, standardHeight) })

// Small is five dots high. It has Latin capitals, and leaves out most accents.
var Small = sync.OnceValue(func() *Builtin { return readSheet(smallSheet, smallHeight) })

// A Builtin is a font that is drawn dot by dot.
type Builtin struct {
	height int
	glyphs map[rune]glyph
}

// A glyph is a byte per column. Bit 0 is the top row.
type glyph []byte

func readSheet(sheet string, height int) *Builtin {
	const spaceWidth = 2
	all := map[rune]glyph{' ': make(glyph, spaceWidth)}
	lines := strings.FieldsFunc(sheet, func(r rune) bool { return r == '\n' || r == '\r' })
	for ; len(lines) > height; lines = lines[height+1:] {
		names := []rune(strings.ReplaceAll(lines[0], " ", ""))
		for row, line := range lines[1 : height+1] {
			for i, dots := range strings.Fields(line) {
				if row == 0 {
					all[names[i]] = make(glyph, len(dots))
				}
				for x, dot := range dots {
					if dot == '#' {
						all[names[i]][x] |= 1 << row
					}
				}
			}
		}
	}
	// Each pair is a character and the one that it looks like.
	for pair := range strings.FieldsSeq(`АA ВB ЕE З3 КK МM НH ОO РP СC ТT ХX ІI ЈJ ЅS ҐГ ` +
		`ΑA ΒB ΓГ ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΠП ΡP ΤT ΥY ΦФ ΧX ĐÐ ẞß ❤♥ ‘' ’' ‚, “" ”" „" –- —- −- ‐- ⁄/`) {
		if runes := []rune(pair); all[runes[1]] != nil {
			all[runes[0]] = all[runes[1]]
		}
	}
	return &Builtin{height, all}
}

// Set leaves a blank column between characters. One that the font lacks is drawn as a box.
func (f *Builtin) Set(text string) *Line {
	line := &Line{Height: f.height}
	for _, r := range norm.NFC.String(text) {
		f.add(line, r)
	}
	line.Width = max(len(line.bits)-1, 0)
	return line
}

func (f *Builtin) add(line *Line, r rune) {
	switch {
	case unicode.IsSpace(r):
		r = ' '
	case unicode.In(r, unicode.Mn, unicode.Cf, unicode.Cc):
		return
	}
	g := f.lookUp(r)
	if g == nil {
		// Ligatures, fractions and the ellipsis have plainer spellings.
		if plain := norm.NFKC.String(string(r)); plain != string(r) {
			for _, part := range plain {
				f.add(line, part)
			}
			return
		}
		g = f.glyphs[unicode.ReplacementChar]
		line.lacks(r)
	}
	line.bits = append(append(line.bits, g...), 0)
}

func (f *Builtin) lookUp(r rune) glyph {
	if g, ok := f.glyphs[r]; ok {
		return g
	}
	small := f.height == smallHeight
	if (small || unicode.In(r, unicode.Greek, unicode.Cyrillic)) && unicode.ToUpper(r) != r {
		return f.lookUp(unicode.ToUpper(r))
	}
	parts := []rune(norm.NFD.String(string(r)))
	if len(parts) < 2 {
		return nil
	}
	base := f.lookUp(parts[0])
	if base == nil || small || unicode.Is(unicode.Greek, r) { // Greek in capitals is written without accents
		return base
	}
	return accented(parts[0], base, parts[1])
}

// accented draws a mark over or under a letter, and leaves out a mark that it does not know.
func accented(letter rune, base glyph, mark rune) glyph {
	const top, second, bottom = 1, 2, 1 << (standardHeight - 1)
	var shape glyph
	above := true
	switch mark {
	case '\u0300': // grave
		shape = glyph{top, second, 0}
	case '\u0301': // acute
		shape = glyph{0, second, top}
	case '\u0302': // circumflex
		shape = glyph{second, top, second}
	case '\u0303': // tilde
		shape = glyph{second, top, top, second, top}
	case '\u0304': // macron
		shape = glyph{top, top, top}
	case '\u0306', '\u030c': // breve, caron
		shape = glyph{top, second, top}
	case '\u0307': // dot
		shape = glyph{top}
	case '\u0308': // diaeresis
		shape = glyph{top, 0, top}
	case '\u030a': // ring
		shape = glyph{top | second, top, top | second}
	case '\u030b': // double acute
		shape = glyph{0, second, top, second, top}
	case '\u0326', '\u0327': // comma, cedilla
		shape, above = glyph{bottom, bottom, 0}, false
	case '\u0328': // ogonek
		shape, above = glyph{0, 0, 0, bottom, bottom}, false
	default:
		return base
	}
	if above && letter == 'i' {
		base = Standard().glyphs['ı']
	}
	g := make(glyph, max(len(base), len(shape)))
	copy(g[(len(g)-len(base))/2:], base)
	if above {
		makeHeadroom(g)
	}
	for x, dots := range shape {
		g[(len(g)-len(shape)+1)/2+x] |= dots
	}
	return g
}

// makeHeadroom shortens a tall letter by two rows, the second and the sixth, which say the least about its shape.
func makeHeadroom(g glyph) {
	tall := false
	for _, dots := range g {
		tall = tall || dots&1 != 0
	}
	if !tall {
		return
	}
	for x, dots := range g {
		g[x] = dots&0b1100_0000 | dots&0b0001_1100<<1 | dots&1<<2
	}
}
