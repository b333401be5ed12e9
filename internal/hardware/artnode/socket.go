package artnode

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/output/artnet"
)

const (
	maxPacket     = 1500
	receiveBuffer = 4 << 20 // a few updates of a desk with many universes
	writeTimeout  = 500 * time.Millisecond
	// An answer is many times the size of a poll, so a flood of polls is not answered in full.
	answersPerSecond = 20
	addressesMaxAge  = 10 * time.Second
)

// Sockets opens each local address once, however many members use it: of several sockets on a port, only the last
// would get its packets. The zero value is ready, and any goroutine may use it.
type Sockets struct {
	mu   sync.Mutex
	open map[netip.AddrPort]*socket
}

// A Role is what a member does on a socket.
type Role struct {
	// Sends and Receives are the universes that answers to polls list for it.
	Sends, Receives []int
	// Receive, if set, gets each packet that is not a poll and not lumen's own, on the socket's goroutine.
	// It must not keep the packet, wait, or close a member.
	Receive func(packet []byte, from netip.AddrPort)
}

// A Member is one user of a socket.
type Member struct {
	role    Role
	socket  *socket
	sockets *Sockets
}

type socket struct {
	conn  *net.UDPConn
	key   netip.AddrPort
	bound netip.AddrPort

	mu      sync.Mutex
	members []*Member

	// These belong to the goroutine that reads.
	addresses   []netip.Prefix // of this machine
	addressesAt time.Time
	answers     int // since answersFrom
	answersFrom time.Time
}

// Join listens on an IPv4 address, or shares the socket that does. Polls are answered while it has a member.
func (s *Sockets) Join(address netip.AddrPort, role Role) (*Member, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	shared := s.open[address]
	if shared == nil {
		conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(address))
		if err != nil {
			return nil, fmt.Errorf("%w; if another program has the port, stop it or listen elsewhere", err)
		}
		_ = conn.SetReadBuffer(receiveBuffer) // the system's own size serves for fewer universes
		shared = &socket{conn: conn, key: address, bound: localAddress(conn)}
		if s.open == nil {
			s.open = map[netip.AddrPort]*socket{}
		}
		s.open[address] = shared
		go shared.read()
	}
	member := &Member{role: role, socket: shared, sockets: s}
	shared.mu.Lock()
	defer shared.mu.Unlock()
	shared.members = append(shared.members, member)
	return member, nil
}

func localAddress(conn *net.UDPConn) netip.AddrPort {
	local := conn.LocalAddr().(*net.UDPAddr).AddrPort()
	return netip.AddrPortFrom(local.Addr().Unmap(), local.Port())
}

// Conn returns the socket, to send from.
func (m *Member) Conn() *net.UDPConn { return m.socket.conn }

// Close leaves the socket, and closes it if no member is left. Receive is not called afterwards.
func (m *Member) Close() error {
	m.sockets.mu.Lock()
	defer m.sockets.mu.Unlock()
	s := m.socket
	s.mu.Lock()
	s.members = slices.DeleteFunc(s.members, func(other *Member) bool { return other == m })
	left := len(s.members)
	s.mu.Unlock()
	if left > 0 || m.sockets.open[s.key] != s {
		return nil
	}
	delete(m.sockets.open, s.key)
	return s.conn.Close()
}

func (s *socket) send(packet []byte, to netip.AddrPort) error {
	if err := s.conn.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	_, err := s.conn.WriteToUDPAddrPort(packet, to)
	return err
}

func (s *socket) read() {
	buffer := make([]byte, maxPacket)
	for {
		n, from, err := s.conn.ReadFromUDPAddrPort(buffer)
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil || s.isOwn(from): // an error is about one packet
		case opcode(buffer[:n]) == opPoll:
			s.answer(buffer[:n], from)
		default:
			s.deliver(buffer[:n], from)
		}
	}
}

func (s *socket) deliver(packet []byte, from netip.AddrPort) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, member := range s.members {
		if member.role.Receive != nil {
			member.role.Receive(packet, from)
		}
	}
}

// isOwn recognises what this socket has sent to itself, as it does with every broadcast.
func (s *socket) isOwn(from netip.AddrPort) bool {
	if from.Port() != s.bound.Port() || !s.bound.Addr().IsUnspecified() {
		return from == s.bound
	}
	if time.Since(s.addressesAt) > addressesMaxAge {
		s.addresses, s.addressesAt = localNetworks(), time.Now()
	}
	return slices.ContainsFunc(s.addresses, func(own netip.Prefix) bool { return own.Addr() == from.Addr() })
}

// localNetworks returns this machine's IPv4 addresses, each with the length of its network's prefix.
func localNetworks() (networks []netip.Prefix) {
	addresses, _ := net.InterfaceAddrs() // without them, no packet counts as lumen's own
	for _, address := range addresses {
		if prefix, err := netip.ParsePrefix(address.String()); err == nil && prefix.Addr().Is4() {
			networks = append(networks, prefix)
		}
	}
	return networks
}

func (s *socket) answer(poll []byte, from netip.AddrPort) {
	if time.Since(s.answersFrom) >= time.Second {
		s.answers, s.answersFrom = 0, time.Now()
	}
	if s.answers == answersPerSecond {
		return
	}
	s.answers++
	host, _ := os.Hostname() // the name is only a help to people
	node := Node{Name: "lumen", LongName: "lumen on " + host, Report: "#0001 [0000] running"}
	s.mu.Lock()
	for _, member := range s.members {
		node.Sends = append(node.Sends, member.role.Sends...)
		node.Receives = append(node.Receives, member.role.Receives...)
	}
	s.mu.Unlock()
	if !asksFor(poll, slices.Concat(node.Sends, node.Receives)) {
		return
	}
	node.Address = s.addressSeenBy(from)
	for _, reply := range replies(node) {
		if s.send(reply, from) != nil {
			return // it will poll again
		}
	}
}

// addressSeenBy returns the address that packets to a peer come from. It sends nothing.
func (s *socket) addressSeenBy(peer netip.AddrPort) netip.Addr {
	if s.bound.Addr().IsUnspecified() {
		if route, err := net.DialUDP("udp4", nil, net.UDPAddrFromAddrPort(peer)); err == nil {
			defer route.Close()
			return localAddress(route).Addr()
		}
	}
	return s.bound.Addr()
}

// ParseListen reads an IPv4 address of this machine, perhaps with a port. "0.0.0.0" and ":6454" are all its addresses.
func ParseListen(text string) (netip.AddrPort, error) {
	full := strings.TrimSpace(text)
	if strings.HasPrefix(full, ":") {
		full = "0.0.0.0" + full
	} else if !strings.Contains(full, ":") {
		full += ":" + strconv.Itoa(artnet.Port)
	}
	address, err := netip.ParseAddrPort(full)
	if err != nil || !address.Addr().Is4() {
		return address, fmt.Errorf(`%.60q is not an IPv4 address, perhaps with a port, such as "0.0.0.0" for all`, text)
	}
	return address, nil
}
