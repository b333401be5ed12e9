package player

import (
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// names says what the names that remotes send stand for. A name is never taken as a path: a show outside the shows
// folders is reached only if the config or the command line names it.
type names struct {
	install, zone *config.Config
	trial         string // the show on the command line
}

// entryOf also tells whether the name is one that needs no file of that name.
func (n names) entryOf(name string) (entry config.Entry, known bool) {
	if name == config.Off || n.zone.Scene(name) != nil || n.zone.Playlist(name) != nil {
		return catalog.EntryFor(n.zone, name), true
	}
	for _, ref := range n.paths() {
		if catalog.Title(ref) == name {
			return catalog.EntryFor(n.zone, ref), true
		}
	}
	return catalog.EntryFor(n.zone, catalog.Title(name)), false
}

// paths returns the shows that the command line and the config name by their path.
func (n names) paths() []string {
	refs := []string{n.trial}
	for _, entry := range catalog.Entries(n.install) {
		refs = append(refs, entry.Play)
	}
	return slices.DeleteFunc(refs, func(ref string) bool { return !catalog.IsPath(ref) })
}

func (n names) playables() []control.Playable {
	playables := catalog.Shows(n.install)
	for _, ref := range slices.Backward(n.paths()) {
		source, err := catalog.Find(n.install, ref)
		i := indexOf(playables, source.Name)
		if err == nil && i < 0 {
			playables = slices.Insert(playables, 0, source.Playable())
		} else if err == nil && playables[i].Kind == "show" {
			playables[i] = source.Playable()
		}
	}
	return playables
}

func indexOf(playables []control.Playable, name string) int {
	return slices.IndexFunc(playables, func(p control.Playable) bool { return p.Name == name })
}

// Playables lists what the show action can name.
func (p *Player) Playables() []control.Playable {
	return names{install: p.Config(), trial: p.opts.Show}.playables()
}

// Preview renders frames of a playable on another layout, apart from what is playing.
func (p *Player) Preview(name string, on *layout.Layout, frames int, each func(*colorspace.Light)) error {
	const from = 2 // seconds: past a fade from black
	install := p.Config()
	cfg := offline.OnLayout(install, on)
	entry, _ := names{install: install, zone: cfg, trial: p.opts.Show}.entryOf(name)
	return offline.Render(cfg, offline.Job{Show: entry.Play, Frames: frames, From: from}, offline.Observer{
		Light: func(_ int64, light *colorspace.Light) error {
			each(light)
			return nil
		},
	})
}
