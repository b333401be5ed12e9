package csvfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const maxProblems = 20

// EachRow calls read for every row of data, and returns a line for each of the first that are faulty.
func (s *Sheet) EachRow(read func(Row) error) error {
	var problems []error
	for row, err := range s.Rows() {
		if err == nil {
			err = read(row)
			if err != nil {
				err = s.Errorf(row, "row %d: %w", row.Number, err)
			}
		}
		if err != nil && len(problems) == maxProblems {
			problems = append(problems, fmt.Errorf("%s: there are more faulty rows after these", s.Name))
			break
		} else if err != nil {
			problems = append(problems, err)
		}
	}
	return errors.Join(problems...)
}

// CheckVersion refuses a sheet whose title ends in a version above the highest. One without the title passes.
func (s *Sheet) CheckVersion(title string, highest int) error {
	for _, row := range s.Above {
		stated, ok := strings.CutPrefix(Key(strings.Join(row.Cells, "")), Key(title))
		// A person's own title may start with the same words, and go on with a year.
		if n, err := strconv.Atoi(stated); ok && err == nil && n > highest && n < 100 {
			return s.Errorf(row, "this sheet has version %d, and this lumen reads up to %d; use a newer lumen",
				n, highest)
		}
	}
	return nil
}

// Columns has the places of the columns that a reader knows, by its own names for them.
type Columns map[string]int

// Has tells whether the sheet has a column.
func (c Columns) Has(name string) bool {
	_, ok := c[name]
	return ok
}

// Cell returns a row's cell in a column, or "" if the sheet has no such column.
func (c Columns) Cell(row Row, name string) string {
	if !c.Has(name) {
		return ""
	}
	return row.Cell(c[name])
}
