package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/live/lastgood"
	"github.com/lumen-lights/lumen/internal/testkit/fakepi"
)

// These tests run the commands on a stand-in for a Raspberry Pi's kernel.

const enablePin = 24

func installWith(t *testing.T, text string) *testInstall {
	v := &testInstall{t: t, dir: t.TempDir()}
	v.write("white.lua", "function pixel() return 1, 1, 1 end")
	v.write("lumen.toml", "show = 'white.lua'\nfps = 20\nstudio.listen = 0\n"+strings.ReplaceAll(text, "; ", "\n"))
	return v
}

// expect runs a command, and looks for its exit code and some texts in what it prints.
func (v *testInstall) expect(command string, code int, texts ...string) {
	v.t.Helper()
	cmd := v.command(strings.Fields(command)...)
	said, _ := cmd.CombinedOutput()
	words := strings.Join(strings.Fields(string(said)), " ")
	missing := slices.DeleteFunc(texts, func(text string) bool { return strings.Contains(words, text) })
	if cmd.ProcessState.ExitCode() != code || len(missing) > 0 {
		v.t.Errorf("lumen %s: %v, and %q is not in:\n%s", command, cmd.ProcessState, missing, said)
	}
}

func TestAStockPi4NeverTurnsAStripWhite(t *testing.T) {
	t.Parallel()
	pi := fakepi.Boot(t, fakepi.Pi4())
	if pi == nil {
		return
	}
	v := installWith(t, "layout.strip = 500; [[output]]; type = 'ws2812'; bus = 'SPI0.0'")
	v.expect("doctor", 1, "Raspberry Pi 4 Model B", "fix: sudo raspi-config nonint do_spi 0")
	pi.LoadSPI(4096, "0.0")
	v.expect("doctor", 1, "error bufsiz", "spidev.bufsiz=8192", "error core clock", `core_freq_min=500`)
	pi.LoadSPI(8192)
	v.expect("run --for 100ms", 1, "black as full white", "core_freq_min=500")
	if n, _ := pi.Transfers(); n != 0 {
		t.Errorf("%d transfers were sent", n)
	}
	pi.Write("/boot/firmware/config.txt", "core_freq=500\ncore_freq_min=500\n")
	v.expect("doctor", 0, "held at 500 MHz", "has changed since the boot")
	v.expect("run --for 100ms", 0)
	if n, last := pi.Transfers(); n == 0 || len(last) != 1+500*9+90 {
		t.Errorf("%d transfers were sent, the last of %d bytes", n, len(last))
	}
}

func TestDoctorFindsPinsAndRoutes(t *testing.T) {
	t.Parallel()
	pi := fakepi.Boot(t, fakepi.Pi5(), "link add lights type veth peer name switch", "link set lights up",
		"link set switch up", "address add 192.168.1.2/24 dev lights", "route add 2.0.0.0/8 via 192.168.1.1")
	if pi == nil {
		return
	}
	pi.LoadSPI(4096, "0.0")
	pi.SetLine(25, fakepi.Line{User: "fan"})
	v := installWith(t, `layout.strip = 4; [[output]]; type = 'a6281'; bus = 'SPI0.0'
		[[output]]; type = 'ddp'; address = '192.168.1.50'
		[[output]]; type = 'artnet'; address = '2.0.0.10:6454'
		[[output]]; type = 'opc'; address = '10.1.2.3'
		[[output]]; type = 'sacn'; multicast = true; interface = 'eth7'
		[[output]]; type = 'sacn'; multicast = true; universe = 2
		[[button]]; pin = 9; press = 'blackout'`)
	v.expect("doctor", 1,
		"error pins GPIO25 is in use by fan", "ok pins GPIO24 is free", "a button is on GPIO9, which belongs to SPI0",
		"ok route frames for 192.168.1.50 leave by lights", "warning route 2.0.0.10 is on no network of this machine",
		"no route to 10.1.2.3 fix: sudo ip address add 10.1.2.250/24", "there is no interface eth7",
		"no route to 239.255.0.1", "errors: 5,")
	if n, _ := pi.Transfers(); n != 0 || pi.Line(enablePin) != (fakepi.Line{}) {
		t.Errorf("%d transfers were sent, and the enable pin is %+v", n, pi.Line(enablePin))
	}
}

