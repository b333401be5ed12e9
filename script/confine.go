package script

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
)

var errLeadsOut = errors.New("it is reached by a symbolic link out of the show's folder, which is not followed here")

// confined is a folder that no symbolic link leads out of. An absolute link counts as leading out.
type confined struct{ folder fs.FS }

func (c confined) Open(name string) (fs.File, error) {
	name, err := c.resolve(name)
	if err != nil {
		return nil, err
	}
	return c.folder.Open(name)
}

// Stat does not open the file, which would wait for ever if it were a pipe.
func (c confined) Stat(name string) (fs.FileInfo, error) {
	name, err := c.resolve(name)
	if err != nil {
		return nil, err
	}
	return fs.Stat(c.folder, name)
}

// resolve returns the path without links that name stands for.
func (c confined) resolve(name string) (string, error) {
	const mostLinks = 40
	resolved, rest := ".", strings.Split(name, "/")
	for links := 0; len(rest) > 0; {
		next := path.Join(resolved, rest[0])
		rest = rest[1:]
		if !fs.ValidPath(next) {
			return "", errLeadsOut
		}
		info, err := fs.Lstat(c.folder, next)
		if err != nil {
			return "", err
		}
		if info.Mode()&(fs.ModeSymlink|fs.ModeIrregular) == 0 { // a junction of Windows is irregular
			resolved = next
			continue
		}
		target, err := fs.ReadLink(c.folder, next)
		if err != nil {
			return "", err
		}
		links++
		target = filepath.ToSlash(target)
		if links > mostLinks || path.IsAbs(target) || filepath.VolumeName(target) != "" {
			return "", errLeadsOut
		}
		rest = append(strings.Split(target, "/"), rest...)
	}
	return resolved, nil
}

// leadsOut tells whether a confined show is refused a file. That file must not count as one of the show's own, or a
// copy of the show would take it along.
func (s *Show) leadsOut(name string) (out bool) {
	if folder, ok := s.folder.(confined); ok {
		s.waitFor(func() {
			_, err := folder.resolve(name)
			out = errors.Is(err, errLeadsOut)
		})
	}
	return out
}
