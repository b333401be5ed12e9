// Package csvfile reads the CSV that spreadsheets save: with commas, semicolons, tabs, bars or spaces between cells,
// decimal points or commas, a title above the header, blank rows and quotes. It takes text that package textfile has
// decoded, and never guesses at a number that can be read in two ways.
package csvfile

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
)

const (
	// delimiters is in order of preference: a comma is the likeliest to be part of a cell.
	delimiters = "\t;|, "
	// sampleRows is how far down the header is looked for, and how many rows vote on the delimiter.
	sampleRows = 100
)

// A Row is a row that is not blank.
type Row struct {
	Number int      // from 1, as a spreadsheet counts
	Cells  []string // trimmed, without the empty ones at the end
}

// Cell returns the cell in a column (from 0), or "" if the row has none there.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

func (r Row) isComment() bool { return strings.HasPrefix(r.Cells[0], "#") && !r.startsWithError() }

// startsWithError finds what a spreadsheet writes for a failed formula, such as #DIV/0! or #N/A in any language,
// or for a number that is too wide for its column. Such a row is faulty data, and must not vanish as a comment.
func (r Row) startsWithError() bool {
	name, ok := strings.CutPrefix(r.Cells[0], "#")
	if strings.Trim(name, "#") == "" {
		return ok && name != "" && countNumbers(r) > 0
	}
	code := ok && name == strings.ToUpper(name) && !strings.Contains(name, " ")
	return code && (strings.ContainsAny(name, "!?/") || countNumbers(r) > 0)
}

// A Sheet is a table of text.
type Sheet struct {
	Name   string // of the file, for messages
	Above  []Row  // the titles and comments before the header, or before the first row of numbers
	Header Row    // has no cells if the sheet has no header

	body  scanner // at the first row of data
	marks *marks  // nil until a number needs them, which spares most sheets a pass over their rows
}

// Parse finds the delimiter and the header, which is the first row near the top whose cells isHeader accepts.
// It is given them as Key returns them. Without a header, the data starts at the first row that holds a number
// and no more text than numbers.
func Parse(name, text string, isHeader func(keys []string) bool) *Sheet {
	candidates := delimiters
	if line, rest, _ := strings.Cut(text, "\n"); statedDelimiter(line) != "" {
		candidates, text = statedDelimiter(line), rest
	}
	var best *Sheet
	bestScore := -1
	for _, delimiter := range []byte(candidates) {
		s := &Sheet{Name: name, body: scanner{text: text, delimiter: delimiter}}
		if score := s.findStart(isHeader); score > bestScore {
			best, bestScore = s, score
		}
	}
	return best
}

// statedDelimiter reads Excel's "sep=;" line.
func statedDelimiter(line string) string {
	line = strings.TrimLeft(line, `"`)
	if len(line) > 4 && strings.EqualFold(line[:4], "sep=") && strings.Contains(delimiters, line[4:5]) {
		return line[4:5]
	}
	return ""
}

// findStart moves the body past the titles and the header, and rates how well the delimiter suits the text.
func (s *Sheet) findStart(isHeader func([]string) bool) (score int) {
	const headerScore = 1 << 24 // outweighs any count of numbers
	var rows []Row
	starts := []scanner{s.body}
	for scan := s.body; len(rows) < sampleRows; {
		row, ok, _ := scan.next(nil) // Rows reports the error
		if !ok {
			break
		}
		rows, starts = append(rows, row), append(starts, scan)
		score += countNumbers(row)
	}
	if at := slices.IndexFunc(rows, func(row Row) bool { return isHeader(keys(row)) }); at >= 0 {
		s.Above, s.Header, s.body = rows[:at], rows[at], starts[at+1]
		return headerScore + score + min(len(s.Header.Cells), 2) // a header that splits at all wins a tie
	}
	if at := slices.IndexFunc(rows, isData); at >= 0 {
		s.Above, s.body = rows[:at], starts[at]
	}
	return score
}

func isData(row Row) bool {
	filled := len(slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" }))
	return row.startsWithError() || !row.isComment() && 2*countNumbers(row) >= filled
}

func countNumbers(row Row) (n int) {
	for _, cell := range row.Cells {
		if IsNumber(cell) {
			n++
		}
	}
	return n
}

// Rows yields the rows of data, without those that start with "#" or repeat the header. A row's Cells are valid
// until the next one. An error is the last thing yielded.
func (s *Sheet) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		var cells []string
		for scan := s.body; ; {
			row, ok, err := scan.next(cells[:0])
			if err != nil {
				yield(Row{Number: row.Number}, s.Errorf(row, "%w", err))
			}
			if !ok {
				return
			}
			cells = row.Cells
			if !row.isComment() && !slices.Equal(row.Cells, s.Header.Cells) && !yield(row, nil) {
				return
			}
		}
	}
}

// Column returns the first column (from 0) whose header has one of the keys, or -1.
func (s *Sheet) Column(keys ...string) int {
	return slices.IndexFunc(s.Header.Cells, func(cell string) bool { return slices.Contains(keys, Key(cell)) })
}

// Errorf returns an error that starts with the file and the row.
func (s *Sheet) Errorf(row Row, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", s.Name, row.Number, fmt.Errorf(format, args...))
}

// Key reduces a header cell to its lower-case letters and digits, without a unit in brackets:
// "Pixel No." gives "pixelno", and "X (mm)" gives "x".
func Key(cell string) string {
	if at := strings.IndexAny(cell, "(["); at > 0 {
		cell = cell[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
}

func keys(row Row) []string {
	keys := make([]string, len(row.Cells))
	for i, cell := range row.Cells {
		keys[i] = Key(cell)
	}
	return keys
}
