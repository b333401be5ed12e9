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
	resumeWord  = 2
	savedInts   = 3
	savedFloats = savedInts + 32
	firstWord   = savedFloats + 32
	firstSpill  = firstWord + Words
	frameWords  = 1600 // not a multiple of a page, or the frames would compete for the same lines of the cache
)

// resultOffset is where the result of enter is on the stack, on both processors.
const resultOffset = 24

// A Program is a function in executable memory, which is given back when the program is garbage.
type Program struct {
	code []byte
	// Stops are those that the code has.
	Stops []*Stop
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
	for _, s := range stops {
		s.resume = unsafe.Pointer(&code[s.offset])
	}
	p := &Program{code, stops}
	runtime.AddCleanup(p, unmapCode, code)
	return p, nil
}

// Address returns where the program starts, for [Function.Enter].
func (p *Program) Address() uint64 { return uint64(uintptr(unsafe.Pointer(&p.code[0]))) }

// A Frame is the memory of one run of a program. It can be used again for any other.
type Frame struct{ words [frameWords]uint64 }

// Words are for passing values to the code and back. See [Slot].
func (f *Frame) Words() *[Words]uint64 { return (*[Words]uint64)(f.words[firstWord:]) }

// Fuel returns what was left when the code stopped in this frame.
func (f *Frame) Fuel() int { return int(int64(f.words[fuelWord])) }

// SetFuel sets what the code may spend from here on, before it stops at a poll.
func (f *Frame) SetFuel(fuel int) { f.words[fuelWord] = uint64(fuel) }

// Start runs a program up to its first stop. It returns the frame of the program that has stopped, which may be one
// that this has entered.
func (f *Frame) Start(p *Program) *Frame { return enter(unsafe.Pointer(&p.code[0]), f) }

// Resume is Start for the program that has stopped in this frame at a call.
func (f *Frame) Resume(at *Stop) *Frame { return enter(at.resume, f) }

// StopID tells where the program in this frame has stopped, or is waiting.
func (f *Frame) StopID() int { return int(f.words[stopWord]) }

// Value returns the bits of one of the Values of that stop.
func (f *Frame) Value(at *Stop, i int) uint64 {
	p := at.places[i].saved()
	if p.kind == isConstant {
		return uint64(p.n)
	}
	return f.words[p.n]
}

// Held appends the bits of all that the code holds at that stop.
func (f *Frame) Held(at *Stop, bits []uint64) []uint64 {
	for i := range at.places {
		bits = append(bits, f.Value(at, i))
	}
	return bits
}
