package dmxin

import (
	"encoding/binary"
	"errors"
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"
	"golang.org/x/sys/unix"
)

// Linux lets a socket join only 20 groups, but gives a socket on all addresses every group that any program has joined.
// So the memberships are held by sockets that receive nothing, and each datagram's destination is checked.

const controlSize = 64

// groups has each listener's sockets, the one that may have room last.
type groups map[*listener][]int

func (g *groups) join(l *listener, link *net.Interface, group netip.Addr) error {
	request := &unix.IPMreqn{Multiaddr: group.As4()}
	if link != nil {
		request.Ifindex = int32(link.Index)
	}
	if holders := (*g)[l]; len(holders) > 0 {
		err := unix.SetsockoptIPMreqn(holders[len(holders)-1], unix.IPPROTO_IP, unix.IP_ADD_MEMBERSHIP, request)
		if !errors.Is(err, unix.ENOBUFS) {
			return err
		}
	}
	holder, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	if *g == nil {
		*g = groups{}
	}
	(*g)[l] = append((*g)[l], holder)
	return unix.SetsockoptIPMreqn(holder, unix.IPPROTO_IP, unix.IP_ADD_MEMBERSHIP, request)
}

func (g *groups) leave(l *listener) (err error) {
	for _, holder := range (*g)[l] {
		err = errors.Join(err, unix.Close(holder))
	}
	delete(*g, l)
	return err
}

func askForDestinations(conn *net.UDPConn) error {
	return ipv4.NewPacketConn(conn).SetControlMessage(ipv4.FlagDst, true)
}

// parseDestination reads the one control message that was asked for, a struct in_pktinfo.
func parseDestination(control []byte) destination {
	const addressAt = 8
	if len(control) < unix.CmsgLen(unix.SizeofInet4Pktinfo) {
		return destination{}
	}
	info := control[unix.CmsgLen(0):]
	return destination{
		multicast: netip.AddrFrom4([4]byte(info[addressAt:])).IsMulticast(),
		link:      int(binary.NativeEndian.Uint32(info)),
	}
}
