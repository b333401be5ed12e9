package bus

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/gpio/gpiotest"
	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/testkit/fakepi"
)

// These tests run periph itself, on a stand-in for the kernel.

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openLatched(t *testing.T) *Bus {
	t.Helper()
	b, err := Open(Opts{Port: "SPI0.0", Rate: 10 * physic.MegaHertz, Latch: "GPIO25", Enable: "GPIO24"})
	must(t, err)
	t.Cleanup(func() { b.Close() })
	return b
}

// typeIn makes standard input a pipe that holds some text.
func typeIn(t *testing.T, text string) {
	keyboard, keys, err := os.Pipe()
	must(t, err)
	_, err = keys.WriteString(text)
	must(t, err)
	must(t, keys.Close())
	must(t, unix.Dup3(int(keyboard.Fd()), 0, 0))
}

func expectTyped(t *testing.T, text string) {
	t.Helper()
	if got, err := io.ReadAll(os.Stdin); string(got) != text {
		t.Errorf("standard input gives %q, %v", got, err)
	}
}

func TestTheKeyboardOutlastsOpeningABus(t *testing.T) {
	pi := fakepi.Boot(t, fakepi.Pi4())
	if pi == nil {
		return
	}
	pi.LoadSPI(4096, "0.0")
	typeIn(t, "12.5\n")
	b := openLatched(t)
	expectTyped(t, "12.5\n")

	must(t, b.Tx([]byte{1, 2, 3}, nil))
	must(t, b.Latch.Out(gpio.High))
	if _, sent := pi.Transfers(); !bytes.Equal(sent, []byte{1, 2, 3}) || !pi.Line(25).High {
		t.Errorf("the kernel got % X, and the latch is %+v", sent, pi.Line(25))
	}
	if b.SlowestRate != 4*physic.MegaHertz {
		t.Errorf("on a stock Pi 4 the clock falls to %s", b.SlowestRate)
	}

	// Another thread may open a file while descriptor 0 is free.
	typeIn(t, "7\n")
	restore := keepStdin()
	must(t, unix.Close(0))
	other, err := unix.Open(os.DevNull, unix.O_WRONLY, 0)
	must(t, err)
	restore()
	expectTyped(t, "7\n")
	if _, err := unix.Write(other, []byte{0}); other != 0 || err != nil {
		t.Errorf("the other file has descriptor %d: %v", other, err)
	}
}

func TestOnAPi5OnlyTheKernelMovesPins(t *testing.T) {
	pi := fakepi.Boot(t, fakepi.Pi5())
	if pi == nil {
		return
	}
	pi.LoadSPI(4096, "0.0")
	loadDrivers()
	// On ARM, periph's register driver takes the names over like this.
	memory := &gpiotest.Pin{N: "GPIO25", Num: 25}
	must(t, gpioreg.Unregister("GPIO25"))
	must(t, gpioreg.Register(memory))
	must(t, gpioreg.RegisterAlias("P1_22", "GPIO25"))
	for _, name := range []string{"GPIO25", "P1_22"} {
		pi.SetLine(25, fakepi.Line{})
		p, err := Pin(name)
		must(t, err)
		must(t, p.In(gpio.PullDown, gpio.NoEdge))
		must(t, p.Out(gpio.High))
		if memory.L == gpio.High || !pi.Line(25).High {
			t.Errorf("%s: memory is %v, and the line %+v", name, memory.L, pi.Line(25))
		}
	}
	if b := openLatched(t); b.SlowestRate != 0 {
		t.Errorf("the clock falls to %s", b.SlowestRate)
	}
}

func TestAPinThatWasBusyRecovers(t *testing.T) {
	pi := fakepi.Boot(t, fakepi.Pi5())
	if pi == nil {
		return
	}
	pi.LoadSPI(4096, "0.0")
	pi.SetLine(25, fakepi.Line{User: "gpioset"})
	b := openLatched(t)
	if err := b.Latch.Out(gpio.High); err == nil || !strings.Contains(err.Error(), "busy") {
		t.Errorf("while it is busy: %v", err)
	}
	pi.SetLine(25, fakepi.Line{})
	if err := b.Latch.Out(gpio.High); err != nil || !pi.Line(25).High {
		t.Errorf("once it is free: %v, %+v", err, pi.Line(25))
	}
}

func TestBufsizIsReadWhenSpidevComesLate(t *testing.T) {
	pi := fakepi.Boot(t, fakepi.Pi5())
	if pi == nil {
		return
	}
	_, err := Pin("GPIO17") // a button starts periph
	must(t, err)
	pi.LoadSPI(65536, "0.0")
	b := openLatched(t)
	must(t, b.Tx(make([]byte, 10000), nil))
	if n, _ := pi.Transfers(); b.MaxTx() != 65536 || n != 1 {
		t.Errorf("the limit is %d, and 10000 bytes took %d transfers", b.MaxTx(), n)
	}
}

func TestAnInputWithoutAPullLosesTheOldOne(t *testing.T) {
	pi := fakepi.Boot(t, fakepi.Pi5())
	if pi == nil {
		return
	}
	p, err := Pin("17")
	must(t, err)
	for _, c := range []struct {
		pull  gpio.Pull
		edge  gpio.Edge
		flags uint64
	}{
		{gpio.PullUp, gpio.NoEdge, fakepi.PullUp}, {gpio.Float, gpio.NoEdge, fakepi.NoPull},
		{gpio.PullDown, gpio.NoEdge, fakepi.PullDown}, {gpio.Float, gpio.RisingEdge, fakepi.NoPull},
	} {
		must(t, p.In(c.pull, c.edge))
		for _, high := range []bool{true, false} {
			pi.SetLine(17, fakepi.Line{Flags: pi.Line(17).Flags, High: high})
			got := p.Read()
			if flags := pi.Line(17).Flags; got != gpio.Level(high) || flags&c.flags == 0 || flags&fakepi.Input == 0 {
				t.Errorf("%v: read %v for %v, with the flags %#x", c.pull, got, high, flags)
			}
		}
	}
}
