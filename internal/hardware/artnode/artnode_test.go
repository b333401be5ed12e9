package artnode

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func loopback() netip.AddrPort { return netip.MustParseAddrPort("127.0.0.1:0") }

func TestMembersShareASocketAndItsAnswer(t *testing.T) {
	var sockets Sockets
	received := make(chan string, 10)
	sender := must(sockets.Join(loopback(), Role{Sends: []int{1, 2, 3, 4, 5, 0x123}}))
	desk := must(sockets.Join(loopback(), Role{
		Receives: []int{5, 16},
		Receive:  func(packet []byte, _ netip.AddrPort) { received <- string(packet) },
	}))
	address := sender.socket.bound
	console := must(net.DialUDP("udp4", nil, net.UDPAddrFromAddrPort(address)))
	defer console.Close()
	_ = console.SetDeadline(time.Now().Add(time.Minute))

	must(console.Write([]byte(magic + "\x00\x20\x00\x0e\x20\x00\x00\x63\x00\x62"))) // only for universes 98 and 99
	must(console.Write([]byte(poll)))
	var got []string
	for packet := make([]byte, 300); len(got) < 4; {
		n := must(console.Read(packet))
		node, _ := parseReply(packet[:n], address.Addr())
		got = append(got, fmt.Sprint(n, packet[211], node.Sends, node.Receives))
	}
	want := []string{"239 1 [1 2 3 4] []", "239 2 [5] [5]", "239 3 [] [16]", "239 4 [291] []"}
	if !slices.Equal(got, want) {
		t.Errorf("the answers are %q, want %q", got, want)
	}

	must(sender.Conn().WriteToUDPAddrPort([]byte("lumen's own"), address))
	sender.Close()
	must(console.Write([]byte("the console's")))
	if got := <-received; got != "the console's" {
		t.Errorf("received %q", got)
	}
	desk.Close()
	if _, err := desk.Conn().WriteToUDPAddrPort(nil, address); err == nil {
		t.Error("the socket outlives its members")
	}
}

func TestANodeThatStopsAnsweringIsReported(t *testing.T) {
	var reports []string
	w := NewWatcher("192.0.2.7:6454")
	node, stranger := netip.MustParseAddrPort("192.0.2.7:6454"), netip.MustParseAddrPort("192.0.2.8:6454")
	reply, silent := replies(Node{Name: "east\x1b"})[0], ""
	for _, answered := range "----a--a----a" {
		w.countPoll(node.Addr())
		w.Receive(reply, stranger)
		if answered == 'a' {
			w.Receive(reply, node)
		}
		silent += fmt.Sprint(len(w.Silent()))
		reports = append(reports, w.Silent()...)
	}
	want := []string{
		"no Art-Net node answers at 192.0.2.7:6454", `Art-Net node "east" at 192.0.2.7 has stopped answering`,
	}
	if silent != "0001000000010" || !slices.Equal(reports, want) {
		t.Errorf("silent: %s; reports: %q", silent, reports)
	}
}

func FuzzPackets(f *testing.F) {
	f.Add([]byte(poll))
	f.Add(replies(Node{Sends: []int{1}, Receives: []int{2}})[0])
	f.Fuzz(func(t *testing.T, packet []byte) {
		if opcode(packet) == opPoll {
			asksFor(packet, []int{1})
		}
		if node, _ := parseReply(packet, netip.Addr{}); len(node.Receives) > portsInReply {
			t.Errorf("%+v", node)
		}
	})
}
