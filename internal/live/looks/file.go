package looks

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/files/textfile"
)

const (
	version     = 1
	maxFileSize = 8 << 20
)

type file struct {
	Version int         `json:"lumen_looks"`
	Kept    []savedLook `json:"kept"`
	Deleted []savedLook `json:"deleted,omitempty"`
}

type savedLook struct {
	Name       string            `json:"name"`
	Play       string            `json:"play"`
	Brightness float64           `json:"brightness"`
	Params     map[string]string `json:"params,omitempty"`
	Layers     []savedLayer      `json:"layers,omitempty"`
}

type savedLayer struct {
	Show    string            `json:"show"`
	Group   string            `json:"group,omitempty"`
	Opacity *float64          `json:"opacity,omitempty"`
	Params  map[string]string `json:"params,omitempty"`
}

// Path returns the file that belongs to a state file, or "" if there is none.
func Path(stateFile string) string {
	if stateFile == "" {
		return ""
	}
	return stateFile + ".looks"
}

func backup(path string) string { return path + ".bak" }

// Attach returns a config with the looks that are kept on this machine. It changes no file.
func Attach(cfg *config.Config) (*config.Config, error) {
	collection, err := Load(Path(cfg.StateFile))
	return cfg.WithKeptLooks(collection.Kept), err
}

// Load returns the looks in a file, or else in its backup. The error is only to be reported.
func Load(path string) (Collection, error) {
	if path == "" {
		return Collection{}, nil
	}
	collection, err := read(path)
	if err == nil {
		return collection, nil
	}
	collection, backupErr := read(backup(path))
	switch {
	case backupErr == nil:
		return collection, fmt.Errorf("%w; using %s", err, backup(path))
	case errors.Is(err, fs.ErrNotExist):
		return Collection{}, nil
	}
	return Collection{}, fmt.Errorf("%w; no kept look can be played", err)
}

type damaged struct{ error }

func read(path string) (Collection, error) {
	opened, err := os.Open(path)
	if err != nil {
		return Collection{}, err
	}
	defer opened.Close()
	var f file
	text, err := textfile.ReadFrom(opened, path, maxFileSize)
	if err == nil {
		err = json.Unmarshal([]byte(text), &f)
	}
	if f.Version > version {
		return Collection{}, fmt.Errorf("%s is in format %d, from a newer lumen; upgrade, or move the file away",
			path, f.Version)
	}
	if err == nil {
		err = f.check()
	}
	if err != nil {
		return Collection{}, damaged{fmt.Errorf("%s is damaged: %w", path, err)}
	}
	return Collection{Kept: restored(f.Kept), Deleted: restored(f.Deleted)}, nil
}

func (f file) check() error {
	if f.Version < 1 {
		return errors.New("it has no version")
	}
	for _, look := range slices.Concat(f.Kept, f.Deleted) {
		if !config.IsName(look.Name) || look.Play == "" || look.Brightness < 0 || look.Brightness > 1 {
			return fmt.Errorf("the look %.80q needs a name, something to play and a brightness from 0 to 1", look.Name)
		}
	}
	return nil
}

// Save writes the file and then its backup, each whole or not at all. It moves a damaged one aside first, and does
// not touch one that it cannot judge.
func Save(path string, collection Collection) error {
	data, err := json.MarshalIndent(file{version, written(collection.Kept), written(collection.Deleted)}, "", "  ")
	if err == nil && len(data) >= maxFileSize {
		err = fmt.Errorf("the looks would take more than %d MiB; move some to the config", maxFileSize>>20)
	}
	for _, name := range []string{path, backup(path)} {
		if err == nil {
			err = makeWay(name)
		}
		if err == nil {
			err = atomicfile.WriteBytes(name, append(data, '\n'))
		}
	}
	return err
}

func makeWay(path string) error {
	_, err := read(path)
	if _, isDamaged := errors.AsType[damaged](err); isDamaged {
		return os.Rename(path, path+".damaged-"+time.Now().Format("20060102-150405"))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func written(looks []config.Look) []savedLook {
	byName := func(settings []config.Setting) map[string]string {
		values := map[string]string{}
		for _, setting := range settings {
			values[setting.Name] = setting.Value
		}
		return values
	}
	all := []savedLook{}
	for _, look := range looks {
		saved := savedLook{Name: look.Name, Play: look.Play, Brightness: look.Brightness, Params: byName(look.Params)}
		for _, l := range look.Layers {
			saved.Layers = append(saved.Layers, savedLayer{l.Show, l.Group, l.Opacity, byName(l.Params)})
		}
		all = append(all, saved)
	}
	return all
}

func restored(all []savedLook) (looks []config.Look) {
	listed := func(values map[string]string) (settings []config.Setting) {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			settings = append(settings, config.Setting{Name: name, Value: values[name]})
		}
		return settings
	}
	for _, saved := range all {
		look := config.Look{
			Name: saved.Name, Play: saved.Play, Brightness: saved.Brightness, Params: listed(saved.Params),
		}
		for _, l := range saved.Layers {
			layer := config.LookLayer{Show: l.Show, Group: l.Group, Opacity: l.Opacity, Params: listed(l.Params)}
			look.Layers = append(look.Layers, layer)
		}
		looks = append(looks, look)
	}
	return looks
}
