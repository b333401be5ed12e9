package bitmap

import (
	"bytes"
	"encoding/binary"
)

// An orientation is Exif's number, 1 to 8, for the way in which a camera was held.
// Phones store the sensor's rows as they are, and leave the turning to the viewer.
type orientation uint16

const upright orientation = 1

func exifOrientation(jpeg []byte) orientation {
	const app1, startOfScan = 0xe1, 0xda
	for rest := jpeg[2:]; len(rest) >= 4 && rest[0] == 0xff && rest[1] != startOfScan; {
		end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
		if end < 4 || end > len(rest) {
			break
		}
		if tiff, ok := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00")); ok && rest[1] == app1 {
			return tiffOrientation(tiff)
		}
		rest = rest[end:]
	}
	return upright
}

func tiffOrientation(tiff []byte) orientation {
	const headerSize, entrySize, orientationTag = 8, 12, 0x0112
	if len(tiff) < headerSize {
		return upright
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := int64(order.Uint32(tiff[4:]))
	if directory+2 > int64(len(tiff)) {
		return upright
	}
	entries := tiff[directory+2:]
	for n := order.Uint16(tiff[directory:]); n > 0 && len(entries) >= entrySize; n-- {
		if order.Uint16(entries) == orientationTag {
			return orientation(order.Uint16(entries[8:]))
		}
		entries = entries[entrySize:]
	}
	return upright
}

// apply returns a still as it is meant to be seen.
func (o orientation) apply(p *Picture) *Picture {
	if o <= upright || o > 8 {
		return p
	}
	transpose := o >= 5
	mirrorX := o == 2 || o == 3 || o == 6 || o == 7
	mirrorY := o == 3 || o == 4 || o == 7 || o == 8
	turned := *p
	turned.frames = [][]uint8{make([]uint8, len(p.frames[0]))}
	if transpose {
		turned.Width, turned.Height = p.Height, p.Width
	}
	for i := range p.Width * p.Height {
		x, y := i%p.Width, i/p.Width
		if transpose {
			x, y = y, x
		}
		if mirrorX {
			x = turned.Width - 1 - x
		}
		if mirrorY {
			y = turned.Height - 1 - y
		}
		copy(turned.frames[0][(y*turned.Width+x)*4:], p.frames[0][i*4:][:4])
	}
	return &turned
}
