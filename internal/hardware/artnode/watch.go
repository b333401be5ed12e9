package artnode

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"
)

const (
	pollInterval = 2500 * time.Millisecond // the specification asks for 2.5 to 3 s
	// A node is reported once it has left this many polls in a row unanswered.
	pollsMissed = 3
	maxNodes    = 1000
)

// A Watcher polls the nodes at one address, and knows which have stopped answering.
type Watcher struct {
	address string

	mu      sync.Mutex
	network netip.Prefix // whose answers count
	nodes   map[netip.Addr]*watched
	nobody  watched // stands for the nodes until one has answered
}

type watched struct {
	fault      string // what to say when it is silent
	unanswered int    // polls, of which the latest may yet be answered
}

// NewWatcher returns a watcher of "host:port", which may be a broadcast address.
func NewWatcher(address string) *Watcher {
	return &Watcher{
		address: address, nodes: map[netip.Addr]*watched{},
		nobody: watched{fault: "no Art-Net node answers at " + address},
	}
}

// Run polls through a member whose role has Receive, until ctx ends.
func (w *Watcher) Run(ctx context.Context, member *Member) {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for {
		to, err := resolve(w.address)
		w.countPoll(to.Addr())
		if err == nil {
			_ = member.socket.send([]byte(poll), to) // a poll that cannot be sent goes unanswered, and is reported so
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

func resolve(address string) (netip.AddrPort, error) {
	found, err := net.ResolveUDPAddr("udp4", address)
	if err != nil {
		return netip.AddrPort{}, err
	}
	return netip.AddrPortFrom(found.AddrPort().Addr().Unmap(), found.AddrPort().Port()), nil
}

// reachedBy returns the addresses that get a packet for an address: itself, or a network if it is a broadcast.
func reachedBy(address netip.Addr) netip.Prefix {
	if address == netip.AddrFrom4([4]byte{255, 255, 255, 255}) {
		return netip.PrefixFrom(netip.IPv4Unspecified(), 0)
	}
	for _, network := range localNetworks() {
		hosts := uint32(uint64(1)<<(32-network.Bits()) - 1)
		if network.Contains(address) && hosts > 1 && binary.BigEndian.Uint32(address.AsSlice())&hosts == hosts {
			return network.Masked()
		}
	}
	return netip.PrefixFrom(address, 32)
}

func (w *Watcher) countPoll(to netip.Addr) {
	network := reachedBy(to)
	w.mu.Lock()
	defer w.mu.Unlock()
	if to.IsValid() && network != w.network { // the name has moved
		w.network = network
		clear(w.nodes)
	}
	for _, node := range w.watched() {
		node.unanswered++
	}
}

func (w *Watcher) watched() (all []*watched) {
	if len(w.nodes) == 0 {
		return append(all, &w.nobody)
	}
	for _, address := range slices.SortedFunc(maps.Keys(w.nodes), netip.Addr.Compare) {
		all = append(all, w.nodes[address])
	}
	return all
}

// Receive is for the member's role.
func (w *Watcher) Receive(packet []byte, from netip.AddrPort) {
	answer, ok := parseReply(packet, from.Addr())
	if !ok {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	node := w.nodes[answer.Address]
	if !w.network.Contains(answer.Address) || node == nil && len(w.nodes) == maxNodes {
		return
	}
	if node == nil {
		node = &watched{fault: fmt.Sprintf("Art-Net node %q at %s has stopped answering", answer.Name, answer.Address)}
		w.nodes[answer.Address], w.nobody.unanswered = node, 0
	}
	node.unanswered = 0
}

// Silent has a sentence for each node that does not answer.
func (w *Watcher) Silent() (texts []string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, node := range w.watched() {
		if node.unanswered > pollsMissed {
			texts = append(texts, node.fault)
		}
	}
	return texts
}
