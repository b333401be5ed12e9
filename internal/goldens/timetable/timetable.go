// Package timetable reads, writes and compares the golden that is text: what an install plays, and when.
//
// The file is sections of "key: value" lines. A word in double quotes is a name, which may change without changing
// the meaning. docs/golden.md describes the format.
package timetable

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
)

// FileName is the name of a timetable in its folder.
const FileName = "timetable.txt"

const (
	magic       = "lumen timetable "
	version     = 1
	commentMark = "  # "
	maxFileSize = 64 << 20
)

// A Timetable is the lines of the file, in order.
type Timetable struct{ lines []line }

type line struct{ section, key, value, comment string }

// Add appends a line. The comment is for the reader, and is never compared.
func (t *Timetable) Add(section, key, value, comment string) {
	t.lines = append(t.lines, line{section, key, value, comment})
}

// Name spells a name for a section, key or value. It must consist of characters that a file's name may have.
func Name(name string) string { return `"` + name + `"` }

// Literal spells any other text of the user's for a value, so that it is read back as it was written.
func Literal(text string) string {
	quoted := strconv.Quote(text)
	return strings.NewReplacer(`\"`, `\x22`, " ", `\x20`).Replace(quoted[1 : len(quoted)-1])
}

// Text returns the content of the file.
func (t *Timetable) Text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s%d\n# What this install plays, and when. `lumen test --update` writes it.\n", magic, version)
	section := ""
	for _, l := range t.lines {
		if l.section != section {
			section = l.section
			text.WriteString("\n[" + section + "]\n")
		}
		text.WriteString(l.key + ": " + l.value)
		if l.comment != "" {
			text.WriteString(commentMark + logging.Printable(strings.Join(strings.Fields(l.comment), " ")))
		}
		text.WriteString("\n")
	}
	return text.String()
}

// Sniff tells whether a file starts as a timetable does.
func Sniff(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 64))
	return strings.Contains(strings.ReplaceAll(string(start), "\x00", ""), magic) // also in UTF-16
}

// Read reads the file at path. Errors about its content use name.
func Read(path, name string) (*Timetable, error) {
	text, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	first, rest, _ := strings.Cut(text, "\n")
	number, marked := strings.CutPrefix(strings.TrimSpace(first), magic)
	switch stated, err := strconv.Atoi(number); {
	case !marked || err != nil:
		return nil, fmt.Errorf("%s: this is not a timetable", name)
	case stated != version:
		return nil, fmt.Errorf("%s: the timetable has format version %d, and this lumen knows version %d; %w",
			name, stated, version, recording.ErrNewer)
	}
	t, section := &Timetable{}, ""
	for n, text := range strings.Split(rest, "\n") {
		text, comment, _ := strings.Cut(strings.TrimSpace(text), commentMark)
		key, value, isPair := strings.Cut(strings.TrimSpace(text), ": ")
		switch {
		case text == "" || text[0] == '#':
		case text[0] == '[' && strings.HasSuffix(text, "]"):
			section = text[1 : len(text)-1]
		case isPair && section != "":
			t.Add(section, key, value, comment)
		default:
			return nil, fmt.Errorf("%s:%d: the timetable is damaged: %.40q is not one of its lines", name, n+2, text)
		}
	}
	return t, nil
}
