package device

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
	"github.com/lumen-lights/lumen/internal/testkit/outside"
)

func TestTsharkDissectsSACN(t *testing.T) {
	tshark := needs.Program(t, "tshark")
	if !outside.Entered(t) {
		return
	}
	const cid = "3f2b8c1e-7a44-4d09-9b65-0c5e1d27a8f3"
	c := outside.StartCapture(t, tshark, "ip.ttl", "acn.cid", "acn.dmx.source_name", "acn.dmx.priority",
		"acn.dmx.universe", "acn.dmx.seq_number", "acn.dmx.option_s", "acn.dmx.count")
	p := playFixture(t, fixture(t, "sacn", 171,
		`multicast = true; interface = "`+outside.Interface+`"; ttl = 8; universe = 255; priority = 150; sync = 7962; `+
			`cid = "`+cid+`"`))
	p.send(t)
	p.send(t)
	if err := p.sink.Close(); err != nil {
		t.Fatal(err)
	}

	data := func(sequence, terminated int) []string {
		return []string{
			fmt.Sprintf("5568|239.255.0.255|||8|%s|lumen wall|150|255|%d|%d|513", cid, sequence, terminated),
			fmt.Sprintf("5568|239.255.1.0|||8|%s|lumen wall|150|256|%d|%d|513", cid, sequence, terminated),
		}
	}
	// Wireshark 4.0 does not look inside these two kinds.
	sync, discovery := []string{"5568|239.255.31.26|||8"}, []string{"5568|239.255.250.214|||8"}
	c.Expect(slices.Concat(data(0, 0), sync, discovery, data(1, 0), sync, data(2, 1), data(3, 1), data(4, 1))...)
}

func TestTsharkDissectsArtNet(t *testing.T) {
	tshark := needs.Program(t, "tshark")
	if !outside.Entered(t) {
		return
	}
	c := outside.StartCapture(t, tshark, "artnet.header.opcode", "artnet.header.protver", "artnet.output.universe",
		"artnet.output.sequence", "artnet.output.length", "artnet.poll_reply.ip_address",
		"artnet.poll_reply.short_name",
		"artnet.poll_reply.num_ports", "artnet.poll_reply.swin_1_universe", "artnet.poll_reply.swin_2_universe",
		"artnet.poll_reply.style")
	p := playFixture(t, fixture(t, "artnet", 171, `address = "`+outside.Broadcast+`"; universe = 32766; sync = true`))
	p.send(t)
	p.send(t)
	const to = "6454|" + outside.Broadcast + "|||"
	frames := []string{
		to + "0x5000|14|32766|1|510", to + "0x5000|14|32767|1|4", to + "0x5200|14|||",
		to + "0x5000|14|32766|2|510", to + "0x5000|14|32767|2|4", to + "0x5200|14|||",
	}
	c.Expect(frames...)

	// A console's poll, the answer of an output that listens, and lumen's own poll.
	playFixture(t, fixture(t, "artnet", 171, `address = "`+outside.Broadcast+`"; universe = 291; listen = "0.0.0.0"`))
	console, err := net.ListenPacket("udp4", outside.Address+":6455")
	if err != nil {
		t.Fatal(err)
	}
	defer console.Close()
	to6454 := &net.UDPAddr{IP: net.ParseIP(outside.Broadcast), Port: 6454}
	_, _ = console.WriteTo([]byte("Art-Net\x00\x00\x20\x00\x0e\x00\x00"), to6454)
	answer := make([]byte, 300)
	_ = console.SetDeadline(time.Now().Add(time.Minute))
	n, _, err := console.ReadFrom(answer)
	if err != nil {
		t.Fatal(err)
	}
	_, _ = console.WriteTo(answer[:n], to6454) // so that tshark sees it
	ended, end := context.WithCancel(t.Context())
	end()
	_, _ = artnode.Discover(ended, netip.MustParseAddrPort("0.0.0.0:6456"), []string{to6454.String()})
	reply := to + "0x2100|||||" + outside.Address + "|lumen|2|291|292|0x01"
	c.Expect(append(frames, to+"0x2000|14", reply, to+"0x2000|14")...)
}

