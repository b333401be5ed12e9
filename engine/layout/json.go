package layout

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

const (
	formatWLED    = "WLED ledmap"
	formatGaps    = "WLED gap file"
	formatOPC     = "Open Pixel Control layout"
	formatList    = "Pixelblaze map"
	formatLines   = "list of [x, y, z] lines"
	formatIndexed = "JSON object of pixel numbers and places"
)

// A jsonFile is read a value at a time, so that messages can name lines.
type jsonFile struct {
	*importer
	data    []byte
	decoder *json.Decoder
	counted int // bytes whose lines are in lines
	lines   int
}

func (im *importer) readJSON(text string) error {
	data := strictJSON([]byte(text))
	f := &jsonFile{importer: im, data: data, decoder: json.NewDecoder(bytes.NewReader(data))}
	if err := f.checkSyntax(); err != nil {
		return err
	}
	start := bytes.TrimSpace(data)
	var err error
	switch {
	case start[0] == '{':
		err = f.readObject()
	case bytes.ContainsAny(bytes.TrimSpace(start[1:])[:1], "-0123456789"):
		if cells, ok := gapCells(start); ok && (len(cells) > 3 || im.opts.Width != 0) { // three are a point
			return im.placeGaps(cells)
		}
		im.source.Format = formatLines
		return f.readPlaces()
	default:
		im.source.Format = formatList
		_, _ = f.decoder.Token() // the syntax has been checked
		err = f.readPlaces()
	}
	_, _ = f.decoder.Token()
	if err == nil && f.decoder.More() {
		return f.errorf(f.line(), "more follows the end of the layout; keep one layout in a file")
	}
	return err
}

// strictJSON blanks out the comments and spare commas that people leave in maps, so that no line moves.
func strictJSON(data []byte) []byte {
	depth, comma := 0, -1
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == ' ' || c == '\t' || c == '\n':
		case bytes.HasPrefix(data[i:], []byte("//")):
			i += blank(data[i:], "\n") - 1
		case bytes.HasPrefix(data[i:], []byte("/*")):
			i += blank(data[i:], "*/") - 1
		case (c == ',' || c == ';') && depth == 0:
			data[i] = ' '
		case c == ',':
			comma = i
		case c == ']' || c == '}':
			depth--
			if comma >= 0 {
				data[comma] = ' '
			}
			comma = -1
		default:
			comma = -1
			switch c {
			case '[', '{':
				depth++
			case '"':
				i = endOfString(data, i)
			}
		}
	}
	return data
}

// blank overwrites a comment up to and including its end, and returns its length.
func blank(data []byte, end string) int {
	length := len(data)
	if at := bytes.Index(data[2:], []byte(end)); at >= 0 {
		length = 2 + at + len(end)
	}
	for i, c := range data[:length] {
		if c != '\n' {
			data[i] = ' '
		}
	}
	return length
}

func endOfString(data []byte, i int) int {
	for i++; i < len(data) && data[i] != '"'; i++ {
		if data[i] == '\\' {
			i++
		}
	}
	return i
}

func (f *jsonFile) checkSyntax() error {
	decoder := json.NewDecoder(bytes.NewReader(f.data))
	for {
		start := decoder.InputOffset()
		var value json.RawMessage
		err := decoder.Decode(&value)
		if errors.Is(err, io.EOF) && start > 0 {
			return nil
		}
		if err == nil {
			continue
		}
		// Unmarshal, unlike a Decoder, counts its offset from a known place.
		syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(f.data[start:], &value))
		if ok && !errors.Is(err, io.ErrUnexpectedEOF) {
			return f.errorf(f.lineAt(int(start+syntax.Offset)-1), "this is not valid JSON: %v", syntax)
		}
		lastLine := f.lineAt(len(bytes.TrimRight(f.data, " \t\n")))
		return f.errorf(lastLine, "the JSON ends before its last bracket; the file may be cut short")
	}
}

// line returns the line that the decoder has reached.
func (f *jsonFile) line() int { return f.lineAt(int(f.decoder.InputOffset())) }

func (f *jsonFile) lineAt(offset int) int {
	offset = min(max(offset, f.counted), len(f.data))
	f.lines += bytes.Count(f.data[f.counted:offset], []byte("\n"))
	f.counted = offset
	return f.lines + 1
}

// next returns the next value of a file whose syntax has been checked.
func (f *jsonFile) next() json.RawMessage {
	var value json.RawMessage
	_ = f.decoder.Decode(&value)
	return value
}

// readPlaces reads pixels in wire order.
func (f *jsonFile) readPlaces() error {
	for f.decoder.More() {
		value := f.next()
		if len(f.points) == MaxPixels {
			return f.errorf(f.line(), "the file has more than the limit of %d pixels", MaxPixels)
		}
		at, ok := placeOf(value)
		if !ok {
			return f.errorf(f.line(), `pixel %d is %s, but must be [x, y], [x, y, z], {"point": [x, y, z]} or null`,
				len(f.points)+1, excerpt(value))
		}
		if value[0] == '{' {
			f.source.Format = formatOPC
		}
		f.points = append(f.points, at)
	}
	return nil
}

func excerpt(value []byte) string {
	return fmt.Sprintf("%.60s", strings.Join(strings.Fields(string(value[:min(len(value), 400)])), " "))
}

func placeOf(value json.RawMessage) (Point, bool) {
	if string(value) == "null" {
		return nowhere(), true
	}
	var fields struct {
		Point   []json.Number // which may be in quotes
		X, Y, Z json.Number
	}
	if json.Unmarshal(value, &fields.Point) != nil && json.Unmarshal(value, &fields) != nil {
		return Point{}, false
	}
	if fields.Point == nil {
		fields.Point = []json.Number{fields.X, fields.Y}
		if fields.Z != "" {
			fields.Point = append(fields.Point, fields.Z)
		}
	}
	var coordinates []float64
	for _, number := range fields.Point {
		coordinate, err := number.Float64()
		if err != nil {
			return Point{}, false
		}
		coordinates = append(coordinates, coordinate)
	}
	return pointOf(coordinates), len(coordinates) >= 1 && len(coordinates) <= 3
}

// readObject reads a WLED ledmap, or places by pixel number.
func (f *jsonFile) readObject() error {
	_, _ = f.decoder.Token()
	var pixels []numbered
	var wled ledmap
	for f.decoder.More() {
		token, _ := f.decoder.Token()
		key, _ := token.(string)
		line, value := f.line(), f.next()
		if number, err := strconv.ParseUint(key, 10, 31); err == nil {
			at, ok := placeOf(value)
			if !ok {
				return f.errorf(line, "pixel %s is %s, but must be [x, y] or [x, y, z]", key, excerpt(value))
			}
			if len(pixels) == MaxPixels {
				return f.errorf(line, "the file has more than the limit of %d pixels", MaxPixels)
			}
			pixels = append(pixels, numbered{int(number), line, at})
		} else if err := wled.set(strings.ToLower(key), value); err != nil {
			return f.errorf(line, "%v", err)
		}
	}
	if wled.cells != nil {
		return f.placeLedmap(wled)
	}
	if len(pixels) == 0 {
		return f.errorf(0, `this JSON object is not a layout: it has neither WLED's "map" nor pixel numbers as keys`)
	}
	f.source.Format = formatIndexed
	return f.placeNumbered(pixels, firstNumber(pixels))
}
