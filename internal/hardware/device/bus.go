package device

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// A busKind is a value of the bus key, with all ports as one.
type busKind string

const (
	simBus  busKind = "sim"
	nullBus busKind = "null"
	gpioBus busKind = "gpio"
	spiBus  busKind = "SPI0.0"
)

const (
	notWired     = "none"
	bitBangRate  = physic.MegaHertz
	slowestClock = physic.KiloHertz
	fastestClock = 100 * physic.MegaHertz
)

// A clocking is what chips demand of their clock.
type clocking int

const (
	// mayPause chips wait for the next clock edge for any time.
	mayPause clocking = iota
	// gapless chips take a pause as the end of a frame, so a frame is one transfer on an SPI port.
	gapless
	// timed chips are gapless too. They have no clock pin and time the data line, so the rate is fixed.
	timed
)

// busNeeds says which of the bus keys a type takes.
type busNeeds struct {
	rate     physic.Frequency // the default of clock
	clocking clocking
	// latched adds latch, enable and sdo; hasMode adds mode and fault.
	latched, hasMode bool
}

// busConfig is the bus keys of an output. A device embeds it.
type busConfig struct {
	kind     busKind
	clocking clocking
	wires    bus.Opts
	listen   bool // the last chip's SDO comes back to the host
	noFault  bool // fault = "none"; the simulated bus has that pin unless told so

	// clockFixed is the user's word that the core clock holds still, for where config.txt cannot show it.
	clockFixed bool
	// machine is read once, so that an edit of config.txt is not believed before the reboot.
	machine func() board.Board
}

// readBus reads bus, clock and the pins. The pins are read for every kind of bus, so that one key switches a config
// between hardware and rehearsal.
func readBus(t *tomlfile.Table, needs busNeeds) busConfig {
	c := readBusKind(t)
	c.wires.Rate, c.clocking = needs.rate, needs.clocking
	c.clockFixed = t.Bool("core_clock_fixed", false)
	c.machine = sync.OnceValue(board.Examine)
	if needs.clocking == timed {
		if c.kind == gpioBus {
			t.Errorf("bus", `these chips need the exact timing of an SPI port, such as bus = "SPI0.0"`)
		}
		return c
	}
	if c.kind == gpioBus && needs.clocking == gapless {
		t.Errorf("bus", `a pause of the clock latches these chips, so the chain needs an SPI port, such as "SPI0.0"`)
	}
	if c.kind == gpioBus {
		c.wires.Rate = min(needs.rate, bitBangRate)
	}
	c.wires.Rate = readClock(t, c.wires.Rate)

	pins := pinReader{t: t, roles: map[string]string{}}
	if c.kind == spiBus {
		for _, key := range []string{"clk", "sdi"} {
			if t.Text(key) != "" {
				t.Errorf(key, `%s has its own clock and data pins; remove %s, or set bus = "gpio"`, c.wires.Port, key)
			}
		}
	} else {
		c.wires.CLK, c.wires.SDI = pins.required("clk", "GPIO11"), pins.required("sdi", "GPIO10")
	}
	if needs.latched {
		c.wires.Latch, c.wires.Enable = pins.required("latch", "GPIO25"), pins.optional("enable", "GPIO24")
		c.readReturn(&pins)
	}
	if needs.hasMode {
		c.wires.Mode, c.wires.Fault = pins.required("mode", "GPIO23"), pins.optional("fault", notWired)
		c.noFault = t.Has("fault") && c.wires.Fault == ""
	}
	return c
}

func readBusKind(t *tomlfile.Table) busConfig {
	name := t.String("bus", string(simBus))
	if port := regexp.MustCompile(`(?i)^(?:SPI|/dev/spidev)(\d{1,4}\.\d{1,2})$`).FindStringSubmatch(name); port != nil {
		return busConfig{kind: spiBus, wires: bus.Opts{Port: "SPI" + port[1]}}
	}
	kind := busKind(strings.ToLower(name))
	if !slices.Contains([]busKind{simBus, nullBus, gpioBus}, kind) {
		t.Errorf("bus", `bus must be "sim", "null", "gpio" or a port such as "SPI0.0", not %q`, name)
		kind = simBus
	}
	return busConfig{kind: kind}
}

// readReturn reads sdo. A port has only one pin for it, and listening there does no harm.
func (c *busConfig) readReturn(pins *pinReader) {
	if c.kind == gpioBus {
		c.wires.SDO = pins.optional("sdo", notWired)
		c.listen = c.wires.SDO != ""
		return
	}
	name := pins.optional("sdo", "MISO")
	c.listen = name != ""
	if c.kind == spiBus && c.listen && !strings.EqualFold(name, "MISO") {
		pins.t.Expected("sdo", `"MISO" or "none" on an SPI port`)
	}
}

