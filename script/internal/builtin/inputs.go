package builtin

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/outline"
)

// inputTables are the tables inputs and audio. They are plain ones, so that compiled code reads them like any other.
type inputTables struct {
	named, audio, bands *lua.LTable
	readsNamed          bool // some source may read inputs
	readsAudio          bool
	spelled             []string     // the names that the sources read
	names               []string     // of the latest frame
	keys                []lua.LValue // the same, as Lua's strings
}

func (e *Env) inputRows() []Row {
	const topic = "Inputs and sound"
	measure := func(name, doc string) Row { return constant(topic, name, 0, doc) }
	return added(
		Row{
			Func: op.Func{Name: "inputs"}, Topic: topic, Type: "table<string, number>", Make: e.inputs.makeNamed,
			Doc: "The install's inputs by name, as in `inputs.presence`. One that is not configured is 0.",
		},
		measure("audio.level", "How loud the sound is, from 0 to 1, after automatic gain."),
		measure("audio.bass", "The same for the low notes."),
		measure("audio.middle", "The same for the middle ones."),
		measure("audio.treble", "The same for the high ones."),
		Row{
			Func: op.Func{Name: "audio.bands"}, Topic: topic, Type: "number[]", Make: e.inputs.makeBands,
			Doc: "The same for each of 16 bands, from the lowest at `audio.bands[1]`.",
		},
		Row{
			Func: op.Func{Name: "audio.onset"}, Topic: topic, Type: "boolean", Constant: lua.LFalse,
			Doc: "True in the frame in which a hit begins.",
		},
		measure("audio.bpm", "The tempo in beats a minute; 0 until one is found."),
		measure("audio.beat", "Rises from 0 on one beat to 1 on the next."),
	)
}

func (in *inputTables) makeNamed(state *lua.LState) lua.LValue {
	vm := lua51.Of(state)
	in.named = vm.NewTable()
	meta := vm.NewTable()
	// The 0 is stored, since compiled code would otherwise have to call this in every frame.
	vm.SetField(meta, "__index", vm.NewFunction(func(state *lua.LState) int {
		name, ok := state.Get(2).(lua.LString)
		if !ok {
			return 0
		}
		vm.Set(in.named, name, lua.LNumber(0))
		return push(state, 0.0)
	}))
	vm.SetMetatable(in.named, meta)
	return in.named
}

func (in *inputTables) makeBands(state *lua.LState) lua.LValue {
	vm := lua51.Of(state)
	in.audio, in.bands = lua51.Field(vm.Globals, "audio").(*lua.LTable), vm.NewTable()
	for i := range len(engine.Audio{}.Bands) {
		vm.SetIndex(in.bands, i+1, lua.LNumber(0))
	}
	return in.bands
}

func (in *inputTables) adapt(vm *lua51.VM, uses outline.Uses) {
	loadsText := uses["load"]|uses["loadstring"] != 0
	in.readsNamed, in.readsAudio = uses["inputs"] != 0 || loadsText, uses["audio"] != 0 || loadsText
	// Their fields change from frame to frame.
	vm.Unbind("inputs")
	vm.Unbind("audio")
	var missing []string
	for path := range uses {
		if name, ok := strings.CutPrefix(path, "inputs."); ok && lua51.Field(in.named, name) == lua.LNil {
			missing = append(missing, name)
		}
	}
	slices.Sort(missing) // for pairs
	for _, name := range missing {
		vm.SetField(in.named, name, lua.LNumber(0))
	}
	in.spelled = append(in.spelled, missing...)
}

// Feed shows the inputs of a frame to Lua. Nil is silence, with every input at 0.
func (e *Env) Feed(vm *lua51.VM, inputs *engine.Inputs) {
	if inputs == nil {
		inputs = &engine.Inputs{}
	}
	if e.inputs.readsNamed {
		if !slices.Equal(e.inputs.names, inputs.Names) {
			e.inputs.rename(vm, inputs.Names, e.host.Warn)
		}
		e.inputs.feedNamed(vm, inputs)
	}
	if e.inputs.readsAudio {
		e.inputs.feedAudio(vm, &inputs.Audio)
	}
}

// rename takes in a new config. A show may read an input that it lacks, but one that is nearly there is a slip.
func (in *inputTables) rename(vm *lua51.VM, names []string, warn func(message string)) {
	for _, key := range in.keys {
		vm.SetNumber(in.named, key, 0)
	}
	in.names, in.keys = slices.Clone(names), nil
	for _, name := range names {
		in.keys = append(in.keys, lua.LString(name))
	}
	isRead := func(name string) bool { return slices.Contains(in.spelled, name) }
	unread := slices.DeleteFunc(slices.Clone(names), isRead)
	for _, name := range in.spelled {
		if hint := suggest.Hint(name, unread); hint != "" && !slices.Contains(names, name) {
			warn(fmt.Sprintf("no input is named %q, so it reads as 0%s", name, hint))
		}
	}
}

func (in *inputTables) feedNamed(vm *lua51.VM, inputs *engine.Inputs) {
	for i, key := range in.keys[:min(len(in.keys), len(inputs.Values))] {
		vm.SetNumber(in.named, key, inputs.Values[i])
	}
}

func (in *inputTables) feedAudio(vm *lua51.VM, sound *engine.Audio) {
	vm.SetNumber(in.audio, lua.LString("level"), sound.Level)
	vm.SetNumber(in.audio, lua.LString("bass"), sound.Bass)
	vm.SetNumber(in.audio, lua.LString("middle"), sound.Middle)
	vm.SetNumber(in.audio, lua.LString("treble"), sound.Treble)
	vm.SetNumber(in.audio, lua.LString("bpm"), sound.BPM)
	vm.SetNumber(in.audio, lua.LString("beat"), sound.Beat)
	vm.Set(in.audio, lua.LString("onset"), lua.LBool(sound.Onset))
	for i, level := range sound.Bands {
		vm.SetNumberAt(in.bands, i+1, level)
	}
}
