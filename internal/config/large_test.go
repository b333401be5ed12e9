package config

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestALargeFileOfTheWrongKindIsRefusedByItsStart(t *testing.T) {
	const size = 60 << 20
	folder := t.TempDir()
	for start, wants := range map[string][3]string{
		"\x89PNG\r\n\x1a\n\x00\x00\x00\r":    {"not a text file", "not a text file", "not a text file"},
		"05:44:03 INFO 2 of 3 is 4 m long\n": {"which of the 9 columns", "no header", "no header"},
		"Grüße\n":                            {"not a layout", "no header", "no header"},
	} {
		path := filepath.Join(folder, "large.csv")
		if err := os.WriteFile(path, []byte(strings.Repeat(start, 2<<20/len(start))), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.Truncate(path, size); err != nil {
			t.Fatal(err)
		}
		for i, key := range []string{"layout.file", "color.calibration", "[[output]]\ntype = 'sacn'\npatch"} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := Parse(filepath.Join(folder, "lumen.toml"), key+" = 'large.csv'")
			runtime.ReadMemStats(&after)
			if err == nil || !strings.Contains(err.Error(), wants[i]) {
				t.Errorf("%s that starts with %q gives %v, want %q", key, start, err, wants[i])
			}
			if allocated := after.TotalAlloc - before.TotalAlloc; allocated > size/2 {
				t.Errorf("%s that starts with %q took %d MB", key, start, allocated>>20)
			}
		}
	}
}
