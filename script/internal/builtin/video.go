package builtin

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"weak"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/script/internal/builtin/bitmap"
	"github.com/lumen-lights/lumen/script/internal/builtin/playback"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A film is an open clip. Its file is closed when it is collected.
type film struct {
	*Kind
	name    string
	sampler bitmap.Sampler
	frames  *playback.Cache
	loop    bool
}

func (f *film) Size() int { return wrapping + f.frames.Bytes() }

// IsVideo tells whether a value is an open clip, which plays only in the version of a show that opened it.
func IsVideo(v *lua.LUserData) bool {
	_, ok := v.Value.(*film)
	return ok
}

type videoKey struct {
	name               string
	wrap, smooth, loop bool
}

type videos struct {
	cache[videoKey, *lua.LUserData]
	open      []weak.Pointer[film] // also those that only the show still holds
	readAhead bool
}

func videoKind() *Kind {
	sample := &op.Native{Results: 4, Call: func(self op.Callable, x, y, t, _, _ float64) (_, _, _, _ float64) {
		f := self.(*film)
		if frame := f.frames.At(f.frames.Number(t, f.loop)); frame != nil {
			return f.sampler.In(frame, x, y)
		}
		return 0, 0, 0, 0
	}}
	return &Kind{
		Variable: "film",
		Row: pure("Video", "Video", append(numbers("x", "y"), optional("t", 0)), numbers("r", "g", "b", "alpha"),
			"The colour at x, y, as for a picture, in the frame that shows t seconds in.", native(sample)),
		Fields: []Field{
			{"width", "integer", "The clip's width in pixels."},
			{"height", "integer", "Its height."},
			{"duration", "number", "The seconds that it lasts."},
			{"fps", "number", "Its frames in a second."},
		},
	}
}

func videoOptions() []Field {
	return []Field{
		{"wrap", "boolean", "As for an image."},
		{"smooth", "boolean", "As for an image."},
		{"loop", "boolean", "Start again after the end. On by default; without it, the last frame stays."},
	}
}

func (e *Env) videoRows() []Row {
	row := impure("Video", "video", append(typed("file", "string"), optionsParam("VideoOptions")),
		typed("film", "Video"), "Opens a clip from the show's folder, or a folder within it.", e.callVideo)
	row.Lookup = &op.Lookup{Results: 1, Find: e.findVideo}
	return added(row)
}

func (e *Env) callVideo(state *lua.LState) int {
	name := fileName(lua51.CheckString(state, 1))
	o := readOptions(state, 2, "wrap", "smooth", "loop")
	key := videoKey{name, o.flag("wrap", false), o.flag("smooth", true), o.flag("loop", true)}
	value := e.videos.entries[key]
	if value == nil {
		lua51.Of(state).Work(stepsPerFile)
		var err error
		value, err = e.openVideo(key)
		if err != nil {
			state.RaiseError("%v", err)
		}
		lua51.Of(state).Charge(value.Value.(*film).Size())
	}
	state.Push(value)
	return 1
}

// findVideo serves compiled code, which cannot be suspended. So it opens nothing once a show is live.
func (e *Env) findVideo(name string) []lua.LValue {
	key := videoKey{name: fileName(name), smooth: true, loop: true}
	value := e.videos.entries[key]
	if value == nil && !e.videos.readAhead {
		value, _ = e.openVideo(key)
	}
	if value == nil {
		return nil
	}
	return []lua.LValue{value}
}

func (e *Env) openVideo(key videoKey) (*lua.LUserData, error) {
	var reader *clip.Reader
	f := &film{Kind: e.video, name: key.name, loop: key.loop}
	err := e.withFile(key.name, func() (err error) {
		reader, f.frames, err = openClip(e.host.Files, key.name)
		return err
	})
	if err != nil {
		return nil, f.explain(err)
	}
	if e.videos.readAhead {
		f.frames.ReadAhead()
	}
	size := &bitmap.Picture{Width: reader.Width, Height: reader.Height}
	f.sampler = bitmap.Sampler{Picture: size, Wrap: key.wrap, Smooth: key.smooth}
	value := e.video.wrap(f, float64(reader.Width), float64(reader.Height), reader.Duration(), reader.FPS())
	e.videos.add(key, value, f.Size())
	e.videos.open = slices.DeleteFunc(e.videos.open, func(p weak.Pointer[film]) bool { return p.Value() == nil })
	e.videos.open = append(e.videos.open, weak.Make(f))
	return value, nil
}

func openClip(folder fs.FS, name string) (reader *clip.Reader, frames *playback.Cache, err error) {
	file, size, err := openFile(folder, name)
	if err != nil {
		return nil, nil, err
	}
	defer func() {
		if err != nil {
			file.Close()
		}
	}()
	anywhere, ok := file.(io.ReaderAt)
	if !ok {
		return nil, nil, errors.New("its file system cannot seek")
	}
	reader, err = clip.NewReader(anywhere, size)
	if err != nil {
		return nil, nil, err
	}
	frames = playback.New(reader)
	frames.At(0)
	return reader, frames, frames.Advance()
}

func (f *film) explain(err error) error {
	return fmt.Errorf("cannot use the clip %.200q: %w", f.name, err)
}

// ReadAhead makes clips, also those that are opened later, never wait for the disk.
func (e *Env) ReadAhead() {
	e.videos.readAhead = true
	for _, open := range e.videos.open {
		if f := open.Value(); f != nil {
			f.frames.ReadAhead()
		}
	}
}

// EndFrame is called after each frame. It returns the error of a clip's frame that was needed, and could not be read.
func (e *Env) EndFrame() (failure error) {
	for _, open := range e.videos.open {
		f := open.Value()
		if f == nil {
			continue
		}
		if err := f.frames.Advance(); err != nil && failure == nil {
			failure = f.explain(err)
		}
	}
	return failure
}
