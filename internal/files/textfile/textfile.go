// Package textfile reads text as people really save it: with a byte-order mark, as UTF-16 or Windows-1252,
// and with any line ending.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// startSize is how much of a large file is judged before the rest is read.
const startSize = 128 << 10

// Read returns the decoded text of a file. It refuses one of more than limit bytes. Errors name the file.
func Read(path string, limit int64) (string, error) {
	return ReadChecked(path, limit, func(string) error { return nil })
}

// ReadChecked is Read for a format whose files can be large. It first gives check the opening lines of a large file,
// so that a wrong one is refused before it fills the memory.
func ReadChecked(path string, limit int64, check func(start string) error) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", named(path, err)
	}
	defer file.Close()
	if size := statedSize(file); size > startSize && size <= limit {
		start, err := readStart(file)
		if err != nil {
			return "", named(path, err)
		}
		if err := check(start); err != nil {
			return "", err
		}
	}
	return ReadFrom(file, path, limit)
}

// readStart returns whole lines, unless the first one is longer than startSize.
func readStart(file io.ReaderAt) (string, error) {
	data := make([]byte, startSize)
	if _, err := file.ReadAt(data, 0); err != nil {
		return "", err
	}
	for cut := 1; cut < utf8.UTFMax; cut++ {
		if !utf8.Valid(data) && utf8.Valid(data[:len(data)-cut]) { // half a character would pass for Windows-1252
			data = data[:len(data)-cut]
		}
	}
	text, err := Decode(data)
	if end := strings.LastIndexByte(text, '\n'); end >= 0 {
		text = text[:end+1]
	}
	return text, err
}

// ReadFrom is Read for a file that is already open.
func ReadFrom(r io.Reader, name string, limit int64) (string, error) {
	size := statedSize(r)
	var data bytes.Buffer
	if size <= limit {
		data.Grow(int(size) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(r, limit+1)); err != nil {
			return "", named(name, err)
		}
	}
	if max(size, int64(data.Len())) > limit {
		return "", fmt.Errorf("%s: the file is larger than the limit of %d KiB; check that it is the right one",
			name, limit>>10)
	}
	text, err := Decode(data.Bytes())
	if err != nil {
		return "", named(name, err)
	}
	return text, nil
}

// statedSize returns the size of a regular file, and 0 for anything else, such as a pipe.
func statedSize(r io.Reader) int64 {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

func named(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Decode returns data as UTF-8 with "\n" line endings and no byte-order mark.
func Decode(data []byte) (string, error) {
	if enc := sniff(data); enc != nil {
		var err error
		data, err = enc.NewDecoder().Bytes(data)
		if err != nil {
			return "", fmt.Errorf("cannot decode the text: %w; save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file, or it is damaged: it holds zero bytes; save it as UTF-8 text")
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a") // DOS programs end a file with ^Z
	if !strings.Contains(text, "\r") {
		return text, nil
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text), nil
}

// sniff returns nil for UTF-8.
func sniff(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), mostlyZero(data, 1) && !mostlyZero(data, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), mostlyZero(data, 0) && !mostlyZero(data, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xef\xbb\xbf"), utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252
}

// mostlyZero looks at every second byte: Latin text in UTF-16 has a zero in each character.
func mostlyZero(data []byte, first int) bool {
	zeros, seen := 0, 0
	for i := first; i < min(len(data), 1024); i += 2 {
		seen++
		if data[i] == 0 {
			zeros++
		}
	}
	return zeros*2 > seen
}
