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

// A Collection is the content of the file. It is never changed in place.
type Collection struct {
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
func (c Collection) Has(name string) bool {
	return slices.ContainsFunc(c.Kept, func(look config.Look) bool { return look.Name == name })
}

// Keep adds a look. One of the same name goes to the deleted ones.
func (c Collection) Keep(look config.Look) (Collection, error) {
	if c.Has(look.Name) {
		c, _ = c.Delete(look.Name)
	}
	if len(c.Kept) >= maxKept {
		return c, fmt.Errorf("%d looks are kept, which is the limit; delete one, or move some to the config", maxKept)
	}
	c.Kept = append(slices.Clone(c.Kept), look)
	return c, nil
}

// Delete moves a look to the deleted ones, of which the oldest may have to make room.
func (c Collection) Delete(name string) (Collection, error) {
	i, err := find(c.Kept, name, "kept")
	if err != nil {
		return c, err
	}
	c.Deleted = append([]config.Look{c.Kept[i]}, c.Deleted[:min(len(c.Deleted), maxDeleted-1)]...)
	c.Kept = slices.Delete(slices.Clone(c.Kept), i, i+1)
	return c, nil
}

// Restore brings back the look of a name that was deleted or replaced last.
func (c Collection) Restore(name string) (Collection, error) {
	i, err := find(c.Deleted, name, "deleted")
	if err != nil {
		return c, err
	}
	look := c.Deleted[i]
	c.Deleted = slices.Delete(slices.Clone(c.Deleted), i, i+1)
	return c.Keep(look)
}

// Rename gives a look a name that no other has.
func (c Collection) Rename(name, newName string) (Collection, error) {
	i, err := find(c.Kept, name, "kept")
	if err != nil {
		return c, err
	}
	if newName != name && c.Has(newName) {
		return c, fmt.Errorf("another look is named %q; delete that first, or choose another name", newName)
	}
	c.Kept = slices.Clone(c.Kept)
	c.Kept[i].Name = newName
	return c, nil
}
