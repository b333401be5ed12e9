// Package wav reads sound from a WAV file or a raw stream, as one channel of samples from -1 to 1.
// It reads in order and holds one block, so a pipe will do, and the length costs no memory.
package wav

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
)

// The limits of a Format.
const (
	MinRate     = 8000
	MaxRate     = 384_000
	MaxChannels = 64
)

// A Format says how samples are stored. They are little-endian, and the channels are interleaved.
type Format struct {
	Rate, Channels int
	Bits           int  // 8 is unsigned; 16, 24 and 32 are signed
	Float          bool // with 32 or 64 bits
}

// FrameBytes returns the size of one sample of every channel.
func (f Format) FrameBytes() int { return f.Channels * f.Bits / 8 }

// A Reader gives the mean of a stream's channels.
type Reader struct {
	Format
	source  io.Reader
	block   []byte
	held    int // bytes of a frame that has not arrived whole
	samples []float64
}

// blocksPerSecond keeps a block shorter than a frame of light.
const blocksPerSecond = 200

// NewRaw reads samples that have no header.
func NewRaw(source io.Reader, format Format) *Reader {
	frames := format.Rate / blocksPerSecond
	return &Reader{
		Format: format, source: source,
		block: make([]byte, frames*format.FrameBytes()), samples: make([]float64, frames),
	}
}

// Next returns the samples that have arrived, at least one and at most 5 ms of them. They are valid until the next
// call. At the end it returns io.EOF, and drops an incomplete frame. It does not allocate.
func (r *Reader) Next() ([]float64, error) {
	size := r.FrameBytes()
	n, err := io.ReadAtLeast(r.source, r.block[r.held:], size-r.held)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	if err != nil {
		return nil, err
	}
	arrived := r.block[:r.held+n]
	samples := r.samples[:len(arrived)/size]
	for i := range samples {
		sum := 0.0
		for at := i * size; at < (i+1)*size; at += r.Bits / 8 {
			sum += r.sample(arrived[at:])
		}
		samples[i] = sum / float64(r.Channels)
	}
	r.held = copy(r.block, arrived[len(samples)*size:])
	return samples, nil
}

func (f Format) sample(b []byte) float64 {
	switch {
	case f.Float && f.Bits == 32:
		return clip(float64(math.Float32frombits(binary.LittleEndian.Uint32(b))))
	case f.Float:
		return clip(math.Float64frombits(binary.LittleEndian.Uint64(b)))
	case f.Bits == 8:
		return float64(int(b[0])-128) / (1 << 7)
	case f.Bits == 16:
		return float64(int16(binary.LittleEndian.Uint16(b))) / (1 << 15)
	case f.Bits == 24:
		return float64(int32(b[0])|int32(b[1])<<8|int32(int8(b[2]))<<16) / (1 << 23)
	}
	return float64(int32(binary.LittleEndian.Uint32(b))) / (1 << 31)
}

func clip(sample float64) float64 {
	if math.IsNaN(sample) {
		return 0
	}
	return min(max(sample, -1), 1)
}
