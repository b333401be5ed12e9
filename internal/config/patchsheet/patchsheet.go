// Package patchsheet reads and writes the sheet that gives each fixture its DMX address.
package patchsheet

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/files/csvfile"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
	"github.com/lumen-lights/lumen/output/dmx"
)

const (
	title       = "lumen patch sheet"
	version     = 1
	maxFileSize = 64 << 20
	maxUniverse = 63999
)

// A Row is one fixture, or several that follow one another.
type Row struct {
	Number      int // in the file
	Pixels      []int32
	Fixture     string // empty if the sheet does not say
	First       patch.Address
	HasUniverse bool
	Stride      int // 0 if the sheet does not say
}

// Read returns the rows that are for an output: all, unless the sheet has a column of outputs.
// The error has a line for each faulty row.
func Read(path string, pixels *layout.Layout, output string) ([]Row, error) {
	text, err := textfile.ReadChecked(path, maxFileSize, func(start string) error {
		p := parser{table: csvfile.Parse(path, start, isHeader)}
		return p.readHeader()
	})
	if err != nil {
		return nil, err
	}
	return Parse(path, text, pixels, output)
}

// Parse is Read for decoded text.
func Parse(name, text string, pixels *layout.Layout, output string) ([]Row, error) {
	p := parser{table: csvfile.Parse(name, text, isHeader), layout: pixels, output: output, listedIn: map[int32]int{}}
	if err := p.readHeader(); err != nil {
		return nil, err
	}
	if err := p.table.EachRow(p.readRow); err != nil {
		return nil, err
	}
	switch {
	case p.rows == nil && p.columns.Has("output"):
		return nil,
			fmt.Errorf("%s: no row has %q in the column of outputs; correct it, or the output's name", name, output)
	case p.rows == nil:
		return nil, fmt.Errorf("%s: there are no rows below the header; add one for each fixture", name)
	}
	return p.rows, nil
}

type parser struct {
	table   *csvfile.Sheet
	layout  *layout.Layout
	output  string
	columns csvfile.Columns // by their names in canonical form

	rows     []Row
	listedIn map[int32]int // the row of each pixel so far
}

// canonical returns the name of a column that lumen reads, or "".
func canonical(key string) string {
	switch key {
	case "pixel", "pixels", "pixelno", "pixelnumber", "led", "leds", "pixelorgroup", "pixelgroup":
		return "pixel"
	case "group", "groups":
		return "group"
	case "fixture", "fixtures", "fixturetype", "fixturename", "type", "profile":
		return "fixture"
	case "universe", "univ", "uni", "dmxuniverse":
		return "universe"
	case "address", "addr", "dmx", "dmxaddress", "start", "startaddress", "startchannel", "channel", "dmxchannel":
		return "address"
	case "stride", "output":
		return key
	}
	return ""
}

func isHeader(keys []string) bool {
	has := func(name string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return canonical(key) == name })
	}
	return (has("pixel") || has("group")) && has("address")
}

func (p *parser) readHeader() error {
	if err := p.table.CheckVersion(title, version); err != nil {
		return err
	}
	header := p.table.Header
	if header.Cells == nil {
		return fmt.Errorf("%s: no header was found; put the row pixel,fixture,universe,address at the top",
			p.table.Name)
	}
	p.columns = csvfile.Columns{}
	for column, cell := range header.Cells {
		name := canonical(csvfile.Key(cell))
		// A console's sheet has an address, and also the channel by which its operator calls the fixture.
		if csvfile.Key(cell) == "channel" && p.table.Column("address", "addr", "dmx", "dmxaddress") >= 0 {
			continue
		}
		if first, twice := p.columns[name]; twice && name != "" {
			return p.table.Errorf(header, "the columns %.40q and %.40q mean the same; rename one",
				header.Cells[first], cell)
		}
		p.columns[name] = column
	}
	return nil
}

func (p *parser) readRow(row csvfile.Row) error {
	spec := cmp.Or(p.columns.Cell(row, "pixel"), p.columns.Cell(row, "group"))
	_, isGroup := p.layout.Group(spec)
	switch output := p.columns.Cell(row, "output"); {
	case output != "" && !strings.EqualFold(output, p.output):
		return nil
	case !isGroup && !strings.ContainsAny(spec+p.columns.Cell(row, "address"), "0123456789"):
		return nil // a heading or a remark
	}
	pixels, err := readings.Pixels(p.table, p.layout, spec)
	if err != nil {
		return err
	}
	read := Row{Number: row.Number, Pixels: pixels, Fixture: p.columns.Cell(row, "fixture")}
	if err := p.readAddress(row, &read); err != nil {
		return err
	}
	for _, pixel := range pixels {
		if first := p.listedIn[pixel]; first != 0 {
			return fmt.Errorf("pixel %d is a duplicate: it is already in row %d; keep one of them", pixel+1, first)
		}
		p.listedIn[pixel] = row.Number
	}
	p.rows = append(p.rows, read)
	return nil
}

func (p *parser) readAddress(row csvfile.Row, read *Row) (err error) {
	universe, channel := p.columns.Cell(row, "universe"), p.columns.Cell(row, "address")
	if before, after, both := strings.Cut(channel, "/"); both && universe == "" {
		universe, channel = strings.TrimSpace(before), strings.TrimSpace(after)
	}
	read.First.Channel, err = p.whole("address", channel, 1, dmx.MaxChannels)
	if stride := p.columns.Cell(row, "stride"); err == nil && stride != "" {
		read.Stride, err = p.whole("stride", stride, 1, dmx.MaxChannels)
	}
	if err != nil || universe == "" && !p.columns.Has("universe") {
		return err
	}
	var onPanel bool
	read.HasUniverse = true
	read.First.Universe, onPanel = patch.ParsePortAddress(universe)
	if !onPanel {
		read.First.Universe, err = p.whole("universe", universe, 0, maxUniverse)
	}
	return err
}

func (p *parser) whole(name, cell string, lowest, highest int) (int, error) {
	if cell == "" {
		return 0, fmt.Errorf("the %s is missing; give it in every row", name)
	}
	n, err := p.table.Number(cell)
	if err != nil {
		return 0, fmt.Errorf("the %s: %w", name, err)
	}
	if n != math.Trunc(n) || n < float64(lowest) || n > float64(highest) {
		return 0, fmt.Errorf("the %s must be a whole number from %d to %d, not %.20s", name, lowest, highest, cell)
	}
	return int(n), nil
}
