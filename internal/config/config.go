// Package config reads lumen.toml into a checked description of an install. It opens no hardware and runs no show.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// DefaultName is the file that is read when none is named.
const DefaultName = "lumen.toml"

const (
	maxFileSize = 1 << 20
	maxFPS      = 1000
)

// A Config is never changed once read.
type Config struct {
	Path     string   // empty for the built-in install
	Files    []string // the other files that it was read from
	Warnings []string // what is odd but works, each with its file and line

	FPS     int
	Sync    bool           // frame numbers come from the time of day
	Layout  *layout.Layout // nil only while reading a file whose layout is wrong
	Outputs []Output
	Color   Color

	Show       Entry // what plays when there is no schedule
	Fallback   Entry // its Play is empty if there is none
	ShowsDir   string
	Seed       uint64
	Transition Transition
	Scenes     []Scene
	Playlists  []Playlist
	Schedule   Schedule

	StateFile string // empty if nothing is to be saved
	Tests     Tests
	Studio    Studio
	Remotes   Remotes

	gamma string // as written
}

// SameCurve tells whether two configs turn a show's values into the same light.
func (c *Config) SameCurve(other *Config) bool { return c.gamma == other.gamma }

// Dir returns the folder that the config's paths are relative to.
func (c *Config) Dir() string { return filepath.Dir(c.Path) }

// Find reads the named file, or else ./lumen.toml, or else returns the built-in install.
func Find(path string) (*Config, error) {
	if path == "" {
		if _, err := os.Stat(DefaultName); errors.Is(err, fs.ErrNotExist) {
			return Builtin(0)
		}
	}
	return Load(cmp.Or(path, DefaultName))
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
	text, err := textfile.Read(path, maxFileSize)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; `lumen init` writes a config to start from", err)
	}
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse reads text as if it were the file at path.
func Parse(path, text string) (*Config, error) {
	root, err := tomlfile.Parse(path, text)
	if err != nil {
		return nil, err
	}
	c := &Config{Path: path, FPS: root.Int("fps", 60, 1, maxFPS)}
	c.readLayout(root)
	c.readOutputs(root)
	c.readColor(root)
	c.gamma = root.Table("color").Text("gamma")
	c.readPlaying(root)
	c.readSchedule(root)
	c.readStateFile(root)
	c.readTests(root)
	c.readStudio(root)
	c.Remotes = readRemotes(root, c.Outputs)
	c.Files = root.Files()
	if err := root.Err(); err != nil {
		return nil, invalid{err, c.Files}
	}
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

func (c *Config) readStateFile(root *tomlfile.Table) {
	const name = "lumen-state.json"
	services := filepath.SplitList(os.Getenv("STATE_DIRECTORY")) // set by systemd
	switch file := root.String("state", ""); {
	case file == Off || c.Path == "":
	case file == "" && len(services) > 0:
		c.StateFile = filepath.Join(services[0], name)
	default:
		c.StateFile = c.resolve(cmp.Or(file, name))
	}
}
