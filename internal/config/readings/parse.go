package readings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/files/csvfile"
	"github.com/lumen-lights/lumen/internal/files/textfile"
)

const (
	maxFileSize = 256 << 20
	nominalRow  = "nominal"
	// Readings lie between these, or are 0, so that no ratio of two overflows.
	minReading, maxReading = 1e-12, 1e12
)

// Read reads the sheet of a layout whose pixels have the given LEDs. The error has a line for each faulty row.
func Read(path string, pixels *layout.Layout, wired []Set) (*Sheet, error) {
	text, err := textfile.ReadChecked(path, maxFileSize, func(start string) error {
		return newParser(path, start, pixels, wired).readHeader()
	})
	if err != nil {
		return nil, err
	}
	return Parse(path, text, pixels, wired)
}

// Parse is Read for decoded text.
func Parse(name, text string, pixels *layout.Layout, wired []Set) (*Sheet, error) {
	p := newParser(name, text, pixels, wired)
	if err := p.readHeader(); err != nil {
		return nil, err
	}
	if err := p.table.EachRow(p.readRow); err != nil {
		return nil, err
	}
	return p.result, nil
}

type parser struct {
	table  *csvfile.Sheet
	layout *layout.Layout
	result *Sheet
	wiring Set

	columns     csvfile.Columns // by their names in canonical form
	nominalSeen int             // the row
}

func newParser(name, text string, pixels *layout.Layout, wired []Set) *parser {
	p := &parser{layout: pixels, result: New(name, wired)}
	p.wiring = p.result.Wiring()
	p.table = csvfile.Parse(name, text, p.isHeader)
	return p
}

// canonical returns the name of a column that lumen reads, such as "pixel", "r" or "gx", or else "".
func canonical(key string) string {
	if slices.Contains([]string{"pixel", "pixels", "pixelno", "pixelnumber", "led", "leds"}, key) {
		return "pixel"
	}
	for _, color := range []string{"red", "green", "blue", "white"} {
		for _, suffix := range []string{"", "x", "y"} {
			if key == color+suffix || key == color[:1]+suffix {
				return color[:1] + suffix
			}
		}
	}
	return ""
}

// column is canonical, and also knows the further emitters of an install that has some. In any other install a
// column such as "a" is the installer's own.
func (p *parser) column(key string) string {
	letter, named := emitter.Named(key)
	if named && p.wiring&^SetOf("rgbw") != 0 && p.wiring&SetOf(string(letter)) != 0 {
		return string(letter)
	}
	return canonical(key)
}

func (p *parser) isHeader(keys []string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return p.column(key) == "pixel" }) &&
		slices.ContainsFunc(keys, func(key string) bool { return p.column(key) != "" && p.column(key) != "pixel" })
}

func (p *parser) readHeader() error {
	if err := p.table.CheckVersion(title, version); err != nil {
		return err
	}
	header := p.table.Header
	if header.Cells == nil {
		return fmt.Errorf("%s: no header was found; put the row pixel,r,g,b above the readings", p.table.Name)
	}
	p.columns = csvfile.Columns{}
	for column, cell := range header.Cells {
		name := p.column(csvfile.Key(cell))
		if first, twice := p.columns[name]; twice && name != "" {
			return p.table.Errorf(header, "the columns %.40q and %.40q mean the same; "+
				"keep one (r, g and b are light, and rx, ry and so on are colour)", header.Cells[first], cell)
		}
		p.columns[name] = column
	}
	wiring := p.wiring
	if wiring != SetOf("w") {
		wiring &= SetOf("rgb") // the others may go unmeasured
	}
	for color, letter := range Letters {
		name := string(letter)
		if wiring.Has(color) && !p.columns.Has(name) {
			return p.table.Errorf(header, "the column %s is missing; it holds each pixel's light in that colour", name)
		}
		if p.columns.Has(name+"x") != p.columns.Has(name+"y") {
			return p.table.Errorf(header, "the columns %sx and %sy must come together; the light goes in column %s",
				name, name, name)
		}
	}
	if p.columns.Has("rx") || p.columns.Has("gx") || p.columns.Has("bx") {
		p.result.Colors = make([][3]colorspace.Chromaticity, len(p.result.Light))
	}
	return nil
}

func (p *parser) readRow(row csvfile.Row) error {
	_, isGroup := p.layout.Group(p.columns.Cell(row, "pixel"))
	if !isGroup && !strings.ContainsAny(strings.Join(row.Cells, ""), "0123456789") {
		return nil // units or a remark
	}
	width := len(p.table.Header.Cells)
	if slices.ContainsFunc(row.Cells[min(width, len(row.Cells)):], csvfile.IsNumber) {
		return fmt.Errorf("it has %d cells under a header of %d; "+
			"if its commas are decimal, put semicolons between the cells", len(row.Cells), width)
	}
	light, empty, err := p.readLight(row)
	if err != nil {
		return err
	}
	spec := p.columns.Cell(row, "pixel")
	switch {
	case spec == "" && light == blank():
		return nil // a remark in a column of its own
	case strings.EqualFold(spec, nominalRow):
		return p.setNominal(row, light, empty)
	}
	pixels, err := Pixels(p.table, p.layout, spec)
	if err != nil {
		return err
	}
	colors, err := p.readColors(row)
	if err != nil {
		return err
	}
	for _, pixel := range pixels {
		if first := p.result.Rows[pixel]; first != 0 {
			return fmt.Errorf("pixel %d is a duplicate: it is already in row %d; keep one of them", pixel+1, first)
		}
		p.result.Rows[pixel], p.result.Light[pixel] = int32(row.Number), light
		if p.result.Colors != nil {
			p.result.Colors[pixel] = colors
		}
		if err := missing(light, empty&p.result.Wired[pixel]); err != nil {
			return err
		}
	}
	return nil
}

