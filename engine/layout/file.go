package layout

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/textfile"
)

const maxFileSize = 128 << 20

var javaScriptStart = regexp.MustCompile(`^\(?(function\b[\s\w]*\(|(var|let|const)\s+\w+\s*=|export\s|\(?\w*\)?\s*=>)`)

// FileOpts gives what a layout file does not say itself.
type FileOpts struct {
	// Width is the number of columns of a WLED ledmap. It overrides the file's.
	Width int
	// Up is the file's axis that points up: "x", "y", "z", "-x", "-y" or "-z". Set wrongly, a tree lies on its side.
	// The default is "z", but a flat map in x and y, and any xLights model, have their lowest y at the top.
	Up string
}

// A Source tells how a file was understood.
type Source struct {
	Format string   // such as "WLED ledmap"
	Notes  []string // what had to be assumed, each with the file's name
}

// Open reads a CSV file, an Open Pixel Control layout, a Pixelblaze map, a WLED ledmap or an xLights custom model.
// It tells them apart by content.
func Open(path string, opts FileOpts) (*Layout, Source, error) {
	text, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, Source{}, err
	}
	return parse(path, text, opts)
}

// An importer gathers what one file says.
type importer struct {
	name   string
	opts   FileOpts
	source Source
	points []Point
	groups []group
}

func parse(name, text string, opts FileOpts) (*Layout, Source, error) {
	im := &importer{name: name, opts: opts}
	if err := im.read(text); err != nil {
		return nil, Source{}, err
	}
	if opts.Width != 0 && im.source.Format != formatWLED {
		const misplaced = "width is only for a WLED ledmap, and this is a %s; leave it out"
		return nil, Source{}, im.errorf(0, misplaced, im.source.Format)
	}
	upright, ok := uprights()[cmp.Or(strings.TrimPrefix(strings.ToLower(im.opts.Up), "+"), "z")]
	if !ok {
		return nil, Source{}, im.errorf(0, "up must be x, y, z, -x, -y or -z, not %.20q", opts.Up)
	}
	if len(im.points) == 0 {
		return nil, Source{}, im.errorf(0, "this %s has no pixels", im.source.Format)
	}
	l, err := fromPoints(im.points, upright)
	if err == nil {
		l.groups = merged(im.groups)
		err = checkGroups(l.groups)
	}
	if err != nil {
		return nil, Source{}, fmt.Errorf("%s: %w", name, err)
	}
	return l, im.source, nil
}

func (im *importer) read(text string) error {
	if strings.Contains(text, "```") { // copied from a forum or a chat
		text = regexp.MustCompile("(?m)^```\\w*$").ReplaceAllString(text, "")
	}
	comments := regexp.MustCompile(`^(\s|//.*|(?s:/\*.*?\*/))*`)
	start := text[len(comments.FindString(text)):]
	switch {
	case start == "":
		return im.errorf(0, "the file is empty; a layout needs a line such as 0,0 for each pixel")
	case javaScriptStart.MatchString(start):
		return im.errorf(0, "this is JavaScript, which lumen does not run; "+
			"run the map function in a browser's console, and save JSON.stringify of its result: [[x, y], [x, y], …]")
	case start[0] == '<':
		return im.readXLights(text)
	case start[0] == '[' || start[0] == '{':
		return im.readJSON(text)
	}
	return im.readCSV(text)
}

// uprights returns, for each axis that may point up, the rotation that turns it into z.
func uprights() map[string]func(Point) Point {
	return map[string]func(Point) Point{
		"z":  func(p Point) Point { return p },
		"-z": func(p Point) Point { return Point{p.X, -p.Y, -p.Z} },
		"y":  func(p Point) Point { return Point{p.X, -p.Z, p.Y} },
		"-y": func(p Point) Point { return Point{p.X, p.Z, -p.Y} },
		"x":  func(p Point) Point { return Point{p.Y, p.Z, p.X} },
		"-x": func(p Point) Point { return Point{p.Y, -p.Z, -p.X} },
	}
}

// errorf names the file, and the line unless that is 0.
func (im *importer) errorf(line int, format string, args ...any) error {
	where := im.name
	if line > 0 {
		where = fmt.Sprintf("%s:%d", im.name, line)
	}
	return errors.New(where + ": " + fmt.Sprintf(format, args...))
}

func (im *importer) notef(format string, args ...any) {
	im.source.Notes = append(im.source.Notes, im.errorf(0, format, args...).Error())
}

// slot returns the place of the pixel at an index below MaxPixels. Those that nothing places are spacers.
func (im *importer) slot(index int) *Point {
	for len(im.points) <= index {
		im.points = append(im.points, nowhere())
	}
	return &im.points[index]
}

// A numbered is a pixel whose file gives its place on the wire.
type numbered struct {
	number, line int
	at           Point
}

// placeNumbered takes pixels that count from 0 if one has that number, and else from 1. It returns which.
func (im *importer) placeNumbered(pixels []numbered) (base int, err error) {
	if len(pixels) == 0 {
		return 0, nil
	}
	base = min(slices.MinFunc(pixels, func(a, b numbered) int { return cmp.Compare(a.number, b.number) }).number, 1)
	for _, pixel := range pixels {
		if pixel.number-base >= MaxPixels {
			return 0, im.errorf(pixel.line, "pixel %d is past the limit of %d pixels", pixel.number, MaxPixels)
		}
		slot := im.slot(pixel.number - base)
		if slot.placed() {
			return 0, im.errorf(pixel.line, "pixel %d is listed twice; give each pixel one place", pixel.number)
		}
		*slot = pixel.at
	}
	return base, nil
}

// whole returns a number as an int if it is a whole one from 0 to MaxPixels.
func whole(number float64) (int, bool) {
	if number != math.Trunc(number) || number < 0 || number > MaxPixels {
		return 0, false
	}
	return int(number), true
}

// pointOf takes one to three coordinates.
func pointOf(coordinates []float64) Point {
	var all [3]float64
	copy(all[:], coordinates)
	return Point{all[0], all[1], all[2]}
}
