package bus

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/pin"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/host/v3"
	"periph.io/x/host/v3/bcm283x"
	"periph.io/x/host/v3/sysfs"
)

// periphHost is the computer that lumen runs on.
type periphHost struct{}

// start loads periph's drivers, once, and returns the failures of those for GPIO, which host.Init does not report.
func (periphHost) start() error {
	state, err := host.Init()
	if err != nil {
		return err
	}
	for _, failure := range state.Failed {
		if strings.Contains(failure.D.String(), "gpio") {
			return failure.Err
		}
	}
	return nil
}

// port goes past periph's registry, which would miss a device that appears after the start.
func (h periphHost) port(number, chipSelect int) (spi.PortCloser, error) {
	if runtime.GOOS != "linux" {
		return nil, errors.New(`SPI needs Linux; set bus = "sim" to run without hardware`)
	}
	file, err := claim(fmt.Sprintf("/dev/spidev%d.%d", number, chipSelect))
	if err != nil {
		return nil, err
	}
	_ = h.start() // for spidev's transfer limit; SPI works without GPIO
	port, err := sysfs.NewSPI(number, chipSelect)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return claimedPort{port, file}, nil
}

// claim opens a device file ahead of periph, whose error does not keep the cause, and keeps a second lumen off it.
func claim(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot open %s: %w", path, failure.Err)
	}
	if inUse(file) {
		return nil, errors.Join(fmt.Errorf("%s is in use, probably by another lumen; stop that first",
			path), file.Close())
	}
	return file, nil
}

type claimedPort struct {
	spi.PortCloser
	claim *os.File
}

func (p claimedPort) Close() error { return errors.Join(p.PortCloser.Close(), p.claim.Close()) }

func (periphHost) devices(pattern string) []string {
	paths, _ := filepath.Glob("/dev/" + pattern)
	for i, path := range paths {
		paths[i] = filepath.Base(path)
	}
	return paths
}

func (h periphHost) pins() (map[string]gpio.PinIO, error) {
	trouble := h.start()
	pins := map[string]gpio.PinIO{}
	for _, p := range append(gpioreg.All(), gpioreg.Aliases()...) {
		pins[p.Name()] = p
	}
	return pins, trouble
}

// borrow works through /dev/gpiomem only: the kernel's GPIO interface could not give the pins back to the port.
func (h periphHost) borrow(number int) *loan {
	if len(h.devices("gpiomem")) == 0 {
		return nil
	}
	var pins [3]*bcm283x.Pin
	var functions [3]pin.Func
	for i, role := range []string{"CLK", "MOSI", "MISO"} {
		found := gpioreg.ByName(fmt.Sprintf("SPI%d_%s", number, role))
		for alias, ok := found.(gpio.RealPin); ok; alias, ok = found.(gpio.RealPin) {
			found = alias.Real()
		}
		p, ok := found.(*bcm283x.Pin)
		if !ok {
			return nil
		}
		pins[i], functions[i] = p, p.Func()
	}
	return &loan{clk: pins[0], mosi: pins[1], miso: pins[2], restore: func() error {
		return errors.Join(pins[0].SetFunc(functions[0]), pins[1].SetFunc(functions[1]), pins[2].SetFunc(functions[2]))
	}}
}
