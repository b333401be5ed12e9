// Package console makes the packets of a lighting desk. They are laid out from the standards, and share no code with
// lumen's senders or its receiver.
package console

import (
	"encoding/binary"
	"net"
	"slices"
	"testing"
)

// An SACN is a source. Its CID is made from its name.
type SACN struct {
	Name      string
	Priority  byte
	Sequence  byte // of the next packet
	Options   byte
	StartCode byte
	Sync      int
}

func wide(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }

func layer(parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return append(wide(0x7000|(2+len(body))), body...)
}

func padded(text string, size int) []byte { return append([]byte(text), make([]byte, size)...)[:size] }

func (s *SACN) root(vector byte, framing []byte) []byte {
	return slices.Concat(wide(16), wide(0), padded("ASC-E1.17", 12),
		layer([]byte{0, 0, 0, vector}, padded(s.Name, 16), framing))
}

// Data returns a data packet, and counts it.
func (s *SACN) Data(universe int, slots ...byte) []byte {
	dmp := layer([]byte{0x02, 0xa1}, wide(0), wide(1), wide(1+len(slots)), []byte{s.StartCode}, slots)
	s.Sequence++
	return s.root(4, layer([]byte{0, 0, 0, 2}, padded(s.Name, 64), []byte{s.Priority}, wide(s.Sync),
		[]byte{s.Sequence - 1, s.Options}, wide(universe), dmp))
}

// End returns a packet that terminates a universe.
func (s *SACN) End(universe int) []byte {
	const terminated = 0x40
	s.Options |= terminated
	defer func() { s.Options &^= terminated }()
	return s.Data(universe, 0)
}

// Priorities returns a packet with a priority for each channel.
func (s *SACN) Priorities(universe int, priorities ...byte) []byte {
	s.StartCode = 0xdd
	defer func() { s.StartCode = 0 }()
	return s.Data(universe, priorities...)
}

// SyncPacket returns a synchronization packet.
func (s *SACN) SyncPacket() []byte {
	return s.root(8, layer([]byte{0, 0, 0, 1, 0}, wide(s.Sync), wide(0)))
}

// ArtDmx returns that packet.
func ArtDmx(universe int, sequence byte, levels ...byte) []byte {
	header := []byte{0x00, 0x50, 0, 14, sequence, 0, byte(universe), byte(universe >> 8)}
	return slices.Concat(padded("Art-Net", 8), header, wide(len(levels)), levels)
}

// ArtSync returns that packet.
func ArtSync() []byte { return append(padded("Art-Net", 8), 0x00, 0x52, 0, 14, 0, 0) }

// FreeAddress returns a UDP port on loopback that was free a moment ago.
func FreeAddress(t testing.TB) string {
	conn := Listen(t)
	defer conn.Close()
	return conn.LocalAddr().String()
}

// Listen returns a socket on loopback for the rest of the test.
func Listen(t testing.TB) *net.UDPConn {
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}
