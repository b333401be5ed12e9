package studio

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/live/showfiles"
)

// inUse refuses to take away a file that something needs, until the request says force=true.
type inUse struct {
	Message string   `json:"error"`
	Uses    []string `json:"uses"`
}

func (u inUse) Error() string { return u.Message }

func (e *editor) checkUnused(r *http.Request, name string) error {
	isFile := slices.ContainsFunc(e.folder.List(), func(entry showfiles.Entry) bool { return entry.Name == name })
	if !isFile || r.URL.Query().Get("force") == "true" {
		return nil
	}
	var uses []string
	if slices.ContainsFunc(e.install.Status().AllLayers(), func(l control.Layer) bool { return l.Show == name }) {
		uses = append(uses, "it is playing now")
	}
	if places := placesNaming(e.install.Config(), name); len(places) > 0 {
		uses = append(uses, "the config names it ("+strings.Join(places, ", ")+")")
	}
	for _, other := range e.requirers(name) {
		uses = append(uses, other+showfiles.Extension+" requires it")
	}
	if len(uses) == 0 {
		return nil
	}
	return inUse{fmt.Sprintf("%s is in use: %s; add force=true to go ahead", name, strings.Join(uses, ", ")), uses}
}

// placesNaming returns the file and line of each place where the config asks for a show.
func placesNaming(cfg *config.Config, name string) (places []string) {
	for _, entry := range catalog.Entries(cfg) {
		for _, layer := range catalog.LayersOf(cfg, catalog.Selection{Entry: entry}) {
			if layer.Where != "" && catalog.Title(layer.Show) == name && !slices.Contains(places, layer.Where) {
				places = append(places, layer.Where)
			}
		}
	}
	names := func(a control.Action) bool {
		return (a.Verb == control.Show || a.Verb == control.Override) && a.Name == name
	}
	for _, rule := range cfg.Rules {
		if slices.ContainsFunc(rule.Actions, names) {
			places = append(places, rule.Where)
		}
	}
	return places
}

// requirers returns the other files of the folder that spell out a require of this one.
func (e *editor) requirers(name string) (names []string) {
	require, err := regexp.Compile(`\brequire\s*\(?\s*["'](\./)?` + regexp.QuoteMeta(name) + `(\.lua)?["']`)
	if err != nil { // the name is not UTF-8
		return nil
	}
	for _, entry := range e.folder.List() {
		file, _ := e.folder.Read(entry.Name) // one that cannot be read is empty
		if entry.Name != name && require.MatchString(file.Text) {
			names = append(names, entry.Name)
		}
	}
	return names
}

// checkPlayable refuses a name under which something else would play.
func (e *editor) checkPlayable(name string) error {
	if cfg := e.install.Config(); name == config.Off || cfg.Scene(name) != nil || cfg.Playlist(name) != nil {
		return fmt.Errorf("%q means a scene, a playlist or darkness here; choose another name", name)
	}
	return nil
}

// checkConfined refuses to save a show that could read through a link out of the folder once it plays.
func (e *editor) checkConfined() error {
	if e.install.Config().ConfinesShows() {
		return nil
	}
	if link := e.folder.LinkOut(); link != "" {
		return fmt.Errorf("%s is a link out of the shows folder, which a saved show could read through; "+
			"remove it, or write a config with `lumen init`, whose shows follow no such link", link)
	}
	return nil
}
