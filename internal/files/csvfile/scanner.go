package csvfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// maxColumns is Excel's own limit.
const maxColumns = 16384

// A scanner splits text into rows. Unlike encoding/csv it counts blank rows, can be copied to mark a place,
// takes spaces around quotes, and allocates nothing for a plain row.
type scanner struct {
	text      string
	delimiter byte
	number    int // of the last row read
}

// next appends the cells of the next row that is not blank to cells.
func (s *scanner) next(cells []string) (row Row, ok bool, err error) {
	for s.text != "" {
		s.number++
		row = Row{s.number, cells}
		for more := true; more; {
			var cell string
			cell, more, err = s.cell()
			if err != nil {
				return row, false, err
			}
			row.Cells = append(row.Cells, cell)
			if len(row.Cells) > maxColumns {
				return row, false, fmt.Errorf("the row has more than %d cells; "+
					"check that this is the right file", maxColumns)
			}
		}
		for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1] == "" {
			row.Cells = row.Cells[:len(row.Cells)-1]
		}
		if len(row.Cells) > 0 {
			return row, true, nil
		}
	}
	return Row{}, false, nil
}

// cell reads one cell, and tells whether its row has more.
func (s *scanner) cell() (cell string, more bool, err error) {
	s.text = strings.TrimLeft(s.text, " ")
	if strings.HasPrefix(s.text, `="`) { // how exports stop a spreadsheet from taking 10-19 for a date
		s.text = s.text[1:]
	}
	if strings.HasPrefix(s.text, `"`) {
		cell, err = s.quoted()
		if err != nil {
			return "", false, err
		}
	}
	end := 0
	for end < len(s.text) && s.text[end] != s.delimiter && s.text[end] != '\n' {
		end++
	}
	cell += s.text[:end]
	more = end < len(s.text) && s.text[end] == s.delimiter
	s.text = s.text[min(end+1, len(s.text)):]
	return strings.TrimFunc(cell, isBlank), more, nil
}

func (s *scanner) quoted() (string, error) {
	for end := 1; ; end++ {
		n := strings.IndexByte(s.text[end:], '"')
		if n < 0 {
			return "", errors.New(`a quote (") opens in this row and never closes; remove it`)
		}
		end += n + 1
		if !strings.HasPrefix(s.text[end:], `"`) {
			inside := s.text[1 : end-1]
			s.text = s.text[end:]
			return strings.ReplaceAll(inside, `""`, `"`), nil
		}
	}
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }
