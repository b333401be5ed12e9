package showfiles

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"
)

const (
	maxName    = 200 // bytes, which leaves room for the name of a temporary or deleted file
	maxNewName = 60
)

var (
	newName = regexp.MustCompile(`^[\pL\pN_]([\pL\pM\pN_ -]*[\pL\pM\pN_])?$`)
	// A project may be checked out on Windows.
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// checkName accepts any name that stays in the folder, since other editors make files too.
func checkName(name string) error {
	if name == "" || len(name) > maxName || name[0] == '.' || strings.ContainsAny(name, `/\:`) ||
		strings.ContainsFunc(name, unicode.IsControl) {
		return refuse(ErrInvalid, "%.60q is not the name of a file in the shows folder", name)
	}
	return nil
}

// checkFree accepts a name for a new file that suits every system. The file named own may have it in another case.
func (f *Folder) checkFree(name, own string) error {
	if len(name) > maxNewName || !newName.MatchString(name) {
		return refuse(ErrInvalid, "%.70q cannot be a name: use letters, digits, spaces, - and _, up to %d bytes",
			name, maxNewName)
	}
	if deviceName.MatchString(name) {
		return refuse(ErrInvalid, "Windows allows no file named %q; choose another name", name)
	}
	for _, entry := range f.List() {
		if entry.Name == name || entry.Name != own && strings.EqualFold(entry.Name, name) {
			return taken(entry.Name + Extension)
		}
	}
	return nil
}

// LinkOut returns the path of a symbolic link, in the folder or below it, that leads out of it. It is empty if there
// is none.
func (f *Folder) LinkOut() (link string) {
	root, err := os.OpenRoot(f.Path)
	if err != nil {
		return ""
	}
	defer root.Close()
	_ = fs.WalkDir(root.FS(), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Type()&(fs.ModeSymlink|fs.ModeIrregular) == 0 { // a junction of Windows is irregular
			return nil
		}
		if _, err := root.Stat(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			link = filepath.Join(f.Path, name)
			return fs.SkipAll
		}
		return nil
	})
	return link
}
