package showfiles

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

// write puts data in a temporary file, which install then moves into place. It returns the data's revision.
// Package atomicfile would follow links.
func write(root *os.Root, name string, data []byte, install func(temporary string) error) (string, error) {
	if len(data) > MaxSize {
		return "", tooLarge(name)
	}
	old, statErr := root.Lstat(name + Extension)
	if statErr == nil {
		atomicfile.RemoveLeftovers(filepath.Join(root.Name(), name+Extension))
	}
	temporary := "." + name + Extension + "." + rand.Text()[:8] + ".tmp"
	file, err := root.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", err
	}
	defer func() { _ = root.Remove(temporary) }() // it has gone if all went well
	if statErr == nil {
		_ = file.Chmod(old.Mode().Perm()) // FAT has no modes
	}
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return "", err
	}
	if err := install(temporary); err != nil {
		return "", err
	}
	if folder, err := root.Open("."); err == nil {
		_ = folder.Sync() // makes the rename durable; Windows cannot
		folder.Close()
	}
	return revisionOf(data), nil
}

// move renames a file, but never over another.
func move(root *os.Root, from, to string) error {
	if root.Link(from, to) == nil {
		return root.Remove(from)
	}
	// The name is taken, or the file system has no hard links. Where it ignores case, a file may take its own name.
	if other, err := root.Lstat(to); !errors.Is(err, fs.ErrNotExist) {
		if own, err := root.Lstat(from); err != nil || !os.SameFile(own, other) {
			return taken(path.Base(to))
		}
	}
	return root.Rename(from, to)
}

func taken(file string) error {
	return refuse(ErrConflict, "%s is there already; choose another name", file)
}
