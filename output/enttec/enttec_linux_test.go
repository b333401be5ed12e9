package enttec

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// plugIn makes a pseudo-terminal appear at a path, and returns the widget's end of it.
func plugIn(t *testing.T, path string) *os.File {
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		needs.Missing(t, "pseudo-terminals")
	}
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0)
	}
	if err == nil {
		err = os.Symlink(fmt.Sprint("/dev/pts/", number), path)
	}
	if err != nil {
		t.Fatal(err)
	}
	widget := os.NewFile(uintptr(fd), "widget")
	t.Cleanup(func() { widget.Close() })
	_ = widget.SetDeadline(time.Now().Add(time.Minute))
	return widget
}

// counting sends every byte value, so that a terminal that is not raw would change the message.
type counting struct{ *dmx.Packets }

func newCounting(t *testing.T) counting {
	packets, err := NewPackets([]dmx.Universe{{Number: 1, Channels: 3}})
	if err != nil {
		t.Fatal(err)
	}
	for i := range packets.Channels[0] {
		packets.Channels[0][i] = byte(i)
	}
	return counting{packets}
}

func (counting) Chip() output.Chip                        { return output.Chip{Pixels: 1, Order: "w"} }
func (c counting) Encode(*output.Frame) []output.Transfer { return c.Transfers }

func expectMessage(t *testing.T, widget io.Reader) {
	t.Helper()
	want := []byte{0x7e, 0x06, 0x01, 0x02, 0x00}
	for i := range 512 {
		want = append(want, byte(i))
	}
	want = append(want, 0xe7)
	got := make([]byte, len(want))
	if _, err := io.ReadFull(widget, got); !bytes.Equal(got, want) {
		t.Fatalf("the widget received %x, %v", got, err)
	}
}

func TestAWidgetMayBeUnpluggedAndPluggedInAgain(t *testing.T) {
	path, reports := filepath.Join(t.TempDir(), "ttyUSB0"), make(chan error, 10)
	widget := plugIn(t, path)
	port := output.NewPort(output.PortOpts{
		Encoder: newCounting(t), Report: func(err error) { reports <- err },
		Open: func() (output.Sink, error) { return Open(path) },
	})
	defer port.Close()
	port.Publish()
	expectMessage(t, widget)

	os.Remove(path)
	widget.Close()
	port.Publish()
	if err := <-reports; err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("the report is %v", err)
	}
	expectMessage(t, plugIn(t, path))
}

func TestReleaseAndAWidgetThatHangs(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ttyUSB0")
	widget, packets := plugIn(t, path), newCounting(t)
	sink, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer sink.Close()
	got := make([]byte, 6)
	if err := sink.(output.Releaser).Release(); err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadFull(widget, got); fmt.Sprintf("%x", got) != "7e08010001e7" {
		t.Errorf("the widget received %x, %v", got, err)
	}
	if n := testing.AllocsPerRun(3, func() { err = sink.Write(packets.Transfers) }); n != 0 || err != nil {
		t.Errorf("%v allocations, %v", n, err)
	}
	for err == nil { // until the terminal's buffer is full
		err = sink.Write(packets.Transfers)
	}
	if !strings.Contains(err.Error(), "takes no data") {
		t.Error(err)
	}
}
