// Package catalog knows what can be played: it finds shows, lists them, and says which one a playlist has on at some
// moment. It plays nothing.
package catalog

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/watch"
	"github.com/lumen-lights/lumen/script"
	"github.com/lumen-lights/lumen/shows"
)

// ShowExtension ends the name of a show's file.
const ShowExtension = ".lua"

// A Source is where a show lies: its Lua, or a clip.
type Source struct {
	Name string // the file's, without folder and extension
	Path string // empty for a bundled show
}

// IsPath tells whether a reference to a show is a file's path and not a name.
func IsPath(ref string) bool {
	return strings.ContainsAny(ref, `/\`) || strings.EqualFold(filepath.Ext(ref), ShowExtension) || clip.IsName(ref)
}

// Title returns the name under which a show, scene or playlist is listed.
func Title(ref string) string {
	if !IsPath(ref) {
		return ref
	}
	return strings.TrimSuffix(filepath.Base(ref), filepath.Ext(ref))
}

// Argument returns the reference for a word on the command line, where paths start at the working directory
// and not at the config.
func Argument(cfg *config.Config, word string) string {
	if !IsPath(word) || cfg.Dir() == "." {
		return word
	}
	if absolute, err := filepath.Abs(word); err == nil && isFile(absolute) {
		return absolute
	}
	return word
}

// Find returns the show at a path, or the one of a name: in the shows folder, beside the config, or bundled.
func Find(cfg *config.Config, ref string) (Source, error) {
	name := Title(ref)
	path, found := fileOf(cfg, ref)
	if found {
		return Source{Name: name, Path: path}, nil
	}
	if IsPath(ref) && slices.Contains(names(cfg), name) {
		return Source{}, fmt.Errorf("%s: no such file; did you mean the show %q?", path, name)
	}
	if IsPath(ref) {
		return Source{}, fmt.Errorf("%s: no such file%s", path, suggest.Choose(name, names(cfg)))
	}
	if _, err := fs.Stat(shows.FS, name+ShowExtension); err == nil {
		return Source{Name: name}, nil
	}
	return Source{}, Unknown(name, Shows(cfg))
}

// fileOf returns the file of a show, or else the first place where it was looked for.
func fileOf(cfg *config.Config, ref string) (path string, found bool) {
	paths := places(cfg, ref)
	i := slices.IndexFunc(paths, isFile)
	return paths[max(i, 0)], i >= 0
}

// Unknown is the error for a name that is not among the playables.
func Unknown(name string, playables []control.Playable) error {
	return fmt.Errorf("unknown show %.80q%s", name, suggest.Choose(name, namesOf(playables)))
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() || errors.Is(err, fs.ErrPermission) // opening it will say so
}

func names(cfg *config.Config) []string { return namesOf(Shows(cfg)) }

func namesOf(playables []control.Playable) []string {
	var names []string
	for _, playable := range playables {
		names = append(names, playable.Name)
	}
	return names
}

// Shows lists what can be played by name: playlists, scenes, looks, the user's shows and then the bundled ones.
// Of several with one name it lists the one that would play.
func Shows(cfg *config.Config) []control.Playable {
	var all []control.Playable
	add := func(p control.Playable) {
		if !slices.ContainsFunc(all, func(other control.Playable) bool { return other.Name == p.Name }) {
			all = append(all, p)
		}
	}
	for _, playlist := range cfg.Playlists {
		var refs []string
		for _, item := range playlist.Items {
			refs = append(refs, item.Play)
		}
		add(collection(cfg, playlist.Name, "playlist", refs))
	}
	for _, scene := range cfg.Scenes {
		var refs []string
		for _, layer := range scene.Layers {
			refs = append(refs, layer.Show)
		}
		add(collection(cfg, scene.Name, "scene", refs))
	}
	for _, look := range cfg.Looks {
		add(listedLook(cfg, look))
	}
	for _, source := range sources(cfg) {
		if source.IsShow() {
			add(source.Playable())
		}
	}
	return all
}

func collection(cfg *config.Config, name, kind string, refs []string) control.Playable {
	var titles []string
	revision := ""
	for _, ref := range refs {
		titles = append(titles, Title(ref))
		revision += Revision(cfg, ref)
	}
	return control.Playable{Name: name, Kind: kind, About: strings.Join(titles, ", "), Revision: revision}
}

func listedLook(cfg *config.Config, look config.Look) control.Playable {
	revision := fmt.Sprintf("%x", crc32.ChecksumIEEE([]byte(look.Section())))
	for _, layer := range LayersOf(cfg, Selection{Entry: config.Play(look.Play)}) {
		revision += Revision(cfg, layer.Show)
	}
	about := Title(look.Play)
	if look.Brightness != 1 {
		about += fmt.Sprintf(" at %.3g %%", 100*look.Brightness)
	}
	return control.Playable{Name: look.Name, Kind: "look", About: about, Revision: revision}
}

func sources(cfg *config.Config) []Source {
	var all []Source
	for _, dir := range cfg.ShowDirs() {
		entries, _ := os.ReadDir(dir) // a folder that is not there has no shows
		for _, entry := range entries {
			extension := filepath.Ext(entry.Name())
			name, path := Title(entry.Name()), filepath.Join(dir, entry.Name())
			if strings.HasPrefix(entry.Name(), ".") || extension != ShowExtension && extension != clip.Extension {
				continue
			}
			if extension == clip.Extension { // a Lua file of the same name would play in its place
				path, _ = fileOf(cfg, name)
			}
			all = append(all, Source{Name: name, Path: path})
		}
	}
	bundled, _ := fs.Glob(shows.FS, "*"+ShowExtension)
	for _, file := range bundled {
		all = append(all, Source{Name: Title(file)})
	}
	return all
}

// IsIn tells whether the show's file lies in a folder, however the two paths are spelled.
func (s Source) IsIn(dir string) bool {
	own, ownErr := os.Stat(filepath.Dir(s.Path))
	other, otherErr := os.Stat(dir)
	return s.Path != "" && ownErr == nil && otherErr == nil && os.SameFile(own, other)
}

// IsShow tells a show from a module, or from a file that has been emptied.
func (s Source) IsShow() bool {
	return s.Path == "" || script.IsShow(os.DirFS(filepath.Dir(s.Path)), filepath.Base(s.Path))
}

// Playable describes the show for a list.
func (s Source) Playable() control.Playable {
	about := "A video clip."
	if !clip.IsName(s.Path) {
		about = script.About(s.text())
	}
	return control.Playable{
		Name: s.Name, Kind: "show", About: about, Bundled: s.Path == "", Revision: watch.Stamp(s.Path),
	}
}

// text is empty for a file that cannot be read; loading it will say why.
func (s Source) text() string {
	if s.Path == "" {
		data, _ := fs.ReadFile(shows.FS, s.Name+ShowExtension)
		return string(data)
	}
	const limit = 1 << 20
	text, _ := textfile.Read(s.Path, limit)
	return text
}

// Revision returns a text that changes when the file of a show does, or when it appears or goes.
func Revision(cfg *config.Config, ref string) string {
	revision := ""
	for _, path := range places(cfg, ref) {
		revision += watch.Stamp(path)
	}
	return revision
}

// sameShow tells whether two references lead to one file. A player asks many times a second, so it reads none.
func sameShow(cfg *config.Config, a, b string) bool {
	var paths []string
	for _, ref := range []string{a, b} {
		if cfg.Defines(ref) {
			return false
		}
		path, found := fileOf(cfg, ref)
		if !found {
			return false
		}
		path, _ = filepath.Abs(path)
		paths = append(paths, path)
	}
	return paths[0] == paths[1]
}
