package bus

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpiotest"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/pin"
	"periph.io/x/conn/v3/spi"

	"github.com/lumen-lights/lumen/internal/base/board"
)

// fakePort returns what it is sent, inverted.
type fakePort struct {
	spi.PortCloser
	spi.Conn
	rate   physic.Frequency
	mode   spi.Mode
	sizes  []int
	closed bool
}

func (p *fakePort) String() string { return "fake" }
func (p *fakePort) MaxTxSize() int { return 4 }
func (p *fakePort) Close() error   { p.closed = true; return nil }

func (p *fakePort) Connect(rate physic.Frequency, mode spi.Mode, _ int) (spi.Conn, error) {
	p.rate, p.mode = rate, mode
	return p, nil
}

func (p *fakePort) Tx(w, r []byte) error {
	p.sizes = append(p.sizes, len(w))
	for i := range r {
		r[i] = ^w[i]
	}
	return nil
}

type fakeMachine struct {
	spi     fakePort
	portErr error
	files   []string
	gpio    map[string]gpio.PinIO
	gpioErr error
	lent    *portPins
}

func (m *fakeMachine) port(int, int) (spi.PortCloser, error) { return &m.spi, m.portErr }
func (m *fakeMachine) pins() (map[string]gpio.PinIO, error)  { return m.gpio, m.gpioErr }
func (m *fakeMachine) portPins(int) *portPins                { return m.lent }
func (m *fakeMachine) board() board.Board                    { return board.Board{} }

func (m *fakeMachine) devices(pattern string) []string {
	return slices.DeleteFunc(slices.Clone(m.files), func(name string) bool {
		return !strings.HasPrefix(name, strings.TrimSuffix(pattern, "*"))
	})
}

func withPins() *fakeMachine {
	m := &fakeMachine{gpio: map[string]gpio.PinIO{}}
	for _, name := range []string{"GPIO9", "GPIO10", "GPIO11", "GPIO22", "GPIO24", "GPIO25"} {
		m.gpio[name] = &gpiotest.Pin{N: name}
	}
	return m
}

func TestOpenPort(t *testing.T) {
	m := withPins()
	b, err := open(m, Opts{Port: "SPI0.0", Rate: physic.MegaHertz, Latch: "25", Enable: "gpio24", Fault: "GPIO22"})
	if err != nil {
		t.Fatal(err)
	}
	if m.spi.rate != physic.MegaHertz || m.spi.mode != spi.Mode0 || b.Mode != nil ||
		m.gpio["GPIO22"].Pull() != gpio.PullUp {
		t.Errorf("got %+v on %+v", b, m.spi)
	}
	if err := b.Latch.Out(gpio.High); err != nil || m.gpio["GPIO25"].Read() != gpio.High {
		t.Errorf("the latch is not on GPIO25: %v", err)
	}
	back := make([]byte, 10)
	if err := b.Tx([]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, back); err != nil || back[9] != 0xF6 ||
		!slices.Equal(m.spi.sizes, []int{4, 4, 2}) {
		t.Errorf("sent in %v, got % X, %v", m.spi.sizes, back, err)
	}
	if err := b.Close(); err != nil || !m.spi.closed {
		t.Errorf("not closed: %v", err)
	}
}

func TestErrorsSayWhatToDo(t *testing.T) {
	latched := Opts{Port: "SPI0.0", Rate: physic.MegaHertz, Latch: "GPIO52"}
	for _, c := range []struct {
		m    *fakeMachine
		opts Opts
		want string
	}{
		{&fakeMachine{portErr: fs.ErrNotExist}, latched, "dtparam=spi=on"},
		{&fakeMachine{portErr: fs.ErrNotExist}, Opts{Port: "SPI1.0"}, "dtoverlay=spi1-1cs"},
		{&fakeMachine{portErr: fs.ErrNotExist, files: []string{"spidev10.0"}}, latched, "(SPI10.0)"},
		{&fakeMachine{portErr: fs.ErrPermission}, latched, "usermod -aG spi,gpio"},
		{&fakeMachine{}, latched, "latch: pin GPIO52: this machine has no GPIO"},
		{
			&fakeMachine{files: []string{"gpiochip0"}, gpioErr: fs.ErrPermission}, latched,
			"permission denied; add the user to the gpio group",
		},
		{withPins(), latched, `latch: this machine has no pin "GPIO52"`},
		{withPins(), Opts{Port: "spi"}, `like "SPI0.0"`},
		{withPins(), Opts{CLK: "GPIO11"}, "CLK and SDI"},
	} {
		_, err := open(c.m, c.opts)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if c.m.spi.rate != 0 && !c.m.spi.closed {
			t.Errorf("%v: the port was left open", err)
		}
	}
}

