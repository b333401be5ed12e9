package diagnose

import (
	"bytes"
	"slices"
	"time"

	"periph.io/x/conn/v3/gpio"

	"github.com/lumen-lights/lumen/output"
)

// settleTime is longer than the 2 µs that either family needs for its outputs to settle, plus the A6285's 1 µs for
// FAULT.
const settleTime = 4 * time.Microsecond

// pattern returns a plane with one pin lit on every chip that has an LED there. One pin at a time keeps the test
// within a supply that was not sized for full white.
func (s *session) pattern(pin int) []byte {
	plane := make([]byte, s.Bytes)
	for chip := range s.chain.Wiring.Chips() {
		if s.chain.Wiring.Channel(chip, pin) >= 0 {
			at, mask := s.locate(chip, pin)
			plane[at] |= mask
		}
	}
	return plane
}

func (s *session) locate(chip, pin int) (at int, mask byte) {
	bit := chip*s.chain.Wiring.Pins() + pin
	return s.Bytes - 1 - bit/8, 1 << (bit % 8)
}

func (s *session) read() []byte {
	back := make([]byte, s.Bytes)
	s.Tx(make([]byte, s.Bytes), back)
	return back
}

// runTestMode follows "LED Open Circuit Detection (Test) Mode" of the A6278 and A6279.
func (s *session) runTestMode() {
	switch {
	case !s.CanBlank():
		s.Untested = append(s.Untested, "the LED test needs the enable pin")
		return
	case !s.BitBanged():
		s.Untested = append(s.Untested, `the LED test needs single clock pulses, which this SPI port cannot give; `+
			`disable the port and set bus = "gpio" with clk, sdi and sdo`)
		return
	}
	s.switchMode(gpio.High)
	defer func() {
		s.Clear()
		s.switchMode(gpio.Low)
	}()

	// Chips that are not in test mode only pass on the ones that they were given.
	s.Tx(bytes.Repeat([]byte{0xFF}, s.Bytes), nil)
	if slices.Max(s.testPulse()) != 0 {
		s.problem(NoTestMode, "with every LED off the chips still report some as sound; "+
			"check the enable and latch wires, that the chips have 4.5 V, and that they are not A6276s")
		return
	}
	failed := make([]byte, s.Bytes)
	for _, pin := range s.chain.Wiring.Used() {
		lit := s.pattern(pin)
		s.Tx(lit, nil)
		s.Latch()
		for i, sound := range s.testPulse() {
			failed[i] |= lit[i] &^ sound
		}
	}
	s.judge(failed)
}

// switchMode clocks the five steps that enter test mode, with the latch high in the fourth, or leave it.
func (s *session) switchMode(latch gpio.Level) {
	s.Step(gpio.Low)
	s.Light()
	s.Step(gpio.Low)
	s.Wait(settleTime)
	s.Blank()
	s.Step(gpio.Low)
	s.SetLatch(latch)
	s.Step(gpio.Low)
	s.SetLatch(gpio.Low)
	s.Step(gpio.Low)
}

// testPulse returns a 1 for each output that is on and sound.
func (s *session) testPulse() []byte {
	s.Light()
	s.Wait(settleTime)
	for range 3 {
		s.Step(gpio.High)
	}
	s.Blank()
	return s.read()
}

// readStatus follows "LED Open Detection (LOD)" and the "FAULT Truth Table" of the A6285.
func (s *session) readStatus(answers bool) {
	s.Wait(settleTime)
	overheated := s.CanBlank() && s.Faulted()
	if overheated {
		s.problem(Overheated, "FAULT is low with the outputs off, "+
			"so a chip is in thermal shutdown and its LEDs cannot be tested; "+
			"the chips share that pin, so find the hot one, and see `lumen check` for its dissipation")
	}
	if s.bus.Fault == nil {
		s.Untested = append(s.Untested, "overheating cannot be seen until FAULT is wired and named in fault")
	}

	s.SetMode(gpio.High) // without dot correction there is no current; this is 32 of 127 for every output
	s.Tx(bytes.Repeat([]byte{0x40, 0x81, 0x02, 0x04, 0x08, 0x10, 0x20}, s.Bytes), nil)
	s.Latch()
	s.SetMode(gpio.Low)

	failed, faulted := make([]byte, s.Bytes), false
	for _, pin := range s.chain.Wiring.Used() {
		lit := s.pattern(pin)
		s.Tx(lit, nil)
		s.Latch()
		s.Fill(s.Bytes)
		s.Light()
		s.Wait(settleTime)
		faulted = faulted || s.Faulted()
		s.Latch() // black goes to the outputs, and their status to the shift register
		s.Blank()
		for i, open := range s.read() {
			failed[i] |= lit[i] & open
		}
	}
	if answers {
		s.judge(failed)
	}
	if faulted && !overheated && (!answers || slices.Max(failed) == 0) {
		advice := "FAULT is low while the LEDs are lit, but the chips do not say where; " +
			"look for it with `lumen identify`"
		if !s.CanBlank() {
			advice += ", or for a hot chip, which cannot be told apart without the enable pin"
		}
		s.problem(OpenLED, "%s", advice)
	}
}

// judge turns a plane of failed LEDs into problems. LEDs seldom fail all at once, so where they do it names what
// they share.
func (s *session) judge(failed []byte) {
	chain := s.chain.Wiring
	s.Tested = chain.Channels()
	var problems []Problem
	total := 0
	for chip := range chain.Chips() {
		open, wired := s.openOn(chip, failed)
		total += len(open)
		if len(open) == wired && wired > 1 {
			open = []Problem{s.wholeChip(chip)}
		}
		problems = append(problems, open...)
	}
	if total == chain.Channels() && chain.Chips() > 1 {
		s.problem(NoLEDSupply, "every LED of the chain fails; check the LEDs' supply")
		return
	}
	s.Problems = append(s.Problems, problems...)
}

func (s *session) openOn(chip int, failed []byte) (open []Problem, wired int) {
	for _, pin := range s.chain.Wiring.Used() {
		channel := s.chain.Wiring.Channel(chip, pin)
		if channel < 0 {
			break
		}
		wired++
		if at, mask := s.locate(chip, pin); failed[at]&mask != 0 {
			open = append(open, Problem{
				output.Fault{Cause: OpenLED, Chip: chip, Pin: pin, Channel: channel},
				"check the LED and its joints",
			})
		}
	}
	if wired == 1 && len(open) == 1 && s.chain.Detector == TestMode {
		open[0].Advice += "; with only one LED on the chip, overheating would look the same"
	}
	return open, wired
}

func (s *session) wholeChip(chip int) Problem {
	if s.chain.Detector == TestMode {
		return Problem{
			output.Fault{Cause: Overheated, Chip: chip, Pin: -1, Channel: -1},
			"all its outputs fail, as in thermal shutdown; " +
				"see `lumen check` for its dissipation, and if it is cool check its LEDs' supply",
		}
	}
	return Problem{
		output.Fault{Cause: NoLEDSupply, Chip: chip, Pin: -1, Channel: -1},
		"all its LEDs are open; check their supply",
	}
}
