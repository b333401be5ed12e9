package builtin

import (
	lua "github.com/yuin/gopher-lua"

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
			"The colour at x, y, from 0, 0 at the top left to 1, 1, and transparent beyond. "+
				"An animation loops as t, in seconds, grows.", native(sample)),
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
		{"size", "integer",
			"Shrink the picture until its longer side is this, so that fine detail does not shimmer on a coarse " +
				"layout."},
	}
}

func (e *Env) imageRows() []Row {
	return []Row{impure("Images", "image", append(typed("file", "string"), optionsParam("ImageOptions")),
		typed("picture", "Image"), "Reads a PNG, JPEG or GIF from the show's folder, or a folder within it.",
		e.callImage)}
}

type imageKey struct {
	name         string
	size         int
	wrap, smooth bool
}

func (e *Env) callImage(state *lua.LState) int {
	const largestSide = 1 << 16
	name := fileName(lua51.CheckString(state, 1))
	o := readOptions(state, 2, fieldNames(imageOptions())...)
	key := imageKey{name, int(o.number("size", 0, 1, largestSide)), o.flag("wrap", false), o.flag("smooth", true)}
	if e.images.entries[key] == nil {
		p := &picture{e.image, bitmap.Sampler{Picture: e.decodeImage(state, key), Wrap: key.wrap, Smooth: key.smooth}}
		lua51.Of(state).Charge(p.Size())
		e.images.add(key, e.image.wrap(p, float64(p.Width), float64(p.Height), p.Duration()), p.Size())
	}
	state.Push(e.images.entries[key])
	return 1
}

func (e *Env) decodeImage(state *lua.LState, key imageKey) (p *bitmap.Picture) {
	var data []byte
	err := e.withFile(key.name, func() (err error) {
		data, err = readFile(e.host.Files, key.name, bitmap.MaxFileSize, "scale it down")
		if err == nil {
			p, err = bitmap.Decode(data, key.size)
		}
		return err
	})
	vm := lua51.Of(state)
	vm.Work(stepsPerFile + len(data)/unitsPerStep)
	if err != nil {
		state.RaiseError("cannot use the image %.200q: %v", key.name, err)
	}
	vm.Work(p.Decoded / unitsPerStep)
	return p
}
