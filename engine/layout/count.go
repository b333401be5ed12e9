package layout

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/textfile"
)

// otherEntries allows for the titles and keys that a counter takes for pixels. The readers hold the exact limit.
const otherEntries = 1000

// A counter is given a file a piece at a time, and returns about how many pixels it has seen. It looks only at ASCII
// marks, which all encodings that textfile reads have in common, but for their zero bytes.
type counter interface {
	count(piece []byte) int
}

// refuseTooMany runs through a large file without storing it. Reading one in full takes seconds, and several times
// its size in memory. Other faults are left for the readers to report.
func refuseTooMany(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < 2*MaxPixels || info.Size() > maxFileSize {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	if listsMoreThan(MaxPixels+otherEntries, file) {
		return fmt.Errorf("%s: the file has more than the limit of %d pixels", path, MaxPixels)
	}
	return nil
}

func listsMoreThan(limit int, file io.Reader) bool {
	piece := make([]byte, 64<<10)
	var entries counter
	for {
		n, err := io.ReadFull(file, piece)
		if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
			return false
		}
		if entries == nil {
			head, _ := textfile.Decode(piece[:n])
			entries = counterFor(withoutLeadingComments(withoutFences(head)))
		}
		if entries.count(piece[:n]) > limit {
			return true
		}
	}
}

func counterFor(start string) counter {
	switch {
	case strings.HasPrefix(start, "<"):
		return &xmlCounter{}
	case start == "" || start[0] == '[' || start[0] == '{' || start[0] == '/':
		return &jsonCounter{}
	}
	return &csvCounter{}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// A csvCounter counts the lines that have a digit before any "#".
type csvCounter struct {
	rows    int
	settled bool // the present line is counted, or is a comment
}

func (c *csvCounter) count(piece []byte) int {
	for _, b := range piece {
		switch {
		case b == '\n' || b == '\r':
			c.settled = false
		case c.settled:
		case isDigit(b):
			c.rows, c.settled = c.rows+1, true
		case b == '#':
			c.settled = true
		}
	}
	return c.rows
}

// A jsonCounter finds the length of the longest list, near the top of the file.
type jsonCounter struct {
	items    [3]int // at each depth
	depth    int
	longest  int
	until    byte // the mark that ends the present string or comment, or 0
	previous byte
}

func (c *jsonCounter) count(piece []byte) int {
	for _, b := range piece {
		switch {
		case b == 0:
			continue
		case c.until != 0:
			b = c.skip(b)
		case b == '"':
			c.until = '"'
		case c.previous == '/' && b == '/':
			c.until = '\n'
		case c.previous == '/' && b == '*':
			c.until, b = '/', 0
		case b == '[' || b == '{':
			c.open()
		case b == ']' || b == '}':
			c.depth = max(c.depth-1, 0)
		case b == ',' && c.depth > 0:
			c.addItem()
		}
		c.previous = b
	}
	return c.longest
}

// skip takes a byte of a string or comment. It returns that byte, or 0 if it can have no bearing on the next.
func (c *jsonCounter) skip(b byte) byte {
	switch {
	case c.until == '"' && c.previous == '\\':
		return 0
	case b == c.until && (b != '/' || c.previous == '*'), c.until == '\n' && b == '\r':
		c.until = 0
		return 0
	}
	return b
}

func (c *jsonCounter) open() {
	if c.depth == 0 {
		c.addItem()
	}
	c.depth++
	if c.depth < len(c.items) {
		c.items[c.depth] = 0
	}
}

func (c *jsonCounter) addItem() {
	if c.depth < len(c.items) {
		c.items[c.depth]++
		c.longest = max(c.longest, c.items[c.depth])
	}
}

// An xmlCounter finds the most nodes in one attribute: the numbers in CustomModel, or the entries in any other.
type xmlCounter struct {
	nodes, most int
	previous    byte
	plain       bool // the attribute's name ends as CustomModel does, and not as CustomModelCompressed
	quoted      bool
}

func (c *xmlCounter) count(piece []byte) int {
	for _, b := range piece {
		switch {
		case b == 0:
			continue
		case b == '"':
			c.quoted, c.nodes = !c.quoted, 0
		case !c.quoted && b == '=':
			c.plain = c.previous == 'l' || c.previous == 'L'
		case !c.quoted:
		case c.plain && isDigit(b) && b != '0' && !isDigit(c.previous), !c.plain && b == ';':
			c.nodes++
			c.most = max(c.most, c.nodes)
		}
		c.previous = b
	}
	return c.most
}
