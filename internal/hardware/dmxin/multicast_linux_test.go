package dmxin

import (
	"errors"
	"net"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/ipv4"

	"github.com/lumen-lights/lumen/internal/testkit/console"
	"github.com/lumen-lights/lumen/internal/testkit/outside"
)

func TestMulticastReachesOnlyThoseWhoAskedForItPastTwentyGroups(t *testing.T) {
	if !outside.Entered(t) {
		return
	}
	const universes = 200
	var sockets Sockets
	settings := Settings{Protocol: SACN, Listen: netip.MustParseAddrPort("0.0.0.0:5568"), First: 200, Count: universes}
	listen := func(multicast bool, link string) (*Receiver, func() error, error) {
		settings.Multicast, settings.Interface = multicast, link
		r := NewReceiver(settings, func() time.Duration { return 0 })
		socket, err := sockets.Listen(r)
		return r, func() error { return socket.Close() }, err
	}
	if _, _, err := listen(true, ""); err == nil || !strings.Contains(err.Error(), `interface = "eth0"`) {
		t.Errorf("with no route for multicast: %v", err)
	}
	unicast, closeUnicast, err1 := listen(false, "")
	elsewhere, closeElsewhere, err2 := listen(true, "lo")
	joined, closeJoined, err3 := listen(true, outside.Interface)
	link, err4 := net.InterfaceByName(outside.Interface)
	conn, err5 := net.ListenUDP("udp4", nil)
	if err := errors.Join(err1, err2, err3, err4, err5); err != nil {
		t.Fatal(err)
	}
	if err := ipv4.NewPacketConn(conn).SetMulticastInterface(link); err != nil {
		t.Fatal(err)
	}
	source := console.SACN{Name: "a"}
	for n := range universes {
		universe := 200 + n
		group := netip.AddrFrom4([4]byte{239, 255, byte(universe / 256), byte(universe % 256)})
		_, _ = conn.WriteToUDPAddrPort(source.Data(universe, 1), netip.AddrPortFrom(group, 5568))
		for deadline := time.Now().Add(time.Minute); taken(joined) <= n; time.Sleep(50 * time.Microsecond) {
			if time.Now().After(deadline) {
				t.Fatalf("universe %d did not arrive", universe)
			}
		}
	}
	if taken(unicast) != 0 || taken(elsewhere) != 0 {
		t.Errorf("others took %d and %d packets", taken(unicast), taken(elsewhere))
	}
	err := errors.Join(closeJoined(), closeElsewhere(), closeUnicast())
	if groups, _ := os.ReadFile("/proc/thread-self/net/igmp"); err != nil || strings.Contains(string(groups), "FFEF") {
		t.Errorf("not all groups were left: %v\n%s", err, groups)
	}
}

func taken(r *Receiver) int {
	counts, _ := r.Status()
	return int(counts.Taken)
}
