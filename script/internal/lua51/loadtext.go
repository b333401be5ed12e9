package lua51

import lua "github.com/yuin/gopher-lua"

// What it costs to load source text while a script runs.
const (
	stepsPerSourceByte = 20
	stepsPerFault      = 50_000 // finding the advice for a syntax error is slow
	bytesPerText       = 2 << 10
	bytesPerSourceByte = 64
)

type text struct{ name, source string }

type loadedText struct {
	proto *lua.FunctionProto
	err   *Error
}

// LoadText is [VM.Load] for a source that the script has made. The VM remembers where all code came from, so each
// different text counts as memory for good. The same text again costs little. A new one is passed to prepare first.
func (vm *VM) LoadText(name, source string, prepare func(source string)) (*lua.LFunction, *Error) {
	vm.Work(len(source) / bytesPerStep)
	loaded, known := vm.texts[text{name, source}]
	if !known {
		loaded = vm.loadNewText(name, source, prepare)
		if vm.texts == nil {
			vm.texts = map[text]loadedText{}
		}
		vm.texts[text{name, source}] = loaded
	}
	if loaded.err != nil {
		return nil, loaded.err
	}
	vm.Charge(functionSize)
	return vm.factory.NewFunctionFromProto(loaded.proto), nil
}

func (vm *VM) loadNewText(name, source string, prepare func(source string)) loadedText {
	size := bytesPerText + len(name) + len(source)*bytesPerSourceByte
	vm.Work(len(source) * stepsPerSourceByte)
	vm.Charge(size)
	vm.Keep(&lua.LUserData{Value: fixedSize(size)})
	prepare(source)
	covering := vm.coverage
	vm.coverage = nil // it is in no file
	fn, err := vm.Load(name, source)
	vm.coverage = covering
	if err != nil {
		vm.Work(stepsPerFault)
		return loadedText{err: err}
	}
	return loadedText{proto: fn.Proto}
}

// fixedSize makes so many bytes count toward the memory limit.
type fixedSize int

func (s fixedSize) Size() int { return int(s) }
