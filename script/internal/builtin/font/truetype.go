package font

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// The limits of a TrueType font.
const (
	MaxFileSize = 20 << 20
	MaxSize     = 512     // rows of dots in a line
	maxDots     = 4 << 20 // in a line
	MaxKept     = 2 << 20 // bytes of drawn glyphs that are kept beside the file
)

// A TrueType is a font of outlines, for one goroutine at a time. It is drawn with integers only, and without hints,
// so it has the same bits on every CPU.
type TrueType struct {
	font            *sfnt.Font
	buffer          sfnt.Buffer
	ascent, descent int64 // in the units of an outline
	drawn           map[glyphKey]*image.Alpha
	kept            int
}

type glyphKey struct {
	index sfnt.GlyphIndex
	size  int
}

// em is the size at which outlines are asked for: fine enough for any line, and small enough not to overflow.
const em = fixed.Int26_6(1 << 13)

// Parse reads a TrueType or OpenType font, or the first of a collection. It keeps data.
func Parse(data []byte) (t *TrueType, err error) {
	defer refuseOnPanic(&err)
	if bytes.HasPrefix(data, []byte("wOF")) {
		return nil, errors.New("it is a web font (WOFF); use the .ttf or .otf file of the same font")
	}
	collection, err := sfnt.ParseCollection(data)
	if err != nil {
		return nil, unreadable(err)
	}
	t = &TrueType{}
	t.font, err = collection.Font(0)
	if err != nil {
		return nil, unreadable(err)
	}
	metrics, err := t.font.Metrics(&t.buffer, em, xfont.HintingNone)
	if err != nil {
		return nil, unreadable(err)
	}
	t.ascent, t.descent = int64(metrics.Ascent), int64(max(metrics.Descent, 0))
	if t.ascent < int64(em)/8 {
		return nil, unreadable(errors.New("its lines have no height"))
	}
	return t, nil
}

func unreadable(err error) error {
	return fmt.Errorf("it is not a TrueType or OpenType font, or it is damaged (%w)", err)
}

// refuseOnPanic is there because package sfnt does not promise to withstand every file.
func refuseOnPanic(err *error) {
	if cause := recover(); cause != nil {
		*err = unreadable(fmt.Errorf("%v", cause))
	}
}

// Set draws a line that is size dots high, from the font's ascent to its descent. Without smooth, each dot is on or
// off. work hears of the effort as it is spent, in about the steps of a show's budget.
func (t *TrueType) Set(text string, size int, smooth bool, work func(steps int)) (*Line, error) {
	line := &Line{Height: size}
	var pen int64 // in the units of an outline
	var previous sfnt.GlyphIndex
	for _, r := range norm.NFC.String(text) {
		if unicode.IsSpace(r) {
			r = ' '
		}
		g, err := t.glyph(r, previous, size)
		work(g.effort)
		switch {
		case err != nil:
			return nil, err
		case unicode.In(r, unicode.Cf, unicode.Cc) || g.index == 0 && unicode.Is(unicode.Mn, r):
			continue
		case g.index == 0:
			line.lacks(r)
		}
		pen += g.kerning
		if pen == 0 { // a first letter that leans back starts further in
			pen = int64(-min(g.dots.Rect.Min.X, 0)) * (t.ascent + t.descent) / int64(size)
		}
		left := t.toDots(pen, size)
		pen += g.advance
		line.Width = max(line.Width, t.toDots(pen, size), left+g.dots.Rect.Max.X)
		if line.Width > maxDots/size {
			return nil, fmt.Errorf("the line is over the limit of %d dots; shorten it or lower its size", maxDots)
		}
		line.paint(g.dots, left, smooth)
		previous = g.index
	}
	return line, nil
}

// toDots rounds a distance in the units of an outline.
func (t *TrueType) toDots(distance int64, size int) int {
	height := t.ascent + t.descent
	return int(min(max(2*distance*int64(size)+height, 0)/(2*height), maxDots+1))
}

type outlineGlyph struct {
	index            sfnt.GlyphIndex // 0 is the one for a character that the font lacks
	kerning, advance int64
	dots             *image.Alpha
	effort           int
}

func (t *TrueType) glyph(r rune, previous sfnt.GlyphIndex, size int) (g outlineGlyph, err error) {
	defer refuseOnPanic(&err)
	const stepsPerGlyph, dotsPerStep = 50, 8
	g.index, err = t.font.GlyphIndex(&t.buffer, r)
	if err != nil {
		return g, unreadable(err)
	}
	advance, err := t.font.GlyphAdvance(&t.buffer, g.index, em, xfont.HintingNone)
	if err != nil {
		return g, unreadable(err)
	}
	g.advance = int64(advance)
	if kerning, err := t.font.Kern(&t.buffer, previous, g.index, em, xfont.HintingNone); err == nil && previous != 0 {
		g.kerning = int64(kerning)
	}
	key := glyphKey{g.index, size}
	if t.drawn[key] == nil {
		g.effort, err = t.draw(key)
	}
	if err != nil {
		return g, err
	}
	g.dots = t.drawn[key]
	g.effort += stepsPerGlyph + len(g.dots.Pix)/dotsPerStep
	return g, nil
}

// draw adds a glyph to those that are drawn. The baseline lies between two rows, so that letters stand on a sharp edge.
func (t *TrueType) draw(key glyphKey) (effort int, err error) {
	const maxSegments, bytesPerGlyph = 4096, 128
	segments, err := t.font.LoadGlyph(&t.buffer, key.index, em, nil)
	if errors.Is(err, sfnt.ErrColoredGlyph) {
		return 0, errors.New("its glyphs are coloured pictures; use a font of outlines")
	} else if err != nil {
		return 0, unreadable(err)
	}
	if len(segments) > maxSegments {
		return 0, fmt.Errorf("a glyph is over the limit of %d curves; use a plainer font", maxSegments)
	}
	baseline := int64(t.toDots(t.ascent, key.size)) * subdots
	scale := func(v fixed.Int26_6) int64 { return int64(v) * int64(key.size) * subdots / (t.ascent + t.descent) }
	edges := flatten(segments, func(p fixed.Point26_6) point { return point{scale(p.X), baseline + scale(p.Y)} })
	dots, effort := fill(edges, key.size)
	if t.drawn == nil || t.kept > MaxKept {
		t.drawn, t.kept = map[glyphKey]*image.Alpha{}, 0
	}
	t.drawn[key] = dots
	t.kept += bytesPerGlyph + len(dots.Pix)
	return effort, nil
}
