package showfiles

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"time"
)

const (
	trashFolder = ".trash"
	trashTime   = "20060102-150405.000" // begins the name of a file there
)

// Deleted is a file in the trash.
type Deleted struct {
	ID   string    `json:"id"`
	Name string    `json:"name"`
	At   time.Time `json:"at"`
}

// Delete moves a file to the trash, which is never emptied.
func (f *Folder) Delete(name string, now time.Time) (Deleted, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	root, err := f.open(name)
	if err != nil {
		return Deleted{}, err
	}
	defer root.Close()
	if err := checkRegular(root, name); err != nil {
		return Deleted{}, err
	}
	deleted, place, err := placeInTrash(root, name, now)
	if err != nil {
		return Deleted{}, err
	}
	return deleted, move(root, name+Extension, place)
}

// keepInTrash stores a version of a file that is about to be replaced.
func keepInTrash(root *os.Root, name string, data []byte) error {
	_, place, err := placeInTrash(root, name, time.Now())
	if err != nil {
		return err
	}
	return root.WriteFile(place, data, 0o666)
}

func placeInTrash(root *os.Root, name string, now time.Time) (deleted Deleted, place string, err error) {
	deleted, _ = parseDeleted(now.UTC().Format(trashTime) + " " + name)
	return deleted, path.Join(trashFolder, deleted.ID+Extension), root.MkdirAll(trashFolder, 0o777)
}

func parseDeleted(id string) (Deleted, bool) {
	stamp, name, _ := strings.Cut(id, " ")
	at, err := time.Parse(trashTime, stamp)
	return Deleted{id, name, at}, err == nil && checkName(name) == nil
}

// Trash lists the deleted files, newest first.
func (f *Folder) Trash() []Deleted {
	list := []Deleted{}
	root, err := os.OpenRoot(f.Path)
	if err != nil {
		return list
	}
	defer root.Close()
	entries, _ := fs.ReadDir(root.FS(), trashFolder) // there is none before the first delete
	for _, entry := range slices.Backward(entries) {
		id, isLua := strings.CutSuffix(entry.Name(), Extension)
		if deleted, ok := parseDeleted(id); ok && isLua && entry.Type().IsRegular() {
			list = append(list, deleted)
		}
	}
	return list
}

// Restore takes a file out of the trash, under the name to, or under its old name if that is empty.
// It returns the name.
func (f *Folder) Restore(id, to string) (string, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	trash := f.Trash()
	i := slices.IndexFunc(trash, func(deleted Deleted) bool { return deleted.ID == id })
	if i < 0 {
		return "", refuse(fs.ErrNotExist, "%.80q is not in the trash", id)
	}
	if to == "" {
		to = trash[i].Name
	} else if err := f.checkFree(to, ""); err != nil {
		return "", err
	}
	root, err := f.open(to)
	if err != nil {
		return "", err
	}
	defer root.Close()
	return to, move(root, path.Join(trashFolder, id+Extension), to+Extension)
}
