package bitmap

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/draw"
	"image/png"
	"iter"
	"slices"
	"time"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

type chunk struct {
	kind string
	data []byte
	sum  uint32
}

// chunks stops at the end of the file, or where it is cut short.
func chunks(file []byte) iter.Seq[chunk] {
	const framing = 12 // length, kind and checksum
	return func(yield func(chunk) bool) {
		for rest := file[min(len(pngSignature), len(file)):]; len(rest) >= framing; {
			length := binary.BigEndian.Uint32(rest)
			if length > uint32(len(rest)-framing) {
				return
			}
			if !yield(chunk{string(rest[4:8]), rest[8 : 8+length], binary.BigEndian.Uint32(rest[8+length:])}) {
				return
			}
			rest = rest[framing+length:]
		}
	}
}

func checksum(kind string, data []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE([]byte(kind)), crc32.IEEETable, data)
}

func appendChunk(file []byte, kind string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	return binary.BigEndian.AppendUint32(append(append(file, kind...), data...), checksum(kind, data))
}

func isAnimatedPNG(file []byte) bool {
	for c := range chunks(file) {
		if c.kind == "acTL" || c.kind == "IDAT" {
			return c.kind == "acTL"
		}
	}
	return false
}

// decodeAnimatedPNG makes a PNG of its own of each frame, which image/png can read.
func decodeAnimatedPNG(file []byte, size int) (*Picture, error) {
	const format = "animated PNG"
	header, err := png.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return nil, damaged(format, err)
	}
	a := apngReader{width: header.Width, height: header.Height}
	for c := range chunks(file) {
		if err := a.read(c); err != nil {
			return nil, damaged(format, err)
		}
		if len(a.patches) > maxFrames {
			return animate(format, header, a.patches, size) // which refuses it
		}
	}
	if uint32(len(a.patches)) < max(a.announced, 1) {
		return nil, damaged(format, errors.New("some of its frames are missing"))
	}
	return animate(format, header, a.patches, size)
}

type apngReader struct {
	width, height int
	announced     uint32            // frames
	shared        map[string][]byte // the chunks that all frames need
	patches       []patch
	data          *[]byte // of the latest frame; nil before the first
}

func (a *apngReader) read(c chunk) error {
	const sequenceNumber, controlSize = 4, 26
	if !slices.Contains([]string{"IHDR", "PLTE", "tRNS", "acTL", "fcTL", "IDAT", "fdAT"}, c.kind) {
		return nil
	}
	if checksum(c.kind, c.data) != c.sum {
		return errors.New("a checksum is wrong")
	}
	switch {
	case c.kind == "acTL" && len(c.data) >= 4:
		a.announced = binary.BigEndian.Uint32(c.data)
	case c.kind == "fcTL" && len(c.data) >= controlSize:
		return a.startFrame(c.data[sequenceNumber:])
	case c.kind == "IDAT" && a.data != nil: // before any fcTL, it is a still for programs that know no animation
		*a.data = append(*a.data, c.data...)
	case c.kind == "fdAT" && a.data != nil && len(c.data) >= sequenceNumber:
		*a.data = append(*a.data, c.data[sequenceNumber:]...)
	case a.shared == nil:
		a.shared = map[string][]byte{c.kind: c.data}
	case a.shared[c.kind] == nil:
		a.shared[c.kind] = c.data
	}
	return nil
}

// startFrame takes an fcTL chunk from its width on.
func (a *apngReader) startFrame(control []byte) error {
	number := func(i int) int64 { return int64(binary.BigEndian.Uint32(control[4*i:])) }
	width, height, x, y := number(0), number(1), number(2), number(3)
	if x+width > int64(a.width) || y+height > int64(a.height) || len(a.shared["IHDR"]) < 8 {
		return errors.New("a frame lies outside the picture")
	}
	numerator, denominator := binary.BigEndian.Uint16(control[16:]), binary.BigEndian.Uint16(control[18:])
	data, blend := new([]byte), draw.Src
	if control[21] != 0 {
		blend = draw.Over
	}
	a.data = data
	a.patches = append(a.patches, patch{
		area: image.Rect(int(x), int(y), int(x+width), int(y+height)), blend: blend, dispose: disposal(control[20]),
		delay:  time.Duration(numerator) * time.Second / time.Duration(cmp.Or(denominator, 100)),
		decode: func() (image.Image, error) { return png.Decode(bytes.NewReader(a.still(control[:8], *data))) },
	})
	return nil
}

func (a *apngReader) still(size, data []byte) []byte {
	const largestTable = 3 * 256
	file := appendChunk([]byte(pngSignature), "IHDR", slices.Concat(size, a.shared["IHDR"][8:]))
	for _, kind := range []string{"PLTE", "tRNS"} {
		if table := a.shared[kind]; table != nil && len(table) <= largestTable {
			file = appendChunk(file, kind, table)
		}
	}
	return appendChunk(appendChunk(file, "IDAT", data), "IEND", nil)
}
