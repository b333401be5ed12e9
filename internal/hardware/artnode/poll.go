// Package artnode is lumen as a member of an Art-Net network: it shares a socket among those who send and receive,
// answers polls, and polls others. It sends only to addresses that it is given, or that a poll came from.
package artnode

import (
	"bytes"
	"encoding/binary"
	"net"
	"net/netip"
	"slices"
	"strings"
	"unicode"

	"github.com/lumen-lights/lumen/output/artnet"
)

const (
	magic       = "Art-Net\x00"
	opPoll      = 0x2000
	opPollReply = 0x2100
	// poll is protocol version 14, with no flags: nodes answer once, and send no diagnostics.
	poll = magic + "\x00\x20\x00\x0e\x00\x00"
)

// Where the fields of an ArtPoll are.
const (
	flagsAt, targeted = 12, 0x20
	topAt, bottomAt   = 14, 16
)

// Where the fields of an ArtPollReply are.
const (
	ipAt         = 10
	portAt       = 14
	netAt        = 18
	subNetAt     = 19
	oemAt        = 20
	shortNameAt  = 26
	longNameAt   = 44
	reportAt     = 108
	portCountAt  = 173
	portTypesAt  = 174
	goodInputAt  = 178
	goodOutputAt = 182
	inputsAt     = 186
	outputsAt    = 190
	styleAt      = 200
	macAt        = 201
	bindIPAt     = 207
	bindIndexAt  = 211
	status2At    = 212
	replyLength  = 239
)

const (
	portsInReply    = 4
	maxReplies      = 255 // the bind index is a byte
	inputPort       = 0x40
	outputPort      = 0x80
	portActive      = 0x80
	unknownOEM      = 0x00ff
	styleNode       = 0
	styleController = 1
	wideAddresses   = 0x08
)

// opcode returns 0 for what is not Art-Net.
func opcode(packet []byte) uint16 {
	if len(packet) < len(poll) || string(packet[:len(magic)]) != magic {
		return 0
	}
	return binary.LittleEndian.Uint16(packet[len(magic):])
}

// A Node is what a device says of itself. Its texts hold only printable characters.
type Node struct {
	Address        netip.Addr
	Name, LongName string
	Report         string
	MAC            net.HardwareAddr
	// Receives is the universes that it takes from the network, which Art-Net calls its outputs.
	Receives []int
	Sends    []int
}

// parseReply accepts the shorter replies of early nodes, which end after the MAC address.
func parseReply(packet []byte, from netip.Addr) (Node, bool) {
	if opcode(packet) != opPollReply || len(packet) < bindIPAt {
		return Node{}, false
	}
	node := Node{
		Address: from, Name: text(packet[shortNameAt:longNameAt]), LongName: text(packet[longNameAt:reportAt]),
		Report: text(packet[reportAt : portCountAt-1]), MAC: slices.Clone(packet[macAt:bindIPAt]),
	}
	base := int(packet[netAt]&0x7f)<<8 | int(packet[subNetAt]&0xf)<<4
	for port := range min(int(packet[portCountAt]), portsInReply) {
		if packet[portTypesAt+port]&outputPort != 0 {
			node.Receives = append(node.Receives, base|int(packet[outputsAt+port]&0xf))
		}
		if packet[portTypesAt+port]&inputPort != 0 {
			node.Sends = append(node.Sends, base|int(packet[inputsAt+port]&0xf))
		}
	}
	return node, true
}

func text(field []byte) string {
	field, _, _ = bytes.Cut(field, []byte{0})
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, string(field)))
}

// asksFor tells whether a poll is meant for a device with these universes.
func asksFor(poll []byte, universes []int) bool {
	if poll[flagsAt]&targeted == 0 || len(poll) < bottomAt+2 {
		return true
	}
	top, bottom := int(binary.BigEndian.Uint16(poll[topAt:])), int(binary.BigEndian.Uint16(poll[bottomAt:]))
	return slices.ContainsFunc(universes, func(universe int) bool { return universe >= bottom && universe <= top })
}

// replies describes a node. Each reply has up to four universes of one sub-net.
func replies(node Node) [][]byte {
	universes := slices.Compact(slices.Sorted(slices.Values(slices.Concat(node.Receives, node.Sends))))
	var all [][]byte
	for len(all) == 0 || len(universes) > 0 && len(all) < maxReplies {
		reply := newReply(node, len(all)+1)
		for port := 0; port < portsInReply && len(universes) > 0; port++ {
			universe := universes[0]
			net, subNet := byte(universe>>8), byte(universe>>4&0xf)
			if port > 0 && (net != reply[netAt] || subNet != reply[subNetAt]) {
				break
			}
			reply[netAt], reply[subNetAt], reply[portCountAt] = net, subNet, byte(port+1)
			if slices.Contains(node.Receives, universe) {
				reply[portTypesAt+port] |= outputPort
				// Art-Net 4 reads only the low half. OLA sends nothing unless the high half repeats the sub-net.
				reply[goodOutputAt+port], reply[outputsAt+port] = portActive, byte(universe)
			}
			if slices.Contains(node.Sends, universe) {
				reply[portTypesAt+port] |= inputPort
				reply[goodInputAt+port], reply[inputsAt+port] = portActive, byte(universe&0xf)
			}
			universes = universes[1:]
		}
		all = append(all, reply)
	}
	return all
}

func newReply(node Node, bindIndex int) []byte {
	reply := make([]byte, replyLength)
	binary.LittleEndian.PutUint16(reply[copy(reply, magic):], opPollReply)
	copy(reply[ipAt:portAt], node.Address.AsSlice())
	copy(reply[bindIPAt:bindIndexAt], node.Address.AsSlice())
	binary.LittleEndian.PutUint16(reply[portAt:], artnet.Port)
	binary.BigEndian.PutUint16(reply[oemAt:], unknownOEM)
	copy(reply[shortNameAt:longNameAt-1], node.Name)
	copy(reply[longNameAt:reportAt-1], node.LongName)
	copy(reply[reportAt:portCountAt-2], node.Report)
	reply[styleAt], reply[bindIndexAt], reply[status2At] = styleController, byte(bindIndex), wideAddresses
	if len(node.Receives) > 0 {
		reply[styleAt] = styleNode // or consoles would not offer to send to it
	}
	return reply
}
