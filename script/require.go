package script

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

const (
	maxSource     = 1 << 20 // bytes in one file
	maxFiles      = 256
	codePerSource = 24 // about how many bytes a byte of source takes once it is loaded
)

// touch notes a file that the show depends on, before it is read.
func (s *Show) touch(name string) {
	if !slices.Contains(s.files, name) && len(s.files) < maxFiles && !s.leadsOut(name) {
		s.files = append(s.files, name)
		if s.watch != nil {
			s.waitFor(func() { s.watch(name) })
		}
	}
}

// read returns the text of a file. Its errors do not repeat the name.
func (s *Show) read(name string) (source string, err error) {
	s.touch(name)
	s.waitFor(func() { source, err = readSource(s.folder, name) })
	return source, err
}

func readSource(folder fs.FS, name string) (string, error) {
	info, err := fs.Stat(folder, name)
	if err == nil && !info.Mode().IsRegular() {
		return "", errors.New("this is not a file")
	}
	file, err := folder.Open(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return "", pathErr.Err
	} else if err != nil {
		return "", err
	}
	defer file.Close()
	if clip.IsName(name) {
		return clipSource(name), nil
	}
	text, err := textfile.ReadFrom(file, name, maxSource)
	if err != nil {
		return "", errors.New(strings.TrimPrefix(err.Error(), name+": "))
	}
	return text, nil
}

// runChunk runs a file's top level, and returns its result.
func (s *Show) runChunk(L *lua.LState, name, source string, args ...lua.LValue) lua.LValue {
	s.sources[name] = source
	s.vm.Keep(&lua.LUserData{Value: code(len(source))})
	s.vm.Charge(code(len(source)).Size())
	s.adaptToFile(name, source)
	chunk, err := s.vm.Load(name, source)
	if err != nil {
		s.vm.Throw(L, err)
	}
	s.provideGroups()
	L.Push(chunk)
	for _, arg := range args {
		L.Push(arg)
	}
	s.vm.Call(L, len(args), 1)
	defer L.Pop(1)
	return L.Get(-1)
}

// code makes source text of some length count as memory.
type code int

func (c code) Size() int { return int(c) * codePerSource }

// modulePath returns the path of a module in the show's folder, without ".lua" or "/init.lua".
func modulePath(name string) (base string, ok bool) {
	base = strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(name, "./"), ".lua"), ".", "/")
	return base, fs.ValidPath(base) && !strings.ContainsAny(base, `\:`) && len(base) <= 200
}

func (s *Show) require(L *lua.LState) int {
	name := lua51.CheckString(L, 1)
	base, ok := modulePath(name)
	if !ok {
		lua51.Raise(L, "cannot require %q: a module is a file in the show's folder, or below it as in \"lib.waves\"",
			name)
	}
	switch module := lua51.Field(s.modules, base); module {
	case lua.LNil:
		L.Push(s.loadModule(L, name, base))
	case s.modules: // marks one that has started to load
		lua51.Raise(L, "module %q requires itself, directly or through another, or has failed before", name)
	default:
		L.Push(module)
	}
	return 1
}

func (s *Show) loadModule(L *lua.LState, name, base string) lua.LValue {
	const stepsPerFile = 50_000
	s.vm.Work(stepsPerFile)
	file := base + ".lua"
	source, err := s.read(file)
	if errors.Is(err, fs.ErrNotExist) {
		if library, ok := s.library(name).(*lua.LTable); ok {
			s.vm.Unbind(name)
			return library
		}
		if _, missing := fs.Stat(s.folder, base+"/init.lua"); missing != nil {
			lua51.Raise(L, "module %q not found: there is no %s in the show's folder%s", name, file, s.moduleHint(base))
		}
		file = base + "/init.lua"
		source, err = s.read(file)
	}
	if err != nil {
		lua51.Raise(L, "cannot read %s: %v", file, err)
	}
	s.vm.SetField(s.modules, base, s.modules)
	module := s.runChunk(L, file, source, lua.LString(name))
	if module == lua.LNil {
		module = lua.LTrue
	}
	s.vm.SetField(s.modules, base, module)
	return module
}

// library returns the built-in that require gives where the show's folder has no such module, or lua.LNil.
func (s *Show) library(name string) lua.LValue {
	switch name {
	case "math", "string", "table", "coroutine":
		return lua51.Field(s.vm.Globals, name)
	case "bit":
		return s.env.Addition(name)
	}
	return lua.LNil
}

func (s *Show) moduleHint(base string) string {
	var names []string
	entries, _ := fs.ReadDir(s.folder, path.Dir(base))
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), ".lua"); ok {
			names = append(names, name)
		}
	}
	if nearest := suggest.Nearest(path.Base(base), names); nearest != "" {
		return fmt.Sprintf("; did you mean %q?", strings.ReplaceAll(path.Join(path.Dir(base), nearest), "/", "."))
	}
	return ""
}
