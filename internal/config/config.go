// Package config reads lumen.toml into a checked description of an install. It opens no hardware and runs no show.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/files/watch"
)

// DefaultName is the file that is read when none is named.
const DefaultName = "lumen.toml"

const (
	maxFileSize = 1 << 20
	maxFPS      = 1000
)

// A Config is never changed once read.
type Config struct {
	Path     string // empty for the built-in install
	Text     string
	Files    []string // the other files that it was read from
	Warnings []string // what is odd but works, each with its file and line

	FPS     int
	Sync    bool           // frame numbers come from the time of day
	Layout  *layout.Layout // nil only while reading a file whose layout is wrong
	Outputs []Output
	Color   Color
	Flashes Flashes
	Energy  Energy

	Show       Entry // what plays when there is no schedule
	Fallback   Entry // its Play is empty if there is none
	ShowsDir   string
	Seed       uint64
	Transition Transition
	Scenes     []Scene
	Playlists  []Playlist
	Looks      []Look
	Schedule   Schedule

	// Zone tells which zone Layout, Show, Fallback, Scenes and Schedule are of. For the install as a whole, that is the
	// main zone. Zones then holds the config as each [[zone]] sees it.
	Zone  Zone
	Zones []*Config

	Inputs []Input
	Desks  []Desk
	Rules  []Rule
	Record Record
	Audio  Audio

	StateFile string // empty if nothing is to be saved
	Tests     Tests
	Studio    Studio
	Remotes   Remotes

	allZoned bool // the main zone has no pixel that can light
	sources  []tomlfile.Source
}

// Dir returns the folder that the config's paths are relative to.
func (c *Config) Dir() string { return filepath.Dir(c.Path) }

// Locate returns the path if there is one, or else that of ./lumen.toml, or else "" for the built-in install.
func Locate(path string) string {
	if _, err := os.Stat(DefaultName); path == "" && errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	return cmp.Or(path, DefaultName)
}

// Find reads the config that Locate finds.
func Find(path string) (*Config, error) {
	if Locate(path) == "" {
		return Builtin(0)
	}
	return Load(Locate(path))
}

// Builtin returns simulated A6280s on a strip of the given length, or on the default layout if that is 0.
func Builtin(pixels int) (*Config, error) {
	if pixels == 0 {
		return Parse("", "")
	}
	return Parse("", fmt.Sprintf("layout.strip = %d", pixels))
}

// Load reads a file. The error lists every problem in it.
func Load(path string) (*Config, error) {
	own := tomlfile.Source{Path: path, Stamp: watch.Stamp(path)}
	text, err := textfile.Read(path, maxFileSize)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; `lumen init` writes a config to start from", err)
	}
	if err != nil {
		return nil, err
	}
	c, err := Parse(path, text)
	if err == nil {
		c.sources = append(c.sources, own)
	}
	return c, err
}

// Sheets returns the paths of the layouts and sheets that the config was read from, by the names that it gives them.
func (c *Config) Sheets() map[string]string {
	sheets := map[string]string{}
	for _, source := range c.sources {
		if source.Name != "" {
			sheets[source.Name] = source.Path
		}
	}
	return sheets
}

// Outdated tells whether the config or one of its files has been saved since it was read.
func (c *Config) Outdated() bool {
	return slices.ContainsFunc(c.sources, func(s tomlfile.Source) bool { return watch.Stamp(s.Path) != s.Stamp })
}

// Parse reads text as if it were the file at path.
func Parse(path, text string) (*Config, error) { return ParseWith(path, text, nil) }

// ParseWith is Parse, but reads copies in place of the layouts and sheets that the text names. They are listed by
// the names that it gives them.
func ParseWith(path, text string, copies map[string]string) (*Config, error) {
	root, err := tomlfile.Parse(path, text)
	if err != nil {
		return nil, err
	}
	root.ReadInstead(copies)
	c := &Config{Path: path, Text: text, FPS: root.Int("fps", 60, 1, maxFPS), Zone: Zone{Name: control.MainZone}}
	c.readLayout(root)
	c.readOutputs(root)
	c.readColor(root)
	c.readFlashes(root)
	c.readPlaying(root)
	zones := c.readZones(root)
	c.readSchedule(root, zones)
	c.readStateFile(root)
	c.readRecord(root)
	c.readStudio(root)
	c.Remotes = readRemotes(root, c.Outputs)
	c.readAudio(root)
	c.readInputs(root)
	c.readRules(root, zones)
	c.readStaff(root, zones)
	c.readDesks(root, zones)
	c.readTests(root)
	c.sources = root.Sources()
	for _, source := range c.sources {
		c.Files = append(c.Files, source.Path)
	}
	if err := root.Err(); err != nil {
		return nil, invalid{err, c.Files}
	}
	c.makeZones(zones)
	return c, nil
}

type invalid struct {
	error
	files []string
}

// FilesOf returns the other files that a faulty config names: mending one of them may mend it.
func FilesOf(err error) []string {
	faulty, _ := errors.AsType[invalid](err)
	return faulty.files
}
