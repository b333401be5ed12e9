package device

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/base/realtime"
	"github.com/lumen-lights/lumen/output"
)

func TestHostFindings(t *testing.T) {
	const pi4, pi5, other, steady = "brcm,bcm2711", "brcm,bcm2712", "ti,am33xx", "core_freq_min=500"
	for _, c := range []struct{ processor, config, kind, keys, want string }{
		{pi4, "", "ws2812", `bus = "SPI0.0"`, "[2 core clock]"},
		{pi4, "", "ws2815", `bus = "SPI0.0"`, "[2 core clock]"},
		{pi4, "", "ws2812", `bus = "SPI0.0"; core_clock_fixed = true`, "[]"},
		{pi4, steady, "ws2812", `bus = "SPI0.0"`, "[]"},
		{pi5, "", "ws2812", `bus = "SPI0.0"`, "[]"},
		{pi4, "", "ws2812", `bus = "sim"`, "[]"},
		{pi4, "", "apa102", `bus = "SPI0.0"`, "[]"},
		{pi4, "", "a6281", `bus = "SPI0.0"`, "[]"},
		{pi4, "", "a6279", `bus = "SPI0.0"; realtime = false`, "[1 core clock]"},
		{pi4, steady, "ws2812", `bus = "SPI1.0"`, "[2 port]"},
		{pi4, steady, "tlc59711", `bus = "SPI1.0"`, "[2 port]"},
		{pi4, steady, "apa102", `bus = "SPI1.0"`, "[]"},
		{pi5, "", "ws2812", `bus = "SPI1.0"`, "[]"},
		{pi5, "", "sk6812", `bus = "SPI0.0"; order = "grbw"`, "[2 bufsiz]"},
		{pi5, "", "a6281", `bus = "SPI0.0"; latch = 10`, "[2 pins]"},
		{other, "", "a6281", `bus = "SPI0.0"; latch = 10`, "[]"},
		{pi5, "", "a6281", `bus = "gpio"`, "[1 pins]"},
		{pi4, "", "a6281", `bus = "gpio"`, "[]"},
	} {
		machine := func() board.Board {
			return board.Read(fstest.MapFS{
				"proc/device-tree/compatible": {Data: []byte(c.processor)}, "boot/config.txt": {Data: []byte(c.config)},
				"dev/spidev0.0": {}, "sys/module/spidev/parameters/bufsiz": {Data: []byte("4096")},
			}, nil)
		}
		d := fixture(t, c.kind, 400, c.keys)
		switch d := d.(type) {
		case *stripDevice:
			d.machine = machine
		case *allegroDevice:
			d.machine = machine
		}
		var got []string
		for _, f := range CheckHost(d) {
			if f.Severity != Info && f.Fix != "" {
				got = append(got, fmt.Sprint(f.Severity, " ", f.Topic))
			}
			if f.Severity == Error {
				if _, err := d.Open(); err == nil || !strings.Contains(err.Error(), f.Fix) {
					t.Errorf("%+v opens with %v", c, err)
				}
			}
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestRealTimeIsOnlyForRealBusesThatTheHostTimes(t *testing.T) {
	const port = `bus = "SPI0.0"`
	for keys, kinds := range map[string][]string{
		port:                        {"a6276", "a6278", "a6279", "a6280", "a6285"},
		port + "; realtime = false": nil, `bus = "sim"; realtime = true`: nil, `bus = "null"`: nil, `bus = "gpio"`: nil,
	} {
		for kind := range allegroTypes() {
			if got := chainOf(t, kind, 8, keys).(*allegroDevice).realtime; got != slices.Contains(kinds, kind) {
				t.Errorf("%s with %s: %v", kind, keys, got)
			}
		}
	}
	for _, keys := range []string{"", "bits = 1", `dimming = "current"`} {
		d := chainOf(t, "a6285", 8, keys)
		if _, refreshed := playFixture(t, d).sink.(output.Refresher); refreshed != Pulses(d) ||
			realtime.Current() != realtime.Off {
			t.Errorf("with %q the sink is refreshed: %v, and real time is %q", keys, refreshed, realtime.Current())
		}
	}
}

func TestARefusalOfRealTimeIsAWarningWithItsFix(t *testing.T) {
	var f hostFindings
	checkRealtime(&f, errors.New("not permitted"), errors.New("the limit is 8192 kB"))
	if len(f) != 2 || f[0].Severity != Warning || f[1].Severity != Warning ||
		!strings.Contains(f[0].Fix, "rtprio 50") || !strings.Contains(f[1].Fix, "memlock unlimited") {
		t.Errorf("got %v", f)
	}
}
