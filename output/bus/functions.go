package bus

import (
	"errors"
	"fmt"
	"strings"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/pin"
)

// On a Raspberry Pi 0 to 4, using a pin rewrites its function. The kernel gives a port its pins only at boot, so
// without this file a port would stay dead after bit-banging on them, and report no error.

// keepFunctions returns a function that gives those of the pins that now belong to a port back to it.
func keepFunctions(pins ...gpio.PinIO) (restore func() error) {
	functions := map[pin.PinFunc]pin.Func{}
	for _, p := range pins {
		_, isLine := p.(*line) // asking a line for its function would turn an output into an input
		if muxed, ok := p.(pin.PinFunc); ok && !isLine && strings.HasPrefix(string(muxed.Func()), "SPI") {
			functions[muxed] = muxed.Func()
		}
	}
	return func() (err error) {
		gpioRegisters.Lock()
		defer gpioRegisters.Unlock()
		for p, function := range functions {
			err = errors.Join(err, p.SetFunc(function))
		}
		return err
	}
}

// portPins are the pins of an SPI port, as GPIO pins whose function can be set.
type portPins struct{ clk, mosi, miso gpio.PinIO }

// reclaim gives a port the pins that a run which was killed has left as plain inputs or outputs. If the data pin is
// in order the others are left alone, since an overlay or a button may have them on purpose.
func (p *portPins) reclaim(number int) (err error) {
	gpioRegisters.Lock()
	defer gpioRegisters.Unlock()
	function := func(role string) pin.Func { return pin.Func(fmt.Sprintf("SPI%d_%s", number, role)) }
	if p.mosi.(pin.PinFunc).Func() == function("MOSI") {
		return nil
	}
	for role, taken := range map[string]gpio.PinIO{"CLK": p.clk, "MOSI": p.mosi, "MISO": p.miso} {
		err = errors.Join(err, taken.(pin.PinFunc).SetFunc(function(role)))
	}
	return err
}