// A muxedPin loses its function when it is used, as on a Raspberry Pi 0 to 4.
type muxedPin struct {
	gpiotest.Pin
	function pin.Func
}

func (p *muxedPin) Func() pin.Func                { return p.function }
func (p *muxedPin) Out(gpio.Level) error          { return p.SetFunc(gpio.OUT) }
func (p *muxedPin) In(gpio.Pull, gpio.Edge) error { return p.SetFunc(gpio.IN) }

func (p *muxedPin) SetFunc(function pin.Func) error {
	p.function = function
	return nil
}

func withRegisters() (m *fakeMachine, portWorks func() bool) {
	clk := &muxedPin{gpiotest.Pin{N: "GPIO11"}, "SPI0_CLK"}
	mosi := &muxedPin{gpiotest.Pin{N: "GPIO10"}, "SPI0_MOSI"}
	miso := &muxedPin{gpiotest.Pin{N: "GPIO9"}, "SPI0_MISO"}
	m = &fakeMachine{
		gpio: map[string]gpio.PinIO{"GPIO11": clk, "GPIO10": mosi, "GPIO9": miso}, lent: &portPins{clk, mosi, miso},
	}
	return m, func() bool { return clk.function+mosi.function+miso.function == "SPI0_CLKSPI0_MOSISPI0_MISO" }
}

func TestSteppedBorrowsThePortsPinsIfItCan(t *testing.T) {
	m := withPins()
	opts := Opts{Port: "SPI0.0", Rate: physic.MegaHertz, Stepped: true}
	if b, err := open(m, opts); err != nil || b.Conn != spi.Conn(&m.spi) {
		t.Fatalf("without registers: %v, %v", b, err)
	}
	m, portWorks := withRegisters()
	b, err := open(m, opts)
	if err != nil || b.Conn.String() != "gpio(GPIO11, GPIO10)" {
		t.Fatalf("with registers: %v, %v", b, err)
	}
	if err := b.Close(); err != nil || !portWorks() || !m.spi.closed {
		t.Errorf("restored %v, closed %v, %v", portWorks(), m.spi.closed, err)
	}
}

func TestAPortWorksAfterBitBangingOnItsPins(t *testing.T) {
	for _, killed := range []bool{false, true} {
		m, portWorks := withRegisters()
		b, err := open(m, Opts{Rate: physic.MegaHertz, CLK: "GPIO11", SDI: "GPIO10", SDO: "GPIO9"})
		if err != nil || portWorks() {
			t.Fatalf("the pins were not taken: %v", err)
		}
		if killed {
			_, err = open(m, Opts{Port: "SPI0.0", Rate: physic.MegaHertz})
		} else {
			err = b.Close()
		}
		if err != nil || !portWorks() {
			t.Errorf("killed %v: the port is dead: %v", killed, err)
		}
	}
}

func TestBitBangedPinsLoopedBack(t *testing.T) {
	m := withPins()
	m.gpio["GPIO9"] = m.gpio["GPIO10"]
	b, err := open(m, Opts{Rate: physic.MegaHertz, CLK: "GPIO11", SDI: "GPIO10", SDO: "GPIO9"})
	if err != nil {
		t.Fatal(err)
	}
	sent, back := []byte{0x81, 0x3C}, make([]byte, 2)
	if err := b.Conn.TxPackets([]spi.Packet{{W: sent, R: back}}); err != nil || !bytes.Equal(back, sent) {
		t.Errorf("got % X, %v", back, err)
	}
	if took := b.Timer.Now(); took < 16*time.Microsecond {
		t.Errorf("16 clocks at 1 MHz took only %v", took)
	}
}

func TestADeviceFileIsClaimedOnce(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no device files")
	}
	path := filepath.Join(t.TempDir(), "spidev0.0")
	if _, err := claim(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		first, err := claim(path)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := claim(path); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Errorf("second claim: %v", err)
		}
		first.Close()
	}
}
