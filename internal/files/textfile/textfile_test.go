package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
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

func TestTheStartOfALargeFileIsWholeLinesOfItsText(t *testing.T) {
	const line = "1;€€€\r\n"
	path := filepath.Join(t.TempDir(), "large.csv")
	for shift := range len(line) + 1 {
		text := strings.Repeat("#", shift) + strings.Repeat(line, startSize/len(line)+2)
		data := []byte(text)
		if shift == len(line) {
			data, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(data)
		}
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		var start string
		got, err := ReadChecked(path, 4*startSize, func(text string) error {
			start = text
			return nil
		})
		if err != nil || got != strings.ReplaceAll(text, "\r", "") {
			t.Fatalf("shifted by %d, the text differs, or %v", shift, err)
		}
		if !strings.HasPrefix(got, start) || !strings.HasSuffix(start, "€\n") {
			t.Errorf("shifted by %d, the start ends in %q", shift, start[max(len(start)-20, 0):])
		}
	}
}
