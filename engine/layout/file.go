package layout

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lumen-lights/lumen/internal/files/textfile"
)

const maxFileSize = 128 << 20

var (
	javaScriptStart = regexp.MustCompile(
		`^\(?(function\b[\s\w]*\(|(var|let|const)\s+\w+\s*=|export\s|\(?\w*\)?\s*=>)`)
	leadingComments = regexp.MustCompile(`^(\s|//.*|(?s:/\*.*?\*/))*`)
	codeFence       = regexp.MustCompile("(?m)^```\\w*$")
)

// FileOpts gives what a layout file does not say itself.
type FileOpts struct {
	// Width is the number of columns of a WLED ledmap or gap file. It overrides the file's.
	Width int
	// Up is the file's axis that points up: "x", "y", "z", "-x", "-y" or "-z". Set wrongly, a tree lies on its side.
	// The default is "z", but a flat map in x and y, and any xLights model, have their lowest y at the top.
	// A camera scan in three dimensions has y up.
	Up string
	// Model names the custom model to take from an xLights file that holds several models.
	Model string
	// Wiring is the path of the wire through a WLED gap file's grid, as in WLED's panel settings.
	Wiring Wiring
}

// A Source tells how a file was understood.
type Source struct {
	Format string   // such as "WLED ledmap"
	Notes  []string // what had to be assumed, each with the file's name
}

// Open reads a CSV file, a camera scan, an Open Pixel Control layout, a Pixelblaze map, a WLED ledmap or gap file,
// or an xLights custom model. It tells them apart by content.
func Open(path string, opts FileOpts) (*Layout, Source, error) {
	if err := refuseTooMany(path); err != nil {
		return nil, Source{}, err
	}
	text, err := textfile.ReadChecked(path, maxFileSize, func(start string) error { return checkStart(path, start) })
	if err != nil {
		return nil, Source{}, err
	}
	return parse(path, text, opts)
}

// An importer gathers what one file says.
type importer struct {
	name    string
	opts    FileOpts
	source  Source
	points  []Point
	dark    []int32 // pixels that have a place and never light
	groups  []group
	inCells bool // the format counts cells, so its coordinates are not rounded
}

func parse(name, text string, opts FileOpts) (*Layout, Source, error) {
	im := &importer{name: name, opts: opts}
	if err := im.read(text); err != nil {
		return nil, Source{}, err
	}
	if err := im.checkOpts(); err != nil {
		return nil, Source{}, err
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
	if !im.inCells {
		l.findRoundedGrid(im.points)
	}
	im.noteLookalikes(l.Groups())
	return l.WithDark(im.dark), im.source, nil
}

// checkOpts refuses the options that the file's format has no use for.
func (im *importer) checkOpts() error {
	var misplaced string
	switch format := im.source.Format; {
	case im.opts.Width != 0 && format != formatWLED && format != formatGaps:
		misplaced = "width is only for a WLED ledmap or gap file"
	case im.opts.Model != "" && format != formatXLights:
		misplaced = "model is only for an xLights file"
	case im.opts.Wiring != Wiring{} && format != formatGaps:
		misplaced = "serpentine, along and start are only for a grid or a WLED gap file"
	default:
		return nil
	}
	return im.errorf(0, "%s, and this is a %s; leave it out", misplaced, im.source.Format)
}

// noteLookalikes does not merge the groups, since a show may tell them apart.
func (im *importer) noteLookalikes(names []string) {
	first := map[string]string{}
	for _, name := range names {
		look := strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ".")
		if twin, seen := first[look]; seen {
			im.notef("the groups %.60q and %.60q differ only in letter case or another detail, and are two groups; "+
				"spell them alike if they are one", twin, name)
		} else {
			first[look] = name
		}
	}
}

// withoutFences blanks the marks around text that was copied from a forum or a chat.
func withoutFences(text string) string {
	if !strings.Contains(text, "```") {
		return text
	}
	return codeFence.ReplaceAllString(text, "")
}

func withoutLeadingComments(text string) string { return text[len(leadingComments.FindString(text)):] }

// checkStart refuses a file whose opening lines are those of no layout. JSON and XML cannot be judged by a part.
func checkStart(name, text string) error {
	text = withoutFences(text)
	start := withoutLeadingComments(text)
	if start == "" || strings.ContainsAny(start[:1], "<[{/") || javaScriptStart.MatchString(start) {
		return nil
	}
	_, err := (&importer{name: name}).openCSV(text)
	return err
}

func (im *importer) read(text string) error {
	text = withoutFences(text)
	start := withoutLeadingComments(text)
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

// firstNumber tells what pixels count from: 0 if one has that number, and else 1.
func firstNumber(pixels []numbered) int {
	if slices.ContainsFunc(pixels, func(pixel numbered) bool { return pixel.number == 0 }) {
		return 0
	}
	return 1
}

// placeNumbered takes pixels that count from base.
func (im *importer) placeNumbered(pixels []numbered, base int) error {
	for _, pixel := range pixels {
		if pixel.number-base >= MaxPixels {
			return im.errorf(pixel.line, "pixel %d is past the limit of %d pixels", pixel.number, MaxPixels)
		}
		slot := im.slot(pixel.number - base)
		if slot.placed() {
			return im.errorf(pixel.line, "pixel %d is listed twice; give each pixel one place", pixel.number)
		}
		*slot = pixel.at
	}
	return nil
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
