package clip

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
)

// A Writer makes a clip in one pass.
type Writer struct {
	w                   *bufio.Writer // which keeps its first error
	format              Format
	encoder             *zstd.Encoder
	differences, packed []byte
	index               []byte
	offset              uint64
}

// NewWriter starts a clip.
func NewWriter(w io.Writer, format Format) (*Writer, error) {
	if err := format.Check(); err != nil {
		return nil, err
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false),
		zstd.WithAllLitEntropyCompression(true), zstd.WithSingleSegment(true))
	if err != nil {
		return nil, err
	}
	c := &Writer{w: bufio.NewWriter(w), format: format, encoder: encoder, offset: headerSize}
	_, err = c.w.Write(format.header())
	return c, err
}

// Frames returns how many have been written.
func (c *Writer) Frames() int { return len(c.index) / offsetSize }

// Write adds a frame of red, green and blue bytes, row by row from the top left.
func (c *Writer) Write(frame []byte) error {
	n := c.Frames()
	if len(frame) != c.format.FrameSize() {
		return fmt.Errorf("a frame has %d bytes, not %d", len(frame), c.format.FrameSize())
	}
	if n == MaxFrames {
		return fmt.Errorf("a clip has at most %d frames; cut the video into parts", MaxFrames)
	}
	c.differences = append(c.differences[:0], frame...)
	for i := channels; i < len(frame); i++ {
		c.differences[i] -= frame[i-channels]
	}
	c.packed = c.encoder.EncodeAll(c.differences, c.packed[:0])
	c.packed = order.AppendUint32(c.packed, frameChecksum(n, c.packed))
	c.index = order.AppendUint64(c.index, c.offset)
	c.offset += uint64(len(c.packed))
	_, err := c.w.Write(c.packed)
	return err
}

// Finish writes the index and the trailer.
func (c *Writer) Finish() error {
	if c.Frames() == 0 {
		return errors.New("the video has no frames")
	}
	trailer := order.AppendUint32(order.AppendUint64(nil, c.offset), uint32(c.Frames()))
	trailer = order.AppendUint32(trailer, summary(c.format.header(), trailer))
	_, _ = c.w.Write(c.index)
	_, _ = c.w.Write(slices.Concat(trailer, []byte(endMark)))
	return c.w.Flush()
}
