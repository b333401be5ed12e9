package wav

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// The limits of what may come before the samples.
const (
	maxChunks      = 1000
	maxHeaderBytes = 64 << 20
)

// The codes of the encodings, as in Microsoft's mmreg.h.
const (
	codePCM        = 1
	codeFloat      = 3
	codeExtensible = 0xfffe
)

const (
	convertHint   = "convert it with `ffmpeg -i FILE sound.wav`"
	unknownLength = -1
)

var (
	errCutShort = errors.New("it ends before its samples begin; copy or export it again")
	errNoFormat = errors.New("it has no format before its samples; " + convertHint)
)

// HasHeader tells whether the first four bytes of a stream are those of a WAV file.
func HasHeader(start []byte) bool {
	return bytes.HasPrefix(start, []byte("RIFF")) || bytes.HasPrefix(start, []byte("RF64")) ||
		bytes.HasPrefix(start, []byte("BW64"))
}

// NewReader reads a header, and leaves the source at the first sample.
func NewReader(source io.Reader) (*Reader, error) {
	format, length, err := readHeader(source)
	if err != nil {
		return nil, err
	}
	return newLimited(source, format, length), nil
}

func newLimited(source io.Reader, format Format, length int64) *Reader {
	if length != unknownLength {
		source = io.LimitReader(source, length)
	}
	return NewRaw(source, format)
}

// readHeader also returns how many bytes of samples the header promises.
func readHeader(source io.Reader) (format Format, length int64, err error) {
	var start [12]byte
	n, err := io.ReadFull(source, start[:])
	switch {
	case err != nil && (!isEnd(err) || HasHeader(start[:n])):
		return format, 0, explainEnd(err)
	case n == 0:
		return format, 0, errors.New("it is empty")
	case !HasHeader(start[:]) || string(start[8:]) != "WAVE":
		return format, 0, fmt.Errorf("it is %s; %s", describe(start[:]), convertHint)
	}
	longLength, passed := int64(unknownLength), int64(0)
	for range maxChunks {
		var head [8]byte
		if _, err := io.ReadFull(source, head[:]); err != nil {
			return format, 0, explainEnd(err)
		}
		name, size := string(head[:4]), int64(binary.LittleEndian.Uint32(head[4:]))
		if name == "data" {
			if format.Rate == 0 {
				return format, 0, errNoFormat
			}
			if isPlaceholder(size) {
				size = longLength
			}
			return format, size, nil
		}
		passed += size
		if passed > maxHeaderBytes {
			return format, 0, fmt.Errorf("over %d MiB come before its samples; %s", maxHeaderBytes>>20, convertHint)
		}
		body, err := readChunk(source, size)
		switch {
		case err == nil && name == "fmt ":
			format, err = parseFormat(body)
		case name == "ds64" && len(body) >= 16 && int64(binary.LittleEndian.Uint64(body[8:])) > 0:
			longLength = int64(binary.LittleEndian.Uint64(body[8:]))
		}
		if err != nil {
			return format, 0, err
		}
	}
	return format, 0, fmt.Errorf("over %d chunks come before its samples; %s", maxChunks, convertHint)
}

// isPlaceholder knows the sizes that programs write when they cannot go back to the header: 0, all ones, and
// 2 GiB or a little less.
func isPlaceholder(size int64) bool {
	return size == 0 || size == math.MaxUint32 || size > 1<<31-1<<17 && size <= 1<<31
}

// readChunk returns the start of a chunk, and passes over the rest, with the byte that pads an odd one.
func readChunk(source io.Reader, size int64) ([]byte, error) {
	const longestFormat = 40
	body := make([]byte, min(size, longestFormat))
	_, err := io.ReadFull(source, body)
	if err == nil {
		_, err = io.CopyN(io.Discard, source, size+size%2-int64(len(body)))
	}
	return body, explainEnd(err)
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

func explainEnd(err error) error {
	if isEnd(err) {
		return errCutShort
	}
	return err
}

func parseFormat(body []byte) (Format, error) {
	if len(body) < 16 {
		return Format{}, errNoFormat
	}
	word := func(at int) int { return int(binary.LittleEndian.Uint16(body[at:])) }
	code, channels, rate := word(0), word(2), binary.LittleEndian.Uint32(body[4:])
	if code == codeExtensible && len(body) >= 26 {
		code = word(24)
	}
	// Samples of 12 or 20 bits fill the top of whole bytes.
	f := Format{Rate: int(rate), Channels: channels, Bits: (word(14) + 7) / 8 * 8, Float: code == codeFloat}
	switch {
	case code != codePCM && code != codeFloat:
		return f, fmt.Errorf("its samples are compressed (encoding %#x); %s", code, convertHint)
	case rate < MinRate || rate > MaxRate:
		return f, fmt.Errorf("its rate is %d Hz, and lumen takes %d to %d; "+
			"convert it with `ffmpeg -i FILE -ar 48000 sound.wav`", rate, MinRate, MaxRate)
	case channels < 1 || channels > MaxChannels:
		return f, fmt.Errorf("it has %d channels, and lumen takes 1 to %d; export it in stereo", channels, MaxChannels)
	case f.Float && f.Bits != 32 && f.Bits != 64 || !f.Float && (f.Bits < 8 || f.Bits > 32):
		return f, fmt.Errorf("its samples have %d bits, which lumen cannot read; %s", word(14), convertHint)
	case word(12) != f.FrameBytes():
		return f, fmt.Errorf("its header is at odds with itself: %d channels of %d bits in %d bytes; %s",
			channels, f.Bits, word(12), convertHint)
	}
	return f, nil
}

// describe names what people give in place of a WAV file.
func describe(start []byte) string {
	for _, kind := range [...]struct {
		at          int
		magic, name string
	}{
		{0, "ID3", "an MP3"}, {0, "\xff\xfb", "an MP3"}, {0, "fLaC", "a FLAC"}, {0, "OggS", "an Ogg"},
		{0, "FORM", "an AIFF"}, {0, "MThd", "a MIDI"}, {4, "ftyp", "an MP4"}, {0, "RIFX", "a big-endian"},
	} {
		if bytes.HasPrefix(start[kind.at:], []byte(kind.magic)) {
			return kind.name + " file, and lumen reads only plain WAV"
		}
	}
	return "not a WAV file"
}
