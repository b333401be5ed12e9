// Package kinet sends DMX universes to Color Kinetics power supplies. KiNET has no public specification: these are
// the two packets that other open implementations send. Their sequence number is always 0.
package kinet

import (
	"encoding/binary"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/internal/transport"
)

const (
	// Port is where supplies listen.
	Port = 6038
	// MaxUniverse is the highest number of a supply's port.
	MaxUniverse = 255
)

const (
	magicAndVersion = "\x04\x01\xdc\x4a\x01\x00"
	noSequence      = "\x00\x00\x00\x00"
	anyUniverse     = "\xff\xff\xff\xff"
	dmxOut          = magicAndVersion + "\x01\x01" + noSequence + "\x00\x00\x00\x00" + anyUniverse + "\x00"
	portOut         = magicAndVersion + "\x08\x01" + noSequence + anyUniverse
)

// NewPortOut returns a PORTOUT packet of 512 channels for each universe, whose number is a port of the supply.
func NewPortOut(universes []dmx.Universe) (*dmx.Packets, error) {
	if err := dmx.Check(universes, 0, MaxUniverse); err != nil {
		return nil, err
	}
	packets := &dmx.Packets{}
	for _, universe := range universes {
		header := append([]byte(portOut), byte(universe.Number), 0, 0, 0)
		header = binary.LittleEndian.AppendUint16(header, dmx.MaxChannels)
		packets.Add(append(header, 0, 0), dmx.MaxChannels) // the start code has two bytes
	}
	return packets, nil
}

// NewDMXOut returns a DMXOUT packet of 512 channels, for a supply that has one universe: number 1.
func NewDMXOut(universes []dmx.Universe) (*dmx.Packets, error) {
	if err := dmx.Check(universes, 1, 1); err != nil {
		return nil, err
	}
	packets := &dmx.Packets{}
	packets.Add([]byte(dmxOut), dmx.MaxChannels)
	return packets, nil
}

// Open returns a sink that sends to "host:port".
func Open(address string) (output.Sink, error) {
	udp, err := transport.OpenUDP(address)
	if err != nil {
		return nil, err
	}
	return udp, nil
}
