package device

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
)

// parseChain reads an RGB output at 60 fps. The keys are separated by semicolons.
func parseChain(t *testing.T, kind string, pixels int, keys string) (Device, error) {
	t.Helper()
	table, err := tomlfile.Parse("lumen.toml", strings.ReplaceAll(keys, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	d := Read(table, Spec{Name: "main", Type: kind, Pixels: pixels, Order: "rgb", FPS: 60, Refresh: 60})
	d.NewEncoder() // must work whatever is wrong
	return d, table.Err()
}

func chainOf(t *testing.T, kind string, pixels int, keys string) Device {
	t.Helper()
	d, err := parseChain(t, kind, pixels, keys)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestChainKeysAreChecked(t *testing.T) {
	for _, c := range [][3]string{
		{"a6280", `bus = "SPI0"`, `a port such as "SPI0.0"`},
		{"a6280", `clock = "GPIO11"`, "the clock's pin is clk"},
		{"a6280", `clock = 5`, `such as "2MHz"`},
		{"a6280", `latch = 24`, "latch and enable are both on GPIO24"},
		{"a6280", `latch = "none"`, "cannot work without latch"},
		{"a6280", `bus = "SPI0.0"; clk = "GPIO4"`, "has its own clock and data pins"},
		{"a6280", `bus = "SPI0.0"; sdo = "GPIO4"`, `"MISO" or "none"`},
		{"a6280", `sdo = true`, "the name of a pin"},
		{"a6280", `divider = 3`, "1, 2, 4 or 8"},
		{"a6281", `divider = 2`, "divider"},
		{"a6280", `rext = "lots"`, `"4k7"`},
		{"a6280", `rext = 0`, "rext"},
		{"a6280", `unused = [0, 1, 2]`, "leave at least one"},
		{"a6278", `unused = 8`, "from 0 to 7"},
		{"a6279", `bits = 11`, "bits"},
		{"a6279", `bits = 4; enable = "none"`, "timed by the enable pin"},
		{"a6279", `forward_volts = [2, 3]`, "one for each letter"},
		{"a6285", `dimming = "current"; bits = 8`, "always has 7 bits"},
		{"a6285", `[[inject]]; fault = "opne"`, `"open"`},
		{"a6285", `[[inject]]; at = 1`, "fault"},
		{"a6285", `[[inject]]; fault = "open"; pixel = 11`, "pixel"},
		{"a6285", `[[inject]]; fault = "open"; chip = 2; pin = 15`, "OUT15 of chip 2 has no LED"},
		{"a6285", `[[inject]]; fault = "open"; chip = 1; pixel = 1`, "not both"},
	} {
		if _, err := parseChain(t, c[0], 10, c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s %s: got %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func TestValuesAsPeopleWriteThem(t *testing.T) {
	for _, keys := range []string{
		`rext = 4700; clock = 2500000; bus = "SPI0.1"; latch = "GPIO5"`,
		`rext = "4k7"; clock = "2.5 MHz"; bus = "spi0.1"; latch = 5`,
		`rext = "4.7 kΩ"; clock = 2.5e6; bus = "/dev/spidev0.1"; latch = "gpio5"`,
		`rext = "4700 ohm"; clock = "2500kHz"; bus = "SPI0.1"; latch = "BCM 5"`,
	} {
		d := chainOf(t, "a6280", 1, keys).(*allegroDevice)
		got := fmt.Sprintln(d.circuit.rext, d.wires.Rate, d.wires.Port, Claims(d))
		if got != "4700 2.500MHz SPI0.1 [SPI0 GPIO5 GPIO24]\n" {
			t.Errorf("%s: got %s", keys, got)
		}
	}
}

func TestDefaultsPassTheCheck(t *testing.T) {
	for kind := range allegroTypes() {
		for _, f := range chainOf(t, kind, 128, "").Check() {
			if f.Severity != Info && f.Topic != "logic" {
				t.Errorf("%s: %+v", kind, f)
			}
		}
	}
}

// The figures are from the datasheets' tables, or worked from their formulas as the comments show.
func TestElectricalFindings(t *testing.T) {
	for _, c := range []struct {
		kind, keys, topic string
		severity          Severity
		text              string
	}{
		{"a6280", "rext = 5000", "current", Info, "151 mA"},
		{"a6280", "rext = 15000", "current", Info, "50.2 mA"},
		{"a6280", "rext = 4700", "current", Warning, "above the rated 150"},
		{"a6280", "rext = 4400", "current", Error, "absolute maximum of 170"},
		{"a6280", "rext = 100000", "current", Warning, "below the rated 10"},
		{"a6276", "rext = 470", "current", Info, "40 mA"},
		{"a6276", "rext = 200", "current", Error, "at least 209 Ω"},
		{"a6278", "rext = 3900", "current", Info, "5.01 mA"},
		{"a6285", "rext = 600", "current", Info, "80 mA"},
		{"a6285", "rext = 590", "current", Warning, "at least 600 Ω"},
		{"a6285", "rext = 500", "current", Error, "absolute maximum of 90"},
		{"a6285", "target_ma = 40", "rext", Info, "needs 1200 Ω; the next standard (E96) value is 1210"},
		{"a6285", "target_ma = 40", "current", Info, "rext = 1210"},
		{"a6279", "target_ma = 100; rext = 470", "rext", Warning, "above the rated 90"},

		{"a6280", "rext = 5000", "current", Info, "up to 165 "},
		{"a6280", "rext = 15000", "current", Info, "up to 57 "},
		{"a6279", "rext = 225", "current", Info, "up to 86.8 "},
		{"a6279", "rext = 470", "current", Info, "up to 45.9 "},
		{"a6276", "rext = 250", "current", Info, "up to 86.8 "},
		{"a6279", "rext = 200", "current", Warning, "some chips may pass the absolute maximum of 90"},
		// 25 °C + 44 °C/W × (16 × 2.1 V × 86.8 mA + 5 V × 32 mA); a typical chip reaches 145 °C
		{"a6279", "rext = 225; led_volts = 5.3; forward_volts = 3.2", "dissipation", Warning, "reaches 160 °C"},
		// 8 × 84.5 × 86.8 / 76.36 + 32
		{"a6278", "rext = 200", "ground current", Warning, "up to 801 "},
		{"a6285", "bits = 10", "peak current", Info, "6 A (up to 6.75) for as long as 2.4"}, // 300 × 20 mA

		{"a6280", "", "PWM", Info, "4883 Hz"}, // 5 MHz / 1024
		{"a6280", `clock = "1MHz"; divider = 8`, "PWM", Warning, "122 Hz"},
		{"a6280", "", "latch setup", Info, "520 ns"},     // 20 + 100 × 5
		{"a6280", "", "frame rate", Info, "up to 1192 "}, // 4096 clocks and a gap
		{"a6280", `clock = "200kHz"`, "frame rate", Warning, "up to 48.8 "},
		{"a6280", `clock = "5.5MHz"`, "clock", Warning, "rated 5MHz"},
		{"a6280", `enable = "none"`, "enable", Warning, "reset"},
		{"a6276", `clock = "11MHz"`, "clock", Error, "maximum of 10MHz"},
		{"a6276", "plane_hz = 400; bits = 10", "grey", Warning, "flickers"},
		{"a6279", `clock = "1MHz"; bits = 10`, "grey", Warning, "for more light"},
		{"a6285", `dimming = "current"; clock = "1MHz"`, "frame rate", Info, "up to 405 "}, // 19 × 128 clocks, two gaps

		{"a6280", "led_volts = 4; chip_volts = 5", "headroom", Warning, "g: 0.8 V"},
		{"a6280", "led_volts = 3; chip_volts = 5", "headroom", Error, "raise led_volts to 4.2"},
		{"a6280", "forward_volts = 6", "headroom", Warning, "assumed"},
		{"a6285", "led_volts = 12; forward_volts = 2", "headroom", Warning, "about 400"}, // 8 V at 20 mA
		{"a6285", "led_volts = 12; forward_volts = 2; series_ohms = 400", "headroom", Info, "r: 2 V"},
		{"a6285", "led_volts = 13", "LED supply", Warning, "rated 12"},
		{"a6285", "led_volts = 13.3", "LED supply", Error, "13.2"},
		{"a6280", "led_volts = 24", "chip supply", Error, "17"},
		{"a6276", "chip_volts = 3.3", "chip supply", Warning, "4.5 to 5.5"},
		{"a6279", "ambient_celsius = 86", "ambient", Error, "85"},

		{"a6285", "", "dissipation", Info, "takes 3.91 W at 25"}, // its table says 3.9
		// 16 × 2 V × 80 mA + 5 V × 40 mA
		{"a6285", "rext = 600; led_volts = 5; forward_volts = 3", "dissipation", Info, "2.76 W"},
		{
			"a6285", "rext = 600; led_volts = 5; forward_volts = 3; ambient_celsius = 70", "dissipation", Error,
			"takes 2.5 W",
		},
		// 3 × 3 V × 50 mA + 12 V × 15 mA
		{
			"a6280", `rext = 15062.4; led_volts = 12; forward_volts = 9; package = "a"`, "dissipation", Info,
			"0.63 W a chip at full white; package A (38",
		},
		{"a6279", "rext = 225; theta_ja = 100", "dissipation", Warning, "takes 1.25 W"},
		{"a6276", "rext = 470", "ground current", Info, "660 mA a chip, of 1475"}, // 16 × 40 + 20
		{"a6278", "rext = 150", "ground current", Error, "750"},

		{"a6280", "", "logic", Info, "need 2 V"},
		{"a6276", "", "logic", Warning, "need 3.5 V"},
		{"a6285", "", "logic", Warning, "need 4 V"},
		{"a6279", "chip_volts = 3.3", "logic", Info, "need 2.31 V"},
		{"a6279", "chip_volts = 3.3; logic_volts = 5", "logic", Error, "3.7 V"},
	} {
		all := slices.DeleteFunc(chainOf(t, c.kind, 100, c.keys).Check(),
			func(f Finding) bool { return f.Topic != c.topic })
		if !slices.ContainsFunc(all, func(f Finding) bool {
			return f.Severity == c.severity &&
				strings.Contains(f.Text, c.text)
		}) {
			t.Errorf("%s %s: got %v, want %d %q", c.kind, c.keys, all, c.severity, c.text)
		}
	}
}

func TestDiagnose(t *testing.T) {
	const open = `;[[inject]]; fault = "open"; pixel = 7; channel = "b"`
	const hot = `;[[inject]]; fault = "overheat"; chip = 3`
	const dead, miscount = `;[[inject]]; fault = "dead-sdo"`, `;[[inject]]; fault = "miscount"; chips = `
	allOf := func(pixels int) (keys string) {
		for channel := range 3 * pixels {
			keys += fmt.Sprintf(`;[[inject]]; fault = "open"; pixel = %d; channel = "%c"`,
				channel/3+1, "rgb"[channel%3])
		}
		return keys
	}
	for _, c := range [][3]string{ // counted, tested, problems, number of things untested
		{"a6280", "", "14 0 [] 1"},
		{"a6281", "", "14 0 [] 1"},
		{"a6276", open, "3 0 [] 1"},
		{"a6278", "", "6 42 [] 0"},
		{"a6279", "", "3 42 [] 0"},
		{"a6285", "", "3 42 [] 0"},
		{"a6278", open, "6 42 [{open LED 2 4 20}] 0"},
		{"a6279", "unused = [0]" + open + hot, "3 42 [{open LED 1 6 20} {overheated 2 -1 -1}] 0"},
		{"a6285", open, "3 42 [{open LED 1 4 20}] 0"},
		{"a6285", open + hot, "3 42 [{overheated -1 -1 -1} {open LED 1 4 20}] 0"},
		{"a6285", `fault = "none"` + hot, "3 42 [] 1"},
		{"a6285", hot + "; celsius = 160", "3 42 [] 0"},
		{"a6285", "unused = [15]" + allOf(5), "3 42 [{no LED supply 0 -1 -1}] 0"},
		{"a6279", allOf(14), "3 42 [{no LED supply -1 -1 -1}] 0"},
		{"a6279", dead, "0 0 [{return line dead -1 -1 -1}] 1"},
		{"a6279", dead + `; level = "high"`, "0 0 [{return line dead -1 -1 -1}] 1"},
		{"a6285", dead, "0 0 [{return line dead -1 -1 -1}] 1"},
		{"a6285", `sdo = "none"` + open, "0 0 [{open LED -1 -1 -1}] 1"},
		{"a6279", `sdo = "none"` + open, "0 0 [] 1"},
		{"a6279", `enable = "none"`, "3 0 [] 1"},
		{"a6280", miscount + "13", "13 0 [{wrong chain length -1 -1 -1}] 1"},
		{"a6280", miscount + "90", "90 0 [{wrong chain length -1 -1 -1}] 1"},
		{"a6285", miscount + "2" + hot, "2 0 [{wrong chain length -1 -1 -1}] 1"},
		{"a6285", `;[[inject]]; fault = "brownout"; for = "1h"`, "0 0 [{return line dead -1 -1 -1}] 1"},
	} {
		result, _, err := Diagnose(chainOf(t, c[0], 14, c[1]))
		faults := []output.Fault{}
		for _, p := range result.Problems {
			faults = append(faults, p.Fault)
		}
		if got := fmt.Sprint(result.Counted, result.Tested, faults, len(result.Untested)); got != c[2] || err != nil {
			t.Errorf("%s %.100s: got %s, %v; want %s", c[0], c[1], got, err, c[2])
		}
	}
}

// Through a port and the wall clock, as in `lumen run`.
func TestRehearsedFaultsComeAndGo(t *testing.T) {
	for _, kind := range []string{"a6280", "a6279", "a6285"} {
		synctest.Test(t, func(t *testing.T) {
			d := chainOf(t, kind, 6, `[[inject]]; fault = "bus-error"; at = "1s"; for = "500ms"
				[[inject]]; fault = "brownout"; at = "3s"; for = "500ms"
				[[inject]]; fault = "open"; pixel = 6; channel = "b"; at = "5s"; for = "1s"`)
			port := output.NewPort(output.PortOpts{Encoder: d.NewEncoder(), Open: d.Open, Period: time.Second / 60})
			defer port.Close()
			start, light := time.Now(), make([]float32, 18)
			for _, step := range []struct {
				at          float64
				first, last float64 // -1 while the output is down
			}{{0.5, 1, 1}, {1.3, -1, -1}, {2.5, 1, 1}, {3.3, 0, 0}, {4.5, 1, 1}, {5.5, 1, 0}, {6.5, 1, 1}} {
				for time.Since(start).Seconds() < step.at {
					levels := port.Next()[0].Levels
					levels[0], levels[17] = 1023, 1023
					port.Publish()
					time.Sleep(time.Second / 60)
				}
				light[0], light[17] = -1, -1
				if meter, ok := port.Sink().(output.Meter); ok {
					meter.Light(light)
				}
				if math.Abs(float64(light[0])-step.first) > 0.001 || math.Abs(float64(light[17])-step.last) > 0.001 {
					t.Errorf("%s at %v s: light %v and %v", kind, step.at, light[0], light[17])
				}
			}
		})
	}
}
