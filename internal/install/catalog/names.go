package catalog

import (
	"path/filepath"
	"slices"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// Names says what the names that remotes send stand for. A name is never taken as a path: a show outside the shows
// folders is reached only if the config or the command line names it.
type Names struct {
	Install, Zone *config.Config
	Trial         string // the show on the command line
}

// EntryOf returns what a name stands for. It also tells whether the name is one that
// needs no file of that name.
func (n Names) EntryOf(name string) (entry config.Entry, known bool) {
	if name == config.Off || n.Zone.Defines(name) {
		return EntryFor(n.Zone, name), true
	}
	for _, ref := range n.paths() {
		if Title(ref) == name {
			return EntryFor(n.Zone, ref), true
		}
	}
	return EntryFor(n.Zone, Title(name)), false
}

// paths returns the shows that the command line and the config name by their path.
func (n Names) paths() []string {
	refs := []string{n.Trial}
	for _, entry := range Entries(n.Install) {
		refs = append(refs, entry.Play)
	}
	return slices.DeleteFunc(refs, func(ref string) bool { return !IsPath(ref) })
}

// Playables lists all that a name can stand for. It needs no Zone.
func (n Names) Playables() []control.Playable {
	playables := Shows(n.Install)
	if n.Install.InClone() {
		for i, playable := range playables {
			path, _ := fileOf(n.Install, playable.Name)
			playables[i].Bundled = playable.Bundled || filepath.Dir(path) == n.Install.ShowsDir
		}
	}
	for _, ref := range slices.Backward(n.paths()) {
		source, err := Find(n.Install, ref)
		i := slices.Index(namesOf(playables), source.Name)
		if err == nil && i < 0 {
			playables = slices.Insert(playables, 0, source.Playable())
		} else if err == nil && playables[i].Kind == "show" {
			playables[i] = source.Playable()
		}
	}
	return playables
}
