//go:build !linux

package dmxin

import (
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"
)

// These systems give a socket only the groups that it has joined itself.

const controlSize = 0

type membership struct {
	link  string
	group netip.Addr
}

// groups are those that the socket has joined. It stays in them until it is closed.
type groups map[membership]bool

func (g *groups) join(l *listener, link *net.Interface, group netip.Addr) error {
	key := membership{l.receiver.settings.Interface, group}
	if (*g)[key] {
		return nil
	}
	if *g == nil {
		*g = groups{}
	}
	err := ipv4.NewPacketConn(l.socket.conn).JoinGroup(link, &net.UDPAddr{IP: group.AsSlice()})
	(*g)[key] = err == nil
	return err
}

func (*groups) leave(*listener) error { return nil }

func askForDestinations(*net.UDPConn) error { return nil }

func parseDestination([]byte) destination { return destination{} }
