// Package atomicfile replaces a file so that a crash, a power cut or a full disk leaves the old or the new one whole.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces path with what fill writes. If fill fails, its error is returned and path is untouched.
func Write(path string, fill func(w io.Writer) error) error {
	path = resolved(path)
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it is not a regular file; choose another name", path)
	}
	RemoveLeftovers(path)
	file, release, err := createTemporary(path)
	if err != nil {
		return failed(path, err)
	}
	temporary := file.Name()
	defer release()
	defer os.Remove(temporary)
	defer file.Close()
	if statErr == nil {
		_ = file.Chmod(old.Mode().Perm()) // FAT has no modes
	}
	buffered := bufio.NewWriter(file)
	if err := fill(buffered); err != nil {
		return err
	}
	for _, step := range []func() error{buffered.Flush, file.Sync, file.Close} {
		if err := step(); err != nil {
			return failed(path, err)
		}
	}
	if err := os.Rename(temporary, path); err != nil {
		return failed(path, err)
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // makes the rename durable; Windows cannot
		folder.Close()
	}
	return nil
}

// WriteBytes replaces path with data.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		if _, err := w.Write(data); err != nil {
			return failed(path, err)
		}
		return nil
	})
}

// failed keeps the temporary name out of the message.
func failed(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
