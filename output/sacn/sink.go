package sacn

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/internal/transport"
)

const (
	discoveryInterval  = 10 * time.Second
	terminationPackets = 3 // section 6.2.6
)

// Open returns a sink that sends one encoder's packets to "host:port". It is an [output.Releaser]:
// releasing or closing it terminates the universes of the last Write.
func Open(address string) (output.Sink, error) {
	udp, err := transport.OpenUDP(address)
	if err != nil {
		return nil, err
	}
	return &sink{udp: udp}, nil
}

// OpenMulticast is like Open, but sends each universe to its multicast group, and announces the universes.
// Packets leave by the named network interface, or if that is empty by the default route. A ttl of 0 is 1,
// which keeps them on the local network.
func OpenMulticast(networkInterface string, ttl int) (output.Sink, error) {
	udp, err := transport.OpenUDP(group(discoveryUniverse).String())
	if err != nil {
		return nil, err
	}
	if err := udp.Multicast(networkInterface, cmp.Or(ttl, 1)); err != nil {
		return nil, errors.Join(err, udp.Close())
	}
	return &sink{udp: udp, multicast: true}, nil
}

// group returns a universe's multicast address (section 9.3.1).
func group(universe int) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{239, 255, byte(universe >> 8), byte(universe)}), Port)
}

// carrier is the part of transport.UDP that a sink uses.
type carrier interface {
	output.Sink
	Route(transfers []output.Transfer, to func(packet []byte) netip.AddrPort) error
}

type sink struct {
	udp       carrier
	multicast bool

	termination []output.Transfer // a black packet for each universe
	discovery   []output.Transfer
	announced   time.Time
	sequence    byte  // of the last frame
	streaming   []int // the universes of the last frame, ascending, unless it failed
}

func (s *sink) Write(packets []output.Transfer) error {
	s.streaming = s.streaming[:0]
	if len(packets) == 0 {
		return nil
	}
	if s.termination == nil {
		s.learn(packets)
	}
	s.sequence = packets[0].Bytes[dataSequenceAt]
	err := s.send(packets)
	if err == nil && s.multicast && time.Since(s.announced) >= discoveryInterval {
		s.announced = time.Now()
		err = s.send(s.discovery)
	}
	for _, packet := range packets {
		if err == nil && isData(packet.Bytes) {
			s.streaming = append(s.streaming, universeOf(packet.Bytes))
		}
	}
	return err
}

// learn makes the sink's own packets from the first frame's.
func (s *sink) learn(packets []output.Transfer) {
	var universes []int
	for _, packet := range packets {
		if isData(packet.Bytes) {
			last := slices.Clone(packet.Bytes)
			last[optionsAt] |= streamTerminated
			clear(last[slotsAt:]) // a receiver that overlooks the flag takes these as levels
			s.termination = append(s.termination, output.Transfer{Kind: output.Packet, Bytes: last})
			universes = append(universes, universeOf(last))
		}
	}
	for _, page := range discoveryPackets(packets[0].Bytes, universes) {
		s.discovery = append(s.discovery, output.Transfer{Kind: output.Packet, Bytes: page})
	}
}

func (s *sink) send(packets []output.Transfer) error {
	if s.multicast {
		return s.udp.Route(packets, func(p []byte) netip.AddrPort { return group(universeOf(p)) })
	}
	return s.udp.Write(packets)
}

// Release terminates the stream, unless the last write failed. Then the sink is about to be reopened: receivers should
// hold their picture meanwhile, and the encoder's next sequence numbers must not have been used up.
func (s *sink) Release() error {
	ending := slices.DeleteFunc(slices.Clone(s.termination), func(packet output.Transfer) bool {
		_, streams := slices.BinarySearch(s.streaming, universeOf(packet.Bytes))
		return !streams
	})
	s.streaming = s.streaming[:0]
	var err error
	for i := 0; i < terminationPackets && len(ending) > 0 && err == nil; i++ {
		s.sequence++
		for _, packet := range ending {
			packet.Bytes[dataSequenceAt] = s.sequence
		}
		err = s.send(ending)
	}
	return err
}

func (s *sink) Close() error { return errors.Join(s.Release(), s.udp.Close()) }
