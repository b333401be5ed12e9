// Package clip reads and writes lumen's video files, which docs/video.md describes. Each frame is packed by itself and
// found through an index on the disk, so that any frame costs the same, and the length costs no memory.
package clip

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"path/filepath"
	"strings"
)

// Extension ends the name of a clip.
const Extension = ".clip"

// IsName tells whether a file's name is that of a clip.
func IsName(name string) bool { return strings.EqualFold(filepath.Ext(name), Extension) }

// The limits of a clip.
const (
	MaxSide   = math.MaxUint16
	MaxPixels = 1 << 21 // in one frame
	MaxFrames = 1 << 24
	MaxRate   = 1000
)

const (
	signature = "LUMENCLP"
	endMark   = "DONE"
	version   = 1

	headerSize   = 24
	trailerSize  = 20
	offsetSize   = 8
	checksumSize = 4
	channels     = 3
)

var order = binary.LittleEndian

// A Format is the size and rate of a clip's frames.
type Format struct {
	Width, Height int
	Rate          Rate
}

// FPS returns the frames in a second.
func (f Format) FPS() float64 { return f.Rate.FPS() }

// A Rate is so many frames in so many seconds, such as 30000 in 1001.
type Rate struct{ Frames, Seconds uint32 }

// FPS returns the frames in a second.
func (r Rate) FPS() float64 { return float64(r.Frames) / float64(r.Seconds) }

// FrameSize returns the bytes of a frame as red, green and blue.
func (f Format) FrameSize() int { return f.Width * f.Height * channels }

// Check refuses a format that is beyond the limits.
func (f Format) Check() error {
	if min(f.Width, f.Height) < 1 || max(f.Width, f.Height) > MaxSide || int64(f.Width)*int64(f.Height) > MaxPixels {
		return fmt.Errorf("a frame of %d×%d is beyond the limits: 1 to %d pixels a side, and %d in all",
			f.Width, f.Height, MaxSide, MaxPixels)
	}
	if fps := f.FPS(); !(fps > 0 && fps <= MaxRate) {
		return fmt.Errorf("a rate of %v frames a second is beyond the limits: above 0, and at most %d", fps, MaxRate)
	}
	return nil
}

func (f Format) header() []byte {
	header := order.AppendUint32([]byte(signature), version)
	header = order.AppendUint16(order.AppendUint16(header, uint16(f.Width)), uint16(f.Height))
	return order.AppendUint32(order.AppendUint32(header, f.Rate.Frames), f.Rate.Seconds)
}

// summary returns the checksum in the trailer, given the fields before it.
func summary(header, fields []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(header), crc32.IEEETable, fields)
}

// frameChecksum takes in the frame's number, so that it also shows an index that points at another frame.
func frameChecksum(n int, packed []byte) uint32 { return crc32.ChecksumIEEE(packed) ^ uint32(n) }
