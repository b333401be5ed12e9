package bus

import (
	"fmt"
	"strings"
	"sync"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/host/v3"
	"periph.io/x/host/v3/bcm283x"
	"periph.io/x/host/v3/gpioioctl"

	"github.com/lumen-lights/lumen/internal/base/board"
)

// drivers is what periph has found. It looks only once in the life of a process.
type drivers struct {
	// trouble is the failure of a driver for GPIO, which host.Init does not report.
	trouble error
	// registers tells whether a Raspberry Pi's pins are set by writing to the processor's registers.
	registers bool
	lines     map[*gpioioctl.GPIOLine]*line
}

var loadDrivers = sync.OnceValue(func() *drivers {
	// Raspberry Pi OS has two names for one GPIO chip. periph closes the second, and descriptor 0 with it.
	defer keepStdin()()
	state, err := host.Init()
	d := &drivers{trouble: err, lines: map[*gpioioctl.GPIOLine]*line{}}
	if err != nil {
		return d
	}
	for _, failure := range state.Failed {
		if strings.Contains(failure.D.String(), "gpio") && d.trouble == nil {
			d.trouble = failure.Err
		}
	}
	for _, driver := range state.Loaded {
		// As root on a Pi 5 this driver loads too, with the address of a Pi 4's registers, which is plain memory.
		d.registers = d.registers || driver.String() == "bcm283x-gpio" && board.Examine().BeforePi5()
	}
	for _, chip := range gpioioctl.Chips {
		for _, l := range chip.Lines() {
			d.lines[l] = &line{GPIOLine: l, chip: chip.Path()}
		}
	}
	return d
})

// pins returns every pin that is safe to use, by each of its names.
func (d *drivers) pins() map[string]gpio.PinIO {
	pins, onPi5 := map[string]gpio.PinIO{}, board.Examine().Chip == board.Pi5
	for _, named := range append(gpioreg.All(), gpioreg.Aliases()...) {
		p := realPin(named)
		_, inRegisters := p.(*bcm283x.Pin)
		if l, ok := p.(*gpioioctl.GPIOLine); ok {
			pins[named.Name()] = d.lines[l]
		} else if !onPi5 && (!inRegisters || d.registers) {
			pins[named.Name()] = p
		} else if l := d.headerLine(p); l != nil {
			pins[named.Name()] = l
		}
	}
	return pins
}

// headerLine returns the kernel's line for a pin of a Raspberry Pi, or nil. periph puts the header's chip first.
func (d *drivers) headerLine(p gpio.PinIO) *line {
	n := p.Number()
	if len(gpioioctl.Chips) == 0 || n >= gpioioctl.Chips[0].LineCount() || p.Name() != fmt.Sprint("GPIO", n) {
		return nil
	}
	return d.lines[gpioioctl.Chips[0].ByNumber(n)]
}

func realPin(p gpio.PinIO) gpio.PinIO {
	for {
		alias, ok := p.(gpio.RealPin)
		if !ok {
			return p
		}
		p = alias.Real()
	}
}
