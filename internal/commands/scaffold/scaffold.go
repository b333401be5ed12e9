// Package scaffold starts a project: a config, a show, editor settings and a first golden. It never overwrites a file.
package scaffold

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/goldens/suite"
	"github.com/lumen-lights/lumen/script"
)

//go:embed files
var templates embed.FS

// A File is one that Create wrote, or found and kept.
type File struct {
	Path string
	Kept bool
}

type newFile struct{ name, text string }

func template(name string) string {
	data, _ := templates.ReadFile("files/" + name)
	return string(data)
}

// Create fills a folder, which it makes if need be. A strip above 0 takes the place of the usual grid.
// Where there is a config of the user's own, it adds only the settings for editors, git and CI: that install has its
// shows, and its goldens are for the user to sign off. The files are returned also with an error.
func Create(dir string, strip int) ([]File, error) {
	toml := template("lumen.toml")
	if strip > 0 {
		stripLine := fmt.Sprintf(`strip = %-21d # or grid = [16, 8], ring = 24, or file = "tree.csv"`, strip)
		toml = regexp.MustCompile(`(?m)^grid = .*$`).ReplaceAllString(toml, stripLine)
	}
	configPath := filepath.Join(dir, config.DefaultName)
	existing, _ := os.ReadFile(configPath)
	ours := !exists(configPath) || string(existing) == toml

	toWrite := []newFile{{config.DefaultName, toml}}
	if ours {
		toWrite = append(toWrite, newFile{"shows/first.lua", template("first.lua")})
	}
	toWrite = append(toWrite,
		newFile{".luarc.json", template("luarc.json")},
		newFile{"types/lumen.lua", script.Stubs()},
		newFile{".gitignore", template("gitignore")},
		newFile{".gitattributes", template("gitattributes")},
		newFile{".github/workflows/lumen.yml", template("workflow.yml")})

	var files []File
	for _, d := range toWrite {
		file, err := d.write(dir)
		if err != nil {
			return files, err
		}
		files = append(files, file)
	}
	if !ours {
		return files, nil
	}
	goldens, err := recordGoldens(configPath)
	return append(files, goldens...), err
}

// exists is true also for a link that leads nowhere.
func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (d newFile) write(dir string) (File, error) {
	path := filepath.Join(dir, filepath.FromSlash(d.name))
	if exists(path) {
		return File{Path: path, Kept: true}, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return File{}, fmt.Errorf("cannot make the folder %s: %w; choose another, as in `lumen init my-lights`",
			filepath.Dir(path), err)
	}
	return File{Path: path}, atomicfile.WriteBytes(path, []byte(d.text))
}

func recordGoldens(configPath string) ([]File, error) {
	cfg, err := config.Load(configPath)
	if err != nil {
		return nil, err
	}
	paths, err := suite.RecordMissing(cfg)
	if err != nil {
		err = fmt.Errorf("cannot record the first golden: %w", err)
	}
	files := make([]File, len(paths))
	for i, path := range paths {
		files[i].Path = path
	}
	return files, err
}
