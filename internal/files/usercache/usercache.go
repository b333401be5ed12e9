// Package usercache names small files in the user's cache folder, which keeps an install's own folder clean and
// possibly read-only. Nothing may depend on such a file: a service often has no cache folder.
package usercache

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
)

// Path returns the file of some kind for an install, or "" for a user without a home.
func Path(kind, install string) string {
	cache, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	digest := sha256.Sum256([]byte(install))
	return filepath.Join(cache, "lumen", fmt.Sprintf("%s-%x.json", kind, digest[:8]))
}

// MakeDir makes the folder for a path, and the cache folder above it. It makes no more than that, since root would
// otherwise make a home such as /nonexistent.
func MakeDir(path string) {
	if path != "" {
		_ = os.Mkdir(filepath.Dir(filepath.Dir(path)), 0o700)
		_ = os.Mkdir(filepath.Dir(path), 0o700)
	}
}
