package sacn

import (
	"encoding/binary"
	"slices"
)

// Where the fields are, from tables 4-1 to 4-3 of E1.31.
const (
	rootAt       = 16
	rootVectorAt = 18
	cidAt        = 22
	framingAt    = 38
	sourceNameAt = 44

	priorityAt     = 108
	dataSyncAt     = 109
	dataSequenceAt = 111
	optionsAt      = 112
	universeAt     = 113
	dmpAt          = 115
	slotCountAt    = 123
	slotsAt        = 126

	syncSequenceAt = 44
	syncUniverseAt = 45
	syncLength     = 49

	discoveryAt = 112
	pageAt      = 118
	lastPageAt  = 119
	listAt      = 120
)

// Vectors and flags, from appendix A and section 6.2.6.
const (
	rootData         = 4
	rootExtended     = 8
	framingData      = 2
	framingSync      = 1
	framingDiscovery = 2
	universeList     = 1
	streamTerminated = 0x40

	discoveryUniverse = 64214
	universesOnPage   = 512
)

func put16(p []byte, at, value int) { binary.BigEndian.PutUint16(p[at:], uint16(value)) }
func get16(p []byte, at int) int    { return int(binary.BigEndian.Uint16(p[at:])) }

// putLayer starts a layer that reaches to the end of the packet.
func putLayer(p []byte, at, packetLength int) { put16(p, at, 0x7000|(packetLength-at)) }

// newPacket returns size bytes that start with the root layer and the first two fields of the framing layer.
func newPacket(size, packetLength int, cid []byte, rootVector, framingVector uint32) []byte {
	p := make([]byte, size)
	copy(p, "\x00\x10\x00\x00ASC-E1.17")
	putLayer(p, rootAt, packetLength)
	binary.BigEndian.PutUint32(p[rootVectorAt:], rootVector)
	copy(p[cidAt:framingAt], cid)
	putLayer(p, framingAt, packetLength)
	binary.BigEndian.PutUint32(p[framingAt+2:], framingVector)
	return p
}

func dataHeader(opts Opts, universe, slots int) []byte {
	p := newPacket(slotsAt, slotsAt+slots, opts.CID[:], rootData, framingData)
	copy(p[sourceNameAt:priorityAt], opts.SourceName)
	p[priorityAt] = byte(opts.Priority)
	put16(p, dataSyncAt, opts.SyncUniverse)
	put16(p, universeAt, universe)
	putLayer(p, dmpAt, slotsAt+slots)
	copy(p[dmpAt+2:], "\x02\xa1\x00\x00\x00\x01") // set properties, from address 0, in steps of 1
	put16(p, slotCountAt, 1+slots)                // the start code, which is 0, counts too
	return p
}

func syncPacket(opts Opts) []byte {
	p := newPacket(syncLength, syncLength, opts.CID[:], rootExtended, framingSync)
	put16(p, syncUniverseAt, opts.SyncUniverse)
	return p
}

// discoveryPackets lists universes for the source that sent a data packet.
func discoveryPackets(data []byte, universes []int) [][]byte {
	var pages [][]byte
	for listed := range slices.Chunk(universes, universesOnPage) {
		length := listAt + 2*len(listed)
		p := newPacket(length, length, data[cidAt:], rootExtended, framingDiscovery)
		copy(p[sourceNameAt:priorityAt], data[sourceNameAt:])
		putLayer(p, discoveryAt, length)
		binary.BigEndian.PutUint32(p[discoveryAt+2:], universeList)
		p[pageAt], p[lastPageAt] = byte(len(pages)), byte((len(universes)-1)/universesOnPage)
		for i, universe := range listed {
			put16(p, listAt+2*i, universe)
		}
		pages = append(pages, p)
	}
	return pages
}

func isData(p []byte) bool { return binary.BigEndian.Uint32(p[rootVectorAt:]) == rootData }

// universeOf returns the universe that a packet of any kind is sent on.
func universeOf(p []byte) int {
	switch {
	case isData(p):
		return get16(p, universeAt)
	case len(p) == syncLength:
		return get16(p, syncUniverseAt)
	}
	return discoveryUniverse
}
