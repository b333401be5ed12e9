package tomlfile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/suggest"
)

// A Table is a section of the file. A getter that meets a wrong value records the problem and returns the
// fallback, so that reading can go on to find the rest.
type Table struct {
	values  map[string]any
	reading `same:"-"` // so two tables are the same if their keys and values are
}

// A reading is where a table stands, and how far it has been read.
type reading struct {
	doc     *document
	address string
	name    string // as in "[color]"; empty at the top
	line    int
	asked   []string
	wrong   []string
}

// Errorf records a problem at the line of key, or of the table if the key is absent. A key gets one message.
func (t *Table) Errorf(key, format string, args ...any) {
	if key != "" && t.Wrong(key) {
		return
	}
	t.wrong = append(t.wrong, key)
	t.doc.problems = append(t.doc.problems, problem{t.Line(key), fmt.Sprintf(format, args...)})
}

// Wrong tells whether key already has a problem, so that a reader can leave out what would follow from it.
func (t *Table) Wrong(key string) bool { return slices.Contains(t.wrong, key) }

// OK tells whether no problem has been recorded in this table.
func (t *Table) OK() bool { return len(t.wrong) == 0 }

// Line returns the line of key, or of the table if the key is absent.
func (t *Table) Line(key string) int { return cmp.Or(t.doc.lines[child(t.address, key)], t.line) }

// Where returns "file:line" of key, for a message about it that can only be given later.
func (t *Table) Where(key string) string {
	return fmt.Sprintf("%s:%d", t.doc.path, max(t.Line(key), 1))
}

// Keys returns the keys that are present, in the file's order.
func (t *Table) Keys() []string {
	return slices.SortedFunc(maps.Keys(t.values), func(a, b string) int {
		return cmp.Or(cmp.Compare(t.Line(a), t.Line(b)), cmp.Compare(a, b))
	})
}

// Ignore accepts all keys, for a table that cannot be understood because of an earlier problem.
func (t *Table) Ignore() { t.asked = append(t.asked, t.Keys()...) }

// Value returns a key that may have several types: string, int64, float64, bool, []any, map[string]any or a date.
// It is nil if the key is absent.
func (t *Table) Value(key string) any {
	if !slices.Contains(t.asked, key) {
		t.asked = append(t.asked, key)
	}
	return t.values[key]
}

// Has tells whether key is present.
func (t *Table) Has(key string) bool { return t.Value(key) != nil }

// Require records a problem, showing example as a value, if key is absent.
func (t *Table) Require(key, example string) bool {
	if !t.Has(key) {
		t.Errorf(key, "%s needs %s; add a line such as %s = %s", cmp.Or(t.name, "the file"), key, key, example)
	}
	return t.Has(key)
}

// Expected records that key is not what was wanted, as in "a number" or `"srgb" or a number`.
func (t *Table) Expected(key, wanted string) {
	t.Errorf(key, "%s must be %s, not %s", key, wanted, describe(t.values[key]))
}

func describe(value any) string {
	switch v := value.(type) {
	case string:
		return fmt.Sprintf("the text %.60q", v)
	case []any:
		return fmt.Sprintf("the list %.60s", fmt.Sprint(v))
	case map[string]any:
		return "a table"
	}
	return fmt.Sprint(value)
}

func get[T any](t *Table, key string, fallback T, wanted string, convert func(any) (T, bool)) T {
	if !t.Has(key) {
		return fallback
	}
	value, ok := convert(t.values[key])
	if !ok {
		t.Expected(key, wanted)
		return fallback
	}
	return value
}

func as[T any](value any) (T, bool) {
	typed, ok := value.(T)
	return typed, ok
}

func asNumber(value any) (float64, bool) {
	if whole, ok := value.(int64); ok {
		return float64(whole), true
	}
	number, ok := value.(float64)
	return number, ok && !math.IsNaN(number) && !math.IsInf(number, 0)
}

// listOf also takes a single value for a list of one.
func listOf[T any](convert func(any) (T, bool)) func(any) ([]T, bool) {
	return func(value any) ([]T, bool) {
		items, isList := value.([]any)
		if !isList {
			items = []any{value}
		}
		list := make([]T, len(items))
		for i, item := range items {
			var ok bool
			list[i], ok = convert(item)
			if !ok {
				return nil, false
			}
		}
		return list, true
	}
}

