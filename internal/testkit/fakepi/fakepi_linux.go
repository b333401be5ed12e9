package fakepi

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/testkit/namespace"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// A Model is a Raspberry Pi.
type Model struct{ name, compatible, label string }

// Pi4 returns a Raspberry Pi 4.
func Pi4() Model {
	return Model{"Raspberry Pi 4 Model B", "raspberrypi,4-model-b\x00brcm,bcm2711\x00", "pinctrl-bcm2711"}
}

// Pi5 returns a Raspberry Pi 5.
func Pi5() Model {
	return Model{"Raspberry Pi 5 Model B", "raspberrypi,5-model-b\x00brcm,bcm2712\x00", "pinctrl-rp1"}
}

// The flags of a line, from linux/gpio.h.
const (
	used     = 1 << 0
	Input    = 1 << 2
	Output   = 1 << 3
	PullUp   = 1 << 8
	PullDown = 1 << 9
	NoPull   = 1 << 10
)

const lineCount = 54

// A Line is the state of a GPIO line. Its level and its pull outlast its user.
type Line struct {
	Flags uint64
	High  bool
	Falls int    // how often it has been driven from high to low
	User  string // another program that holds it
}

// A Pi is the kernel's side of the devices. Any goroutine may call its methods.
type Pi struct {
	t     *testing.T
	model Model

	mu        sync.Mutex
	lines     [lineCount]Line
	bufsiz    int
	transfers int
	last      []byte
}

// Boot runs a top-level test again in namespaces of its own, on a stock Pi with SPI turned off. It returns nil
// outside them, and the caller must then return. The commands are those of ip(8).
func Boot(t *testing.T, model Model, commands ...string) *Pi {
	t.Helper()
	if !namespace.Entered(t, commands...) {
		return nil
	}
	pi := &Pi{t: t, model: model}
	if err := mountEmpty(); err != nil {
		needs.Missing(t, "the right to mount in a namespace: "+err.Error())
	}
	pi.Write("/sys/firmware/devicetree/base/model", model.name+"\x00")
	pi.Write("/sys/firmware/devicetree/base/compatible", model.compatible)
	pi.Write("/boot/firmware/config.txt", "arm_boost=1\n\n[cm4]\notg_mode=1\n\n[all]\n")
	pi.Write("/dev/gpiochip0", "")
	if err := os.Symlink("gpiochip0", "/dev/gpiochip4"); err != nil {
		t.Fatal(err)
	}
	listener, err := intercept()
	if err != nil {
		needs.Missing(t, "a kernel that lets a process answer system calls: "+err.Error())
	}
	go pi.serve(listener)
	return pi
}

// mountEmpty hides the machine's devices but for /dev/null, and gives the namespace a /proc of its own.
func mountEmpty() error {
	null, err := os.Open(os.DevNull)
	if err != nil {
		return err
	}
	defer null.Close()
	if err := unix.Mount("proc", "/proc", "proc", 0, ""); err != nil {
		return err
	}
	for _, dir := range []string{"/dev", "/sys", "/boot"} {
		if err := unix.Mount("tmpfs", dir, "tmpfs", 0, ""); err != nil {
			return fmt.Errorf("%s: %w", dir, err)
		}
	}
	if err := os.WriteFile(os.DevNull, nil, 0o666); err != nil {
		return err
	}
	return unix.Mount(fmt.Sprint("/proc/self/fd/", null.Fd()), os.DevNull, "", unix.MS_BIND, "")
}

// Write makes a file below /dev, /sys or /boot.
func (pi *Pi) Write(path, text string) {
	pi.t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		pi.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		pi.t.Fatal(err)
	}
}

// LoadSPI loads spidev with a transfer limit, and makes ports such as "0.0".
func (pi *Pi) LoadSPI(bufsiz int, ports ...string) {
	pi.t.Helper()
	pi.mu.Lock()
	defer pi.mu.Unlock()
	pi.bufsiz = bufsiz
	pi.Write("/sys/module/spidev/parameters/bufsiz", fmt.Sprintln(bufsiz))
	for _, port := range ports {
		pi.Write("/dev/spidev"+port, "")
	}
}

// Line returns the state of GPIOn.
func (pi *Pi) Line(n int) Line {
	pi.mu.Lock()
	defer pi.mu.Unlock()
	return pi.lines[n]
}

// SetLine changes GPIOn from outside, as another program or a wire would.
func (pi *Pi) SetLine(n int, line Line) {
	pi.mu.Lock()
	defer pi.mu.Unlock()
	pi.lines[n] = line
}

// Transfers returns the number of SPI transfers so far, and the bytes of the last.
func (pi *Pi) Transfers() (int, []byte) {
	pi.mu.Lock()
	defer pi.mu.Unlock()
	return pi.transfers, slices.Clone(pi.last)
}

// Await fails the test unless something comes true. It is patient, for a loaded machine.
func (pi *Pi) Await(what string, done func() bool) {
	pi.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			pi.t.Fatal("gave up waiting until " + what)
		}
	}
}
