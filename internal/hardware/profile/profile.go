// Package profile turns a vendor's description of a fixture, from the Open Fixture Library or in GDTF, into the
// channels of a [[fixture]]. It serves `lumen fixture` alone: nothing reads a profile while a show plays.
package profile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/output/dmx"
)

const (
	// MaxFileSize is the most bytes of a zipped GDTF file, which holds models and pictures too.
	MaxFileSize = 128 << 20
	// MaxTextSize is the most bytes of a description, zipped or not.
	MaxTextSize = 16 << 20

	maxModes = 1000
	// maxPixels bounds a matrix, and the templates that are repeated for it.
	maxPixels = 4096
	maxSlots  = dmx.MaxChannels
)

// A Profile is a kind of fixture.
type Profile struct {
	Name  string
	Modes []Mode
}

// A Mode is one of the channel lists that a fixture can be set to.
type Mode struct {
	Name, ShortName string
	// slots is called only for the modes that are looked at. It may add warnings.
	slots func(warn func(format string, args ...any)) ([]slot, error)
}

type role int

const (
	other role = iota
	color
	dimmer
	shutter
)

// A slot is one DMX channel of a mode, in terms that both formats share.
type slot struct {
	label string // the vendor's name
	role  role
	byte  int  // 0 is the coarse one
	value byte // to send unless lumen drives the channel: full for a dimmer, open for a shutter, else the default

	channel   string // is the same for all bytes of one value
	color     string // in lower case without spaces, such as "warmwhite"
	pixel     string // empty for the whole fixture
	place     []int  // orders the pixels; nil keeps the order of the channels
	dimsFully bool   // a dimmer's whole range goes from dark to full
}

// Read reads a file of either format, which it tells by the content.
func Read(name string) (*Profile, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	start := make([]byte, 4)
	n, _ := io.ReadFull(file, start) // what is wrong with the file shows when the rest is read
	var text string
	if string(start) == "PK\x03\x04" {
		text, err = unzipDescription(file)
	} else {
		text, err = textfile.ReadFrom(io.MultiReader(bytes.NewReader(start[:n]), file), name, MaxTextSize)
	}
	if err != nil {
		return nil, err
	}
	return Parse(name, text)
}

func unzipDescription(file *os.File) (string, error) {
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	if info.Size() > MaxFileSize {
		return "", fmt.Errorf("%s is larger than the %d MB that a GDTF file may have; "+
			"unzip it, and name its description.xml", file.Name(), MaxFileSize>>20)
	}
	archive, err := zip.NewReader(file, info.Size())
	if err != nil {
		return "", fmt.Errorf("%s: %w; download the file again", file.Name(), err)
	}
	at := slices.IndexFunc(archive.File, func(f *zip.File) bool {
		return strings.EqualFold(path.Base(f.Name), "description.xml")
	})
	if at < 0 {
		return "", fmt.Errorf("%s is a zip without a description.xml, so it is not GDTF; "+
			"if it holds profiles, as an MVR file does, unzip it and name one of them", file.Name())
	}
	description, err := archive.File[at].Open()
	if err != nil {
		return "", fmt.Errorf("%s: %w; download the file again", file.Name(), err)
	}
	defer description.Close()
	return textfile.ReadFrom(description, file.Name()+": description.xml", MaxTextSize)
}

// Parse is Read for the decoded text of a description.
func Parse(name, text string) (p *Profile, err error) {
	switch start := strings.TrimSpace(text); {
	case strings.HasPrefix(start, "{"):
		p, err = parseOFL(name, text)
	case strings.HasPrefix(start, "<"):
		p, err = parseGDTF(name, text)
	default:
		err = fmt.Errorf("%s is not a fixture profile; name a .json file of the Open Fixture Library or a .gdtf file",
			name)
	}
	switch {
	case err != nil:
		return nil, err
	case len(p.Modes) == 0:
		return nil, fmt.Errorf("%s has no DMX modes, so it is not a whole fixture profile", name)
	case len(p.Modes) > maxModes:
		return nil, fmt.Errorf("%s has %d modes, and lumen reads up to %d", name, len(p.Modes), maxModes)
	}
	return p, nil
}

var errTooManySlots = errors.New("it has more channels than the 512 of a universe")

// Mode finds a mode by its name or its short name, in any letter case.
func (p *Profile) Mode(name string) (*Mode, error) {
	var names []string
	for _, mode := range p.Modes {
		names = append(names, mode.Name)
	}
	at := slices.Index(names, name)
	if at < 0 {
		at = slices.IndexFunc(p.Modes, func(mode Mode) bool {
			return strings.EqualFold(mode.Name, name) || strings.EqualFold(mode.ShortName, name)
		})
	}
	if at < 0 {
		return nil, fmt.Errorf("there is no mode %q%s", name, suggest.Choose(name, names))
	}
	return &p.Modes[at], nil
}

// byteOf returns one byte, from the coarse one on, of a value that has a number of bytes.
func byteOf(value uint64, bytes, n int) byte {
	if n >= bytes {
		return 0
	}
	return byte(value >> (8 * (bytes - 1 - n)))
}

// highest returns the greatest value of a number of bytes.
func highest(bytes int) uint64 { return 1<<(8*bytes) - 1 }
