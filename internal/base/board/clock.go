package board

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
)

const usualConfigFile = "/boot/firmware/config.txt"

// A CoreClock is the range of the clock that a Raspberry Pi 0 to 4 divides its SPI clocks from. The kernel works out
// the divider for the highest rate, so a port slows down whenever the idle core does. It is zero on other computers.
type CoreClock struct {
	LowMHz, HighMHz int
	File            string    // config.txt; empty if none can be read, and the firmware's defaults are assumed
	Changed         time.Time // when File was last written
	steady          string    // the lines of config.txt that hold it still
}

// Slows tells whether the clock ever runs below its highest rate.
func (c CoreClock) Slows() bool { return c.LowMHz < c.HighMHz }

// SlowestShare returns the lowest share of its rate that a port runs at.
func (c CoreClock) SlowestShare() float64 {
	if !c.Slows() {
		return 1
	}
	return float64(c.LowMHz) / float64(c.HighMHz)
}

// Fix returns the command that holds the clock still.
func (c CoreClock) Fix() string { return c.addToConfig(c.steady) }

func (c CoreClock) addToConfig(lines string) string {
	return fmt.Sprintf(`printf '\n[all]\n%s\n' | sudo tee -a %s && sudo reboot`, lines, cmp.Or(c.File, usualConfigFile))
}

func readCoreClock(root fs.FS, chip Chip, model string) CoreClock {
	if chip == Other || chip == Pi5 {
		return CoreClock{}
	}
	var c CoreClock
	config := bootConfig{root: root, filters: filtersOf(chip, model), numbers: map[string]int{}}
	// Where the first exists, the second is only a note that says so.
	for _, name := range []string{"boot/firmware/config.txt", "boot/config.txt"} {
		if info, err := fs.Stat(root, name); err == nil {
			if config.read(name, 0) {
				c.File, c.Changed = "/"+name, info.ModTime()
			}
			break
		}
	}
	set, low, high := config.numbers, 250, 250
	switch {
	case chip == Pi4 && set["hdmi_enable_4kp60"] == 1:
		low, high = 275, 550
	case chip == Pi4:
		low, high = 200, 500
	case chip == Pi3:
		high = 400
	}
	c.steady = `core_freq=250\ncore_freq_min=250`
	if chip == Pi4 {
		c.steady = fmt.Sprintf(`core_freq=%d\ncore_freq_min=%[1]d`, high)
	}
	c.HighMHz = cmp.Or(set["core_freq"], set["gpu_freq"], high)
	c.LowMHz = min(cmp.Or(set["core_freq_min"], set["gpu_freq_min"], low), c.HighMHz)
	if set["force_turbo"] == 1 || chip == Pi3 && config.usesMiniUART(model) {
		c.LowMHz = c.HighMHz
	}
	return c
}

// filtersOf returns the conditional sections of config.txt that apply to a model.
func filtersOf(chip Chip, model string) []string {
	model = strings.TrimPrefix(model, "raspberrypi,")
	filters := map[string][]string{
		"400": {"pi4", "pi400"}, "4-compute-module": {"pi4", "cm4"}, "4-compute-module-s": {"pi4", "cm4s"},
		"3-model-b": {"pi3"}, "3-model-b-plus": {"pi3", "pi3+"}, "3-model-a-plus": {"pi3", "pi3+"},
		"3-compute-module": {"pi3", "cm3"}, "2-model-b": {"pi2"}, "2-model-b-rev2": {"pi2"},
		"model-zero": {"pi0"}, "model-zero-w": {"pi0", "pi0w"}, "model-zero-2-w": {"pi0", "pi0w", "pi02"},
	}
	if known, ok := filters[model]; ok {
		return known
	}
	return map[Chip][]string{Pi1: {"pi1"}, Pi4: {"pi4"}}[chip]
}

// bootConfig is what config.txt sets on one model.
type bootConfig struct {
	root     fs.FS
	filters  []string
	numbers  map[string]int
	overlays []string

	otherModel bool // the present section is for one
	unknown    bool // it rests on something else, such as a serial number, and is taken not to apply
}

// read tells whether the file could be read.
func (c *bootConfig) read(name string, depth int) bool {
	const deepestInclude = 4
	text, err := fs.ReadFile(c.root, name)
	if err != nil || depth > deepestInclude {
		return false
	}
	for line := range strings.Lines(string(text)) {
		line, _, _ = strings.Cut(line, "#")
		line = strings.TrimSpace(line)
		key, value, _ := strings.Cut(line, "=")
		switch {
		case strings.HasPrefix(line, "["):
			c.enter(strings.ToLower(strings.Trim(line, "[]")))
		case c.otherModel || c.unknown:
		case strings.HasPrefix(line, "include "):
			c.read(path.Join(path.Dir(name), strings.TrimSpace(strings.TrimPrefix(line, "include "))), depth+1)
		case key == "dtoverlay":
			overlay, _, _ := strings.Cut(value, ",")
			c.overlays = append(c.overlays, strings.TrimPrefix(overlay, "pi3-"))
		default:
			if number, err := strconv.Atoi(value); err == nil {
				c.numbers[key] = number
			}
		}
	}
	return true
}

// enter follows a filter. One for a model replaces the one before, and any other holds until [all].
func (c *bootConfig) enter(filter string) {
	switch {
	case filter == "all":
		c.otherModel, c.unknown = false, false
	case strings.HasPrefix(filter, "pi") || strings.HasPrefix(filter, "cm"):
		c.otherModel = !slices.Contains(c.filters, filter)
	default:
		c.unknown = true
	}
}

// usesMiniUART tells whether the serial console of a model with Bluetooth is on. Its baud rate is divided from the
// core clock too, so the firmware then holds that still.
func (c *bootConfig) usesMiniUART(model string) bool {
	bluetooth := strings.Contains(model, ",3-model-") || strings.HasSuffix(model, "-w")
	moved := slices.Contains(c.overlays, "disable-bt") || slices.Contains(c.overlays, "miniuart-bt")
	return c.numbers["enable_uart"] == 1 && bluetooth && !moved
}
