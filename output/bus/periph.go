package bus

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/host/v3/bcm283x"
	"periph.io/x/host/v3/sysfs"

	"github.com/lumen-lights/lumen/internal/base/board"
)

// periphHost is the computer that lumen runs on.
type periphHost struct{}

// port goes past periph's registry, which would miss a device that appears after the start.
func (periphHost) port(number, chipSelect int) (spi.PortCloser, error) {
	if runtime.GOOS != "linux" {
		return nil, errors.New(`SPI needs Linux; set bus = "sim" to run without hardware`)
	}
	file, err := claim(fmt.Sprintf("/dev/spidev%d.%d", number, chipSelect))
	if err != nil {
		return nil, err
	}
	loadDrivers() // SPI works without GPIO, so their trouble does not matter here
	port, err := sysfs.NewSPI(number, chipSelect)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return claimedPort{port, file}, nil
}

func (periphHost) board() board.Board { return board.Examine() }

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

func (periphHost) pins() (map[string]gpio.PinIO, error) {
	d := loadDrivers()
	return d.pins(), d.trouble
}

// portPins works through the registers only: the kernel's GPIO interface could not give the pins back to the port.
func (periphHost) portPins(number int) *portPins {
	if !loadDrivers().registers {
		return nil
	}
	var pins [3]gpio.PinIO
	for i, role := range []string{"CLK", "MOSI", "MISO"} {
		p, ok := realPin(gpioreg.ByName(fmt.Sprintf("SPI%d_%s", number, role))).(*bcm283x.Pin)
		if !ok {
			return nil
		}
		pins[i] = p
	}
	return &portPins{clk: pins[0], mosi: pins[1], miso: pins[2]}
}