// readClock reads a number of hertz, or a text such as "2.5 MHz".
func readClock(t *tomlfile.Table, fallback physic.Frequency) physic.Frequency {
	text := strings.ToLower(strings.ReplaceAll(t.Text("clock"), " ", ""))
	if !t.Has("clock") {
		return fallback
	}
	text, unit := strings.TrimSuffix(text, "hz"), 1.0
	if number, ok := strings.CutSuffix(text, "m"); ok {
		text, unit = number, 1e6
	} else if number, ok := strings.CutSuffix(text, "k"); ok {
		text, unit = number, 1e3
	}
	number, err := strconv.ParseFloat(text, 64)
	if rate := number * unit; err == nil && rate >= hertz(slowestClock) && rate <= hertz(fastestClock) {
		return physic.Frequency(float64(rate)+0.5) * physic.Hertz
	}
	t.Expected("clock", fmt.Sprintf(`a rate from %s to %s, such as "2MHz" (the clock's pin is clk)`,
		slowestClock, fastestClock))
	return fallback
}

func hertz(f physic.Frequency) float64 { return float64(f) / float64(physic.Hertz) }

// PinName spells a numbered pin, such as "17" or "bcm 17", as "GPIO17". Other names stay as they are.
func PinName(name string) string {
	if number := regexp.MustCompile(`(?i)^(?:GPIO|BCM)? ?(\d+)$`).FindStringSubmatch(name); number != nil {
		return "GPIO" + number[1]
	}
	return name
}

// pinReader reads pin names and refuses one pin in two roles.
type pinReader struct {
	t     *tomlfile.Table
	roles map[string]string
}

func (r *pinReader) required(key, fallback string) string {
	name := r.optional(key, fallback)
	if name == "" {
		r.t.Errorf(key, "the chips cannot work without %s; name its pin, such as %q", key, fallback)
	}
	return name
}

func (r *pinReader) optional(key, fallback string) string {
	name := strings.TrimSpace(r.t.Text(key))
	if !r.t.Has(key) {
		name = fallback
	}
	if strings.EqualFold(name, notWired) {
		return ""
	}
	name = PinName(name)
	if _, truth := r.t.Value(key).(bool); truth || !regexp.MustCompile(`^\w[\w.-]{0,31}$`).MatchString(name) {
		r.t.Expected(key, `the name of a pin, such as "GPIO25", or "none"`)
		return fallback
	}
	if other, taken := r.roles[name]; taken {
		at := key
		if !r.t.Has(key) {
			at = other
		}
		r.t.Errorf(at, "%s and %s are both on %s; give each its own pin", other, key, name)
	}
	r.roles[name] = key
	return name
}

// Real tells whether the bus has pins.
func (c busConfig) Real() bool { return c.kind == spiBus || c.kind == gpioBus }

func (c busConfig) busKeys() busConfig { return c }

// onBus is a device that embeds a busConfig.
type onBus interface{ busKeys() busConfig }

// Claims returns the port and pins that a device needs for itself. The chips have no select input, so two chains
// cannot share even a port's clock and data.
func Claims(d Device) []string {
	if own, ok := d.(interface{ claims() []string }); ok {
		return own.claims()
	}
	wired, ok := d.(onBus)
	if !ok || !d.Real() {
		return nil
	}
	c := wired.busKeys()
	if c.kind == gpioBus {
		return c.pins()
	}
	return append([]string{c.port()}, c.pins()...)
}

// port returns the name of the port without its chip select, such as "SPI0", or "".
func (c busConfig) port() string {
	port, _, _ := strings.Cut(c.wires.Port, ".")
	return port
}

// pins returns the GPIO pins that the config names.
func (c busConfig) pins() []string {
	w := c.wires
	pins := []string{w.CLK, w.SDI, w.SDO, w.Latch, w.Enable, w.Mode, w.Fault}
	return slices.DeleteFunc(pins, func(name string) bool { return name == "" })
}

// WiresOf returns the port, such as "SPI0.0" or "", and the GPIO pins of a device on a real bus.
func WiresOf(d Device) (port string, pins []string) {
	if wired, ok := d.(onBus); ok && d.Real() {
		return wired.busKeys().wires.Port, wired.busKeys().pins()
	}
	return "", nil
}

// discard is the sink of the null bus.
type discard struct{}

func (discard) Write([]output.Transfer) error { return nil }
func (discard) Close() error                  { return nil }
