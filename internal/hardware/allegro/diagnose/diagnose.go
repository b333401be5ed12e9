// Package diagnose questions a chain of chips through its return line: how long it is, and which LEDs are open.
//
// A dead return line never passes for a healthy chain: each test first proves that the chips are answering.
package diagnose

import (
	"fmt"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// A Detector is a way in which chips find open LEDs.
type Detector int

const (
	// NoDetector is for chips that can only be counted.
	NoDetector Detector = iota
	// TestMode is the A6278's and A6279's. It needs a bit-banged bus.
	TestMode
	// StatusBits is the A6285's, with its FAULT pin.
	StatusBits
)

// A Chain is what the config says is on a bus.
type Chain struct {
	Wiring   wiring.Map
	WordBits int // of one chip's shift register
	Detector Detector
	Listen   bool // the last chip's SDO is wired to the host
	// LatchSetup is the time from the last clock to the latch, and Delay the most by which SDO lags the host's clock.
	LatchSetup, Delay time.Duration
}

// The causes of problems. They are part of the JSON report.
const (
	OpenLED     = "open LED"
	Overheated  = "overheated"
	NoLEDSupply = "no LED supply"
	DeadReturn  = "return line dead"
	Garbled     = "return line garbled"
	WrongLength = "wrong chain length"
	NoTestMode  = "no test mode"
)

// A Problem is a fault and what to do about it.
type Problem struct {
	output.Fault
	Advice string
}

// A Result says what was found, and what could not be looked at.
type Result struct {
	Counted  int // chips, or 0 if they could not be counted
	Tested   int // LEDs
	Problems []Problem
	Untested []string
}

func (r *Result) problem(cause, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{
		output.Fault{Cause: cause, Chip: -1, Pin: -1, Channel: -1}, fmt.Sprintf(format, args...),
	})
}

type session struct {
	*link.Link
	Result
	chain Chain
	bus   *bus.Bus
}

// Run examines the chain on b, leaves it dark and closes b. No LED is lit for more than some microseconds.
func Run(b *bus.Bus, chain Chain) (Result, error) {
	s := &session{chain: chain, bus: b, Link: link.New(b, link.Chain{
		Bytes: (chain.Wiring.Chips()*chain.WordBits + 7) / 8, LatchSetup: chain.LatchSetup, LatchSpacing: settleTime,
	})}
	s.Clear()
	s.Blank()
	if chain.Listen {
		s.count()
	} else {
		s.Untested = append(s.Untested, "the chain cannot be counted or asked for its LEDs until the last chip's SDO "+
			"is wired back and named in sdo")
	}
	answers := s.Counted == chain.Wiring.Chips()
	if chain.Listen && !answers && chain.Detector != NoDetector {
		s.Untested = append(s.Untested, "no LED was tested, since that needs the whole chain to answer")
	}
	switch chain.Detector {
	case NoDetector:
		s.Untested = append(s.Untested, "these chips cannot detect open LEDs; look for them with `lumen identify`")
	case TestMode:
		if answers {
			s.runTestMode()
		}
	case StatusBits:
		s.readStatus(answers)
	}
	if err := s.Err(); err != nil {
		_ = s.Close() // it would only say the same again
		return Result{}, err
	}
	return s.Result, s.Close()
}
