// Package showfiles changes the Lua files of a shows folder for the studio's editor, and loses nothing: a save is
// atomic, it never replaces a version that its author has not seen, and a deleted file is kept.
//
// It touches only .lua files directly in the folder and in its trash, and follows no symbolic link.
package showfiles

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/watch"
)

// The limits, which docs/editor.md states.
const (
	MaxSize  = 256 << 10 // bytes in a file
	maxFiles = 1000
)

// Extension ends the name of each file. The names that this package takes and gives are without it.
const Extension = ".lua"

// The kinds of refusal, besides [fs.ErrNotExist]. Each error says more.
var (
	ErrInvalid  = errors.New("invalid")  // the name or the text
	ErrConflict = errors.New("conflict") // the folder is not as the caller thinks
)

type refusal struct {
	kind    error
	message string
}

func (r refusal) Error() string { return r.message }
func (r refusal) Unwrap() error { return r.kind }

func refuse(kind error, format string, args ...any) error {
	return refusal{kind, fmt.Sprintf(format, args...)}
}

// A Folder is a shows folder, which need not exist until the first save. Any goroutine may use it.
type Folder struct {
	Path string
	mu   sync.Mutex // held during a change
}

// An Entry is a file in a listing.
type Entry struct {
	Name  string `json:"name"`
	Stamp string `json:"stamp"` // changes when the file is saved
}

// A File is one version of a file.
type File struct {
	Text     string // in UTF-8, with "\n" line endings
	Revision string // a digest of its bytes
}

// List returns the files in the order of their names. Links are left out.
func (f *Folder) List() []Entry {
	list := []Entry{}
	entries, _ := os.ReadDir(f.Path) // a folder that is not there has no files
	for _, entry := range entries {
		name, isLua := strings.CutSuffix(entry.Name(), Extension)
		if isLua && entry.Type().IsRegular() && checkName(name) == nil {
			list = append(list, Entry{name, watch.Stamp(filepath.Join(f.Path, entry.Name()))})
		}
	}
	return list
}

// Read returns a file as it is now.
func (f *Folder) Read(name string) (File, error) {
	root, err := f.open(name)
	if err != nil {
		return File{}, err
	}
	defer root.Close()
	data, err := read(root, name)
	if err != nil {
		return File{}, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return File{}, refuse(ErrInvalid, "%s%s: %v", name, Extension, err)
	}
	return File{text, revisionOf(data)}, nil
}

// Save replaces the given revision of a file, or makes a new file if that is empty. It returns the new revision.
func (f *Folder) Save(name, text, revision string) (string, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return "", refuse(ErrInvalid, "a show must be text in UTF-8")
	}
	if revision == "" {
		return f.create(name, []byte(text))
	}
	root, err := f.open(name)
	if err != nil {
		return "", err
	}
	defer root.Close()
	old, err := readRevision(root, name, revision)
	if err != nil {
		return "", err
	}
	if !utf8.Valid(old) { // its encoding was a guess, and a wrong one would garble it for good
		if err := keepInTrash(root, name, old); err != nil {
			return "", err
		}
	}
	if bytes.Contains(old, []byte("\r\n")) { // or version control would show every line as changed
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\n", "\r\n")
	}
	return write(root, name, []byte(text), func(temporary string) error {
		// Writing may have taken a while.
		if _, err := readRevision(root, name, revision); err != nil {
			return err
		}
		return root.Rename(temporary, name+Extension)
	})
}

func (f *Folder) create(name string, data []byte) (string, error) {
	if err := f.checkFree(name, ""); err != nil {
		return "", err
	}
	if len(f.List()) >= maxFiles {
		return "", refuse(ErrInvalid, "the folder has %d files, which is the limit; delete some", maxFiles)
	}
	if err := os.MkdirAll(f.Path, 0o777); err != nil {
		return "", err
	}
	root, err := f.open(name)
	if err != nil {
		return "", err
	}
	defer root.Close()
	return write(root, name, data, func(temporary string) error { return move(root, temporary, name+Extension) })
}

// Rename gives a file a name that no other has.
func (f *Folder) Rename(name, to string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	root, err := f.open(name)
	if err != nil {
		return err
	}
	defer root.Close()
	if err := checkRegular(root, name); err != nil {
		return err
	}
	if err := f.checkFree(to, name); err != nil {
		return err
	}
	return move(root, name+Extension, to+Extension)
}

// open returns the folder, if name is one that a file in it could have.
func (f *Folder) open(name string) (*os.Root, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing(name)
	}
	return root, err
}

func missing(name string) error { return refuse(fs.ErrNotExist, "there is no %s%s", name, Extension) }

func checkRegular(root *os.Root, name string) error {
	info, err := root.Lstat(name + Extension)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return missing(name)
	case err == nil && !info.Mode().IsRegular():
		return refuse(ErrInvalid, "%s%s is a link or a folder, and the editor opens only plain files", name, Extension)
	}
	return err
}

func read(root *os.Root, name string) ([]byte, error) {
	if err := checkRegular(root, name); err != nil {
		return nil, err
	}
	file, err := root.Open(name + Extension)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if len(data) > MaxSize {
		return nil, tooLarge(name)
	}
	return data, err
}

func tooLarge(name string) error {
	return refuse(ErrInvalid, "%s%s is larger than the editor's limit of %d KiB", name, Extension, MaxSize>>10)
}

func readRevision(root *os.Root, name, revision string) ([]byte, error) {
	data, err := read(root, name)
	if err == nil && revisionOf(data) != revision {
		return nil, refuse(ErrConflict, "%s%s has changed on disk since it was opened", name, Extension)
	}
	return data, err
}

func revisionOf(data []byte) string {
	digest := sha256.Sum256(data)
	return fmt.Sprintf("%x", digest[:12])
}
