package atomicfile

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var temporarySuffix = regexp.MustCompile(`^[A-Z2-7]{8}\.tmp$`)

func temporaryPrefix(path string) string { return "." + filepath.Base(path) + "." }

// createTemporary makes a file beside path that RemoveLeftovers spares until release is called.
func createTemporary(path string) (file *os.File, release func(), err error) {
	for {
		name := filepath.Join(filepath.Dir(path), temporaryPrefix(path)+rand.Text()[:8]+".tmp")
		file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, nil, err
		}
		release, _ = lock(name, true) // where there are no locks, nothing is removed either
		if _, err := os.Lstat(name); !os.IsNotExist(err) {
			return file, release, nil
		}
		// Another writer took it for a leftover before it was locked.
		release()
		file.Close()
	}
}

// RemoveLeftovers removes the temporary files of writes to path that a kill or a power cut has ended. Write calls it.
// It spares those of writes that are under way, in any process.
func RemoveLeftovers(path string) {
	path = resolved(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		suffix, ours := strings.CutPrefix(entry.Name(), temporaryPrefix(path))
		if !ours || !temporarySuffix.MatchString(suffix) || !entry.Type().IsRegular() {
			continue
		}
		name := filepath.Join(filepath.Dir(path), entry.Name())
		release, locked := lock(name, false)
		if locked {
			_ = os.Remove(name) // it does no harm if it stays
		}
		release()
	}
}

// resolved follows symbolic links, so that the file is replaced and not the link.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
