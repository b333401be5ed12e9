package bus

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/base/suggest"
)

// Opts names the wires of a bus. Pins have periph's names, such as "GPIO25", and are "" where not wired.
type Opts struct {
	// Port is an spidev port such as "SPI0.0", or "" to bit-bang on CLK and SDI.
	Port string
	// Rate is the clock rate. If far chips show the wrong colours, it is too high for the cable.
	Rate physic.Frequency
	// Stepped asks for a bit-banged Conn even with a Port. It is granted where the port's pins can be borrowed until
	// Close, as on a Raspberry Pi 0 to 4.
	Stepped bool

	CLK, SDI, SDO              string // without a Port only
	Latch, Enable, Mode, Fault string
}

// Open connects to real pins. Its errors say what to do about them. Latch, Enable and Mode are left as they are, for
// the driver to set in an order that does not flash.
func Open(opts Opts) (*Bus, error) { return open(periphHost{}, opts) }

// Pin returns the GPIO pin of a name such as "GPIO17" or "17", or an error that says what to do.
func Pin(name string) (gpio.PinIO, error) { return findPin(periphHost{}, name) }

// machine is what a bus needs from the computer.
type machine interface {
	// port returns an error that wraps the one from opening the device file, if that is what failed.
	port(number, chipSelect int) (spi.PortCloser, error)
	// devices returns the device files that match a pattern.
	devices(pattern string) []string
	// pins returns every pin by each of its names, and why there may be too few.
	pins() (map[string]gpio.PinIO, error)
	// portPins returns nil where a port's pins cannot be borrowed.
	portPins(number int) *portPins
	board() board.Board
}

type closerFunc func() error

func (f closerFunc) Close() error { return f() }

func open(m machine, opts Opts) (*Bus, error) {
	b := &Bus{Rate: opts.Rate, Timer: spinTimer{time.Now()}}
	connect := connectPort
	if opts.Port == "" {
		connect = connectPins
	}
	if err := connect(m, opts, b); err != nil {
		return nil, errors.Join(err, b.Close())
	}
	lines := lineFinder{m: m}
	b.Latch = lines.output("latch", opts.Latch)
	b.Enable = lines.output("enable", opts.Enable)
	b.Mode = lines.output("mode", opts.Mode)
	b.Fault = lines.input("fault", opts.Fault, gpio.PullUp) // FAULT is an open drain
	if lines.err != nil {
		return nil, errors.Join(lines.err, b.Close())
	}
	return b, nil
}

func connectPins(m machine, opts Opts, b *Bus) (err error) {
	if opts.CLK == "" || opts.SDI == "" {
		return errors.New("a bus needs a port, or pins for CLK and SDI")
	}
	lines := lineFinder{m: m}
	b.Closer = closerFunc(keepFunctions(
		lines.find("clk", opts.CLK), lines.find("sdi", opts.SDI), lines.find("sdo", opts.SDO)))
	clk, sdi := lines.output("clk", opts.CLK), lines.output("sdi", opts.SDI)
	sdo := lines.input("sdo", opts.SDO, gpio.PullDown)
	if lines.err != nil {
		return lines.err
	}
	b.Conn, err = NewBitBang(clk, sdi, sdo, opts.Rate, b.Timer)
	return err
}

func connectPort(m machine, opts Opts, b *Bus) error {
	var number, chipSelect int
	if _, err := fmt.Sscanf(opts.Port, "SPI%d.%d", &number, &chipSelect); err != nil {
		return fmt.Errorf(`%q is not the name of a port; write it like "SPI0.0"`, opts.Port)
	}
	port, err := m.port(number, chipSelect)
	if err != nil {
		return explainPort(m, opts.Port, number, err)
	}
	b.Closer = port
	if pins := m.portPins(number); pins != nil {
		if err := pins.reclaim(number); err != nil {
			return fmt.Errorf("%s has lost its pins: %w; reboot", opts.Port, err)
		}
		if opts.Stepped {
			return borrow(pins, b)
		}
	}
	b.Conn, err = port.Connect(opts.Rate, spi.Mode0, 8)
	if err != nil {
		return fmt.Errorf("%s does not take a clock of %s in mode 0: %w", opts.Port, opts.Rate, err)
	}
	computer := m.board()
	if limits, ok := b.Conn.(conn.Limits); ok && limits.MaxTxSize() == 0 {
		b.Conn = limitedConn{b.Conn, computer.Bufsiz}
	}
	if computer.CoreClock.Slows() {
		b.SlowestRate = physic.Frequency(float64(opts.Rate) * computer.CoreClock.SlowestShare())
	}
	return nil
}

