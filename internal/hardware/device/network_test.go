package device

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/artnet"
	"github.com/lumen-lights/lumen/output/sacn"
)

func listenTCP(t *testing.T, address string) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener
}

func listenUDP(t *testing.T) net.PacketConn {
	t.Helper()
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn
}

func addressKey(address net.Addr) string { return fmt.Sprintf("address = %q", address) }

func TestFixturesAllocateNothingPerFrame(t *testing.T) {
	udp, tcp := addressKey(listenUDP(t).LocalAddr()), addressKey(listenTCP(t, "127.0.0.1:0").Addr())
	for kind, keys := range map[string]string{
		"sacn": udp + "; sync = true; bits = 16", "artnet": udp + "; sync_" + udp, "ddp": udp + "; fixture_gamma = 2",
		"kinet":  udp + "; stride = 4",
		"opc":    tcp,
		"apa102": "", "ws2812": "", "tlc59711": "",
	} {
		p := playFixture(t, fixture(t, kind, 200, keys))
		if n := testing.AllocsPerRun(20, func() { p.send(t) }); n != 0 {
			t.Errorf("%s: %v allocations", kind, n)
		}
	}
}

func TestFixtureGammaDescribesTheReceiversCurve(t *testing.T) {
	duty := fixture(t, "ddp", 1, "fixture_gamma = 2").NewEncoder().Chip().Duty
	if duty[0] != 0 || math.Abs(duty[51]-0.04) > 1e-12 || duty[255] != 1 {
		t.Errorf("levels 0, 51 and 255 give %v, %v and %v", duty[0], duty[51], duty[255])
	}
}

func TestOutputsThatShareAUniverseShareAClaim(t *testing.T) {
	claims := func(keys string) []string { return Claims(fixture(t, "sacn", 171, keys)) }
	for keys, want := range map[string]bool{
		"universe = 2; start_channel = 100": true, "universe = 3": false, "priority = 50": false,
		`address = "127.0.0.2"`: false,
	} {
		got := slices.ContainsFunc(claims(keys), func(c string) bool { return slices.Contains(claims(""), c) })
		if got != want {
			t.Errorf("with %s, a clash is %v", keys, got)
		}
	}
}

func startPort(t *testing.T, d Device) *output.Port {
	port := output.NewPort(output.PortOpts{Encoder: d.NewEncoder(), Open: d.Open})
	t.Cleanup(func() { port.Close() })
	return port
}

func TestAStuckServerDisturbsNoOtherAndIsPickedUpAgain(t *testing.T) {
	server, controller := listenTCP(t, "127.0.0.1:0"), listenUDP(t)
	stuck := startPort(t, fixture(t, "opc", 20000, addressKey(server.Addr())))
	healthy := startPort(t, fixture(t, "ddp", 1, addressKey(controller.LocalAddr())))

	level, packet := uint16(0), make([]byte, 13)
	frame := func() { // which the healthy controller must receive
		level = level%255 + 1
		for _, port := range []*output.Port{stuck, healthy} {
			port.Next()[0].Levels[0] = level
			port.Publish()
		}
		_ = controller.SetDeadline(time.Now().Add(time.Minute))
		for uint16(packet[10]) != level {
			if _, _, err := controller.ReadFrom(packet); err != nil {
				t.Fatal(err)
			}
		}
	}
	waitUntil(t, "the server that reads nothing is given up", func() bool { frame(); return stuck.Stats().Err != nil })

	server.Close()
	server = listenTCP(t, server.Addr().String())
	conn, err := server.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	header := make([]byte, 5)
	if _, err := io.ReadFull(conn, header); fmt.Sprintf("%x", header[:4]) != "0000ea60" || header[4] == 0 {
		t.Errorf("the new connection starts with %x, %v; want a whole, lit frame", header, err)
	}
	if stats := healthy.Stats(); stats.Errors != 0 || stats.Skipped != 0 {
		t.Errorf("the healthy output: %+v", stats)
	}
}

// The encoders of the exported packages place pixels by code of their own.
func TestAPlainPatchIsWhatTheExportedEncodersSend(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 7))
	for range 200 {
		opts := artnet.Opts{
			Pixels: 1 + random.IntN(400), Order: "rgb", Bits: 8 << random.IntN(2), Universe: 1 + random.IntN(99),
			UniverseSize: 8 + random.IntN(505), Packed: random.IntN(2) == 0, Sync: true,
		}
		opts.StartChannel = 1 + random.IntN(opts.UniverseSize-7)
		keys := fmt.Sprintf("bits = %d; universe = %d; universe_size = %d; packed = %v; start_channel = %d; "+
			"sync = true",
			opts.Bits, opts.Universe, opts.UniverseSize, opts.Packed, opts.StartChannel)
		byArtNet, err := artnet.New(opts)
		bySACN, errSACN := sacn.New(sacn.Opts{
			Pixels: opts.Pixels, Bits: opts.Bits, Universe: opts.Universe, StartChannel: opts.StartChannel,
			UniverseSize: opts.UniverseSize, Packed: opts.Packed,
			Priority: 100, SyncUniverse: opts.Universe, SourceName: "lumen wall",
		})
		if err != nil || errSACN != nil {
			t.Fatal(err, errSACN)
		}
		for kind, exported := range map[string]output.Encoder{"artnet": byArtNet, "sacn": bySACN} {
			encoder := fixture(t, kind, opts.Pixels, keys).(*DMX).Line().NewEncoder()
			frame := encoder.Chip().NewFrame()
			for i := range frame.Levels {
				frame.Levels[i] = uint16(random.IntN(1 << opts.Bits))
			}
			for range 2 {
				if !reflect.DeepEqual(encoder.Encode(&frame), exported.Encode(&frame)) {
					t.Fatalf("%d pixels by %s with %s differ", opts.Pixels, kind, keys)
				}
			}
		}
	}
}

func TestArtNetSendsAndPollsFromWhereItListens(t *testing.T) {
	node := listenUDP(t)
	p := playFixture(t, fixture(t, "artnet", 1, addressKey(node.LocalAddr())+`; poll = true; listen = "127.0.0.1:0"`))
	p.send(t)
	_ = node.SetDeadline(time.Now().Add(time.Minute))
	from := map[byte]string{} // by the high byte of the opcode
	for packet := make([]byte, 600); len(from) < 2; {
		_, sender, err := node.ReadFrom(packet)
		if err != nil {
			t.Fatal(err)
		}
		from[packet[9]] = sender.String()
	}
	if own := p.sink.(*listeningSink).member.Conn().LocalAddr().String(); from[0x20] != own || from[0x50] != own {
		t.Errorf("the packets came from %v, and lumen listens on %s", from, own)
	}
}
