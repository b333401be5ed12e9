package catalog

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/clip"
)

// Entries returns every place in the config that asks for something to be played, in any zone, and each of its
// scenes and looks.
func Entries(cfg *config.Config) []config.Entry {
	var entries []config.Entry
	for _, zone := range append([]*config.Config{cfg}, cfg.Zones...) {
		earlier := entries
		own := slices.Concat([]config.Entry{zone.Show}, zone.Schedule.Entries, []config.Entry{zone.Fallback})
		for _, entry := range own {
			inherited := slices.ContainsFunc(earlier, func(other config.Entry) bool {
				return other.Where == entry.Where && same.Value(other, entry)
			})
			if entry.Play != "" && !inherited {
				entries = append(entries, entry)
			}
		}
	}
	for _, playlist := range cfg.Playlists {
		entries = append(entries, playlist.Items...)
	}
	for _, scene := range cfg.Scenes {
		entries = append(entries, config.Play(scene.Name))
	}
	for _, look := range cfg.Looks {
		if !look.Kept {
			entries = append(entries, config.Play(look.Name))
		}
	}
	return entries
}

// Mentions tells whether the config asks for something anywhere.
func Mentions(cfg *config.Config, play string) bool {
	return slices.ContainsFunc(Entries(cfg), func(entry config.Entry) bool { return entry.Play == play })
}

// Missing reports the shows of an entry that cannot be found. A playlist's items are checked as entries of
// their own. The exception is an item that names another playlist, since that would be valid as an entry.
func Missing(cfg *config.Config, entry config.Entry) error {
	var errs []error
	for _, selection := range SelectionsOf(cfg, entry) {
		if cfg.Playlist(entry.Play) != nil && cfg.Playlist(selection.Play) == nil {
			continue
		}
		for _, layer := range LayersOf(cfg, selection) {
			_, err := FindLayer(cfg, layer)
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

// ShowFiles returns the paths at which the shows that the config names are, or could appear.
func ShowFiles(cfg *config.Config) (paths []string) {
	for _, entry := range Entries(cfg) {
		for _, layer := range LayersOf(cfg, Selection{Entry: entry}.withLook(cfg)) {
			paths = append(paths, places(cfg, layer.Show)...)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// FindLayer returns where the show of a layer lies.
func FindLayer(cfg *config.Config, layer config.Layer) (Source, error) {
	source, err := Find(cfg, layer.Show)
	if err != nil && cfg.Defines(layer.Show) {
		err = fmt.Errorf("%q cannot be played from here: "+
			"a layer takes a show, and a playlist takes shows and scenes", layer.Show)
	}
	return source, config.Cite(layer.Where, err)
}

// places returns where the file of a show is looked for, in order.
func places(cfg *config.Config, ref string) []string {
	switch {
	case filepath.IsAbs(ref):
		return []string{ref}
	case IsPath(ref):
		return []string{filepath.Join(cfg.Dir(), ref), filepath.Join(cfg.ShowsDir, ref)}
	}
	var paths []string
	for _, file := range []string{ref + ShowExtension, ref + clip.Extension} {
		for _, dir := range cfg.ShowDirs() {
			paths = append(paths, filepath.Join(dir, file))
		}
	}
	return paths
}

// EntryFor returns the entry for what a user asked for: the config's own, with its parameters, if that is it.
func EntryFor(cfg *config.Config, ref string) config.Entry {
	if ref == "" || ref == cfg.Show.Play || sameShow(cfg, ref, cfg.Show.Play) {
		return cfg.Show
	}
	return config.Play(ref)
}

// LayersOf returns the layers that a selection stands for.
func LayersOf(cfg *config.Config, selection Selection) []config.Layer {
	if selection.Play == config.Off {
		return nil
	}
	if scene := cfg.Scene(selection.Play); scene != nil {
		return scene.Layers
	}
	return []config.Layer{{Show: selection.Play, Opacity: 1, Blend: engine.Normal, Where: selection.Where}}
}
