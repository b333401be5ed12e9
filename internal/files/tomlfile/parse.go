// Package tomlfile reads a TOML file strictly. Readers ask a [Table] for each key with its default and limits;
// every wrong value, and every key that nobody asked for, is then reported at once with its line.
package tomlfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/lumen-lights/lumen/internal/base/suggest"
)

type document struct {
	path     string
	lines    map[string]int // by address: the keys and array indexes from the top, each after a zero byte
	tables   map[string]*Table
	problems []problem
	sources  []Source
	copies   map[string]string
}

type problem struct {
	line    int
	message string
}

// Parse returns the top table of text, which was read from path.
func Parse(path, text string) (*Table, error) {
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		return nil, syntaxError(path, text, err)
	}
	doc := &document{path: path, lines: keyLines(text), tables: map[string]*Table{}}
	return doc.table("", "", 0, values), nil
}

func (d *document) table(address, name string, line int, values map[string]any) *Table {
	if d.tables[address] == nil {
		line = cmp.Or(d.lines[address], line)
		place := reading{doc: d, address: address, name: name, line: cmp.Or(d.lines[address], line)}
		d.tables[address] = &Table{values: values, reading: place}
	}
	return d.tables[address]
}

// Err returns every problem in the file, a line each, or nil. Call it after all keys have been asked for.
func (t *Table) Err() error {
	d := t.doc
	problems := slices.Clone(d.problems)
	for _, table := range d.tables {
		for _, key := range table.Keys() {
			if !slices.Contains(table.asked, key) {
				problems = append(problems, problem{table.Line(key), table.unknown(key)})
			}
		}
	}
	slices.SortFunc(problems, func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.message, b.message))
	})
	var errs []error
	for _, p := range slices.Compact(problems) {
		errs = append(errs, fmt.Errorf("%s:%d: %s", d.path, max(p.line, 1), p.message))
	}
	return errors.Join(errs...)
}

func (t *Table) unknown(key string) string {
	if t.name == "" {
		return fmt.Sprintf("unknown key %q%s", key, suggest.Choose(key, t.asked))
	}
	remedy := suggest.Choose(key, t.asked)
	if slices.Contains(t.doc.tables[""].asked, key) {
		remedy = "; if it is meant for the whole install, move it above the first [section]"
	}
	return fmt.Sprintf("unknown key %q in %s%s", key, t.name, remedy)
}

func syntaxError(path, text string, err error) error {
	decodeErr, ok := errors.AsType[*toml.DecodeError](err)
	message := strings.TrimPrefix(err.Error(), "toml: ")
	if !ok {
		return fmt.Errorf("%s: %s", path, message)
	}
	line, _ := decodeErr.Position()
	lines := strings.Split(text, "\n")
	source := lines[min(max(line, 1), len(lines))-1]
	for _, slip := range []struct{ pattern, remedy string }{
		{`[\x{a0}\x{2000}-\x{200b}\x{202f}\x{3000}]`,
			"the line has a special space, as pasted from a web page; type it again"},
		{`[“”‘’„]`, `use straight quotes (")`},
		{`=\s*-?\d+,\d`, "write decimals with a point, and lists in [brackets]"},
		{`=\s*"[^"]*\\`, "write a path with / or in 'single quotes'"},
		{`=\s*(True|False|TRUE|FALSE)\b`, "write true and false in lower case"},
		{`=\s*([A-Za-z]|\d+[-:A-Za-z])`, `put text in "quotes"`},
		{`^\s*(;|//|--)`, "start a comment with #"},
	} {
		if regexp.MustCompile(slip.pattern).MatchString(source) && !strings.Contains(message, "already") {
			return fmt.Errorf("%s:%d: %s; %s", path, line, message, slip.remedy)
		}
	}
	return fmt.Errorf("%s:%d: %s", path, line, message)
}

// keyLines finds the line of every key in a valid document.
func keyLines(text string) map[string]int {
	f := lineFinder{lines: map[string]int{}, arrayLengths: map[string]int{}}
	for i := range len(text) {
		if text[i] == '\n' {
			f.lineEnds = append(f.lineEnds, i)
		}
	}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	section := ""
	for parser.NextExpression() {
		switch node := parser.Expression(); node.Kind {
		case unstable.Table, unstable.ArrayTable:
			section = f.key("", node)
		case unstable.KeyValue:
			f.value(f.key(section, node), node.Value())
		}
	}
	return f.lines
}

type lineFinder struct {
	lineEnds     []int
	lines        map[string]int
	arrayLengths map[string]int
}

// key follows a dotted key, into the latest element of each array of tables on its way.
func (f *lineFinder) key(address string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next(); {
		before, _ := slices.BinarySearch(f.lineEnds, int(parts.Node().Raw.Offset))
		address = child(address, string(parts.Node().Data))
		f.lines[address] = cmp.Or(f.lines[address], before+1)
		if node.Kind == unstable.ArrayTable && parts.IsLast() {
			f.arrayLengths[address]++
		}
		if length := f.arrayLengths[address]; length > 0 {
			address = child(address, strconv.Itoa(length-1))
			f.lines[address] = cmp.Or(f.lines[address], before+1)
		}
	}
	return address
}

func (f *lineFinder) value(address string, node *unstable.Node) {
	children := node.Children()
	for i := 0; children.Next(); i++ {
		if node.Kind == unstable.InlineTable {
			f.value(f.key(address, children.Node()), children.Node().Value())
		} else {
			f.value(child(address, strconv.Itoa(i)), children.Node())
		}
	}
}

func child(address, key string) string { return address + "\x00" + key }
