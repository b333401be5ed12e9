package config

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// cloneFolder takes the editor's shows in a clone of lumen, whose shows folder is the source of the bundled ones.
const cloneFolder = "my-shows"

// Editor holds the settings of the studio's editor.
type Editor struct {
	On     bool
	Folder string // where it saves: the shows folder, but for the built-in install in a clone of lumen
}

func (c *Config) readEditor(studio *tomlfile.Table) Editor {
	editor := Editor{On: studio.Bool("edit", c.Path == ""), Folder: c.ShowsDir}
	if c.Path == "" && holdsBundledShows(c.ShowsDir) {
		editor.Folder = cloneFolder
	}
	return editor
}

func holdsBundledShows(dir string) bool {
	source, _ := os.ReadFile(filepath.Join(dir, "shows.go")) // most folders have none
	return strings.Contains(string(source), "//go:embed *.lua")
}

// ShowDirs returns the folders in which a show is looked for by its name, in order.
func (c *Config) ShowDirs() []string {
	if c.InClone() {
		return []string{cloneFolder, c.ShowsDir, c.Dir()}
	}
	return []string{c.ShowsDir, c.Dir()}
}

// InClone tells whether this is the built-in install, and its shows folder is the source of the bundled shows.
func (c *Config) InClone() bool { return c.Path == "" && c.Studio.Editor.Folder == cloneFolder }

// ConfinesShows tells whether shows in the shows folder follow no link out of it, since their text may have come over
// the network. The built-in install follows links, as it did before it had an editor.
func (c *Config) ConfinesShows() bool { return c.Studio.Editor.On && c.Path != "" }
