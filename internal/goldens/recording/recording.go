// Package recording reads, writes and compares golden files: every level, dot code and wire byte of a run of frames.
//
// It holds one frame at a time, however long the file, and runs no show. docs/golden.md describes the format.
package recording

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/output"
)

// Extension ends the name of a golden file.
const Extension = ".golden"

const (
	// magic, like PNG's, shows when a transfer has changed line endings or dropped the top bit.
	magic   = "\x89LUMEN\r\n\x1a\n"
	endMark = "END."

	// An unbroken run is still written as version 1, which every release reads.
	runVersion     = 1
	sampledVersion = 2

	window     = 1 << 22 // of the compressor
	tableScale = 1 << 30 // the number that stands for full light

	maxHeaderBytes = 8 << 20
	maxSubframes   = 64
	maxFrameCodes  = 1 << 27
	maxFrameBytes  = 1 << 30
	maxTransfers   = 1 << 20 // in one update
	maxKindLength  = 32
)

// A Header says what was recorded, and from what.
type Header struct {
	Source
	FPS     int      `json:"fps"`
	First   int64    `json:"first"` // the number of the first frame
	Frames  int      `json:"frames"`
	Pixels  int      `json:"pixels"` // in the layout
	Outputs []Output `json:"outputs"`
	// Numbers holds the number of each stored frame of a sampled recording. It is nil for an unbroken run.
	Numbers []int64 `json:"numbers,omitempty"`
}

// A Source is what it takes, beside the config, to render a recording again.
type Source struct {
	Kind   Kind      `json:"kind"`
	Show   string    `json:"show"`
	Strip  int       `json:"strip,omitempty"` // the length of the built-in install, if --pixels gave one
	From   float64   `json:"from"`
	Date   time.Time `json:"date"`
	Seed   uint64    `json:"seed,string"`
	Events []Event   `json:"events,omitempty"`
	Steady bool      `json:"steady,omitempty"` // samples were given the dt of one frame, and not that of their gap
}

// Kind tells who looks after a golden.
type Kind string

// The kinds of golden.
const (
	OfShow    Kind = "show"    // recorded from a show alone
	OfCase    Kind = "case"    // recorded from a [[test]]
	OfGoTest  Kind = "go"      // recorded by a Go test
	OfInstall Kind = "install" // recorded from what a config can play
)

// An Event is a parameter change or a trigger, at a frame counted from the first.
type Event struct {
	Frame int    `json:"frame"`
	Name  string `json:"name"`
	Value string `json:"value,omitempty"`
}

// An Output describes one output's codes, and the light that they give.
type Output struct {
	Name      string `json:"name"`
	Type      string `json:"type"`
	Order     string `json:"order"`
	Subframes int    `json:"subframes"`
	Route     string `json:"route,omitempty"` // where the bytes go, in a golden that checks that

	Indexes []int32   `json:"-"` // into the layout, nearest the host first
	Duty    []float64 `json:"-"` // as in output.Chip
	Dot     []float64 `json:"-"`
}

func (o *Output) channels() int { return len(o.Indexes) * len(o.Order) }

// A Frame holds all that was sent during one frame.
type Frame struct {
	Number    int64
	Updates   [][]Update // by output, then subframe
	Checksums []Checksum // in a sampled recording, of each frame since the last stored one, and its own

	scratch []byte
}

// An Update is one subframe of one output. Codes are indexed as in output.Frame.
type Update struct {
	Levels []uint16
	Dots   []uint8
	Wire   []output.Transfer
}

// NewFrame returns a frame with an empty update for each subframe of each output.
func (h *Header) NewFrame() *Frame {
	frame := &Frame{Updates: make([][]Update, len(h.Outputs))}
	for i, out := range h.Outputs {
		frame.Updates[i] = make([]Update, out.Subframes)
	}
	return frame
}

// Set makes u a copy of from, in the memory that u already has.
func (u *Update) Set(from Update) {
	u.Levels = append(u.Levels[:0], from.Levels...)
	u.Dots = append(u.Dots[:0], from.Dots...)
	u.Wire = resized(u.Wire, len(from.Wire))
	for i, transfer := range from.Wire {
		u.Wire[i] = output.Transfer{Kind: transfer.Kind, Bytes: append(u.Wire[i].Bytes[:0], transfer.Bytes...)}
	}
}

func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return slices.Grow(s, n-len(s))[:n]
}

// check holds for every header that is written or read.
func (h *Header) check() error {
	if h.FPS < 1 || h.Frames < 1 || h.Pixels < 1 || h.Pixels > layout.MaxPixels || len(h.Outputs) == 0 {
		return errors.New("it has no frames, no pixels or no outputs")
	}
	if h.Sampled() && len(h.Numbers) != h.Frames {
		return errors.New("it does not have a number for each frame")
	}
	var codes int64
	for _, out := range h.Outputs {
		if !out.valid(h.Pixels) {
			return fmt.Errorf("its output %.60q makes no sense", out.Name)
		}
		codes += int64(out.channels()) * int64(out.Subframes)
		if codes > maxFrameCodes {
			return fmt.Errorf("a frame has more than the limit of %d levels, counting each subframe", maxFrameCodes)
		}
	}
	return nil
}

func (o *Output) valid(pixels int) bool {
	outside := func(index int32) bool { return index < 0 || int(index) >= pixels }
	return emitter.IsOrder(o.Order) && o.channels() > 0 && o.Subframes >= 1 && o.Subframes <= maxSubframes &&
		len(o.Duty) >= 2 && !slices.ContainsFunc(o.Indexes, outside)
}

// rgb is linear light. A white channel, or one such as amber, counts towards several.
type rgb = [3]float64

// light returns the mean light of the output's pixel p (from 0) over the subframes of a frame.
func (o *Output) light(updates []Update, p int) rgb {
	var sum rgb
	for c := range len(o.Order) {
		at, share := p*len(o.Order)+c, 0.0
		for i := range updates {
			light := o.Duty[updates[i].Levels[at]]
			if o.Dot != nil {
				light *= o.Dot[updates[i].Dots[at]]
			}
			share += light / float64(len(updates))
		}
		for primary, tint := range emitter.Of(o.Order[c], o.Order).Tint {
			sum[primary] += float64(share * float64(tint))
		}
	}
	return sum
}

// Light fills dst, which has a place for each pixel of the layout, with the light that a frame's codes give.
func (h *Header) Light(frame *Frame, dst *colorspace.Light) {
	clear(dst.R)
	clear(dst.G)
	clear(dst.B)
	for i := range h.Outputs {
		out := &h.Outputs[i]
		for p, index := range out.Indexes {
			light := out.light(frame.Updates[i], p)
			dst.R[index] = min(max(dst.R[index], float32(light[0])), 1)
			dst.G[index] = min(max(dst.G[index], float32(light[1])), 1)
			dst.B[index] = min(max(dst.B[index], float32(light[2])), 1)
		}
	}
}
