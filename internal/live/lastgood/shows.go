package lastgood

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/lumen-lights/lumen/internal/files/watch"
	"github.com/lumen-lights/lumen/internal/install/catalog"
)

const (
	keptVersions = 2 // of each show: the newest may yet fail in a later frame
	maxShows     = 500
)

// A Show is a version of a show that has drawn a frame.
type Show struct {
	Ref    string // the config's word for it
	Source catalog.Source
	Files  []string // by their names in its folder
}

type showCopy struct {
	Folder   string   `json:"folder,omitempty"` // empty for a bundled show, which needs none
	Main     string   `json:"main,omitempty"`
	Files    []string `json:"files,omitempty"`
	Revision string   `json:"revision,omitempty"` // of the files that it was made from
}

// revisionAt returns the revision that the copy's files have in the folder of a source.
func (c showCopy) revisionAt(source catalog.Source) (revision string) {
	if source.Path == "" {
		return ""
	}
	for _, name := range c.Files {
		revision += watch.Stamp(filepath.Join(filepath.Dir(source.Path), filepath.FromSlash(name))) + " "
	}
	return revision
}

// matches tells whether a source is still as it was copied. A source that was not found is zero.
func (c showCopy) matches(source catalog.Source) bool {
	return source.Name != "" && (source.Path == "") == (c.Folder == "") && c.revisionAt(source) == c.Revision
}

// KeepShow copies a show's files as they are on the disk.
func (s *Store) KeepShow(show Show) {
	s.later(func(index *index) error {
		made, copies := showCopy{Files: show.Files}, index.Shows[show.Ref]
		if len(copies) > 0 && copies[0].matches(show.Source) && len(copies[0].Files) >= len(show.Files) {
			return nil
		}
		if show.Source.Path != "" {
			if len(show.Files) == 0 {
				return nil // not Lua
			}
			made.Main, made.Revision = filepath.Base(show.Source.Path), made.revisionAt(show.Source)
			var err error
			made.Folder, err = s.copyFiles(show)
			if err != nil {
				return err
			}
		}
		copies = slices.DeleteFunc(slices.Clone(copies), func(old showCopy) bool {
			return old.Folder == made.Folder || old.matches(show.Source)
		})
		if len(index.Shows) >= maxShows && index.Shows[show.Ref] == nil {
			delete(index.Shows, slices.Min(slices.Collect(maps.Keys(index.Shows))))
		}
		index.Shows[show.Ref] = append([]showCopy{made}, copies[:min(len(copies), keptVersions-1)]...)
		return nil
	})
}

func (s *Store) copyFiles(show Show) (folder string, err error) {
	files := map[string]content{}
	for _, name := range show.Files {
		file, found, err := readContent(filepath.Join(filepath.Dir(show.Source.Path), filepath.FromSlash(name)))
		if err != nil {
			return "", err
		}
		if found && filepath.IsLocal(name) {
			files[name] = file
		}
	}
	return s.writeFolder(files)
}

// Withdraw drops the copy of a show's present files, which have failed, if there is an earlier one to take its place.
func (s *Store) Withdraw(ref string, source catalog.Source) {
	s.later(func(index *index) error {
		if copies := index.Shows[ref]; len(copies) > 1 && copies[0].matches(source) {
			index.Shows[ref] = copies[1:]
		}
		return nil
	})
}

// Earlier returns the copies of a show, newest first, unless its files are as they were when it last played.
func (s *Store) Earlier(ref string, source catalog.Source) (earlier []catalog.Source) {
	copies := s.current().Shows[ref]
	if len(copies) == 0 || copies[0].matches(source) {
		return nil
	}
	for _, show := range copies {
		found := catalog.Source{Name: catalog.Title(ref)}
		if show.Folder != "" {
			found.Path = filepath.Join(s.dir, show.Folder, show.Main)
		}
		earlier = append(earlier, found)
	}
	return earlier
}

// Revision returns a text that changes when one of the files that a show last played with does.
func (s *Store) Revision(ref string, source catalog.Source) string {
	if copies := s.current().Shows[ref]; len(copies) > 0 {
		return copies[0].Folder + copies[0].revisionAt(source)
	}
	return ""
}
