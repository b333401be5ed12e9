package recording

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/zstd"

	"github.com/lumen-lights/lumen/output"
)

// A Reader reads a recording a frame at a time.
type Reader struct {
	Header *Header
	Digest Digest

	name         string
	file         io.Closer
	compressed   *io.SectionReader
	decompressor *zstd.Decoder
	content      *bufio.Reader // also feeds digest
	digest       hash.Hash
	err          error // the first failure; after it reads give zeros
	bytesLeft    int   // the bytes that the present frame may still have
	frame        *Frame
	previous     []Update // by output
	read         int
	buffer       []byte
}

// Open checks a file from end to end, and reads its header. Errors name the file.
func Open(path string) (*Reader, error) { return OpenAs(path, path) }

// OpenAs is Open for a temporary copy: errors use the name of the original.
func OpenAs(path, name string) (*Reader, error) {
	file, size, err := openRegular(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r, err := newReader(name, file, size)
	if err != nil {
		file.Close()
		return nil, err
	}
	r.file = file
	return r, nil
}

// openRegular looks before it opens, since opening a pipe can block for ever.
func openRegular(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, err
	}
	if !info.Mode().IsRegular() {
		return nil, 0, fmt.Errorf("%w, but a folder, a pipe or a device", ErrNotGolden)
	}
	file, err := os.Open(path)
	return file, info.Size(), err
}

func newReader(name string, file io.ReaderAt, size int64) (*Reader, error) {
	compressed, digest, err := unwrap(file, size)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := &Reader{Digest: digest, name: name, compressed: compressed}
	r.decompressor, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window))
	if err != nil {
		return nil, err
	}
	if err := r.Rewind(); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Rewind goes back to the first frame.
func (r *Reader) Rewind() error {
	r.digest, r.bytesLeft, r.read, r.frame, r.previous = sha256.New(), maxFrameBytes, 0, nil, nil
	r.fail(r.decompressor.Reset(io.NewSectionReader(r.compressed, 0, r.compressed.Size())))
	r.content = bufio.NewReader(io.TeeReader(r.decompressor, r.digest))
	r.readHeader()
	if r.err != nil {
		return r.damaged()
	}
	return nil
}

// Close releases the file.
func (r *Reader) Close() {
	r.decompressor.Close()
	if r.file != nil {
		r.file.Close()
	}
}

func (r *Reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *Reader) damaged() error {
	if errors.Is(r.err, io.EOF) || errors.Is(r.err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%s: the golden is truncated: it stops after %d whole frames", r.name, r.read)
	}
	return fmt.Errorf("%s: the golden is damaged: %w", r.name, r.err)
}

func (r *Reader) readHeader() {
	r.Header = &Header{}
	description := r.bytes(nil, r.count(maxHeaderBytes))
	r.fail(json.Unmarshal(description, r.Header))
	for i := range r.Header.Outputs {
		out := &r.Header.Outputs[i]
		out.Indexes = readList[int32](r, min(r.Header.Pixels, maxFrameCodes), 1)
		out.Duty = readList[float64](r, 1<<16, tableScale)
		out.Dot = readList[float64](r, 1<<8, tableScale)
	}
	r.fail(r.Header.check())
}

func (r *Reader) count(most int) int {
	if r.err != nil {
		return 0
	}
	n, err := binary.ReadUvarint(r.content)
	r.fail(err)
	if n > uint64(max(most, 0)) {
		r.fail(fmt.Errorf("it holds a length of %d, where the limit is %d", n, most))
	}
	if r.err != nil {
		return 0
	}
	return int(n)
}

func (r *Reader) countBytes(bytes int) {
	r.bytesLeft -= bytes
	if r.bytesLeft < 0 {
		r.fail(fmt.Errorf("a frame is larger than the limit of %d MiB", maxFrameBytes>>20))
	}
}