func TestAPinOfAPortFailsTheCheckButPlaysAsBefore(t *testing.T) {
	t.Parallel()
	pi := fakepi.Boot(t, fakepi.Pi5())
	if pi == nil {
		return
	}
	pi.LoadSPI(4096, "0.0")
	const chain = "layout.strip = 4; [[output]]; type = 'a6281'; bus = 'SPI0.0'; latch = "
	v := installWith(t, chain+"9")
	v.expect("check", 1, `a wire of output "main" is on GPIO9, which belongs to SPI0`)
	v.expect("run --for 50ms", 0, "which belongs to SPI0")
	installWith(t, chain+"10").expect("run --for 50ms", 1, "GPIO10 is the clock or data pin of SPI0")
}

func TestNoSignalLeavesChipsLit(t *testing.T) {
	t.Parallel()
	pi := fakepi.Boot(t, fakepi.Pi5())
	if pi == nil {
		return
	}
	pi.LoadSPI(4096, "0.0")
	// With one bit the outputs are enabled all the time, so that no signal finds them dark by chance.
	v := installWith(t, "layout.strip = 4; [[output]]; type = 'a6279'; bits = 1; bus = 'SPI0.0'")
	isLit := func() bool {
		_, last := pi.Transfers()
		return !pi.Line(enablePin).High && len(last) > 0 && slices.Max(last) > 0
	}
	expectDark := func(when string) {
		t.Helper()
		if _, last := pi.Transfers(); !pi.Line(enablePin).High || slices.Max(last) > 0 {
			t.Errorf("%s, the enable pin is %+v and the chips hold % X", when, pi.Line(enablePin), last)
		}
	}
	p := v.run()
	for range 2 {
		pi.Await("the chips are lit", isLit)
		_ = p.cmd.Process.Signal(syscall.SIGTSTP)
		pi.Await("lumen has stopped", func() bool {
			stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.cmd.Process.Pid))
			return strings.Contains(string(stat), ") T ")
		})
		expectDark("after Ctrl-Z")
		_ = p.cmd.Process.Signal(syscall.SIGCONT)
	}
	for _, signal := range []syscall.Signal{syscall.SIGABRT, syscall.SIGQUIT} {
		pi.Await("the chips are lit", isLit)
		_ = p.cmd.Process.Signal(signal)
		if err := p.cmd.Wait(); err == nil || !strings.Contains(p.logged(), "goroutine ") {
			t.Errorf("after %v it ended with %v, and printed no stacks", signal, err)
		}
		expectDark("after " + signal.String())
		p = v.run()
	}

	pi.Await("the chips are lit", isLit)
	pi.Await("the config has been copied", func() bool {
		_, found := lastgood.FindConfig(v.dir + "/lumen.toml")
		return found
	})
	_ = p.cmd.Process.Kill()
	_ = p.cmd.Wait()
	if !isLit() {
		t.Fatal("a kill left nothing to blank")
	}
	v.write("lumen.toml", "a typo")
	v.expect("blank", 0)
	expectDark("after lumen blank")
}

func TestCalibrateReadsTheKeyboardOnRaspberryPiOS(t *testing.T) {
	t.Parallel()
	pi := fakepi.Boot(t, fakepi.Pi4())
	if pi == nil {
		return
	}
	pi.LoadSPI(4096, "0.0")
	v := installWith(t, "layout.strip = 1; [[output]]; type = 'a6281'; bus = 'SPI0.0'")
	cmd := v.command("calibrate", "sheet.csv")
	cmd.Stdin = strings.NewReader("11\n22\n33\n")
	said, err := cmd.CombinedOutput()
	if sheet, _ := os.ReadFile(v.dir + "/sheet.csv"); err != nil || !strings.Contains(string(sheet), "1,11,22,33") {
		t.Errorf("%v: %s\n%s", err, said, sheet)
	}
}

func TestStallsReachTheStatusAndTheMetrics(t *testing.T) {
	t.Parallel()
	v := installWith(t, `layout.strip = 4; [[output]]; type = 'a6279'
		[[output.inject]]; fault = 'gap'; gap = '5ms'; at = '30ms'`)
	p := v.run()
	p.awaitLog("the studio is at")
	address := regexp.MustCompile(`http://[\d.:]+`).FindString(p.logged())
	counted := regexp.MustCompile(`(?s)long_gaps_total\{output="main"\} ` +
		`[1-9].*overlong_planes_total\{output="main"\} [1-9]`)
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		response, err := http.Get(address + "/metrics")
		if err != nil {
			t.Fatal(err)
		}
		metrics, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if counted.Match(metrics) && strings.Contains(string(metrics), "realtime 0") {
			break
		}
		if time.Now().After(deadline) {
			t.Fatalf("the metrics are:\n%s", metrics)
		}
	}
	v.expect("ctl", 0, "long gaps,")
	p.stop(syscall.SIGTERM)
}
