package device

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
)

// tryFixture reads an output's keys, which are separated by semicolons.
func tryFixture(t testing.TB, kind string, pixels int, keys string) (Device, error) {
	t.Helper()
	table, err := tomlfile.Parse("lumen.toml", strings.ReplaceAll(keys, "; ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	d := Read(table, Spec{
		Name: "wall", Type: kind, Pixels: pixels, Order: table.String("order", "rgb"), FPS: 40, Refresh: 40,
	})
	return d, table.Err()
}

func fixture(t testing.TB, kind string, pixels int, keys string) Device {
	t.Helper()
	d, err := tryFixture(t, kind, pixels, keys)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// A playing is an open device with a frame in which no two neighbouring channels are alike.
type playing struct {
	encoder output.Encoder
	sink    output.Sink
	frame   output.Frame
}

func playFixture(t testing.TB, d Device) *playing {
	t.Helper()
	sink, err := d.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { sink.Close() })
	p := &playing{encoder: d.NewEncoder(), sink: sink}
	p.frame = p.encoder.Chip().NewFrame()
	for i := range p.frame.Levels {
		p.frame.Levels[i] = uint16((1 + i%251*263) % len(p.encoder.Chip().Duty))
	}
	return p
}

func (p *playing) send(t testing.TB) {
	if err := p.sink.Write(p.encoder.Encode(&p.frame)); err != nil {
		t.Fatal(err)
	}
}

// waitUntil is patient, so that a loaded machine does not fail a test.
func waitUntil(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

func TestFixtureMistakesAreExplained(t *testing.T) {
	for _, c := range []struct {
		kind       string
		pixels     int
		keys, want string
	}{
		{"sacn", 1, `universe = 0`, "from 1 to 63999"},
		{"sacn", 171, `priority = 1; universe = 63999`, "lumen.toml:2: 171 pixels need 2 universes"},
		{"sacn", 1, `start_channel = 511`, "starts at channel 511 does not fit into 512"},
		{"sacn", 1, `bits = 12`, "8 or 16"},
		{"sacn", 1, `address = "239.255.0.1"`, "set multicast = true"},
		{"sacn", 1, `address = "127.0.0.1"; multicast = true`, "needs no address"},
		{"sacn", 1, `interface = "eth0"`, "multicast only"},
		{"sacn", 1, `cid = "1234"`, "a UUID"},
		{"sacn", 1, `source = "` + strings.Repeat("ü", 32) + `"`, "1 to 63 bytes"},
		{"artnet", 1, `universe = 32768`, "from 0 to 32767"},
		{"artnet", 1, `universe = "0:16:0"`, "127:15:15"},
		{"ddp", 1, `address = "192.168.1.300"`, "an IP address or a host name"},
		{"ddp", 1, `address = "http://wled.example/"`, "an IP address or a host name"},
		{"ddp", 1, `address = "127.0.0.1:70000"`, "an IP address or a host name"},
		{"ddp", 1, `address = "0.0.0.0"`, "an IP address or a host name"},
		{"ddp", 1, `address = ""`, "an IP address or a host name"},
		{"opc", 21846, ``, "start at strand 1"},
		{"opc", 21846, `strand = 255`, "need 2 strands"},
		{"apa102", 1, `order = "rgbw"`, "three letters"},
		{"ws2812", 1, `bus = "gpio"`, "SPI port"},
		{"tlc59711", 1, `bus = "gpio"`, "SPI port"},
	} {
		if _, err := tryFixture(t, c.kind, c.pixels, c.keys); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: %v; want %q", c.kind, c.keys, err, c.want)
		}
	}
}

func TestFixtureFindings(t *testing.T) {
	for _, c := range []struct {
		kind     string
		pixels   int
		keys     string
		severity Severity
		want     string
	}{
		{"sacn", 170, `universe = 7; sync = true`, Info, "universes: 7\n"},
		{"sacn", 171, `universe = 7`, Info, "universes: 7 to 8\n"},
		{"sacn", 170, ``, Info, "40 packets and 0.23 Mbit a second to 127.0.0.1:5568"}, // (66+126+512) × 8 × 40
		{"artnet", 512, `universe = "1:2:3"; packed = true; address = "::1"`, Info, "universes: 291 to 293\n"},
		{"artnet", 1, `address = "::1"`, Info, "to [::1]:6454"},
		{"ddp", 100000, `address = "Wall.example"`, Warning,
			"to wall.example:4048; 100 Mbit Ethernet carries at most 40 updates"},
		{"opc", 1, `universe = 1`, Warning, "no effect"},
		{"ws2812", 445, ``, Info, "one transfer of 4096 bytes"},
		{"ws2812", 446, ``, Warning, "spidev.bufsiz=8192"},
		{"ws2812", 1000, ``, Warning, "at most 33.0 updates a second, not 40"},
		{"apa102", 16, `clock = "1MHz"`, Info, "73 bytes an update at 1MHz: at most 1712.3"},
		{"tlc59711", 4, ``, Info, "15.0 mA"},
		{"tlc59711", 4, `rext = 680`, Error, "827 ohms or more"},
		{"tlc59711", 4, `clock = "12MHz"`, Error, "lower clock"},
	} {
		findings, found := fixture(t, c.kind, c.pixels, c.keys).Check(), false
		for _, f := range findings {
			found = found ||
				f.Severity == c.severity && strings.Contains(fmt.Sprintf("%s: %s\n", f.Topic, f.Text), c.want)
		}
		if !found {
			t.Errorf("%d of %s with %s: %v; want severity %d with %q",
				c.pixels, c.kind, c.keys, findings, c.severity, c.want)
		}
	}
}

func BenchmarkFixtureEncoders(b *testing.B) {
	for _, kind := range []string{"sacn", "artnet", "ddp", "opc", "apa102", "ws2812", "tlc59711"} {
		b.Run(kind+"/10000", func(b *testing.B) {
			encoder := fixture(b, kind, 10000, "").NewEncoder()
			frame := encoder.Chip().NewFrame()
			for b.Loop() {
				encoder.Encode(&frame)
			}
		})
	}
}