// bytes reads n bytes over dst, which grows only as they really come.
func (r *Reader) bytes(dst []byte, n int) []byte {
	const piece = 1 << 20
	r.countBytes(n)
	for dst = dst[:0]; len(dst) < n && r.err == nil; {
		start := len(dst)
		dst = resized(dst, min(n, start+piece))
		_, err := io.ReadFull(r.content, dst[start:])
		r.fail(err)
	}
	return dst
}

func readList[T int32 | float64](r *Reader, most int, scale float64) []T {
	var values []T
	var value int64
	for n := r.count(most); len(values) < n && r.err == nil; r.countBytes(8) {
		step, err := binary.ReadVarint(r.content)
		r.fail(err)
		if value+step < 0 || value+step > tableScale {
			r.fail(errors.New("a table in its header is out of range"))
			break
		}
		value += step
		values = append(values, T(float64(value)/scale))
	}
	return values
}

// Next returns the next frame, which is valid until the next call, or io.EOF after the last.
func (r *Reader) Next() (*Frame, error) {
	if r.read == r.Header.Frames {
		return nil, r.end()
	}
	if r.frame == nil {
		r.frame = r.Header.NewFrame()
		for _, out := range r.Header.Outputs {
			r.previous = append(r.previous, out.blank())
		}
	}
	r.bytesLeft, r.frame.Number = maxFrameBytes, r.Header.Number(r.read)
	if r.Header.Sampled() {
		r.frame.Checksums = r.readChecksums(r.frame.Checksums[:0])
	}
	for out, updates := range r.frame.Updates {
		for sub := range updates {
			r.readCodes(&updates[sub], &r.previous[out], &r.Header.Outputs[out])
			r.readWire(&updates[sub], &r.previous[out])
			if r.err != nil {
				return nil, r.damaged()
			}
			r.previous[out].Set(updates[sub])
		}
	}
	r.read++
	return r.frame, nil
}

func (r *Reader) end() error {
	if _, err := r.content.Peek(1); !errors.Is(err, io.EOF) {
		r.fail(errors.New("more follows its last frame"))
	} else if Digest(r.digest.Sum(nil)) != r.Digest {
		r.fail(errors.New("its frames do not match its digest"))
	}
	if r.err != nil {
		return r.damaged()
	}
	return io.EOF
}

func (r *Reader) readCodes(update, previous *Update, out *Output) {
	n := len(previous.Levels)
	r.buffer = r.bytes(r.buffer, 2*n+len(previous.Dots))
	if r.err != nil {
		return
	}
	update.Levels, update.Dots = resized(update.Levels, n), resized(update.Dots, len(previous.Dots))
	var highestLevel uint16
	for i := range update.Levels {
		zigzag := uint16(r.buffer[i]) | uint16(r.buffer[n+i])<<8
		update.Levels[i] = previous.Levels[i] + (zigzag>>1 ^ -(zigzag & 1))
		highestLevel = max(highestLevel, update.Levels[i])
	}
	highestDot := -1
	for i := range update.Dots {
		update.Dots[i] = previous.Dots[i] + r.buffer[2*n+i]
		highestDot = max(highestDot, int(update.Dots[i]))
	}
	if int(highestLevel) >= len(out.Duty) || highestDot >= len(out.Dot) {
		r.fail(fmt.Errorf("frame %d has a code that output %.60q lacks", r.frame.Number, out.Name))
	}
}

func (r *Reader) readWire(update, previous *Update) {
	update.Wire = update.Wire[:0]
	for i, n := 0, r.count(maxTransfers); i < n && r.err == nil; i++ {
		update.Wire = resized(update.Wire, i+1)
		transfer := &update.Wire[i]
		r.buffer = r.bytes(r.buffer, r.count(maxKindLength))
		if string(r.buffer) != string(transfer.Kind) {
			transfer.Kind = output.Kind(r.buffer)
		}
		transfer.Bytes = r.bytes(transfer.Bytes, r.count(maxFrameBytes))
		previous.mask(i, transfer.Bytes)
		r.countBytes(2)
	}
}
