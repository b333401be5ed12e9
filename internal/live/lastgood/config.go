package lastgood

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/files/usercache"
)

type configCopy struct {
	Name   string            `json:"name"` // of the file: two configs in one folder share a state file by default
	Folder string            `json:"folder"`
	Sheets map[string]string `json:"sheets,omitempty"` // their names in the folder, by those in the config
}

var errOutdated = errors.New("a file was saved meanwhile")

// KeepConfig copies a config that is in force, with its layouts and sheets.
func (s *Store) KeepConfig(cfg *config.Config) {
	s.later(func(index *index) error {
		made, err := s.copyConfig(cfg)
		if errors.Is(err, errOutdated) {
			return nil // if that edit works, it is copied in its turn
		}
		if err == nil {
			index.Config = made
			s.writeLocators(cfg.Path)
		}
		return err
	})
}

func (s *Store) copyConfig(cfg *config.Config) (made *configCopy, err error) {
	made = &configCopy{Name: filepath.Base(cfg.Path), Sheets: map[string]string{}}
	files, sheets := map[string]content{made.Name: {data: []byte(cfg.Text)}}, cfg.Sheets()
	for i, name := range slices.Sorted(maps.Keys(sheets)) {
		made.Sheets[name] = fmt.Sprintf("sheet%d/%s", i+1, filepath.Base(sheets[name]))
		file, found, err := readContent(sheets[name])
		if err != nil {
			return nil, err
		}
		if found {
			files[made.Sheets[name]] = file
		}
	}
	if len(sheets) > 0 && cfg.Outdated() {
		return nil, errOutdated
	}
	made.Folder, err = s.writeFolder(files)
	return made, err
}

// A locator is a file that says where the copies are, for when the config no longer says where the state is.
type locator struct {
	Version int    `json:"version"`
	Dir     string `json:"dir"`
}

// locatorPaths returns two places, since either may be read-only: where the copies would be by default, and the
// user's cache folder.
func locatorPaths(configPath string) []string {
	absolute, _ := filepath.Abs(configPath)
	return []string{Dir(config.DefaultStateFile(configPath)) + ".json", usercache.Path("last-good", absolute)}
}

func (s *Store) writeLocators(configPath string) {
	dir, _ := filepath.Abs(s.dir)
	usual, _ := filepath.Abs(Dir(config.DefaultStateFile(configPath)))
	data, _ := json.Marshal(locator{version, dir})
	for _, path := range locatorPaths(configPath) {
		if dir == usual {
			_ = os.Remove(path)
			continue
		}
		if there, _ := os.ReadFile(path); string(there) == string(data) {
			return
		}
		usercache.MakeDir(path)
		if atomicfile.WriteBytes(path, data) == nil {
			return
		}
	}
}

// A Config is the last good copy of a config.
type Config struct {
	Text   string
	path   string
	sheets map[string]string
}

// FindConfig returns the copy of the config at a path, which itself may be unreadable.
func FindConfig(path string) (Config, bool) {
	stateFile, named := config.FindStateFile(path)
	if named && stateFile == "" {
		return Config{}, false // the state is off
	}
	var dirs []string
	if named {
		dirs = append(dirs, Dir(stateFile))
	}
	for _, file := range locatorPaths(path) {
		var found locator
		data, err := os.ReadFile(file)
		if err == nil && json.Unmarshal(data, &found) == nil && found.Version == version {
			dirs = append(dirs, found.Dir)
		}
	}
	for _, dir := range append(dirs, Dir(config.DefaultStateFile(path))) {
		if found, ok := configIn(dir, path); ok {
			return found, true
		}
	}
	return Config{}, false
}

func configIn(dir, path string) (Config, bool) {
	found, _ := readIndex(dir) // Open reports that
	kept := found.Config
	if kept == nil || kept.Name != filepath.Base(path) {
		return Config{}, false
	}
	text, err := os.ReadFile(filepath.Join(dir, kept.Folder, kept.Name))
	c := Config{Text: string(text), path: path, sheets: map[string]string{}}
	for name, file := range kept.Sheets {
		c.sheets[name] = filepath.Join(dir, kept.Folder, filepath.FromSlash(file))
	}
	return c, err == nil
}

// Parse reads the copy as if it lay where the config does, with the copies of its layouts and sheets.
func (c Config) Parse() (*config.Config, error) { return config.ParseWith(c.path, c.Text, c.sheets) }
