package native

import (
	"errors"
	"fmt"
	"runtime"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Words is the length of [Frame.Words].
const Words = 272

// The layout of a frame, in words.
const (
	fuelWord    = 0
	stopWord    = 1
	savedInts   = 2
	savedFloats = savedInts + 32
	firstWord   = savedFloats + 32
	firstSpill  = firstWord + Words
	frameWords  = 2048
)

// A Program is a function in executable memory, which is given back when the program is garbage.
type Program struct {
	code  []byte
	stops []*Stop
}

func newAssembler() (assembler, error) {
	switch {
	case runtime.GOARCH == "arm64":
		return &arm{}, nil
	case runtime.GOARCH != "amd64":
		return nil, fmt.Errorf("there is no native code for %s processors", runtime.GOARCH)
	case !cpu.X86.HasSSE41:
		return nil, errors.New("native code needs a processor with SSE4.1")
	}
	return &x86{}, nil
}

// Available returns why this machine cannot run native code, or nil.
func Available() error {
	f := NewFunction()
	f.Leave(&Stop{})
	_, err := f.Compile()
	return err
}

// Compile ends the function.
func (f *Function) Compile() (*Program, error) {
	out, err := newAssembler()
	if err != nil {
		return nil, err
	}
	code, stops, words, err := assemble(f, out)
	if err != nil {
		return nil, err
	}
	if words > frameWords {
		return nil, errors.New("the code holds too many values")
	}
	code, err = mapCode(code)
	if err != nil {
		return nil, fmt.Errorf("the system refuses memory for native code (%w)", err)
	}
	p := &Program{code, stops}
	runtime.AddCleanup(p, unmapCode, code)
	return p, nil
}

// A Frame is the memory of one run of a program. It can be used again for any other.
type Frame struct {
	words   []uint64
	program *Program
	stop    *Stop
}

// NewFrame returns a frame with no fuel.
func NewFrame() *Frame { return &Frame{words: make([]uint64, frameWords)} }

// Words are for passing values to the code and back. See [Slot].
func (f *Frame) Words() *[Words]uint64 { return (*[Words]uint64)(f.words[firstWord:]) }

// Fuel returns what is left.
func (f *Frame) Fuel() int { return int(int64(f.words[fuelWord])) }

// SetFuel sets what the code may spend before it stops at a poll.
func (f *Frame) SetFuel(fuel int) { f.words[fuelWord] = uint64(fuel) }

// Start runs a program up to its first stop, and returns the ID of that.
func (f *Frame) Start(p *Program) int {
	f.program = p
	return f.run(0)
}

// Resume goes on after a call, up to the next stop.
func (f *Frame) Resume() int { return f.run(f.stop.resume) }

func (f *Frame) run(from int) int {
	enter(unsafe.Pointer(&f.program.code[from]), &f.words[0])
	f.stop = f.program.stops[f.words[stopWord]]
	return f.stop.ID
}

// Value returns the bits of one of the Values of the exit that was taken.
func (f *Frame) Value(i int) uint64 {
	p := f.stop.places[i].saved()
	if p.kind == isConstant {
		return uint64(p.n)
	}
	return f.words[p.n]
}

// Held appends the bits of all that the code holds at its present stop.
func (f *Frame) Held(bits []uint64) []uint64 {
	for i := range f.stop.places {
		bits = append(bits, f.Value(i))
	}
	return bits
}
