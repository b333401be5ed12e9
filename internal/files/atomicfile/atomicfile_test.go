package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFailedWriteLeavesTheOldFileAndNoOther(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	for _, content := range []string{"first", "old"} {
		if err := WriteBytes(path, []byte(content)); err != nil {
			t.Fatal(err)
		}
	}
	full := errors.New("disk full")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return full
	})
	data, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if !errors.Is(err, full) || string(data) != "old" || len(entries) != 1 {
		t.Errorf("%v; the file holds %.10q, among %v", err, data, entries)
	}
}

func TestOnlyRegularFilesAreReplaced(t *testing.T) {
	if err := WriteBytes(t.TempDir(), nil); err == nil {
		t.Error("a folder was replaced")
	}
}
