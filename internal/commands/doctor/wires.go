package doctor

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output/bus"
)

func joinGroup(group string) string {
	return "sudo usermod -aG " + group + " $USER  # then log in again"
}

// examineFile reports whether a device file can be used. It does not open it, which would reset some adapters.
func (d *doctor) examineFile(topic, path, group, fixIfMissing string) {
	err := access(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		d.add(device.Error, topic, fixIfMissing, "there is no %s", path)
	case err != nil:
		d.add(device.Error, "permissions", joinGroup(group), "this user cannot use %s: %v", path, err)
	default:
		d.ok(topic, "%s is there, and this user may use it", path)
	}
}

func (d *doctor) examinePort(port string) {
	d.examineFile("SPI", "/dev/spidev"+strings.TrimPrefix(port, "SPI"), "spi", d.machine.PortFix(port))
}

func (d *doctor) examinePins(pins []string) {
	switch {
	case len(pins) == 0:
	case len(d.lines) > 0:
		for _, pin := range pins {
			d.examinePin(pin)
		}
		if _, err := os.Stat("/dev/gpiomem"); err == nil && d.machine.BeforePi5() && access("/dev/gpiomem") != nil {
			d.add(device.Warning, "permissions", joinGroup("gpio"),
				"this user cannot use /dev/gpiomem, so pins are slow")
		}
	case errors.Is(d.linesErr, fs.ErrPermission):
		d.add(device.Error, "permissions", joinGroup("gpio"), "this user cannot use /dev/gpiochip0")
	default:
		d.add(device.Error, "pins", "run on a board that has GPIO, such as a Raspberry Pi",
			"this machine has no GPIO lines for %s", strings.Join(pins, ", "))
	}
}

func (d *doctor) examinePin(name string) {
	pin, err := bus.Pin(name) // it knows the other names that a pin has
	if err != nil {
		d.add(device.Error, "pins", "name a pin that gpioinfo lists", "%v", err)
		return
	}
	var line board.Line
	if at := slices.IndexFunc(d.lines, func(line board.Line) bool { return line.Name == pin.Name() }); at >= 0 {
		line = d.lines[at]
	}
	switch {
	case !line.Used:
		d.ok("pins", "%s is free", name)
	case strings.HasPrefix(line.User, "lumen"):
		d.ok("pins", "%s is held by a running lumen (%s)", name, line.User)
	default:
		user := cmp.Or(line.User, "the kernel")
		d.add(device.Error, "pins", fmt.Sprintf("stop %s or remove its overlay, or move the wire to a free pin", user),
			"%s is in use by %s", name, user)
	}
}
