package artnode

import (
	"context"
	"fmt"
	"maps"
	"net/netip"
	"slices"
)

// Discover polls each "host:port" once from a local address, and returns the nodes that answer before ctx ends.
func Discover(ctx context.Context, local netip.AddrPort, addresses []string) ([]Node, error) {
	found := map[netip.Addr]Node{}
	member, err := new(Sockets).Join(local, Role{Receive: func(packet []byte, from netip.AddrPort) {
		answer, ok := parseReply(packet, from.Addr())
		node, known := found[answer.Address]
		if !ok || !known && len(found) == maxNodes {
			return
		}
		if !known {
			node = answer
		}
		// A node with more than four ports answers several times.
		node.Receives, node.Sends = union(node.Receives, answer.Receives), union(node.Sends, answer.Sends)
		found[node.Address] = node
	}})
	if err != nil {
		return nil, err
	}
	err = pollAll(member, addresses)
	if err == nil {
		<-ctx.Done()
	}
	_ = member.Close() // all that it has received is in hand
	return slices.SortedFunc(maps.Values(found), func(a, b Node) int { return a.Address.Compare(b.Address) }), err
}

func pollAll(member *Member, addresses []string) error {
	for _, address := range addresses {
		to, err := resolve(address)
		if err == nil {
			err = member.socket.send([]byte(poll), to)
		}
		if err != nil {
			return fmt.Errorf("polling %s: %w", address, err)
		}
	}
	return nil
}

func union(a, b []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}
