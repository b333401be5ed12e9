package dmxin

import (
	"encoding/binary"

	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/sacn"
)

// A kind is what a packet carries.
type kind int

const (
	malformed   kind = iota
	irrelevant       // sound, but of no use here: discovery, a preview, another start code
	levels           // start code 0
	priorities       // start code 0xDD: one for each channel
	termination      // the source has stopped sending the universe
	syncPulse        // show the levels that have been held back
)

// A packet is either protocol's, in the same terms. Its slices are parts of the datagram.
type packet struct {
	kind     kind
	id       [16]byte // sACN's CID; for Art-Net, the sender's IPv4 address and then its physical port
	name     []byte
	universe int
	priority byte
	sequence byte
	sync     int // sACN's synchronization universe, or 0
	slots    []byte
}

// Where the fields of an sACN packet are, from tables 4-1 and 4-2 of E1.31.
const (
	sacnPreamble = "\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
	dmpHeader    = "\x02\xa1\x00\x00\x00\x01" // set properties, from address 0, in steps of 1

	rootAt         = 16
	cidAt          = 22
	framingAt      = 38
	nameAt         = 44
	priorityAt     = 108
	dataSyncAt     = 109
	sequenceAt     = 111
	optionsAt      = 112
	universeAt     = 113
	dmpAt          = 115
	slotCountAt    = 123
	startCodeAt    = 125
	syncUniverseAt = 45
	syncLength     = 49
)

// Vectors, options and start codes, from appendix A and section 6.2.6.
const (
	rootData, rootExtended        = 4, 8
	framingData                   = 2
	framingSync, framingDiscovery = 1, 2
	preview, streamTerminated     = 0x80, 0x40
	priorityStartCode             = 0xdd
)

func get16(data []byte, at int) int { return int(binary.BigEndian.Uint16(data[at:])) }

// layerEnd returns where the layer that starts at a place says that it ends.
func layerEnd(data []byte, at int) int { return at + get16(data, at)&0xfff }

func vectorOf(data []byte, layerAt int) uint32 { return binary.BigEndian.Uint32(data[layerAt+2:]) }

func parseSACN(data []byte) packet {
	if len(data) < syncLength || string(data[:rootAt]) != sacnPreamble {
		return packet{}
	}
	end := layerEnd(data, rootAt)
	if end < syncLength || end > len(data) || layerEnd(data, framingAt) != end {
		return packet{}
	}
	switch root, framing := vectorOf(data, rootAt), vectorOf(data, framingAt); {
	case root == rootData && framing == framingData:
		return parseSACNData(data[:end])
	case root == rootExtended && framing == framingSync:
		return packet{kind: syncPulse, id: [16]byte(data[cidAt:]), sync: get16(data, syncUniverseAt)}
	case root == rootExtended && framing == framingDiscovery:
		return packet{kind: irrelevant}
	}
	return packet{}
}

func parseSACNData(data []byte) packet {
	if len(data) <= startCodeAt || layerEnd(data, dmpAt) != len(data) ||
		string(data[dmpAt+2:slotCountAt]) != dmpHeader || startCodeAt+get16(data, slotCountAt) != len(data) {
		return packet{}
	}
	p := packet{
		id: [16]byte(data[cidAt:]), name: data[nameAt:priorityAt], universe: get16(data, universeAt),
		priority: data[priorityAt], sequence: data[sequenceAt], sync: get16(data, dataSyncAt),
		slots: data[startCodeAt+1:],
	}
	switch {
	case len(p.slots) > dmx.MaxChannels, p.priority > sacn.MaxPriority, p.universe < 1, p.universe > sacn.MaxUniverse:
		return packet{}
	case data[optionsAt]&streamTerminated != 0:
		p.kind = termination
	case data[optionsAt]&preview != 0:
		p.kind = irrelevant
	case data[startCodeAt] == 0:
		p.kind = levels
	case data[startCodeAt] == priorityStartCode:
		p.kind = priorities
	default:
		p.kind = irrelevant
	}
	return p
}

// ArtDmx and ArtSync, from the Art-Net 4 specification.
const (
	artNetMagic   = "Art-Net\x00"
	opDmx, opSync = 0x5000, 0x5200
	artNetVersion = 14

	opcodeAt      = 8
	versionAt     = 10
	artSequenceAt = 12
	physicalAt    = 13
	portAddressAt = 14
	artLengthAt   = 16
	artSlotsAt    = 18
	shortestArt   = 14

	// idPhysicalAt is the place of the physical port in a packet's id.
	idPhysicalAt = 4
)

// parseArtNet accepts an odd number of channels, which the specification forbids and many programs send.
func parseArtNet(data []byte, from [4]byte) packet {
	if len(data) < shortestArt || string(data[:opcodeAt]) != artNetMagic {
		return packet{}
	}
	var p packet
	copy(p.id[:], from[:])
	switch opcode := binary.LittleEndian.Uint16(data[opcodeAt:]); {
	case opcode != opDmx && opcode != opSync:
		return packet{kind: irrelevant}
	case get16(data, versionAt) < artNetVersion:
		return packet{}
	case opcode == opSync:
		p.kind = syncPulse
		return p
	case len(data) < artSlotsAt:
		return packet{}
	}
	length := get16(data, artLengthAt)
	if length < 1 || length > dmx.MaxChannels || artSlotsAt+length > len(data) {
		return packet{}
	}
	p.kind, p.id[idPhysicalAt], p.sequence = levels, data[physicalAt], data[artSequenceAt]
	p.universe, p.slots = int(binary.LittleEndian.Uint16(data[portAddressAt:])), data[artSlotsAt:][:length]
	return p
}
