package layout

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A ledmap lists, row by row, the LED (from 0) in each cell of a grid. A negative number is a gap.
type ledmap struct {
	cells         []json.Number
	width, height int
}

func (m *ledmap) set(key string, value json.RawMessage) error {
	switch key {
	case "map":
		if json.Unmarshal(value, &m.cells) != nil {
			return fmt.Errorf(`"map" is %s, but a WLED ledmap has a flat list of LED numbers`, excerpt(value))
		}
	case "width", "height":
		number, err := strconv.ParseFloat(strings.Trim(string(value), `"`), 64)
		side, ok := whole(number)
		if err != nil || !ok {
			return fmt.Errorf("%q is %s, but must be a whole number of cells", key, excerpt(value))
		}
		if key == "width" {
			m.width = side
		} else {
			m.height = side
		}
	}
	return nil
}

func (im *importer) placeLedmap(m ledmap) error {
	im.source.Format, im.inCells = formatWLED, true
	if im.opts.Width < 0 {
		return im.errorf(0, "width must be 1 or more, not %d", im.opts.Width)
	}
	width, repeated := im.ledmapWidth(m), map[int]bool{}
	for cell, text := range m.cells {
		number, err := text.Float64()
		if err == nil && number < 0 {
			continue
		}
		led, ok := whole(number)
		if err != nil || !ok || led == MaxPixels {
			return im.errorf(0, `entry %d of "map" is %.20s, but must be an LED from 0 to %d, or -1 for a gap`,
				cell+1, cmp.Or(text, "null"), MaxPixels-1)
		}
		slot := im.slot(led)
		if slot.placed() {
			repeated[led] = true
		}
		*slot = Point{X: float64(cell % width), Y: float64(cell / width)}
	}
	if len(repeated) > 0 {
		im.notef("LEDs in more than one cell: %d; each takes its last, as in WLED", len(repeated))
	}
	return nil
}

func (im *importer) ledmapWidth(m ledmap) int {
	if width := cmp.Or(im.opts.Width, m.width); width > 0 {
		return width
	}
	if m.height > 0 {
		return (len(m.cells) + m.height - 1) / m.height
	}
	im.notef("the ledmap has no width, so its %d cells are read as one row; for a grid, give its width "+
		"(width in [layout], or --width)", len(m.cells))
	return len(m.cells)
}

// What a gap file says of a cell.
const (
	noLED   = -1
	darkLED = 0
	litLED  = 1
)

// gapCells reads a gap file, which is one list with a number for each cell of a grid, row by row.
func gapCells(data []byte) (cells []int8, ok bool) {
	var numbers []json.Number
	if json.Unmarshal(data, &numbers) != nil {
		return nil, false
	}
	for _, text := range numbers {
		cell, err := text.Float64()
		if err != nil || cell != noLED && cell != darkLED && cell != litLED {
			return nil, false
		}
		cells = append(cells, int8(cell))
	}
	return cells, true
}

func (im *importer) placeGaps(cells []int8) error {
	im.source.Format, im.inCells = formatGaps, true
	width := im.opts.Width
	switch {
	case width < 1:
		return im.errorf(0, "this is a WLED gap file, which does not say how wide its grid of %d cells is; "+
			"give its width (width in [layout], or --width)", len(cells))
	case len(cells)%width != 0:
		return im.errorf(0, "the %d cells of this WLED gap file do not make whole rows of %d; check the width",
			len(cells), width)
	case !slices.Contains(cells, litLED):
		return im.errorf(0, "this WLED gap file lights no LED; a cell with one is a 1")
	}
	grid, err := Grid(width, len(cells)/width, im.opts.Wiring)
	if err != nil {
		return im.errorf(0, "%v", err)
	}
	for i := range grid.Len() {
		at := grid.Position(i)
		cell := cells[int(at.Y)*width+int(at.X)]
		if cell == darkLED {
			im.dark = append(im.dark, int32(len(im.points)))
		}
		if cell != noLED {
			im.points = append(im.points, at)
		}
	}
	return nil
}
