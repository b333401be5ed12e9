package device

import (
	"cmp"
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/artnet"
	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/enttec"
	"github.com/lumen-lights/lumen/output/kinet"
	"github.com/lumen-lights/lumen/output/sacn"
)

const dmxMaxRate = 44 // full universes a second on a DMX cable

// A dmxType is a transport of universes.
type dmxType struct {
	lowest, highest int // universe
	// read takes the transport's own keys, and fills in where and how a device that has its patch sends.
	read func(t *tomlfile.Table, d *DMX)
}

func dmxTypes() map[string]dmxType {
	return map[string]dmxType{
		"sacn":   {1, sacn.MaxUniverse, readSACN},
		"artnet": {0, artnet.MaxUniverse, readArtNet},
		"kinet":  {0, kinet.MaxUniverse, readKiNET},
		"enttec": {1, 1, readEnttec},
	}
}

// IsDMX tells whether a type of output sends universes, and so can have fixtures.
func IsDMX(kind string) bool {
	_, ok := dmxTypes()[kind]
	return ok
}

// A DMX is a patch and the transport that carries it. Outputs that share a universe are sent together, as a [Line].
type DMX struct {
	Patch   patch.Patch
	Address string // where it sends: "host:port", a serial port, or a word on multicast
	// Listen is where an Art-Net output sends from and answers polls. It is zero for a port of the system's choosing.
	Listen netip.AddrPort

	spec       Spec
	levels     levelKeys
	packetKeys map[string]string // those that the output states of the ones that a line has in common
	findings   []Finding         // about this transport

	receiver string // is the same for two outputs that would overwrite each other's universes
	serial   bool
	cid      [16]byte // of sACN
	packets  func(universes []dmx.Universe) (*dmx.Packets, error)
	open     func(sockets *artnode.Sockets, universes []dmx.Universe) (output.Sink, error)
}

// A Placement is what an output's own keys do not say of its patch. The zero value is plain pixels in a row.
type Placement struct {
	Fixture *patch.Fixture
	Gamma   float64 // the fixture's, or 0
	Sheet   string
	Rows    []SheetRow
}

// A SheetRow is a row of a patch sheet.
type SheetRow struct {
	Number int
	patch.Run
	HasUniverse bool // otherwise it has the output's
}

// ReadPlaced is Read for a type that IsDMX.
func ReadPlaced(t *tomlfile.Table, spec Spec, placement Placement) Device {
	refuseOtherTypesKeys(t, spec.Type)
	return readDMX(t, spec, placement)
}

func readDMX(t *tomlfile.Table, spec Spec, placement Placement) Device {
	kind := dmxTypes()[spec.Type]
	d := &DMX{spec: spec, levels: readLevels(t, cmp.Or(placement.Gamma, 1)), packetKeys: map[string]string{}}
	d.Patch = patch.Patch{
		Fixture: patch.Plain(spec.Order, d.levels.bits), Sheet: placement.Sheet,
		Size: t.Int("universe_size", dmx.MaxChannels, 1, dmx.MaxChannels),
	}
	if placement.Fixture != nil {
		d.Patch.Fixture, d.levels.bits = *placement.Fixture, placement.Fixture.Bits()
	}
	err := d.place(t, kind, placement.Rows)
	if err != nil {
		t.Errorf(firstPresent(t, "patch", "stride", "start_channel", "universe_size", "universe", "pixels"), "%v", err)
		d.Patch.Starts = []patch.Address{{Universe: 1, Channel: 1}} // so that the other keys can be checked
	}
	kind.read(t, d)
	if err != nil {
		return nil
	}
	for _, key := range t.Keys() {
		if isPacketKey(key) {
			d.packetKeys[key] = t.Text(key)
		}
	}
	if _, err := d.packets(d.Line().Universes()); err != nil {
		t.Errorf(firstPresent(t, "packet", "universe"), "%v", err)
		return nil
	}
	return d
}

// place gives each fixture its address.
func (d *DMX) place(t *tomlfile.Table, kind dmxType, rows []SheetRow) error {
	p := &d.Patch
	usual := patch.Run{
		First: patch.Address{
			Universe: ReadUniverse(t, d.spec.Type), Channel: t.Int("start_channel", 1, 1, dmx.MaxChannels),
		},
		Count:  d.spec.Pixels / p.Fixture.Pixels,
		Stride: t.Int("stride", 0, 1, dmx.MaxChannels), Packed: t.Bool("packed", false),
	}
	if rows == nil {
		if d.spec.Pixels%p.Fixture.Pixels != 0 {
			return fmt.Errorf("%q has %d pixels, and the output's %d are not a whole number of them; correct pixels",
				p.Fixture.Name, p.Fixture.Pixels, d.spec.Pixels)
		}
		return d.addRun(usual, kind)
	}
	for _, row := range rows {
		if !row.HasUniverse {
			row.First.Universe = usual.First.Universe
		}
		row.Stride, row.Packed = cmp.Or(row.Stride, usual.Stride), usual.Packed && p.Fixture.Name == ""
		if err := d.addRun(row.Run, kind); err != nil {
			return fmt.Errorf("%s:%d: %w", p.Sheet, row.Number, err)
		}
		for range row.Count {
			p.Rows = append(p.Rows, row.Number)
		}
	}
	return nil
}

