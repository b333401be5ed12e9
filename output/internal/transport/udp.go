// Package transport carries transfers over UDP, TCP or SPI. No call waits longer than a second for a controller.
package transport

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"golang.org/x/net/ipv4"

	"github.com/lumen-lights/lumen/output"
)

const (
	openTimeout  = time.Second
	frameTimeout = 500 * time.Millisecond
	// A controller that comes back may have been given another address.
	lookupInterval = 10 * time.Second
)

// UDP is a sink that sends each transfer as a datagram.
//
// Its socket is not connected. A connected one fails for as long as the controller refuses packets, and the pause
// before it is reopened would keep a controller that has just restarted dark for longer than it need be.
type UDP struct {
	conn     *net.UDPConn
	borrowed bool // the socket is someone else's to close
	peer     atomic.Pointer[netip.AddrPort]
	stop     context.CancelFunc
}

type lookupFunc func(ctx context.Context, network, host string) ([]netip.Addr, error)

// OpenUDP returns a sink for "host:port".
func OpenUDP(address string) (*UDP, error) { return OpenUDPFrom(nil, address) }

// OpenUDPFrom is like OpenUDP, but borrows an IPv4 socket unless conn is nil.
func OpenUDPFrom(conn *net.UDPConn, address string) (*UDP, error) {
	return openUDP(conn, address, net.DefaultResolver.LookupNetIP, lookupInterval)
}

func openUDP(conn *net.UDPConn, address string, lookup lookupFunc, interval time.Duration) (*UDP, error) {
	peer, err := resolve(context.Background(), lookup, "ip", address)
	if err != nil {
		return nil, err
	}
	family := "4"
	if peer.Addr().Is6() {
		family = "6"
	}
	u := &UDP{conn: conn, borrowed: conn != nil}
	if !u.borrowed {
		u.conn, err = net.ListenUDP("udp"+family, nil)
		if err != nil {
			return nil, err
		}
	}
	ctx, stop := context.WithCancel(context.Background())
	u.stop = stop
	u.peer.Store(&peer)
	if _, err := netip.ParseAddrPort(address); err != nil {
		go u.follow(ctx, interval, func() (netip.AddrPort, error) { return resolve(ctx, lookup, "ip"+family, address) })
	}
	return u, nil
}

// follow keeps the peer up to date with its name, and keeps the last one while the name service is down.
func (u *UDP) follow(ctx context.Context, interval time.Duration, find func() (netip.AddrPort, error)) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(interval):
			if peer, err := find(); err == nil {
				u.peer.Store(&peer)
			}
		}
	}
}

// resolve prefers IPv4, which is all that most controllers speak.
func resolve(ctx context.Context, lookup lookupFunc, network, address string) (netip.AddrPort, error) {
	if peer, err := netip.ParseAddrPort(address); err == nil {
		return netip.AddrPortFrom(peer.Addr().Unmap(), peer.Port()), nil
	}
	host, portText, err := net.SplitHostPort(address)
	if err != nil {
		return netip.AddrPort{}, err
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("address %s: the port must be a number up to 65535", address)
	}
	ctx, cancel := context.WithTimeout(ctx, openTimeout)
	defer cancel()
	found, err := lookup(ctx, network, host)
	if err != nil {
		return netip.AddrPort{}, err
	}
	first := max(0, slices.IndexFunc(found, func(a netip.Addr) bool { return a.Unmap().Is4() }))
	return netip.AddrPortFrom(found[first].Unmap(), uint16(port)), nil
}

// Multicast makes IPv4 multicast leave by the named interface, or by the system's choice if the name is empty,
// and cross up to ttl-1 routers.
func (u *UDP) Multicast(name string, ttl int) error {
	conn := ipv4.NewPacketConn(u.conn)
	if name != "" {
		device, err := net.InterfaceByName(name)
		if err == nil {
			err = conn.SetMulticastInterface(device)
		}
		if err != nil {
			return fmt.Errorf("interface %q: %w", name, err)
		}
	}
	return conn.SetMulticastTTL(ttl)
}

// Peer returns where Write sends to.
func (u *UDP) Peer() netip.AddrPort { return *u.peer.Load() }

// Write sends the transfers to the peer.
func (u *UDP) Write(transfers []output.Transfer) error {
	peer := u.Peer()
	return u.Route(transfers, func([]byte) netip.AddrPort { return peer })
}

// Route sends each transfer to the address that to gives for it.
func (u *UDP) Route(transfers []output.Transfer, to func(packet []byte) netip.AddrPort) error {
	// Packets for a host that is gone wait in the socket's buffer, and a full buffer blocks.
	if err := u.conn.SetWriteDeadline(time.Now().Add(frameTimeout)); err != nil {
		return err
	}
	for _, transfer := range transfers {
		if _, err := u.conn.WriteToUDPAddrPort(transfer.Bytes, to(transfer.Bytes)); err != nil {
			return err
		}
	}
	return nil
}

// Close releases the socket.
func (u *UDP) Close() error {
	u.stop()
	if u.borrowed {
		return nil
	}
	return u.conn.Close()
}
