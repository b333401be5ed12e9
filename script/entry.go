package script

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/outline"
)

// isEntryPoint tells whether lumen calls a function of that name.
func isEntryPoint(name string) bool { return name == "pixel" || name == "frame" }

// draws is the one rule for what a show is: its top level has defined pixel or frame, started a cue, or drawn.
func (s *Show) draws() bool {
	return s.function("pixel") != nil || s.function("frame") != nil || len(s.cues.waiting) > 0 || s.canvas.buffer != nil
}

// canLight tells whether a show has any way to colour a pixel.
func (s *Show) canLight() bool { return s.function("pixel") != nil || s.vm.Mentions("pixels") }

func (s *Show) checkEntryPoints(L *lua.LState) {
	if s.draws() {
		return
	}
	if slip := s.misspeltEntryPoint(); slip != nil {
		s.vm.Throw(L, slip)
	}
	lua51.Raise(L, `the show draws nothing; define "function pixel(p, t)" or "function frame(t, dt)", without "local"`)
}

func (s *Show) misspeltEntryPoint() *lua51.Error {
	for _, name := range []string{"pixel", "frame"} {
		for key, value := range lua51.All(s.vm.Globals) {
			fn, ok := value.(*lua.LFunction)
			if ok && !fn.IsG && suggest.Nearest(key.String(), []string{name}) != "" {
				_, file, _ := s.vm.Source(fn)
				message := fmt.Sprintf("the show defines %q, which is never called; did you mean %q?", key, name)
				return &lua51.Error{File: file, Line: fn.Proto.LineDefined, Message: message}
			}
		}
	}
	return nil
}

// IsShow tells a show from a module, by the rule of [Load]: the top level of a show defines pixel or frame, starts a
// cue, or draws. A file that fails before it does so counts as a show, so that its fault is reported, unless it ends
// by returning a value or a file beside it requires it.
//
// It is cheap enough for listing a folder. Most shows are only parsed; any other file runs for a moment, on one pixel
// and without its images.
func IsShow(fsys fs.FS, name string) bool {
	folder, err := fs.Sub(fsys, path.Dir(name))
	if err != nil {
		return false
	}
	name = path.Base(name)
	source, err := readSource(folder, name)
	if err != nil {
		info, err := fs.Stat(folder, name)
		return err == nil && info.Mode().IsRegular()
	}
	if slices.ContainsFunc(outline.Of(source).Functions, isEntryPoint) {
		return true
	}
	draws, faulty := tryTopLevel(folder, name, source)
	return draws || faulty && !returnsAtTopLevel.MatchString(source) && !isRequired(folder, name)
}

// returnsAtTopLevel goes by indentation, since the file may not parse. No "end" at the margin follows the return.
var returnsAtTopLevel = regexp.MustCompile(`(?m)^return\b.*(\n([^e\n].*)?)*\z`)

func tryTopLevel(folder fs.FS, name, source string) (draws, faulty bool) {
	const steps = 1_000_000
	one, _ := layout.Strip(1)
	s, err := newShow(embed.FS{}, name, Options{Layout: one, Interpret: true})
	if err != nil {
		return false, true
	}
	s.folder = confined{folder} // for modules; the library keeps the empty one
	failure := s.vm.Run(steps, func(L *lua.LState) { s.runChunk(L, name, source, lua.LString(name)) })
	hidesEntryPoint := slices.ContainsFunc(s.vm.TopLocals(), func(local lua51.Use) bool {
		return local.File == name && isEntryPoint(local.Name)
	})
	return s.draws(), failure != nil || hidesEntryPoint || s.misspeltEntryPoint() != nil
}

// isRequired tells whether another file of the folder requires this one.
func isRequired(folder fs.FS, name string) bool {
	module := strings.TrimSuffix(name, ".lua")
	neighbours, _ := fs.Glob(folder, "*.lua")
	for _, neighbour := range neighbours {
		source, _ := readSource(folder, neighbour)
		if neighbour == name || !strings.Contains(source, module) {
			continue
		}
		for _, required := range outline.Of(source).Requires {
			if base, _ := modulePath(required); base == module {
				return true
			}
		}
	}
	return false
}