func (d *DMX) addRun(run patch.Run, kind dmxType) error {
	first := run.First.Universe
	if first < kind.lowest || first > kind.highest {
		return fmt.Errorf("the universes of %s go from %d to %d, so there is no %d",
			d.spec.Type, kind.lowest, kind.highest, first)
	}
	if err := d.Patch.Add(run); err != nil {
		return err
	}
	if last := d.Patch.Last(len(d.Patch.Starts) - 1).Universe; last > kind.highest {
		return fmt.Errorf("%d pixels need %d universes, and from %d they run past the last one, %d",
			run.Count*d.Patch.Fixture.Pixels, last-first+1, first, kind.highest)
	}
	return nil
}

// ReadUniverse reads one number, or for Art-Net also "net:sub-net:universe" as on a node's panel.
func ReadUniverse(t *tomlfile.Table, kind string) int {
	text, isText := t.Value("universe").(string)
	if !isText || kind != "artnet" {
		return t.Int("universe", 1, dmxTypes()[kind].lowest, dmxTypes()[kind].highest)
	}
	universe, ok := patch.ParsePortAddress(text)
	if !ok {
		t.Expected("universe",
			fmt.Sprintf(`a number from 0 to %d, or "net:sub-net:universe" from "0:0:0" to "127:15:15"`,
				artnet.MaxUniverse))
		return 1
	}
	return universe
}

func readKiNET(t *tomlfile.Table, d *DMX) {
	d.Address = readPeer(t, kinet.Port)
	d.receiver, d.packets = d.Address, kinet.NewPortOut
	if t.Choice("packet", "portout", "portout", "dmxout") == "dmxout" {
		d.packets = kinet.NewDMXOut
	}
	d.open = func(*artnode.Sockets, []dmx.Universe) (output.Sink, error) { return kinet.Open(d.Address) }
}

func readEnttec(t *tomlfile.Table, d *DMX) {
	d.Address = strings.TrimSpace(t.String("device", ""))
	if t.Require("device", `"/dev/ttyUSB0"`) && d.Address == "" {
		t.Expected("device", `a serial port, such as "/dev/ttyUSB0" or "COM3"`)
	}
	d.receiver, d.serial, d.packets = d.Address, true, enttec.NewPackets
	d.open = func(*artnode.Sockets, []dmx.Universe) (output.Sink, error) { return enttec.Open(d.Address) }
}

// Line returns the line that the output would be if it shared no universe.
func (d *DMX) Line() Line { return Line{d} }

// NewEncoder returns an encoder for this output alone.
func (d *DMX) NewEncoder() output.Encoder {
	chip := output.Chip{Pixels: d.spec.Pixels, Order: d.Patch.Fixture.Order, Duty: d.levels.duty()}
	return describedEncoder{d.Line().NewEncoder(), chip}
}

// Open connects this output alone.
func (d *DMX) Open() (output.Sink, error) {
	return d.Line().Open(new(artnode.Sockets))
}

// Real is true: there are no simulated fixtures.
func (d *DMX) Real() bool { return true }

// claims names each universe, so that two outputs that share one have a name in common.
func (d *DMX) claims() (universes []string) {
	for _, universe := range d.Line().Universes() {
		universes = append(universes, fmt.Sprintf("universe %d of %s", universe.Number, d.receiver))
	}
	return universes
}

// Check reports the output's traffic as if it shared no universe.
func (d *DMX) Check() (findings []Finding) {
	if !d.serial {
		findings = append(findings, checkTraffic(d.Line().NewEncoder(), udpOverhead, d.spec.Refresh, d.Address))
	}
	text := describeUniverses(d.Line().Universes())
	if d.spec.Refresh > dmxMaxRate {
		text += fmt.Sprintf("; a gateway to DMX cable passes on at most %d of the %d updates a second",
			dmxMaxRate, d.spec.Refresh)
	}
	findings = append(findings, Finding{Info, "universes", text})
	if p := &d.Patch; p.Fixture.Name != "" {
		findings = append(findings,
			Finding{Info, "fixtures", fmt.Sprintf("%d of %s, with %d channels each; the first at %v",
				len(p.Starts), p.Fixture.Name, len(p.Fixture.Channels), p.Starts[0])})
	}
	return append(findings, d.findings...)
}

// describeUniverses returns a text such as "1 to 3, 7".
func describeUniverses(universes []dmx.Universe) string {
	var runs []string
	for len(universes) > 0 {
		n, first := 1, universes[0].Number
		for n < len(universes) && universes[n].Number == first+n {
			n++
		}
		text := strconv.Itoa(first)
		if n > 1 {
			text += fmt.Sprintf(" to %d", first+n-1)
		}
		runs, universes = append(runs, text), universes[n:]
	}
	return strings.Join(runs, ", ")
}
