package csvfile

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Number reads a cell as a finite number, with a decimal point or comma, thousands marks, an exponent or a percent
// sign. Where the one mark could be either kind, as in "1,234", it is decimal if the sheet's other numbers and its
// delimiter agree, and otherwise an error.
func (s *Sheet) Number(cell string) (float64, error) {
	n, ok := readNumeral(cell)
	if !ok {
		return 0, fmt.Errorf("%.40q is not a number", cell)
	}
	if n.ambiguous && !s.isDecimal(n.mark) {
		mark := string(n.mark)
		whole := strings.Replace(cell, mark, "", 1)
		return 0, fmt.Errorf("%q could have a decimal or a thousands mark; write %s0 or %s", cell, cell, whole)
	}
	return n.value, nil
}

// Typed reads a number that stands alone, as one typed at a prompt does.
func Typed(text string) (float64, error) { return new(Sheet).Number(text) }

// IsNumber tells whether a cell has the form of a number.
func IsNumber(cell string) bool {
	_, ok := readNumeral(cell)
	return ok
}

func (s *Sheet) isDecimal(mark byte) bool {
	if s.marks == nil {
		s.marks = &marks{}
		for row, err := range s.Rows() {
			if err == nil { // the caller meets it in its own pass
				s.marks.observe(row.Cells)
			}
		}
	}
	if mark == '.' {
		return !s.marks.comma && (s.marks.point || s.body.delimiter != ';')
	}
	return !s.marks.point && (s.marks.comma || s.body.delimiter == ';')
}

// marks records which decimal marks a sheet uses beyond doubt.
type marks struct{ point, comma bool }

func (m *marks) observe(cells []string) {
	for _, cell := range cells {
		if !m.point && strings.Contains(cell, ".") || !m.comma && strings.Contains(cell, ",") {
			if n, ok := readNumeral(cell); ok && !n.ambiguous {
				m.point = m.point || n.mark == '.'
				m.comma = m.comma || n.mark == ','
			}
		}
	}
}

type numeral struct {
	value     float64
	mark      byte // the decimal mark, or 0
	ambiguous bool // the mark could as well set off thousands
}

func readNumeral(cell string) (n numeral, ok bool) {
	text, percent := strings.CutSuffix(plainSigns(cell), "%")
	text = strings.TrimPrefix(strings.TrimSpace(text), "'") // typed to keep a cell as text
	unsigned := strings.TrimLeft(text, "+-")
	sign, digits, exponent := text[:len(text)-len(unsigned)], unsigned, ""
	if at := strings.IndexAny(digits, "eE"); at >= 0 {
		digits, exponent = digits[:at], digits[at:]
	}
	whole, fraction := digits, ""
	if at := strings.LastIndexAny(digits, ".,"); at >= 0 && strings.IndexByte(digits, digits[at]) == at {
		whole, fraction, n.mark = digits[:at], digits[at+1:], digits[at]
		n.ambiguous = len(fraction) == 3 && exponent == "" && isLeadingGroup(whole)
	}
	plainWhole := withoutThousands(whole)
	if !allDigits(plainWhole) || !allDigits(fraction) {
		return n, false
	}
	if n.mark == ',' || plainWhole != whole {
		text = sign + plainWhole + "." + fraction + exponent
	}
	var err error
	n.value, err = strconv.ParseFloat(text, 64)
	if percent {
		n.value /= 100
	}
	return n, err == nil
}

// plainSigns replaces the typographic forms of minus, space and apostrophe, and full-width digits.
func plainSigns(cell string) string {
	if !strings.ContainsFunc(cell, func(r rune) bool { return r > '~' }) {
		return cell
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case r == '’':
			return '\''
		case isBlank(r):
			return ' '
		}
		return r
	}, width.Narrow.String(cell))
}

// withoutThousands removes the marks between groups of three digits, and leaves anything else as it is.
func withoutThousands(whole string) string {
	at := strings.IndexAny(whole, ".,' ")
	if at < 0 || !isLeadingGroup(whole[:at]) {
		return whole
	}
	groups := strings.Split(whole, whole[at:at+1])
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return whole
		}
	}
	return strings.Join(groups, "")
}

func isLeadingGroup(digits string) bool {
	return len(digits) >= 1 && len(digits) <= 3 && digits[0] != '0' && allDigits(digits)
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
