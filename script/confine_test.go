package script

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/engine/layout"
)

func TestAFileBehindALinkIsNotOneOfAConfinedShows(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.lua")
	source := "pcall(require, 'out.colors') pcall(require, 'own') function pixel() return 1, 1, 1 end"
	if err := errors.Join(os.WriteFile(path, []byte(source), 0o666), os.Symlink(t.TempDir(), dir+"/out")); err != nil {
		t.Skip(err)
	}
	one, _ := layout.Strip(1)
	live, err := Watch(path, Options{Layout: one, Confine: true}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer live.Close()
	if files := live.Files(); !slices.Equal(files, []string{"a.lua", "own.lua"}) {
		t.Errorf("its files are %q", files)
	}
}
