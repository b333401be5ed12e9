package device

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/base/realtime"
	"github.com/lumen-lights/lumen/output/bus"
)

// A HostFinding is about a device on this very machine. A device with an Error refuses to open.
type HostFinding struct {
	Finding
	Fix string // one line to run or to write; empty for an Info
}

func (f HostFinding) String() string { return fmt.Sprintf("%s: %s; fix: %s", f.Topic, f.Text, f.Fix) }

type hostFindings []HostFinding

func (f *hostFindings) add(severity Severity, topic, fix, format string, args ...any) {
	*f = append(*f, HostFinding{Finding{severity, topic, fmt.Sprintf(format, args...)}, fix})
}

// CheckHost reports how well this machine suits a device on a real bus. It drives no pin.
func CheckHost(d Device) []HostFinding {
	wired, ok := d.(onBus)
	if !ok || !d.Real() {
		return nil
	}
	var f hostFindings
	c := wired.busKeys()
	if c.kind == gpioBus {
		c.checkBitBanging(&f)
		return f
	}
	c.checkPort(&f)
	if c.clocking == timed || Pulses(d) {
		c.checkCoreClock(&f)
	}
	if strip, ok := d.(*stripDevice); ok && c.machine().Bufsiz > 0 {
		checkWholeFrame(&f, strip.wholeFrame(), c.machine())
	}
	if a, ok := d.(*allegroDevice); ok && a.realtime {
		priority, memory := realtime.Check()
		checkRealtime(&f, priority, memory)
	}
	return f
}

// open opens the real bus of d, unless this machine would make its light wrong.
func (c busConfig) open(d Device) (*bus.Bus, error) {
	var errs []error
	for _, finding := range CheckHost(d) {
		if finding.Severity == Error {
			errs = append(errs, errors.New(finding.String()))
		}
	}
	if errs != nil {
		return nil, errors.Join(errs...)
	}
	b, err := bus.Open(c.wires)
	if err == nil && c.clockFixed {
		b.SlowestRate = 0
	}
	return b, err
}

func (c busConfig) checkPort(f *hostFindings) {
	machine, port := c.machine(), c.port()
	if c.clocking != mayPause && machine.PausesBetweenBytes(port) {
		f.add(Error, "port", `wire the chain to SPI0, and set bus = "SPI0.0"`,
			"%s has no DMA on a %s, so it pauses between bytes, and these chips would show wrong colours",
			port, machine.Name)
	}
	own := board.HeaderPorts()[port]
	for _, pin := range c.pins() {
		if machine.Chip != board.Other && (pin == own.CLK || pin == own.MOSI) {
			f.add(Error, "pins", `move that wire to a free pin, such as "GPIO22"`,
				"%s is the clock or data pin of %s, which would stop without it", pin, port)
		}
	}
}

func (c busConfig) checkBitBanging(f *hostFindings) {
	machine, ports := c.machine(), board.HeaderPorts()
	for _, port := range slices.Sorted(maps.Keys(ports)) {
		if machine.Chip == board.Pi5 && machine.HasPort(port) && slices.ContainsFunc(c.pins(), ports[port].Has) {
			f.add(Warning, "pins", fmt.Sprintf(`set bus = "%s.0", or name other pins`, port),
				"bit-banging takes the pins of %s, which then stays dead until the next boot", port)
		}
	}
}

func (c busConfig) checkCoreClock(f *hostFindings) {
	clock := c.machine().CoreClock
	switch {
	case clock.HighMHz == 0:
	case c.clockFixed:
		f.add(Info, "core clock", "", "not checked, since core_clock_fixed is set")
	case !clock.Slows():
		f.add(Info, "core clock", "", "held at %d MHz", clock.HighMHz)
	default:
		severity, effect := Warning, "the light will be less steady"
		if c.clocking == timed {
			severity, effect = Error, "the strip would show black as full white"
		}
		if clock.File == "" {
			effect += " (config.txt cannot be read here; if it holds the clock still, set core_clock_fixed = true)"
		}
		f.add(severity, "core clock", clock.Fix(), "it falls from %d to %d MHz when idle and takes %s with it, so %s",
			clock.HighMHz, clock.LowMHz, c.port(), effect)
	}
}

func checkWholeFrame(f *hostFindings, size int, machine board.Board) {
	const figures = "a frame is one transfer of %d bytes, and spidev takes %d"
	if size > machine.Bufsiz {
		f.add(Error, "bufsiz", machine.BufsizFix(bufsizFor(size)), figures, size, machine.Bufsiz)
	} else if size > 0 {
		f.add(Info, "bufsiz", "", figures, size, machine.Bufsiz)
	}
}

func checkRealtime(f *hostFindings, priority, memory error) {
	const limit = `echo "$USER - %s" | sudo tee -a /etc/security/limits.d/lumen.conf  # then log in again; ` +
		`in a systemd unit, %s`
	switch {
	case errors.Is(priority, realtime.ErrOneCore):
		f.add(Warning, "real time", "use a board with more cores, or set realtime = false to accept it",
			"no priority is asked for, since %v, so other programs may make the light flicker", priority)
	case priority != nil:
		fix := fmt.Sprintf(limit, fmt.Sprint("rtprio ", realtime.Priority),
			fmt.Sprint("LimitRTPRIO=", realtime.Priority))
		f.add(Warning, "real time", fix, "priority is refused (%v), so other programs may make the light flicker",
			priority)
	default:
		f.add(Info, "real time", "", "priority %d is allowed", realtime.Priority)
	}
	if memory != nil && !errors.Is(priority, realtime.ErrOneCore) {
		f.add(Warning, "real time", fmt.Sprintf(limit, "memlock unlimited", "LimitMEMLOCK=infinity"),
			"memory cannot be locked (%v), so paging may make the light flicker", memory)
	}
}
