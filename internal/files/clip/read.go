package clip

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
)

// A Reader reads frames in any order, for one goroutine at a time.
type Reader struct {
	Format
	Frames int

	file                io.ReaderAt
	index               int64 // where it starts
	decoder             *zstd.Decoder
	bounds              [2 * offsetSize]byte
	packed, differences []byte
}

func damaged(cause string, args ...any) error {
	return fmt.Errorf("%s; copy the file again, or make it again with `lumen import`", fmt.Sprintf(cause, args...))
}

// NewReader checks the header and the trailer of a clip of size bytes.
func NewReader(file io.ReaderAt, size int64) (*Reader, error) {
	header, trailer := make([]byte, min(size, headerSize)), make([]byte, trailerSize)
	r := &Reader{file: file}
	if size == 0 {
		return nil, damaged("the file is empty")
	}
	if err := r.readAt(header, 0); err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(header, []byte(signature)) {
		return nil, errors.New("it is not a clip; convert a video with: lumen import FILE -o NAME.clip")
	}
	if size < headerSize+trailerSize {
		return nil, damaged("it is cut short")
	}
	if found := order.Uint32(header[8:]); found != version {
		return nil,
			fmt.Errorf("it has format version %d, and this lumen reads version %d; update lumen", found, version)
	}
	if err := r.readAt(trailer, size-trailerSize); err != nil {
		return nil, err
	}
	if err := r.readEnds(header, trailer, size); err != nil {
		return nil, err
	}
	var err error
	r.decoder, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
		zstd.WithDecoderMaxMemory(2*MaxPixels*channels))
	r.differences = make([]byte, r.FrameSize())
	return r, err
}

func (r *Reader) readEnds(header, trailer []byte, size int64) error {
	r.Width, r.Height = int(order.Uint16(header[12:])), int(order.Uint16(header[14:]))
	r.Rate.Frames, r.Rate.Seconds = order.Uint32(header[16:]), order.Uint32(header[20:])
	index, frames := order.Uint64(trailer), uint64(order.Uint32(trailer[8:]))
	switch {
	case !bytes.HasSuffix(trailer, []byte(endMark)):
		return damaged("it is cut short")
	case order.Uint32(trailer[12:]) != summary(header, trailer[:12]):
		return damaged("its header or trailer is damaged")
	case frames < 1 || frames > MaxFrames:
		return fmt.Errorf("%d frames are beyond the limits of 1 to %d", frames, MaxFrames)
	case index > uint64(size) || index+frames*offsetSize+trailerSize != uint64(size):
		return damaged("bytes have been lost or added")
	}
	r.index, r.Frames = int64(index), int(frames)
	return r.Check()
}

func (r *Reader) readAt(into []byte, offset int64) error {
	n, err := r.file.ReadAt(into, offset)
	switch {
	case n == len(into):
		return nil
	case errors.Is(err, io.EOF):
		return damaged("it is cut short")
	}
	return err
}

// Duration returns the length in seconds.
func (r *Reader) Duration() float64 {
	return float64(r.Frames) * float64(r.Rate.Seconds) / float64(r.Rate.Frames)
}

// Read unpacks frame n, from 0, as red, green, blue and an alpha of 255 for each pixel.
func (r *Reader) Read(n int, rgba []byte) error {
	packed, err := r.readPacked(n)
	if err != nil {
		return fmt.Errorf("frame %d, at %.2f s: %w", n, float64(n)/r.FPS(), err)
	}
	differences, err := r.decoder.DecodeAll(packed, r.differences[:0])
	if err != nil || len(differences) != r.FrameSize() {
		return damaged("frame %d does not unpack to %d×%d pixels", n, r.Width, r.Height)
	}
	var red, green, blue byte
	for i := range r.Width * r.Height {
		from, to := differences[i*channels:][:channels], rgba[i*4:][:4]
		red, green, blue = red+from[0], green+from[1], blue+from[2]
		to[0], to[1], to[2], to[3] = red, green, blue, 255
	}
	return nil
}

func (r *Reader) readPacked(n int) ([]byte, error) {
	const packingSlack = 1024
	// The trailer starts with the offset of the index, at which the last frame ends.
	if err := r.readAt(r.bounds[:], r.index+int64(n)*offsetSize); err != nil {
		return nil, err
	}
	start, end := order.Uint64(r.bounds[:]), order.Uint64(r.bounds[offsetSize:])
	if start > end || end > uint64(r.index) || end-start <= checksumSize ||
		end-start > uint64(r.FrameSize()+packingSlack) {
		return nil, damaged("the index is damaged")
	}
	r.packed = slices.Grow(r.packed[:0], int(end-start))[:end-start]
	if err := r.readAt(r.packed, int64(start)); err != nil {
		return nil, err
	}
	packed := r.packed[:len(r.packed)-checksumSize]
	if order.Uint32(r.packed[len(packed):]) != frameChecksum(n, packed) {
		return nil, damaged("its data is damaged")
	}
	return packed, nil
}
