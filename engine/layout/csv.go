package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/csvfile"
)

// fewestNumbered is how many rows it takes to tell a column of pixel numbers from an x that happens to rise.
const fewestNumbered = 8

// A csvFile knows which column (from 0) holds what. One that the file lacks is -1.
type csvFile struct {
	*importer
	sheet         *csvfile.Sheet
	number, group int
	axes          [3]int
	width         int // the most cells that a row may have
	blankZ        int
	fromZero      bool // the format counts from 0, whether or not it lists that pixel
}

func axisKeys(axis string) []string {
	keys := []string{axis}
	for _, word := range []string{"pos", "position", "coord", "coordinate", "mm", "cm", "m", "in", "px"} {
		keys = append(keys, axis+word, word+axis)
	}
	return keys
}

// isLayoutHeader asks for two known columns, since a title may have one such word.
func isLayoutHeader(keys []string) bool {
	known := 0
	for _, names := range [][]string{axisKeys("x"), axisKeys("y"), axisKeys("z"), numberKeys()} {
		if slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(names, key) }) {
			known++
		}
	}
	return known >= 2 || hasAll(keys, flatScanKeys)
}

// The headers of marimapper's camera scans, which leave out the LEDs that the camera did not see.
const (
	flatScanKeys  = "index u v"
	solidScanKeys = "index x y z xn yn zn error"
)

func hasAll(keys []string, wanted string) bool {
	return !slices.ContainsFunc(strings.Fields(wanted), func(key string) bool { return !slices.Contains(keys, key) })
}

// numberKeys is in order of preference, for a file that has both a pixel number and an id.
func numberKeys() []string {
	var keys []string
	for _, noun := range []string{"pixel", "led", "node", "light", ""} {
		for _, suffix := range []string{"index", "idx", "number", "num", "no", "nr", "id"} {
			keys = append(keys, noun+suffix)
		}
		if noun != "" {
			keys = append(keys, noun)
		}
	}
	return append(keys, "i", "n")
}

func (im *importer) readCSV(text string) error {
	f, err := im.openCSV(text)
	if err != nil {
		return err
	}
	return f.readRows()
}

// openCSV finds the columns.
func (im *importer) openCSV(text string) (*csvFile, error) {
	im.source.Format = "CSV file"
	f := &csvFile{importer: im, sheet: csvfile.Parse(im.name, text, isLayoutHeader), number: -1, group: -1}
	if len(f.sheet.Header.Cells) == 0 {
		return f, f.guessColumns()
	}
	f.nameColumns()
	return f, nil
}

func (f *csvFile) nameColumns() {
	for axis, name := range []string{"x", "y", "z"} {
		f.axes[axis] = f.sheet.Column(axisKeys(name)...)
	}
	for _, key := range numberKeys() {
		if f.number < 0 {
			f.number = f.sheet.Column(key)
		}
	}
	if first := f.sheet.Header.Cell(0); f.number < 0 && (first == "" || first == "#") && f.overview().numbered {
		f.number = 0 // as data frames are saved
	}
	f.group, f.width = f.sheet.Column("group", "groups"), len(f.sheet.Header.Cells)
	f.recognizeScan()
}

func (f *csvFile) recognizeScan() {
	var keys []string
	for _, cell := range f.sheet.Header.Cells {
		keys = append(keys, csvfile.Key(cell))
	}
	switch {
	case hasAll(keys, solidScanKeys):
		f.opts.Up = cmp.Or(f.opts.Up, "y")
	case hasAll(keys, flatScanKeys) && f.axes == [3]int{-1, -1, -1}:
		f.axes[0], f.axes[1] = f.sheet.Column("u"), f.sheet.Column("v")
	default:
		return
	}
	f.source.Format, f.fromZero = "camera scan", true
}

// titledAsNumber tells whether the first column is headed as pixel numbers are, above columns of unknown names.
func (f *csvFile) titledAsNumber(width int) bool {
	above := f.sheet.Above
	if len(above) == 0 {
		return false
	}
	titles := above[len(above)-1].Cells
	return len(titles) == width && slices.Contains(numberKeys(), csvfile.Key(titles[0]))
}

// An overview is what can be seen of a file before its columns are known.
type overview struct {
	rows, width int
	first       csvfile.Row // without cells
	numbered    bool        // the first column holds whole numbers
	counting    bool        // they rise from 0 or 1
	restVaries  bool        // the other columns alone tell most pixels apart
}

func (f *csvFile) overview() overview {
	const sampled = 1000
	s, previous, rests := overview{numbered: true, counting: true}, -1, map[string]bool{}
	for row, err := range f.sheet.Rows() {
		if err != nil || s.rows == sampled {
			break
		}
		if s.rows == 0 {
			s.first.Number = row.Number
		}
		if s.width < 2 {
			s.width = len(row.Cells)
		}
		value, err := f.sheet.Number(row.Cells[0])
		number, ok := whole(value)
		s.numbered = s.numbered && ok && err == nil
		s.counting = s.counting && s.numbered && number > previous && (s.rows > 0 || number <= 1)
		s.rows, previous, rests[strings.Join(row.Cells[1:], " ")] = s.rows+1, number, true
	}
	s.restVaries = 4*len(rests) > 3*s.rows
	return s
}

