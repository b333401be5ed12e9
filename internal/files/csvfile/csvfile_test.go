package csvfile

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func hasX(keys []string) bool { return slices.Contains(keys, "x") }

// numbers returns each row as "number:[values]", or the first error.
func numbers(text string) string {
	s := Parse("a.csv", text, hasX)
	var rows []string
	for row, err := range s.Rows() {
		if err != nil {
			return err.Error()
		}
		values := make([]float64, len(row.Cells))
		for i, cell := range row.Cells {
			values[i], err = s.Number(cell)
			if err != nil {
				return s.Errorf(row, "%w", err).Error()
			}
		}
		rows = append(rows, fmt.Sprintf("%d:%v", row.Number, values))
	}
	return strings.Join(rows, " ")
}

func TestDialects(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n1.5,2\n":                             "2:[1.5 2]",
		"X (mm);Y (mm)\n1,5;2":                     "2:[1.5 2]",
		"x\ty\n1,5\t2,5\n":                         "2:[1.5 2.5]",
		"x | y\n1.5 | 2\n":                         "2:[1.5 2]",
		"  x   y\n 1.5  2 \n":                      "2:[1.5 2]",
		"\"x\", \"y\"\n\"1,5\" , \"2\"\n":          "2:[1.5 2]",
		"sep=;\nx;y\n1,5;2\n":                      "2:[1.5 2]",
		"Wall, north; 2026\n\nx;y;\n;;\n1,5;2;;\n": "5:[1.5 2]",
		"\"two\nlines\"\nx,y\n1,2\n":               "3:[1 2]",
		"x,y\n# note\n1,2\nx,y\n3,4\n":             "3:[1 2] 5:[3 4]",
		"1,5;2,5\n3,5;4,5\n":                       "1:[1.5 2.5] 2:[3.5 4.5]",
		"The north wall\n1, 2, 3\n":                "2:[1 2 3]",
		"1 2\n3 4\n":                               "1:[1 2] 2:[3 4]",
		"x,y\n=\"1\",2\n":                          "2:[1 2]",
		"x;y\n1,234;2\n":                           "2:[1.234 2]",
		"x\ty\n1,234\t0,5\n":                       "2:[1.234 0.5]",
		"x;y\n1.234;980\n": `a.csv:2: "1.234" could have a decimal or a thousands mark; ` +
			`write 1.2340 or 1234`,
		"x;y\n1.234;0.980\n": "2:[1.234 0.98]",
		"x,y\n1.234,2\n":     "2:[1.234 2]",
		"x,y\n\"1,234\",2\n": `a.csv:2: "1,234" could have a decimal or a thousands mark; ` +
			`write 1,2340 or 1234`,
		"x;y\n1.234;0,5\n": `a.csv:2: "1.234" could have a decimal or a thousands mark; ` +
			`write 1.2340 or 1234`,
		"x,y\n1,2\n\"3,4\n5,6\n": `a.csv:3: a quote (") opens in this row and never closes; ` +
			`remove it`,
		"#N/A,#N/A\n1,2\n":          `a.csv:1: "#N/A" is not a number`,
		"1,2\n####,3\n":             `a.csv:2: "####" is not a number`,
		"####\n#NOTE\n# 1 2\n1 2\n": "4:[1 2]",
		"":                          "",
	} {
		if got := numbers(text); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"7": 7, "+7.": 7, ",5": 0.5, "−0,25": -0.25, "1,5E-3": 0.0015, "80 %": 0.8, "0,950": 0.95, "１２": 12, "'3": 3,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1\u202f234,5": 1234.5, "1’234.5": 1234.5, "1,234,567": 1234567,
	} {
		if got, err := Typed(text); got != want || err != nil {
			t.Errorf("%q gave %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{
		"", "-", ",", "NaN", "inf", "1e999", "0x10", "1_0", "1.2.3", "10-19", "1 2", "--1", "1e", "12,34.5",
	} {
		if got, err := Typed(text); err == nil {
			t.Errorf("%q gave %v; want an error", text, got)
		}
	}
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`[a-w"=][a-w ,;|"\t\n]{0,6}[a-w"]`)
		want := rapid.SliceOfN(rapid.SliceOfN(cell, 1, 4), 1, 4).Draw(t, "rows")
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(t, "delimiter")
		if err := w.WriteAll(append([][]string{{"x", "y"}}, want...)); err != nil {
			t.Fatal(err)
		}
		var got [][]string
		isHeader := func(keys []string) bool { return len(keys) == 2 && hasX(keys) }
		for row, err := range Parse("", text.String(), isHeader).Rows() {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, slices.Clone(row.Cells))
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%q gave %q", text.String(), got)
		}
	})
}
