package recording

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strings"
)

const (
	prefixSize  = len(magic) + 2
	trailerSize = sha256.Size + crc32.Size + len(endMark)
)

// ErrNotGolden is the cause for a file that never was a golden, as against one that is damaged.
var ErrNotGolden = errors.New("this is not a golden file")

// ErrNewer is the cause for a file that a later lumen wrote.
var ErrNewer = errors.New("update lumen to read it")

// unwrap checks a whole file before any of it is believed, and returns the compressed part.
func unwrap(file io.ReaderAt, size int64) (*io.SectionReader, Digest, error) {
	start := make([]byte, min(size, 64))
	if _, err := io.ReadFull(io.NewSectionReader(file, 0, size), start); err != nil {
		return nil, Digest{}, err
	}
	if err := checkStart(string(start)); err != nil {
		return nil, Digest{}, err
	}
	truncated := fmt.Errorf("the golden is truncated: it stops after %d bytes, without its end mark", size)
	if size < int64(prefixSize+trailerSize) {
		return nil, Digest{}, truncated
	}
	trailer := make([]byte, trailerSize)
	if _, err := io.ReadFull(io.NewSectionReader(file, size-int64(trailerSize), size), trailer); err != nil {
		return nil, Digest{}, err
	}
	digest, stated, mark := trailer[:sha256.Size], trailer[sha256.Size:][:crc32.Size], trailer[sha256.Size+crc32.Size:]
	checksum := crc32.NewIEEE()
	if _, err := io.Copy(checksum, io.NewSectionReader(file, 0, size-int64(len(stated)+len(mark)))); err != nil {
		return nil, Digest{}, err
	}
	intact, ended := bytes.Equal(checksum.Sum(nil), stated), string(mark) == endMark
	switch fileVersion := binary.BigEndian.Uint16(start[len(magic):]); {
	case !ended && bytes.Contains(trailer, []byte(endMark)):
		return nil, Digest{}, errors.New("the golden is damaged: bytes have been added after its end")
	case !ended && !intact:
		return nil, Digest{}, truncated
	case !ended || !intact:
		return nil, Digest{}, errors.New("the golden is damaged: its checksum does not match")
	case fileVersion != runVersion && fileVersion != sampledVersion:
		return nil, Digest{}, fmt.Errorf("the golden has format version %d, and this lumen knows up to %d; %w",
			fileVersion, sampledVersion, ErrNewer)
	}
	return io.NewSectionReader(file, int64(prefixSize), size-int64(prefixSize+trailerSize)), Digest(digest), nil
}

func checkStart(start string) error {
	switch {
	case start == "":
		return errors.New("the golden is empty")
	case strings.HasPrefix(start, magic), strings.HasPrefix(magic, start):
		return nil
	case strings.HasPrefix(start, "version https://git-lfs"):
		return errors.New("this is a Git LFS pointer, not the golden itself; run `git lfs pull`")
	case strings.Contains(start, "LUMEN"):
		return errors.New("the golden is damaged at its start, as when it is saved as text; " +
			"add the line `*.golden binary` to .gitattributes")
	}
	return ErrNotGolden
}
