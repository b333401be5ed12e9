package builtin

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/builtin/font"
)

// Reading a file counts towards the budget of steps.
const stepsPerFile, unitsPerStep = 10_000, 4 // a unit is a byte, or a dot that is unpacked

// fileName accepts the slashes of Windows too.
func fileName(written string) string { return path.Clean(strings.ReplaceAll(written, `\`, "/")) }

// withFile notes that the show depends on a file, and runs read, which may wait for the disk. A live show is suspended
// meanwhile, so read must leave Lua and the Env alone.
func (e *Env) withFile(name string, read func() error) (err error) {
	if !fs.ValidPath(name) {
		return errors.New("it must be in the show's folder, or a folder within it")
	}
	if e.host.Touched != nil {
		e.host.Touched(name)
	}
	if e.host.WaitFor == nil {
		return read()
	}
	e.host.WaitFor(func() { err = read() })
	return err
}

func openFile(folder fs.FS, name string) (file fs.File, size int64, err error) {
	// Opening a pipe or a device would wait for ever.
	info, err := fs.Stat(folder, name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, 0, fmt.Errorf("there is no such file in the show's folder%s", nearestFile(folder, name))
	case err != nil:
		return nil, 0, err
	case !info.Mode().IsRegular():
		return nil, 0, errors.New("it is not a file")
	}
	file, err = folder.Open(name)
	return file, info.Size(), err
}

func readFile(folder fs.FS, name string, limit int64, remedy string) ([]byte, error) {
	file, size, err := openFile(folder, name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if size > limit {
		return nil, fmt.Errorf("it is over the limit of %d MiB; %s", limit>>20, remedy)
	}
	return io.ReadAll(io.LimitReader(file, limit))
}

func nearestFile(folder fs.FS, name string) string {
	entries, _ := fs.ReadDir(folder, path.Dir(name))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = path.Join(path.Dir(name), entry.Name())
	}
	return suggest.Hint(name, names)
}

// A cache spares a show that asks for a file in every frame. It is emptied when full:
// what the show still holds lives on, and counts towards its own memory.
type cache[K comparable, V any] struct {
	entries map[K]V
	bytes   int
}

func (c *cache[K, V]) add(key K, value V, size int) {
	const maxBytes = 24 << 20
	if c.entries == nil || c.bytes+size > maxBytes {
		*c = cache[K, V]{entries: map[K]V{}}
	}
	c.entries[key] = value
	c.bytes += size
}

// opened is what a show has read of its images, clips and fonts.
type opened struct {
	images cache[imageKey, *lua.LUserData]
	videos videos
	fonts  cache[string, *font.TrueType]
}

// Inherit takes over the files that a trial run of the same show has just read, before the top level runs.
func (e *Env) Inherit(trial *Env) { e.opened = trial.opened }
