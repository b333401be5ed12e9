// Package board reads what Linux tells of the computer: which Raspberry Pi it is, if any, its SPI ports, its core
// clock and its GPIO lines. It changes no setting.
package board

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A Chip is the processor of a Raspberry Pi.
type Chip int

// Other is any computer that is not known to be a Raspberry Pi.
const (
	Other Chip = iota
	Pi1        // also the Pi 2, whose core clock is the same
	Pi3        // also the Zeros, likewise
	Pi4
	Pi5
)

// UsualBufsiz is the longest transfer that spidev takes unless the kernel is told otherwise.
const UsualBufsiz = 4096

// A Board is a computer as it was when it was examined.
type Board struct {
	Chip      Chip
	Name      string   // such as "Raspberry Pi 4 Model B Rev 1.4"; empty if Linux gives none
	Ports     []string // such as "SPI0.0"
	Bufsiz    int      // 0 while spidev is not loaded
	CoreClock CoreClock
}

// Examine returns this computer.
func Examine() Board { return Read(os.DirFS("/"), gpioLabels) }

// Read returns the computer that has the files of root. Labels gives those of its GPIO chips, which tell the
// processor where the device tree is hidden, as in a container.
func Read(root fs.FS, labels func() []string) Board {
	b := Board{Name: deviceTree(root, "model")[0]}
	compatible := deviceTree(root, "compatible")
	b.Chip = chipOf(compatible)
	if compatible[0] == "" {
		b.Chip = chipLabelled(labels())
	}
	if b.Name == "" {
		b.Name = [...]string{Pi1: "Raspberry Pi 1 or 2", Pi3: "Raspberry Pi 0 to 3", Pi4: "Raspberry Pi 4",
			Pi5: "Raspberry Pi 5"}[b.Chip]
	}
	devices, _ := fs.Glob(root, "dev/spidev*")
	for _, device := range devices {
		b.Ports = append(b.Ports, "SPI"+strings.TrimPrefix(device, "dev/spidev"))
	}
	bufsiz, _ := fs.ReadFile(root, "sys/module/spidev/parameters/bufsiz")
	b.Bufsiz, _ = strconv.Atoi(strings.TrimSpace(string(bufsiz)))
	b.CoreClock = readCoreClock(root, b.Chip, compatible[0])
	return b
}

// deviceTree returns the strings of a property: at least one, which is empty if the property is missing.
func deviceTree(root fs.FS, property string) []string {
	text, err := fs.ReadFile(root, "proc/device-tree/"+property)
	if err != nil {
		text, _ = fs.ReadFile(root, "sys/firmware/devicetree/base/"+property)
	}
	return strings.Split(strings.TrimRight(string(text), "\x00"), "\x00")
}

func chipOf(compatible []string) Chip {
	has := func(processors ...string) bool {
		return slices.ContainsFunc(processors,
			func(name string) bool { return slices.Contains(compatible, "brcm,"+name) })
	}
	switch {
	case has("bcm2712"):
		return Pi5
	case has("bcm2711", "bcm2838"):
		return Pi4
	case has("bcm2837", "bcm2710"), strings.HasPrefix(compatible[0], "raspberrypi,model-zero"):
		return Pi3
	case has("bcm2835", "bcm2836", "bcm2708", "bcm2709"):
		return Pi1
	}
	return Other
}

func chipLabelled(labels []string) Chip {
	switch {
	case slices.Contains(labels, "pinctrl-rp1"):
		return Pi5
	case slices.Contains(labels, "pinctrl-bcm2711"):
		return Pi4
	case slices.Contains(labels, "pinctrl-bcm2835"):
		return Pi3 // or an earlier one; this is the cautious guess
	}
	return Other
}

// BeforePi5 tells whether this is a Raspberry Pi 0 to 4, whose pins and ports are on the processor itself.
func (b Board) BeforePi5() bool { return b.Chip >= Pi1 && b.Chip <= Pi4 }

// HasPort tells whether a port such as "SPI0" is enabled, with any chip select.
func (b Board) HasPort(port string) bool {
	return slices.ContainsFunc(b.Ports, func(name string) bool { return strings.HasPrefix(name, port+".") })
}

// PausesBetweenBytes tells whether a port such as "SPI1" has no DMA, so that its clock may stop within a transfer.
func (b Board) PausesBetweenBytes(port string) bool {
	return b.BeforePi5() && (port == "SPI1" || port == "SPI2")
}

// PortFix returns the command that enables a port such as "SPI0.0".
func (b Board) PortFix(port string) string {
	var number, chipSelect int
	_, _ = fmt.Sscanf(port, "SPI%d.%d", &number, &chipSelect) // what it cannot read stays 0
	switch {
	case b.Chip == Other && len(b.Ports) > 0:
		return "set bus to a port that this machine has: " + strings.Join(b.Ports, ", ")
	case b.Chip == Other:
		return `enable the port in the board's device tree, or set bus = "sim"`
	case number == 0:
		return "sudo raspi-config nonint do_spi 0 && sudo reboot"
	}
	return b.CoreClock.addToConfig(fmt.Sprintf("dtoverlay=spi%d-%dcs", number, chipSelect+1))
}

// BufsizFix returns the command that raises spidev's limit.
func (b Board) BufsizFix(bufsiz int) string {
	if b.Chip == Other {
		return fmt.Sprintf("echo 'options spidev bufsiz=%d' | sudo tee /etc/modprobe.d/spidev.conf && sudo reboot",
			bufsiz)
	}
	boot := path.Dir(cmp.Or(b.CoreClock.File, usualConfigFile))
	return fmt.Sprintf("sudo sed -i '1s/$/ spidev.bufsiz=%d/' %s/cmdline.txt && sudo reboot", bufsiz, boot)
}

// PortPins are the pins that an SPI port of a Raspberry Pi owns.
type PortPins struct{ MISO, MOSI, CLK string }

// HeaderPorts returns the ports that have the same pins on every model, by names such as "SPI0".
func HeaderPorts() map[string]PortPins {
	return map[string]PortPins{"SPI0": {"GPIO9", "GPIO10", "GPIO11"}, "SPI1": {"GPIO19", "GPIO20", "GPIO21"}}
}

// Has tells whether a pin is one of the three.
func (p PortPins) Has(pin string) bool {
	return pin != "" && (pin == p.MISO || pin == p.MOSI || pin == p.CLK)
}

// A Line is a GPIO line as the kernel describes it.
type Line struct {
	Name string
	Used bool
	User string // the name that its user gave, if any
}
