// Package saved keeps what people have set on a running install across restarts. No state of the file or the disk
// is fatal: the worst outcome is a start with the config's own values.
package saved

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/files/textfile"
)

const (
	version     = 2
	maxFileSize = 4 << 20
)

// State is the content of the file. It is never changed in place.
type State struct {
	Version    int     `json:"version"`
	Brightness float64 `json:"brightness"` // with Blackout, of the whole install
	Blackout   bool    `json:"blackout"`
	Choices            // of the main zone
	// Zones holds the others by name, and the main zone's own brightness and blackout.
	Zones map[string]Zone `json:"zones,omitempty"`
}

// A Zone is what has been set in one zone.
type Zone struct {
	Brightness float64 `json:"brightness"`
	Blackout   bool    `json:"blackout"`
	Choices
}

// Choices say what a zone plays.
type Choices struct {
	Manual    *Hold   `json:"manual,omitempty"`
	Overrides []Hold  `json:"overrides,omitempty"` // oldest first
	Params    []Param `json:"params,omitempty"`
}

// Zone returns what has been set in a zone.
func (s State) Zone(name string) Zone {
	zone, found := s.Zones[name]
	if !found {
		zone.Brightness = 1
	}
	if name == control.MainZone {
		zone.Choices = s.Choices
	}
	return zone
}

// WithZone returns the state with one zone replaced.
func (s State) WithZone(name string, zone Zone) State {
	if name == control.MainZone {
		s.Choices, zone.Choices = zone.Choices, Choices{}
	}
	zones := map[string]Zone{name: zone}
	for other, kept := range s.Zones {
		if other != name {
			zones[other] = kept
		}
	}
	if reflect.DeepEqual(zone, Zone{Brightness: 1}) {
		delete(zones, name)
	}
	s.Zones = nil
	if len(zones) > 0 {
		s.Zones = zones
	}
	return s
}

// A Hold is something chosen by hand in place of what the config says. It is never changed once made.
type Hold struct {
	Play  string    `json:"play"`
	Since time.Time `json:"since"`
	Until time.Time `json:"until,omitzero"` // zero for no end
	Over  string    `json:"over,omitempty"` // what a manual choice replaced: it ends when that is no longer due
}

// A Param is a parameter value set by hand.
type Param struct {
	Key
	Value string `json:"value"`
}

// A Key tells where a value applies.
type Key struct {
	Scene string `json:"scene,omitempty"` // with Layer (from 1), for a show that plays in a scene
	Layer int    `json:"layer,omitempty"`
	Show  string `json:"show"`
	Name  string `json:"name"`
	// Over is the config's value that it replaced, if any: after an edit of that, the config's counts again.
	Over string `json:"over,omitempty"`
	// Look is the look whose value it replaced, if any. It then lasts only while that look plays.
	Look string `json:"look,omitempty"`
}

// Fresh returns the state of an install on which nothing has been set.
func Fresh() State { return State{Version: version, Brightness: 1} }

// ErrDoNotOverwrite marks a file that must not be overwritten, because it may be whole.
var ErrDoNotOverwrite = errors.New("nothing will be saved")

type damaged struct{ error }

func backup(path string) string { return path + ".bak" }

// Load returns the state in the file, or in its backup, or a fresh one. The error is only to be reported.
// A damaged file is moved aside.
func Load(path string) (State, error) {
	atomicfile.RemoveLeftovers(path) // an install on which nothing changes never writes again
	atomicfile.RemoveLeftovers(backup(path))
	var problems []error
	for _, name := range []string{path, backup(path)} {
		state, err := read(name)
		switch _, isDamaged := errors.AsType[damaged](err); {
		case err == nil && len(problems) > 0:
			return state, fmt.Errorf("%w; using %s", problems[0], name)
		case err == nil:
			return state, nil
		case isDamaged:
			if os.Rename(name, name+".damaged") == nil {
				err = fmt.Errorf("%w; kept as %s.damaged", err, name)
			}
			problems = append(problems, err)
		case !errors.Is(err, fs.ErrNotExist):
			return Fresh(), fmt.Errorf("%w; %w", err, ErrDoNotOverwrite)
		}
	}
	if len(problems) > 0 {
		return Fresh(), fmt.Errorf("%w; starting with the config's values", problems[0])
	}
	return Fresh(), nil
}

func read(path string) (State, error) {
	file, err := os.Open(path)
	if err != nil {
		return State{}, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && !info.Mode().IsRegular() {
		return State{}, fmt.Errorf("%s is not a file; set state to the name of one", path)
	}
	text, err := textfile.ReadFrom(file, path, maxFileSize)
	if err != nil {
		return State{}, damaged{fmt.Errorf("%s is damaged: it cannot be read as text", path)}
	}
	state, err := decode(text)
	switch {
	case state.Version > version:
		return State{}, fmt.Errorf("%s is in format %d, from a newer lumen; upgrade, or delete the file",
			path, state.Version)
	case strings.TrimSpace(text) == "":
		return State{}, damaged{fmt.Errorf("%s is empty", path)}
	case err != nil:
		return State{}, damaged{fmt.Errorf("%s is damaged: %w", path, err)}
	case state.Version < 1:
		return State{}, fmt.Errorf("%s is not lumen's saved state; set state to another name", path)
	}
	for _, zone := range append(slices.Collect(maps.Values(state.Zones)), Zone{Brightness: state.Brightness}) {
		if zone.Brightness < 0 || zone.Brightness > 1 {
			return State{}, damaged{fmt.Errorf("%s is damaged: the brightness is %v", path, zone.Brightness)}
		}
	}
	state.Version = version
	return state, nil
}

// decode also reads format 1, which had no zones and one override at most.
func decode(text string) (State, error) {
	file := struct {
		State
		Override *Hold `json:"override"`
	}{State: State{Brightness: 1}}
	err := json.Unmarshal([]byte(text), &file)
	if file.Override != nil {
		file.Overrides = append(file.Overrides, *file.Override)
	}
	return file.State, err
}

// Save writes the file and then its backup. Each is replaced whole or not at all, and synced before the next
// is touched, so one good copy survives even a card that loses what it was writing.
func Save(path string, state State) error {
	data, err := json.MarshalIndent(state, "", "  ")
	if err != nil {
		return err
	}
	data = append(data, '\n')
	if err := atomicfile.WriteBytes(path, data); err != nil {
		return err
	}
	return atomicfile.WriteBytes(backup(path), data)
}