func TestOLAReceivesTheLevels(t *testing.T) {
	olad := needs.Program(t, "olad")
	if !outside.Entered(t) {
		return
	}
	outside.StartOLA(t, olad)
	receives := func(p *playing, universe int, want ...[]uint16) {
		t.Helper()
		waitUntil(t, fmt.Sprintf("universe %d is %v", universe, want), func() bool {
			p.send(t)
			return slices.Equal(outside.OLAUniverse(universe), slices.Concat(want...))
		})
	}
	zeros := func(n int) []uint16 { return make([]uint16, n) }

	unicast := playFixture(t, fixture(t, "sacn", 200, `address = "`+outside.Address+`"`))
	receives(unicast, 1, unicast.frame.Levels[:510], zeros(2))
	receives(unicast, 2, unicast.frame.Levels[510:], zeros(512-90))

	console := playFixture(t, fixture(t, "sacn", 1,
		`multicast = true; interface = "`+outside.Interface+`"; priority = 150; start_channel = 4; bits = 16`))
	copy(console.frame.Levels, []uint16{0x0102, 0x0304, 0xFFFE})
	receives(console, 1, zeros(3), []uint16{1, 2, 3, 4, 255, 254}, zeros(512-9))
	unicast.send(t)
	if got := outside.OLAUniverse(1); len(got) == 0 || got[0] != 0 {
		t.Errorf("the lower priority got through: %v", got)
	}
	console.sink.Close()
	receives(unicast, 1, unicast.frame.Levels[:510], zeros(2))

	node := playFixture(t, fixture(t, "artnet", 201,
		`address = "`+outside.Address+`"; universe = "3:2:3"; packed = true; sync_address = "`+outside.Broadcast+`"`))
	receives(node, 3, node.frame.Levels[:512])
	receives(node, 4, node.frame.Levels[512:], zeros(1))

	strand := playFixture(t, fixture(t, "opc", 100, `strand = 9`))
	receives(strand, 5, strand.frame.Levels)
}

func TestOLAOnAnotherMachine(t *testing.T) {
	olad := needs.Program(t, "olad")
	if !outside.Entered(t) {
		return
	}
	const far = outside.FarAddress
	outside.StartFarOLA(t, olad)

	// What olad makes of the patch's sACN is what lumen sends by KiNET, but for the sequence number.
	supply, err := net.ListenPacket("udp4", ":6038")
	if err != nil {
		t.Fatal(err)
	}
	defer supply.Close()
	const keys = `start_channel = 7; stride = 5; address = "` + far + `"`
	bySACN := playFixture(t, fixture(t, "sacn", 50, keys))
	want := fixture(t, "kinet", 50, keys+`; packet = "dmxout"`).NewEncoder().Encode(&bySACN.frame)[0].Bytes
	got := make([]byte, 600)
	waitUntil(t, "olad sends the same KiNET", func() bool {
		bySACN.send(t)
		_ = supply.SetDeadline(time.Now().Add(100 * time.Millisecond))
		n, _, _ := supply.ReadFrom(got)
		clear(got[8:12])
		return bytes.Equal(got[:n], want)
	})

	var nodes []artnode.Node
	waitUntil(t, "olad answers a poll", func() bool {
		ctx, stop := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer stop()
		nodes, _ = artnode.Discover(ctx, netip.MustParseAddrPort("0.0.0.0:6454"), []string{outside.Broadcast + ":6454"})
		return nodes != nil
	})
	// Its ports that are not patched have universe 3:2:0.
	node := nodes[0]
	if len(nodes) != 1 || node.Address.String() != far || node.Name != "OLA - ArtNet node" ||
		!slices.Equal(node.Receives, []int{0x320, 0x323, 0x324}) {
		t.Errorf("found %+v", nodes)
	}
}
