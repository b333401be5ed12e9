// Package device knows every type of [[output]]: which keys it takes, which encoder packs its frames,
// and how its sink is opened. A new chip needs one row in the table of types.
package device

import (
	"maps"
	"slices"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
)

// Spec holds the keys that all outputs share, already checked.
type Spec struct {
	Name    string
	Type    string
	Pixels  int
	Order   string // lower case; each of emitter.Letters at most once
	FPS     int
	Refresh int // subframes a second: a multiple of FPS
}

// A Device is one configured output. It touches no hardware or network until Open.
type Device interface {
	// NewEncoder returns an encoder in its starting state.
	NewEncoder() output.Encoder
	// Open connects. It is called again after the sink has failed and been closed.
	Open() (output.Sink, error)
	// Real tells whether Open reaches pins or a network, and not simulated chips or nothing.
	Real() bool
	// Check reports what the hardware can do, and where the config asks too much of it.
	Check() []Finding
}

// Severity grades a finding.
type Severity int

// An Error is past an absolute maximum, or cannot work at all: lumen does not drive a real bus with one.
const (
	Info Severity = iota
	Warning
	Error
)

// A Finding is one line of `lumen check`.
type Finding struct {
	Severity Severity
	Topic    string // such as "current"
	Text     string // the figure, and for a warning or an error the remedy
}

// A reader takes a type's own keys from the table. It may return nil after recording a problem there.
type reader func(t *tomlfile.Table, spec Spec) Device

func readers() map[string]reader {
	all := allegroTypes()
	maps.Copy(all, fixtureTypes())
	for name, strip := range stripTypes() {
		all[name] = strip.read
	}
	return all
}

// Types returns the values that an output's type may have.
func Types() []string { return slices.Sorted(maps.Keys(readers())) }

// Read returns the device of an output whose type is one of Types. It may be nil if t has problems.
func Read(t *tomlfile.Table, spec Spec) Device {
	refuseOtherTypesKeys(t, spec.Type)
	return readers()[spec.Type](t, spec)
}
