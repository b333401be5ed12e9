package textfile

import (
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":             "a=é€\nb\n",
		"mark":              "\xef\xbb\xbfa=é€\nb\n",
		"CRLF":              "a=é€\r\nb\r\n",
		"CR":                "a=é€\rb\r",
		"end-of-file byte":  "a=é€\nb\n\x1a",
		"Windows-1252":      "a=\xe9\x80\r\nb\r\n",
		"UTF-16 LE":         "\xff\xfea\x00=\x00\xe9\x00\xac\x20\r\x00\n\x00b\x00\n\x00",
		"UTF-16 BE":         "\xfe\xff\x00a\x00=\x00\xe9\x20\xac\x00\n\x00b\x00\n",
		"UTF-16 LE no mark": "a\x00=\x00\xe9\x00\xac\x20\n\x00b\x00\n\x00",
	} {
		if got, err := Decode([]byte(data)); got != "a=é€\nb\n" || err != nil {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		"\x00\x00\x00\x00":        "f: this is not a text file",
		strings.Repeat("x", 2049): "limit of 2 KiB",
	} {
		if _, err := ReadFrom(strings.NewReader(data), "f", 2048); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
