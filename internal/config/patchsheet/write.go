package patchsheet

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
)

// An Output is a patch, with what an electrician needs to find its cable.
type Output struct {
	Name        string
	Destination string
	Patch       *patch.Patch
	Pixels      []int32
}

// Write prints a row for each fixture, in the order of the cables and of the addresses on each. Read takes it back.
func Write(w io.Writer, pixels *layout.Layout, outputs []Output) error {
	type fixture struct {
		*Output
		number int
	}
	var fixtures []fixture
	for i := range outputs {
		for number := range outputs[i].Patch.Starts {
			fixtures = append(fixtures, fixture{&outputs[i], number})
		}
	}
	slices.SortStableFunc(fixtures, func(a, b fixture) int {
		at, other := a.Patch.Starts[a.number], b.Patch.Starts[b.number]
		return cmp.Or(cmp.Compare(a.Destination, b.Destination), at.Universe-other.Universe, at.Channel-other.Channel)
	})
	// Errors stay in the writer, which reports them at the end.
	sheet := csv.NewWriter(w)
	_ = sheet.Write([]string{fmt.Sprint(title, " ", version)})
	_ = sheet.Write(strings.Fields("pixel fixture universe address last output destination x y z"))
	for _, f := range fixtures {
		each, start := f.Patch.Fixture.Pixels, f.Patch.Starts[f.number]
		own := f.Pixels[f.number*each:][:each]
		at := pixels.Position(int(own[0]))
		_ = sheet.Write([]string{
			listPixels(own), f.Patch.Fixture.Name, strconv.Itoa(start.Universe), strconv.Itoa(start.Channel),
			strconv.Itoa(f.Patch.Last(f.number).Channel), f.Name, f.Destination,
			coordinate(at.X), coordinate(at.Y), coordinate(at.Z),
		})
	}
	sheet.Flush()
	return sheet.Error()
}

func coordinate(v float64) string { return strconv.FormatFloat(v+0, 'g', 6, 64) } // adding 0 turns -0 into 0

// listPixels writes ranges with two dots, since a spreadsheet makes a date of 1-4.
func listPixels(pixels []int32) string {
	var items []string
	for len(pixels) > 0 {
		n := 1
		for n < len(pixels) && pixels[n] == pixels[0]+int32(n) {
			n++
		}
		item := fmt.Sprint(pixels[0] + 1)
		if n > 1 {
			item += fmt.Sprint("..", pixels[n-1]+1)
		}
		items, pixels = append(items, item), pixels[n:]
	}
	return strings.Join(items, ", ")
}
