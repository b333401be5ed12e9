package showfiles

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func newFolder(t *testing.T, files map[string]string) *Folder {
	f := &Folder{Path: t.TempDir()}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(f.Path, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return f
}

// contents returns the text of each file below a folder, by its path.
func contents(dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			data, _ := os.ReadFile(filepath.Join(dir, name))
			files[name] = string(data)
		}
		return nil
	})
	return files
}

func TestOfSavesFromOneRevisionOnlyOneIsTaken(t *testing.T) {
	f := newFolder(t, map[string]string{"a.lua": "first"})
	file, _ := f.Read("a")
	texts := []string{"one", "two", "three", "four"}
	errs := make([]error, len(texts))
	var savers sync.WaitGroup
	for i, text := range texts {
		savers.Go(func() { _, errs[i] = f.Save("a", text, file.Revision) })
	}
	savers.Wait()
	winner := slices.Index(errs, nil)
	for i, err := range errs {
		if i != winner && !errors.Is(err, ErrConflict) {
			t.Errorf("save %d gave %v", i, err)
		}
	}
	if got := contents(f.Path); winner < 0 || !maps.Equal(got, map[string]string{"a.lua": texts[winner]}) {
		t.Errorf("the folder holds %q after %v", got, errs)
	}
}

func TestAFileFromWindowsKeepsItsLineEndings(t *testing.T) {
	f := newFolder(t, map[string]string{"a.lua": "-- caf\xe9\r\nx = 1\r\n"})
	file, err := f.Read("a")
	if err != nil || file.Text != "-- café\nx = 1\n" {
		t.Fatalf("read %q: %v", file.Text, err)
	}
	revision, err := f.Save("a", file.Text+"y = 2\n", file.Revision)
	saved, _ := f.Read("a")
	got := contents(f.Path)["a.lua"]
	if err != nil || got != "-- café\r\nx = 1\r\ny = 2\r\n" || saved.Revision != revision {
		t.Errorf("saved %q: %v", got, err)
	}
}

func TestNamesAndTextsThatAreRefused(t *testing.T) {
	f := newFolder(t, map[string]string{"Taken.lua": "old"})
	names := []string{
		"", "..", "../a", "a/b", `a\b`, ".a", "a.toml", "c:a", "a\n", " a", "NUL", strings.Repeat("a", 61),
	}
	for _, name := range names {
		if _, err := f.Save(name, "new", ""); !errors.Is(err, ErrInvalid) {
			t.Errorf("saving %q gave %v", name, err)
		}
		if err := f.Rename("Taken", name); !errors.Is(err, ErrInvalid) {
			t.Errorf("renaming to %q gave %v", name, err)
		}
	}
	for _, text := range []string{"a\x00", "caf\xe9", strings.Repeat(" ", MaxSize+1)} {
		if _, err := f.Save("a", text, ""); !errors.Is(err, ErrInvalid) {
			t.Errorf("saving %.10q gave %v", text, err)
		}
	}
	if _, err := f.Save("taken", "new", ""); !errors.Is(err, ErrConflict) {
		t.Errorf("a name that differs in case gave %v", err)
	}
	if err := f.Rename("Taken", "Été 2"); err != nil {
		t.Error(err)
	}
	if got := contents(f.Path); !maps.Equal(got, map[string]string{"Été 2.lua": "old"}) {
		t.Errorf("the folder holds %q", got)
	}
}

func TestNoLinkIsFollowed(t *testing.T) {
	outside, f := newFolder(t, map[string]string{"other.lua": "theirs"}), newFolder(t, map[string]string{"a.lua": "a"})
	if link := f.LinkOut(); link != "" {
		t.Errorf("%s is taken for a link", link)
	}
	for link, target := range map[string]string{"other.lua": "other.lua", "absent.lua": "absent.lua", trashFolder: ""} {
		if err := os.Symlink(filepath.Join(outside.Path, target), filepath.Join(f.Path, link)); err != nil {
			t.Skip(err)
		}
	}
	theirs, _ := outside.Read("other")
	second := func(_ any, err error) error { return err }
	for what, err := range map[string]error{
		"read":               second(f.Read("other")),
		"save":               second(f.Save("other", "mine", theirs.Revision)),
		"create":             second(f.Save("absent", "mine", "")),
		"rename":             f.Rename("other", "b"),
		"rename onto":        f.Rename("a", "other"),
		"delete":             second(f.Delete("other", time.Now())),
		"delete to the link": second(f.Delete("a", time.Now())),
	} {
		if err == nil {
			t.Errorf("%s went through the link", what)
		}
	}
	if got := contents(outside.Path); !maps.Equal(got, map[string]string{"other.lua": "theirs"}) {
		t.Errorf("the other folder holds %q", got)
	}
	if list := f.List(); len(list) != 1 || f.LinkOut() == "" {
		t.Errorf("the list is %v, and the link out %q", list, f.LinkOut())
	}
}

// Whatever is asked for, and whether or not it is refused, each text that was saved is in just one file.
func TestNothingIsLost(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		f := &Folder{Path: filepath.Join(t.TempDir(), "shows")}
		name := rapid.SampledFrom([]string{"a", "A", "b"})
		var saved []string
		now := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
		for _, step := range rapid.SliceOfN(rapid.IntRange(0, 3), 1, 10).Draw(r, "steps") {
			switch trash := f.Trash(); {
			case step == 0:
				text := strings.Repeat("x", len(saved))
				if _, err := f.Save(name.Draw(r, "new"), text, ""); err == nil {
					saved = append(saved, text)
				}
			case step == 1:
				_ = f.Rename(name.Draw(r, "from"), name.Draw(r, "to"))
			case step == 2:
				_, _ = f.Delete(name.Draw(r, "deleted"), now)
			case len(trash) > 0:
				_, _ = f.Restore(trash[0].ID, "")
			}
		}
		if got := slices.Sorted(maps.Values(contents(f.Path))); !slices.Equal(got, saved) {
			r.Fatalf("the folder holds %q, want %q", contents(f.Path), saved)
		}
	})
}

func TestASaveKeepsTheBytesOfAFileInAnotherEncoding(t *testing.T) {
	const gbk = "-- \xc4\xe3\xba\xc3"
	f := newFolder(t, map[string]string{"a.lua": gbk})
	for range 2 {
		file, _ := f.Read("a")
		if _, err := f.Save("a", file.Text+"!", file.Revision); err != nil {
			t.Fatal(err)
		}
	}
	if trash := f.Trash(); len(trash) != 1 || contents(f.Path)[".trash/"+trash[0].ID+".lua"] != gbk {
		t.Errorf("the folder holds %q", contents(f.Path))
	}
}
