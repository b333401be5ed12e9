// Package readings reads and writes the calibration sheet, and decides from it what a nominal LED gives and which
// LEDs are too dim to match.
package readings

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/emitter"
)

// Letters names the colours of LED, in the order in which arrays hold them.
const Letters = emitter.Letters

// Unmeasured stands for a reading that has not been taken.
const Unmeasured = -1

const (
	// title is a row of its own, since that survives a spreadsheet.
	title   = "lumen calibration sheet"
	version = 1
	// pending marks a cell of a started row whose reading is yet to come. An empty one would be a mistake.
	pending = "?"
)

// A Set has a bit for each of Letters: the LEDs that a pixel has.
type Set uint16

// SetOf returns the set of an output's order.
func SetOf(order string) (set Set) {
	for _, letter := range order {
		set |= 1 << strings.IndexRune(Letters, letter)
	}
	return set
}

// Has tells whether the set has the LED with an index into Letters.
func (s Set) Has(color int) bool { return s>>color&1 == 1 }

// An LED is one colour of one pixel.
type LED struct {
	Pixel int // from 0
	Color int // an index into Letters
}

func (l LED) String() string {
	return fmt.Sprintf("pixel %d %s", l.Pixel+1, ColorName(l.Color))
}

// ColorName returns the word for an index into Letters.
func ColorName(color int) string { return emitter.Of(Letters[color], "").Name }

// Light is a reading for each of Letters.
type Light [len(Letters)]float32

func blank() (light Light) {
	for color := range light {
		light[color] = Unmeasured
	}
	return light
}

// A Sheet holds what was measured. Its slices are indexed by pixel, from 0.
type Sheet struct {
	Name    string
	Wired   []Set
	Light   []Light
	Colors  [][3]colorspace.Chromaticity // nil without such columns; zero where not measured
	Rows    []int32                      // where each pixel is listed, or 0
	Nominal Light                        // from the row of that name
}

// New returns a blank sheet for pixels that have the given LEDs.
func New(name string, wired []Set) *Sheet {
	return &Sheet{
		Name: name, Wired: wired, Light: slices.Repeat([]Light{blank()}, len(wired)), Rows: make([]int32, len(wired)),
		Nominal: blank(),
	}
}

// Wiring returns every colour of LED in the install.
func (s *Sheet) Wiring() (all Set) {
	for _, set := range s.Wired {
		all |= set
	}
	return all
}

// Bytes returns the sheet as CSV, with a row for each pixel that has LEDs or readings.
func (s *Sheet) Bytes() []byte {
	columns := s.Wiring()
	for _, light := range s.Light {
		columns |= light.measured()
	}
	var text bytes.Buffer
	fmt.Fprintf(&text, "%s %d\npixel", title, version)
	for color, letter := range Letters {
		if columns.Has(color) {
			fmt.Fprintf(&text, ",%c", letter)
		}
	}
	if s.Colors != nil {
		text.WriteString(",rx,ry,gx,gy,bx,by")
	}
	if s.Nominal != blank() {
		text.WriteString("\n" + nominalRow + s.Nominal.cells(columns, s.Wiring()))
	}
	for pixel, light := range s.Light {
		if s.Wired[pixel] == 0 && light == blank() {
			continue
		}
		fmt.Fprintf(&text, "\n%d%s", pixel+1, light.cells(columns, s.Wired[pixel]))
		for c := 0; c < 3 && s.Colors != nil; c++ {
			if color := s.Colors[pixel][c]; color.Y > 0 {
				fmt.Fprintf(&text, ",%v,%v", color.X, color.Y)
			} else {
				text.WriteString(",,")
			}
		}
	}
	text.WriteByte('\n')
	return text.Bytes()
}

func (l Light) measured() (set Set) {
	for color, reading := range l {
		if reading != Unmeasured {
			set |= 1 << color
		}
	}
	return set
}

func (l Light) cells(columns, wired Set) (cells string) {
	for color, reading := range l {
		switch {
		case !columns.Has(color):
		case reading != Unmeasured:
			cells += "," + strconv.FormatFloat(float64(reading), 'f', -1, 32)
		case wired.Has(color) && l != blank():
			cells += "," + pending
		default:
			cells += ","
		}
	}
	return cells
}
