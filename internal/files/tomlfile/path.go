package tomlfile

import (
	"cmp"
	"path/filepath"

	"github.com/lumen-lights/lumen/internal/files/watch"
)

// A Source is another file that the TOML file names.
type Source struct {
	Name  string // as written; empty for a private one
	Path  string
	Stamp string // from before it was read
}

// Path returns the file to read for a key, or "" if the key is absent. A name is resolved against the folder of the
// TOML file.
func (t *Table) Path(key string) string {
	path := t.PrivatePath(key)
	if path == "" {
		return ""
	}
	name := t.String(key, "")
	t.doc.sources[len(t.doc.sources)-1].Name = name
	return cmp.Or(t.doc.copies[name], path)
}

// PrivatePath is Path for a file that is never copied, such as a token or a key.
func (t *Table) PrivatePath(key string) string {
	path := filepath.FromSlash(t.String(key, ""))
	if path == "" {
		if t.Has(key) {
			t.Expected(key, "the name of a file")
		}
		return ""
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(t.doc.path), path)
	}
	t.doc.sources = append(t.doc.sources, Source{Path: path, Stamp: watch.Stamp(path)})
	return path
}

// ReadInstead makes Path return a copy for each of the names that has one.
func (t *Table) ReadInstead(copies map[string]string) { t.doc.copies = copies }

// Sources returns every file that has been asked for.
func (t *Table) Sources() []Source { return t.doc.sources }
