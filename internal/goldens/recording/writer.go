package recording

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
)

// A Digest is the SHA-256 of a recording before compression: the same for the same content, whatever compressed it.
type Digest [sha256.Size]byte

// A Writer writes a recording a frame at a time. The same frames give the same bytes.
type Writer struct {
	file       io.Writer // also feeds checksum
	checksum   hash.Hash32
	digest     hash.Hash
	compressor *zstd.Encoder
	header     *Header
	previous   []Update // by output
	written    int
	buffer     []byte
}

// NewWriter starts a recording.
func NewWriter(w io.Writer, header *Header) (*Writer, error) {
	description, err := json.Marshal(header)
	if err == nil {
		err = header.check()
	}
	if err == nil && len(description) > maxHeaderBytes {
		err = fmt.Errorf("its events and outputs take more than %d MiB", maxHeaderBytes>>20)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot record this: %w", err)
	}
	writer := &Writer{checksum: crc32.NewIEEE(), digest: sha256.New(), header: header}
	writer.file = io.MultiWriter(w, writer.checksum)
	version := uint16(runVersion)
	if header.Sampled() {
		version = sampledVersion
	}
	if _, err := writer.file.Write(binary.BigEndian.AppendUint16([]byte(magic), version)); err != nil {
		return nil, err
	}
	writer.compressor, err = zstd.NewWriter(writer.file, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(window),
		zstd.WithEncoderLevel(zstd.SpeedDefault), zstd.WithAllLitEntropyCompression(true), zstd.WithEncoderCRC(false))
	if err != nil {
		return nil, err
	}
	data := appendBytes(nil, description)
	for _, out := range header.Outputs {
		data = appendList(data, out.Indexes, 1)
		data = appendList(data, out.Duty, tableScale)
		data = appendList(data, out.Dot, tableScale)
		writer.previous = append(writer.previous, out.blank())
	}
	return writer, writer.write(data)
}

// blank is what an output's first update is stored as a change from.
func (o *Output) blank() Update {
	update := Update{Levels: make([]uint16, o.channels())}
	if o.Dot != nil {
		update.Dots = make([]uint8, o.channels())
	}
	return update
}

func appendBytes[T string | []byte](data []byte, value T) []byte {
	return append(binary.AppendUvarint(data, uint64(len(value))), value...)
}

// appendList stores the steps between values, which are nearly all alike.
func appendList[T int32 | float64](data []byte, values []T, scale float64) []byte {
	data = binary.AppendUvarint(data, uint64(len(values)))
	var previous int64
	for _, value := range values {
		scaled := int64(math.Round(float64(value) * scale))
		data, previous = binary.AppendVarint(data, scaled-previous), scaled
	}
	return data
}

func (w *Writer) write(data []byte) error {
	w.digest.Write(data)
	_, err := w.compressor.Write(data)
	return err
}

// Write adds the next frame.
func (w *Writer) Write(frame *Frame) error {
	if w.header.Sampled() {
		if err := w.write(appendChecksums(w.buffer[:0], frame.Checksums)); err != nil {
			return err
		}
	}
	size := 0
	for out, updates := range frame.Updates {
		for _, update := range updates {
			previous := &w.previous[out]
			if len(update.Levels) != len(previous.Levels) || len(update.Dots) != len(previous.Dots) {
				return fmt.Errorf("frame %d does not have the codes that output %q declares",
					frame.Number, w.header.Outputs[out].Name)
			}
			w.buffer = appendUpdate(w.buffer[:0], &update, previous)
			size += len(w.buffer)
			if size > maxFrameBytes || len(update.Wire) > maxTransfers {
				return fmt.Errorf("frame %d is larger than the limit of %d MiB", frame.Number, maxFrameBytes>>20)
			}
			if err := w.write(w.buffer); err != nil {
				return err
			}
			previous.Set(update)
		}
	}
	w.written++
	return nil
}

// appendUpdate stores what changed, with the high bytes of levels apart: they are nearly all zero.
func appendUpdate(data []byte, update, previous *Update) []byte {
	start, n := len(data), len(update.Levels)
	data = resized(data, start+2*n)
	for i, level := range update.Levels {
		step := int16(level - previous.Levels[i])
		zigzag := uint16(step<<1 ^ step>>15)
		data[start+i], data[start+n+i] = byte(zigzag), byte(zigzag>>8)
	}
	for i, dot := range update.Dots {
		data = append(data, dot-previous.Dots[i])
	}
	data = binary.AppendUvarint(data, uint64(len(update.Wire)))
	for i, transfer := range update.Wire {
		data = appendBytes(appendBytes(data, string(transfer.Kind)), transfer.Bytes)
		previous.mask(i, data[len(data)-len(transfer.Bytes):])
	}
	return data
}

// mask XORs data with transfer i, if there is one of that length.
func (u *Update) mask(i int, data []byte) {
	if i < len(u.Wire) && len(u.Wire[i].Bytes) == len(data) {
		subtle.XORBytes(data, data, u.Wire[i].Bytes)
	}
}

// Finish ends the recording, which must have all its frames.
func (w *Writer) Finish() (Digest, error) {
	digest := Digest(w.digest.Sum(nil))
	if w.written != w.header.Frames {
		return digest, fmt.Errorf("%d frames were rendered, not %d", w.written, w.header.Frames)
	}
	if err := w.compressor.Close(); err != nil {
		return digest, err
	}
	if _, err := w.file.Write(digest[:]); err != nil {
		return digest, err
	}
	_, err := w.file.Write(append(w.checksum.Sum(nil), endMark...))
	return digest, err
}
