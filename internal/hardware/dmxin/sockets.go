package dmxin

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"sync"

	"github.com/lumen-lights/lumen/internal/hardware/artnode"
)

const (
	maxDatagram = 1500
	// ReceiveBuffer is asked of the system, which may allow less. A desk sends all its universes in one burst.
	ReceiveBuffer = 4 << 20
)

// Sockets opens each local address once, however many receivers listen there. Its methods, and the closing of what
// they return, must not overlap.
type Sockets struct {
	ArtNet *artnode.Sockets // shared with the outputs
	sacn   []*sacnSocket
}

// Listen feeds a receiver from the network until the result is closed.
func (s *Sockets) Listen(r *Receiver) (io.Closer, error) {
	if r.settings.Protocol == ArtNet {
		role := artnode.Role{Receives: r.settings.Universes(), Receive: r.Receive}
		member, err := s.ArtNet.Join(r.settings.Listen, role)
		if err != nil {
			return nil, err
		}
		return member, nil
	}
	socket, err := s.open(&r.settings)
	if err != nil {
		return nil, fmt.Errorf("%w; if another program has the port, stop it or listen elsewhere", err)
	}
	l := &listener{receiver: r, socket: socket, sockets: s}
	socket.mu.Lock()
	socket.listeners = append(socket.listeners, l)
	socket.mu.Unlock()
	if r.settings.Multicast {
		if err := l.joinGroups(); err != nil {
			return nil, errors.Join(err, l.Close())
		}
	}
	return l, nil
}

type sacnSocket struct {
	address netip.AddrPort
	conn    *net.UDPConn
	groups  groups

	mu        sync.Mutex
	listeners []*listener
}

func (s *Sockets) open(settings *Settings) (*sacnSocket, error) {
	if i := slices.IndexFunc(s.sacn, func(open *sacnSocket) bool { return open.address == settings.Listen }); i >= 0 {
		return s.sacn[i], nil
	}
	local := settings.Listen
	if settings.Multicast {
		// Go then binds to all addresses, and lets other programs that follow multicast have the port too.
		local = netip.AddrPortFrom(GroupOf(settings.First), local.Port())
	}
	conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(local))
	if err != nil {
		return nil, err
	}
	_ = conn.SetReadBuffer(ReceiveBuffer) // the system's own size serves for fewer universes
	if err := askForDestinations(conn); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	socket := &sacnSocket{address: settings.Listen, conn: conn}
	s.sacn = append(s.sacn, socket)
	go socket.read()
	return socket, nil
}

func (s *sacnSocket) read() {
	data, control := make([]byte, maxDatagram), make([]byte, controlSize)
	for {
		n, controlLength, _, from, err := s.conn.ReadMsgUDPAddrPort(data, control)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil { // any other error is about one packet
			s.deliver(data[:n], from, parseDestination(control[:controlLength]))
		}
	}
}

// A destination is how a datagram came. It is zero where the system does not tell.
type destination struct {
	multicast bool
	link      int // the index of the interface
}

func (s *sacnSocket) deliver(data []byte, from netip.AddrPort, to destination) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, l := range s.listeners {
		if !to.multicast || l.joined && (l.link == 0 || l.link == to.link) {
			l.receiver.Receive(data, from)
		}
	}
}

// A listener is one receiver's use of an sACN socket.
type listener struct {
	receiver *Receiver
	socket   *sacnSocket
	sockets  *Sockets

	joined bool // its multicast groups; this and link are guarded by socket.mu
	link   int  // 0 for any interface
}

// GroupOf returns a universe's multicast address (E1.31, section 9.3.1).
func GroupOf(universe int) netip.Addr {
	return netip.AddrFrom4([4]byte{239, 255, byte(universe >> 8), byte(universe)})
}

func (l *listener) joinGroups() (err error) {
	settings, index := &l.receiver.settings, 0
	var link *net.Interface
	if settings.Interface != "" {
		link, err = net.InterfaceByName(settings.Interface)
		if err != nil {
			return fmt.Errorf("interface %q: %w; name one that `ip link` lists", settings.Interface, err)
		}
		index = link.Index
	}
	universes := settings.Universes()
	if settings.SyncUniverse != 0 && !slices.Contains(universes, settings.SyncUniverse) {
		universes = append(universes, settings.SyncUniverse)
	}
	for _, universe := range universes {
		if err := l.socket.groups.join(l, link, GroupOf(universe)); err != nil {
			return fmt.Errorf("joining the multicast group of universe %d: %w; "+
				`name the desk's network, such as interface = "eth0"`, universe, err)
		}
	}
	l.socket.mu.Lock()
	defer l.socket.mu.Unlock()
	l.joined, l.link = true, index
	return nil
}

// Close leaves the socket, and closes it if no listener is left.
func (l *listener) Close() error {
	s := l.socket
	s.mu.Lock()
	s.listeners = slices.DeleteFunc(s.listeners, func(other *listener) bool { return other == l })
	left := len(s.listeners)
	s.mu.Unlock()
	err := s.groups.leave(l)
	if left > 0 {
		return err
	}
	l.sockets.sacn = slices.DeleteFunc(l.sockets.sacn, func(other *sacnSocket) bool { return other == s })
	return errors.Join(err, s.conn.Close())
}
