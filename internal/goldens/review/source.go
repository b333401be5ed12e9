package review

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
)

const maxPipedBytes = 16 << 30

// A File is a golden or a timetable on disk, with the name under which the user knows it.
type File struct{ Path, Name string }

// A Source is one side of a diff: a file, or a folder of them.
type Source struct {
	Name  string
	File  *File           // nil for a folder
	Files map[string]File // of a folder, by their paths in it, with slashes

	near string // where it is or would be in the working tree
}

// A Finder turns words into sources. It copies what is not a plain file into a temporary folder, until it is closed.
type Finder struct {
	Stdin io.Reader

	scratch string
}

// Close removes the copies.
func (f *Finder) Close() {
	if f.scratch != "" {
		_ = os.RemoveAll(f.scratch)
	}
}

// Find takes a file, a pipe, "-" for standard input, a folder, or git's REVISION:PATH. A revision alone stands for
// its version of the path usual.
func (f *Finder) Find(word, usual string) (Source, error) {
	if word == "-" {
		return f.fromPipe("standard input", f.Stdin)
	}
	info, err := os.Stat(word)
	switch {
	case err != nil:
		return f.fromGit(word, usual, err)
	case info.IsDir():
		return fromFolder(word)
	case info.Mode().IsRegular():
		return Source{Name: word, near: word, File: &File{word, word}}, nil
	}
	pipe, err := os.Open(word)
	if err != nil {
		return Source{}, err
	}
	defer pipe.Close()
	return f.fromPipe(word, pipe)
}

// IsCompared tells whether a file in a folder takes part in a diff.
func IsCompared(path string) bool {
	name := filepath.Base(path)
	return name == timetable.FileName || filepath.Ext(name) == recording.Extension && !strings.HasPrefix(name, ".")
}

func fromFolder(folder string) (Source, error) {
	source := Source{Name: folder, near: folder, Files: map[string]File{}}
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", folder, err)
		case entry.IsDir() && entry.Name() == ".git":
			return fs.SkipDir
		case !entry.IsDir() && IsCompared(name):
			path := filepath.Join(folder, filepath.FromSlash(name))
			source.Files[name] = File{path, path}
		}
		return nil
	})
	return source, err
}

func (f *Finder) fromPipe(name string, pipe io.Reader) (Source, error) {
	file, err := f.copyOf(name, func(w io.Writer) error {
		// What does not start like a golden or a timetable may never end. Its start is enough for the error.
		var start strings.Builder
		_, err := io.CopyN(io.MultiWriter(w, &start), pipe, 64)
		if err == nil && strings.Contains(strings.ToLower(start.String()), "lumen") {
			_, err = io.CopyN(w, pipe, maxPipedBytes)
			if err == nil {
				return fmt.Errorf("it is longer than the limit of %d GiB", maxPipedBytes>>30)
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
	return Source{Name: name, File: &file}, err
}

// copyOf returns a temporary file with what fill writes.
func (f *Finder) copyOf(name string, fill func(io.Writer) error) (File, error) {
	var err error
	if f.scratch == "" {
		f.scratch, err = os.MkdirTemp("", "lumen-diff-")
		if err != nil {
			return File{}, err
		}
	}
	file, err := os.CreateTemp(f.scratch, "")
	if err != nil {
		return File{}, err
	}
	if err := errors.Join(fill(file), file.Close()); err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	return File{file.Name(), name}, nil
}

// Keep returns a copy of a file that is about to be replaced, or nil if none can be made.
func (f *Finder) Keep(path string) *File {
	kept, err := f.copyOf(path, func(w io.Writer) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(w, file)
		return err
	})
	if err != nil {
		return nil
	}
	return &kept
}
