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
	"github.com/lumen-lights/lumen/script/internal/builtin/bitmap"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

type picture struct {
	*Kind
	bitmap.Sampler
}

func (p *picture) Size() int { return wrapping + p.Bytes() }

func imageKind() *Kind {
	sample := &op.Native{Results: 4, Call: func(self op.Callable, x, y, t, _, _ float64) (_, _, _, _ float64) {
		return self.(*picture).At(x, y, t)
	}}
	return &Kind{
		Variable: "picture",
		Row: pure("Images", "Image", append(numbers("x", "y"), optional("t", 0)), numbers("r", "g", "b", "alpha"),
			"The colour at x, y, from 0, 0 at the top left to 1, 1, and transparent beyond. An animation loops as t, in seconds, grows.", native(sample)),
		Fields: []Field{
			{"width", "integer", "The picture's width in pixels."},
			{"height", "integer", "Its height."},
			{"duration", "number", "The seconds that an animation lasts; 0 for a still."},
		},
	}
}

func imageOptions() []Field {
	return []Field{
		{"wrap", "boolean", "Repeat the picture in all directions. Off by default."},
		{"smooth", "boolean", "Blend neighbouring pixels. On by default; turn it off for pixel art."},
		{"size", "integer", "Shrink the picture until its longer side is this, so that fine detail does not shimmer on a coarse layout."},
	}
}

func (e *Env) imageRows() []Row {
	return []Row{impure("Images", "image", append(typed("file", "string"), op.Param{Name: "options", Type: "ImageOptions", Optional: true}),
		typed("picture", "Image"), "Reads a PNG, JPEG or GIF from the show's folder, or a folder within it.", e.callImage)}
}

func (e *Env) callImage(state *lua.LState) int {
	const largestSide = 1 << 16
	name := path.Clean(strings.ReplaceAll(lua51.CheckString(state, 1), `\`, "/"))
	o := readOptions(state, 2, fieldNames(imageOptions())...)
	key := imageKey{name, int(o.number("size", 0, 1, largestSide)), o.flag("wrap", false), o.flag("smooth", true)}
	if e.images.pictures[key] == nil {
		p := &picture{e.image, bitmap.Sampler{Picture: e.decodeImage(state, key), Wrap: key.wrap, Smooth: key.smooth}}
		lua51.Of(state).Charge(p.Size())
		e.images.add(key, e.image.wrap(p, float64(p.Width), float64(p.Height), p.Duration()), p.Size())
	}
	state.Push(e.images.pictures[key])
	return 1
}

func (e *Env) decodeImage(state *lua.LState, key imageKey) *bitmap.Picture {
	const stepsPerFile, unitsPerStep = 10_000, 4
	vm := lua51.Of(state)
	check := func(err error) {
		if err != nil {
			state.RaiseError("cannot use the image %.200q: %v", key.name, err)
		}
	}
	data, err := e.readImage(key.name)
	vm.Work(stepsPerFile + len(data)/unitsPerStep)
	check(err)
	p, err := bitmap.Decode(data, key.size)
	check(err)
	vm.Work(p.Decoded / unitsPerStep)
	return p
}

func (e *Env) readImage(name string) ([]byte, error) {
	if !fs.ValidPath(name) {
		return nil, errors.New("it must be in the show's folder, or a folder within it")
	}
	if e.host.Touched != nil {
		e.host.Touched(name)
	}
	// Opening a pipe or a device would wait for ever.
	info, err := fs.Stat(e.host.Files, name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no such file in the show's folder%s", e.nearestFile(name))
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a file")
	case info.Size() > bitmap.MaxFileSize:
		return nil, fmt.Errorf("it is over the limit of %d MiB; scale it down", bitmap.MaxFileSize>>20)
	}
	file, err := e.host.Files.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, bitmap.MaxFileSize))
}

func (e *Env) nearestFile(name string) string {
	entries, _ := fs.ReadDir(e.host.Files, path.Dir(name))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = path.Join(path.Dir(name), entry.Name())
	}
	return suggest.Hint(name, names)
}

// An imageCache spares a show that calls image in every frame. It is emptied when full:
// pictures that the show still holds live on, and count towards its own memory.
type imageCache struct {
	pictures map[imageKey]*lua.LUserData
	bytes    int
}

type imageKey struct {
	name         string
	size         int
	wrap, smooth bool
}

func (c *imageCache) add(key imageKey, p *lua.LUserData, size int) {
	const maxBytes = 24 << 20
	if c.pictures == nil || c.bytes+size > maxBytes {
		*c = imageCache{pictures: map[imageKey]*lua.LUserData{}}
	}
	c.pictures[key] = p
	c.bytes += size
}
