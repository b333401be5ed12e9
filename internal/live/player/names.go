package player

import (
	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// Playables lists what the show action can name.
func (p *Player) Playables() []control.Playable {
	return catalog.Names{Install: p.Config(), Trial: p.opts.Show}.Playables()
}

// Preview renders frames of a playable on another layout, without touching the lights.
func (p *Player) Preview(name string, on *layout.Layout, frames int, each func(*colorspace.Light)) error {
	const from = 2 // seconds: past a fade from black
	install := p.Config()
	cfg := offline.OnLayout(install, on)
	entry, _ := catalog.Names{Install: install, Zone: cfg, Trial: p.opts.Show}.EntryOf(name)
	return offline.Render(cfg, offline.Job{Show: entry.Play, Frames: frames, From: from}, offline.Observer{
		Light: func(_ int64, light *colorspace.Light) error {
			each(light)
			return nil
		},
	})
}