// String returns text.
func (t *Table) String(key, fallback string) string {
	return get(t, key, fallback, `text in "quotes"`, as[string])
}

// Bool returns true or false.
func (t *Table) Bool(key string, fallback bool) bool {
	return get(t, key, fallback, "true or false", as[bool])
}

// Int returns a whole number from lowest to highest.
func (t *Table) Int(key string, fallback, lowest, highest int) int {
	return get(t, key, fallback, fmt.Sprintf("a whole number from %d to %d", lowest, highest), func(v any) (int, bool) {
		n, ok := asNumber(v)
		return int(n), ok && n == math.Trunc(n) && n >= float64(lowest) && n <= float64(highest)
	})
}

// Float returns a number from lowest to highest.
func (t *Table) Float(key string, fallback, lowest, highest float64) float64 {
	return get(t, key, fallback, "a number from "+plain(lowest)+" to "+plain(highest), func(v any) (float64, bool) {
		n, ok := asNumber(v)
		return n, ok && n >= lowest && n <= highest
	})
}

func plain(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// Duration returns a length of time from lowest to highest, written like "1m30s" or as a number of seconds.
func (t *Table) Duration(key string, fallback, lowest, highest time.Duration) time.Duration {
	wanted := fmt.Sprintf(`a time from %v to %v, such as "90s" or "5m"`, lowest, highest)
	return get(t, key, fallback, wanted, func(v any) (time.Duration, bool) {
		text, _ := v.(string)
		if seconds, ok := asNumber(v); ok {
			text = plain(seconds) + "s"
		}
		d, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(text, " ", "")))
		return d, err == nil && d >= lowest && d <= highest
	})
}

// Choice returns one of choices, which may be written in any letter case.
func (t *Table) Choice(key, fallback string, choices ...string) string {
	text := t.String(key, fallback)
	for _, choice := range choices {
		if strings.EqualFold(strings.TrimSpace(text), choice) {
			return choice
		}
	}
	if t.Has(key) {
		t.Errorf(key, "unknown %s %.60q%s", key, text, suggest.Choose(text, choices))
	}
	return fallback
}

// Strings returns a list of texts, or nil if the key is absent.
func (t *Table) Strings(key string) []string {
	return get(t, key, nil, `a list of texts such as ["a", "b"]`, listOf(as[string]))
}

// Floats returns a list of finite numbers, or nil if the key is absent.
func (t *Table) Floats(key string) []float64 {
	return get(t, key, nil, "a list of numbers such as [16, 8]", listOf(asNumber))
}

// Text returns a number, a truth value or a text as text, or "" if the key is absent.
func (t *Table) Text(key string) string {
	return get(t, key, "", "a number, true, false or text", func(v any) (string, bool) {
		switch v := v.(type) {
		case string, bool, int64, float64:
			return fmt.Sprint(v), true
		}
		return "", false
	})
}

// Table returns a section, which is empty if the key is absent.
func (t *Table) Table(key string) *Table {
	name := "[" + t.dotted(key) + "]"
	values := get(t, key, nil, "a section written "+name, as[map[string]any])
	return t.doc.table(child(t.address, key), name, t.Line(key), values)
}

// Tables returns the repeated sections of a name.
func (t *Table) Tables(key string) []*Table {
	name := "[[" + t.dotted(key) + "]]"
	if _, single := t.Value(key).(map[string]any); single {
		t.Errorf(key, "write %s with double brackets, since there may be several", name)
		return []*Table{t.doc.table(child(t.address, key), name, t.Line(key), t.values[key].(map[string]any))}
	}
	var tables []*Table
	for i, values := range get(t, key, nil, "sections written "+name, listOf(as[map[string]any])) {
		tables = append(tables, t.doc.table(child(child(t.address, key), strconv.Itoa(i)), name, t.Line(key), values))
	}
	return tables
}

func (t *Table) dotted(key string) string {
	return strings.TrimPrefix(strings.Trim(t.name, "[]")+"."+key, ".")
}