func (f *csvFile) guessColumns() error {
	const addHeader = "add a first line that names the columns, such as x,y,z or pixel,x,y"
	s := f.overview()
	f.axes, f.width = [3]int{0, 1, 2}, s.width
	switch couldBeNumbered := s.width == 3 && s.counting && s.restVaries && s.rows > 1; {
	case s.rows == 0:
	case s.width < 2:
		return f.sheet.Errorf(s.first, "this is not a layout that lumen knows: "+
			"a CSV file has x,y or x,y,z on each line")
	case s.width == 2:
		f.axes[2] = -1
	case s.width == 3 && s.numbered && f.titledAsNumber(s.width):
		f.number, f.axes = 0, [3]int{1, 2, -1}
	case couldBeNumbered && s.rows >= fewestNumbered:
		f.number, f.axes = 0, [3]int{1, 2, -1}
		f.notef("the columns are read as pixel,x,y, since the first counts up; " +
			"if they are x,y,z, add that as a first line")
	case couldBeNumbered:
		f.notef("the columns are read as x,y,z; if they are pixel,x,y, add that as a first line")
	case s.width == 4 && s.numbered:
		f.number, f.axes = 0, [3]int{1, 2, 3}
	case s.width > 3:
		return f.sheet.Errorf(s.first, "cannot tell which of the %d columns hold the position; %s", s.width, addHeader)
	}
	for _, row := range f.sheet.Above {
		if len(row.Cells) == s.width && !strings.HasPrefix(row.Cells[0], "#") {
			f.notef("line %d is passed over, since it names no x and y columns and is not numbers; to be sure, %s",
				row.Number, addHeader)
		}
	}
	return nil
}

func (f *csvFile) readRows() error {
	var pixels []numbered
	var groups []group // of pixel numbers, until it is known whether they count from 0 or 1
	for row, err := range f.sheet.Rows() {
		if err != nil {
			return err
		}
		if len(pixels) == MaxPixels {
			return f.sheet.Errorf(row, "the file has more than the limit of %d pixels", MaxPixels)
		}
		pixel, err := f.readRow(row, len(pixels))
		if err != nil {
			return err
		}
		pixels = append(pixels, pixel)
		if name := row.Cell(f.group); name != "" {
			if len(groups) == 0 || groups[len(groups)-1].name != name {
				groups = append(groups, group{name: name})
			}
			last := &groups[len(groups)-1]
			last.indexes = append(last.indexes, int32(pixel.number))
		}
	}
	base := firstNumber(pixels)
	if f.fromZero {
		base = 0
	}
	err := f.placeNumbered(pixels, base)
	for _, g := range groups {
		f.groups = append(f.groups, group{g.name, shifted(g.indexes, -base)})
	}
	if f.blankZ > 0 && f.blankZ < len(pixels) {
		f.notef("rows with no z: %d; it is taken as 0", f.blankZ)
	}
	return err
}

func (f *csvFile) readRow(row csvfile.Row, count int) (numbered, error) {
	pixel := numbered{number: count, line: row.Number, at: nowhere()}
	if len(row.Cells) > f.width {
		return pixel, f.sheet.Errorf(row, "the row has %d cells, not %d; "+
			"if numbers have decimal commas, put semicolons between the cells",
			len(row.Cells), f.width)
	}
	if f.number >= 0 {
		value, err := f.sheet.Number(row.Cell(f.number))
		var ok bool
		pixel.number, ok = whole(value)
		if err != nil || !ok {
			return pixel, f.sheet.Errorf(row, "the pixel number is %.40q, but must be a whole number from 0 to %d",
				row.Cell(f.number), MaxPixels)
		}
	}
	if cmp.Or(row.Cell(f.axes[0]), row.Cell(f.axes[1]), row.Cell(f.axes[2])) == "" {
		return pixel, nil
	}
	var coordinates [3]float64
	for axis, column := range f.axes {
		name, cell := "xyz"[axis], row.Cell(column)
		var err error
		switch {
		case column < 0:
		case cell == "" && name == 'z' && len(f.sheet.Header.Cells) > 0:
			f.blankZ++
		case cell == "":
			return pixel, f.sheet.Errorf(row, "the row has no %c; "+
				"give it one, or leave all its coordinates empty for a dark spacer", name)
		default:
			coordinates[axis], err = f.sheet.Number(cell)
			if err != nil {
				return pixel, f.sheet.Errorf(row, "%c: %w", name, err)
			}
		}
	}
	pixel.at = pointOf(coordinates[:])
	return pixel, nil
}
