package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestAWriteRemovesLeftoversAndSparesOtherWrites(t *testing.T) {
	dir := t.TempDir()
	want := []string{".other.json.ABCD2345.tmp", ".state.json.mine.tmp", "state.json"}
	for _, name := range append([]string{".state.json.ABCD2345.tmp"}, want...) {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(dir, "state.json")
	err := Write(path, func(w io.Writer) error {
		_, _ = io.WriteString(w, "outer")
		return WriteBytes(path, []byte("inner"))
	})
	if data, _ := os.ReadFile(path); err != nil || string(data) != "outer" {
		t.Errorf("the write that was under way gave %q and %v", data, err)
	}
	var names []string
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if !slices.Equal(names, want) {
		t.Errorf("the folder holds %q, want %q", names, want)
	}
}