// limitedConn has the transfer limit of an spidev that was loaded after periph had looked for it.
type limitedConn struct {
	spi.Conn
	bufsiz int
}

// MaxTxSize implements conn.Limits.
func (c limitedConn) MaxTxSize() int { return c.bufsiz }

// borrow bit-bangs on the pins of the port that b holds.
func borrow(pins *portPins, b *Bus) (err error) {
	port, restore := b.Closer, keepFunctions(pins.clk, pins.mosi, pins.miso)
	b.Closer = closerFunc(func() error { return errors.Join(restore(), port.Close()) })
	if err := pins.miso.In(gpio.PullDown, gpio.NoEdge); err != nil {
		return err
	}
	b.Conn, err = NewBitBang(lockedPin{pins.clk}, lockedPin{pins.mosi}, pins.miso, b.Rate, b.Timer)
	return err
}

func explainPort(m machine, name string, number int, err error) error {
	switch {
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s: %w; add the user to the spi and gpio groups (sudo usermod -aG spi,gpio $USER) and log "+
			"in again", name, err)
	case !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w", name, err)
	}
	remedy := `enable SPI (on a Raspberry Pi: sudo raspi-config nonint do_spi 0, ` +
		`or dtparam=spi=on in /boot/firmware/config.txt) and reboot`
	if number > 0 {
		remedy = fmt.Sprintf("enable SPI%d (on a Raspberry Pi: dtoverlay=spi%[1]d-1cs in /boot/firmware/config.txt) "+
			"and reboot", number)
	}
	if others := m.devices("spidev*"); len(others) > 0 {
		remedy += ", or name a port that this machine has (" + strings.ReplaceAll(strings.Join(others, ", "), "spidev",
			"SPI") + ")"
	}
	return fmt.Errorf(`%s: %w; %s, or set bus = "sim" to run without hardware`, name, err, remedy)
}

func findPin(m machine, name string) (gpio.PinIO, error) {
	pins, trouble := m.pins()
	if pin := cmp.Or(pins[name], pins[strings.ToUpper(name)], pins["GPIO"+name]); pin != nil {
		return pin, nil
	}
	if len(pins) > 0 {
		names := slices.Collect(maps.Keys(pins))
		return nil, fmt.Errorf("this machine has no pin %q (gpioinfo lists them)%s", name, suggest.Hint(name, names))
	}
	if len(m.devices("gpiochip*")) == 0 {
		return nil, fmt.Errorf("pin %s: this machine has no GPIO (there is no /dev/gpiochip0); "+
			"run on a board that has, such as a Raspberry Pi", name)
	}
	return nil, fmt.Errorf("pin %s: %w; add the user to the gpio group (sudo usermod -aG gpio $USER) and log in again",
		name, cmp.Or(trouble, errors.New("no GPIO chip can be opened")))
}

// lineFinder looks up several pins and keeps the first error.
type lineFinder struct {
	m   machine
	err error
}

func (f *lineFinder) find(role, name string) gpio.PinIO {
	if name == "" || f.err != nil {
		return nil
	}
	pin, err := findPin(f.m, name)
	if err != nil {
		f.err = fmt.Errorf("%s: %w", role, err)
	}
	return pin
}

func (f *lineFinder) output(role, name string) gpio.PinOut {
	if pin := f.find(role, name); pin != nil {
		return lockedPin{pin}
	}
	return nil
}

func (f *lineFinder) input(role, name string, pull gpio.Pull) gpio.PinIn {
	pin := f.find(role, name)
	if pin == nil {
		return nil
	}
	gpioRegisters.Lock()
	defer gpioRegisters.Unlock()
	if err := pin.In(pull, gpio.NoEdge); err != nil {
		f.err = fmt.Errorf("%s: %s: %w", role, name, err)
	}
	return pin
}

// gpioRegisters guards what the whole process shares: on a Raspberry Pi 0 to 4, setting a pin rewrites a register
// that holds nine others.
var gpioRegisters sync.Mutex

type lockedPin struct{ gpio.PinIO }

func (p lockedPin) Out(level gpio.Level) error {
	gpioRegisters.Lock()
	defer gpioRegisters.Unlock()
	if err := p.PinIO.Out(level); err != nil {
		return fmt.Errorf("%s: %w; is another program or an overlay using it?", p.Name(), err)
	}
	return nil
}
