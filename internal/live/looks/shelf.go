// Package looks holds the looks that people keep while lumen runs, in a file beside the saved state. No change loses
// one: a look that is deleted or replaced can be restored.
package looks

import (
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
)

const (
	maxKept    = 200
	maxDeleted = 200
)

// A Shelf is the content of the file. It is never changed in place.
type Shelf struct {
	Kept    []config.Look
	Deleted []config.Look // newest first
}

func find(looks []config.Look, name, state string) (int, error) {
	var names []string
	for _, look := range looks {
		names = append(names, look.Name)
	}
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("no %s look is named %.80q%s", state, name, suggest.Choose(name, names))
}

// Has tells whether a look of that name is kept.
func (s Shelf) Has(name string) bool {
	return slices.ContainsFunc(s.Kept, func(look config.Look) bool { return look.Name == name })
}

// Keep adds a look. One of the same name goes to the deleted ones.
func (s Shelf) Keep(look config.Look) (Shelf, error) {
	if s.Has(look.Name) {
		s, _ = s.Delete(look.Name)
	}
	if len(s.Kept) >= maxKept {
		return s, fmt.Errorf("%d looks are kept, which is the limit; delete one, or move some to the config", maxKept)
	}
	s.Kept = append(slices.Clone(s.Kept), look)
	return s, nil
}

// Delete moves a look to the deleted ones, of which the oldest may have to make room.
func (s Shelf) Delete(name string) (Shelf, error) {
	i, err := find(s.Kept, name, "kept")
	if err != nil {
		return s, err
	}
	s.Deleted = append([]config.Look{s.Kept[i]}, s.Deleted[:min(len(s.Deleted), maxDeleted-1)]...)
	s.Kept = slices.Delete(slices.Clone(s.Kept), i, i+1)
	return s, nil
}

// Restore brings back the look of a name that was deleted or replaced last.
func (s Shelf) Restore(name string) (Shelf, error) {
	i, err := find(s.Deleted, name, "deleted")
	if err != nil {
		return s, err
	}
	look := s.Deleted[i]
	s.Deleted = slices.Delete(slices.Clone(s.Deleted), i, i+1)
	return s.Keep(look)
}

// Rename gives a look a name that no other has.
func (s Shelf) Rename(name, newName string) (Shelf, error) {
	i, err := find(s.Kept, name, "kept")
	if err != nil {
		return s, err
	}
	if newName != name && s.Has(newName) {
		return s, fmt.Errorf("another look is named %q; delete that first, or choose another name", newName)
	}
	s.Kept = slices.Clone(s.Kept)
	s.Kept[i].Name = newName
	return s, nil
}