// missing objects to empty cells in a row that has readings.
func missing(light Light, empty Set) error {
	for color, letter := range Letters {
		if empty.Has(color) && light != blank() {
			return fmt.Errorf("the value of %c is missing; "+
				"give the reading, 0 for a dead LED, or %s if it is yet to be measured", letter, pending)
		}
	}
	return nil
}

func (p *parser) setNominal(row csvfile.Row, light Light, empty Set) error {
	if p.nominalSeen != 0 {
		return fmt.Errorf("%s is a duplicate: it is already in row %d; keep one of them", nominalRow, p.nominalSeen)
	}
	if slices.Contains(light[:], 0) {
		return errors.New("a nominal LED cannot give 0; enter what a typical one gives")
	}
	p.nominalSeen, p.result.Nominal = row.Number, light
	return missing(light, empty&p.wiring)
}

func (p *parser) readLight(row csvfile.Row) (light Light, empty Set, err error) {
	light = blank()
	for color := range Letters {
		name := Letters[color : color+1]
		switch cell := p.columns.Cell(row, name); {
		case !p.columns.Has(name) || cell == pending:
		case cell == "":
			empty |= 1 << color
		default:
			value, err := p.table.Number(cell)
			if err == nil {
				light[color], err = Reading(value)
			}
			if err != nil {
				return light, 0, fmt.Errorf("column %s: %w", name, err)
			}
		}
	}
	return light, empty, nil
}

// Reading checks a number from a light meter.
func Reading(value float64) (float32, error) {
	switch {
	case value < 0:
		return 0, fmt.Errorf("%v is negative; light is 0 or more", value)
	case value > maxReading:
		return 0, fmt.Errorf("%v is too large for a reading; use a larger unit", value)
	case value < minReading:
		return 0, nil
	}
	return float32(value), nil
}

// Pixels reads a cell that has a pixel's number, ranges or groups, as a spreadsheet leaves them.
func Pixels(table *csvfile.Sheet, all *layout.Layout, spec string) ([]int32, error) {
	if spec == "" {
		return nil, errors.New("the pixel number is missing")
	}
	n, err := table.Number(spec)
	switch last, whole := all.Len(), n == math.Trunc(n); {
	case !csvfile.IsNumber(spec), !whole && strings.Contains(spec, ","): // "3,4" is a list
	case err != nil:
		return nil, err
	case n < 1 || n > float64(last) || !whole:
		return nil, fmt.Errorf("there is no pixel %.20s; the layout has 1 to %d", spec, last)
	default:
		return []int32{int32(n) - 1}, nil
	}
	pixels, err := all.Select(strings.NewReplacer("–", "-", "—", "-", "−", "-", "..", "-", "'", "").Replace(spec))
	if err != nil && strings.ContainsAny(spec, "0123456789") && strings.ContainsAny(spec, "-/. ") {
		err = fmt.Errorf("%w (if a spreadsheet has made a date of a range, write it as 10..19)", err)
	}
	return pixels, err
}

func (p *parser) readColors(row csvfile.Row) (colors [3]colorspace.Chromaticity, err error) {
	for c := 0; c < len(colors) && p.result.Colors != nil; c++ {
		name := Letters[c : c+1]
		cellX, cellY := p.columns.Cell(row, name+"x"), p.columns.Cell(row, name+"y")
		if cellX == "" && cellY == "" {
			continue
		}
		if cellX == "" || cellY == "" {
			return colors, fmt.Errorf("one of %sx and %sy is missing; give both or neither", name, name)
		}
		x, errX := p.table.Number(cellX)
		y, errY := p.table.Number(cellY)
		colors[c] = (colorspace.Chromaticity{X: x, Y: y})
		if cmp.Or(errX, errY) != nil {
			return colors, fmt.Errorf("columns %sx and %sy: %w", name, name, cmp.Or(errX, errY))
		}
		if !IsColor(colors[c]) {
			return colors, fmt.Errorf("%sx = %v and %sy = %v are not a CIE 1931 colour: both are above 0, "+
				"and their sum is at most 1", name, x, name, y)
		}
	}
	return colors, nil
}

// IsColor tells whether a meter could have given a chromaticity. It allows for error in a deep red.
func IsColor(c colorspace.Chromaticity) bool { return c.X > 0 && c.Y >= 0.001 && c.X+c.Y <= 1.01 }
