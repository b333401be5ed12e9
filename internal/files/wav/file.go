package wav

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"
)

// MaxLength is the limit of a file.
const MaxLength = 12 * time.Hour

// A File is an open WAV file.
type File struct {
	*Reader
	io.Closer
	Length time.Duration
}

// Open reads a file's header. A file that is shorter than its header says is read as far as it goes.
func Open(path string) (*File, error) {
	f, err := open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use the sound %s: %w", path, err)
	}
	return f, nil
}

func open(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() { // opening a pipe would wait for its writer
		return nil, errors.New("it is a folder, a pipe or a device; name a WAV file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f, err := readFile(file, info.Size())
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return f, nil
}

func readFile(file *os.File, size int64) (*File, error) {
	format, length, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, err
	}
	if length == unknownLength || length > size-start {
		length = size - start
	}
	frames, rate := length/int64(format.FrameBytes()), int64(format.Rate)
	switch {
	case frames <= 0:
		return nil, errors.New("it has no samples")
	case frames > int64(MaxLength/time.Second)*rate:
		return nil, fmt.Errorf("it lasts over %.0f hours, which is the limit; cut out the part that you need",
			MaxLength.Hours())
	}
	reader := newLimited(bufio.NewReaderSize(file, 1<<16), format, length)
	return &File{Reader: reader, Closer: file, Length: time.Duration(frames * int64(time.Second) / rate)}, nil
}
