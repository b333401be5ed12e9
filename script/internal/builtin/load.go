package builtin

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

const (
	loadTopic     = "Loading code"
	maxLoadedText = 256 << 10
)

func (e *Env) loadRows() []Row {
	name := op.Param{Name: "name", Type: "string", Optional: true}
	results := append(typed("chunk", "function?"), typed("message", "string?")...)
	return added(
		impure(loadTopic, "loadstring", append(typed("source", "string"), name), results,
			"Makes a function of up to 256 KiB of Lua source, or gives nil and a message. Errors cite the name.",
			func(state *lua.LState) int { return e.load(state, lua51.CheckString(state, 1)) }),
		impure(loadTopic, "load", append(typed("source", "string|function"), name), results,
			"The same. It also takes a function that returns the source in pieces, and then nil.", e.callLoad),
	)
}

func (e *Env) callLoad(state *lua.LState) int {
	vm := lua51.Of(state)
	if globals := state.Get(4); globals != lua.LNil && globals != vm.Globals {
		lua51.ArgError(state, 4, "Lua 5.1 has no environment here; pass values as arguments, and read them from ...")
	}
	if state.Get(1).Type() == lua.LTString {
		return e.load(state, lua51.CheckString(state, 1))
	}
	reader := lua51.CheckFunction(state, 1)
	var source strings.Builder
	for source.Len() <= maxLoadedText {
		piece, thrown := vm.Try(reader)
		switch {
		case thrown != nil:
			return pushFailure(state, thrown)
		case piece == lua.LNil || piece == lua.LString(""):
			return e.load(state, source.String())
		case !lua.LVCanConvToString(piece):
			return pushFailure(state, lua.LString("reader function must return a string"))
		}
		source.WriteString(vm.ToString(state, piece).String())
	}
	return e.load(state, source.String())
}

func (e *Env) load(state *lua.LState, source string) int {
	switch {
	case len(source) > maxLoadedText:
		return pushFailure(state, lua.LString("the source is over the limit of 256 KiB; put it in a module"))
	case strings.HasPrefix(source, "\x1b"):
		return pushFailure(state, lua.LString("a show cannot load precompiled code, only source text"))
	}
	name := source
	if state.Get(2) != lua.LNil {
		name = lua51.CheckString(state, 2)
	}
	vm := lua51.Of(state)
	vm.Work(len(source) / 8)
	source = strings.ReplaceAll(strings.ReplaceAll(source, "\r\n", "\n"), "\r", "\n")
	chunk, err := vm.LoadText(chunkName(name), source, e.host.Loading)
	if err != nil {
		return pushFailure(state, lua.LString(err.Error()))
	}
	state.Push(chunk)
	return 1
}

func pushFailure(state *lua.LState, message lua.LValue) int {
	state.Push(lua.LNil)
	state.Push(message)
	return 2
}

// chunkName spells a name for messages as Lua does. It can be printed safely.
func chunkName(name string) string {
	const longest = 43
	line := name[:min(len(name), longest)]
	if end := strings.IndexFunc(line, func(r rune) bool { return r < ' ' || r > '~' }); end >= 0 {
		line = line[:end]
	}
	if len(line) > 1 && (line[0] == '=' || line[0] == '@') {
		return line[1:]
	}
	if line != name {
		line += "..."
	}
	return `[string "` + line + `"]`
}
