package studio

import (
	"encoding/json"
	"os"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/files/usercache"
)

const noteVersion = 1

// A note tells `lumen ctl` where an install's studio ended up. It lives in the user's cache folder.
type note struct {
	Version int    `json:"version"`
	URL     string `json:"url"`
}

// notePath is empty for a user without a home, such as a service.
func notePath(install string) string { return usercache.Path("studio", install) }

// writeNote returns the note's path. Without a note `lumen ctl` tries the configured address, so failure is silent.
func writeNote(install, url string) string {
	path := notePath(install)
	data, _ := json.Marshal(note{noteVersion, url})
	usercache.MakeDir(path)
	if path != "" {
		_ = atomicfile.WriteBytes(path, data)
	}
	return path
}

// readNote returns the URL in a note, or "".
func readNote(path string) string {
	var n note
	if data, err := os.ReadFile(path); err != nil || json.Unmarshal(data, &n) != nil || n.Version != noteVersion {
		return ""
	}
	return n.URL
}

// removeNote spares the note of a later run of the same install.
func removeNote(path, url string) {
	if readNote(path) == url {
		_ = os.Remove(path)
	}
}
