package player

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/watch"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/live/loader"
)

// settleTime is how long the files must rest before they are read: half a config is often a valid one.
const settleTime = 200 * time.Millisecond

// configFile follows lumen.toml and the files that it names.
type configFile struct {
	watcher   *watch.Watcher
	touched   atomic.Bool
	unsettled bool
	touchedAt time.Duration

	generation int
	rejected   error // why the file is not in force
	fromCopy   bool  // the config in force is the last good copy
	copied     bool  // it needs no copy made of it
}

// watch starts to follow the config's files. If cfg is the last good copy, the caller passes the reason.
func (f *configFile) watch(cfg *config.Config, rejected error) {
	f.rejected, f.fromCopy, f.copied = rejected, rejected != nil, rejected != nil
	if cfg.Path == "" {
		return
	}
	f.watcher = watch.New(func() { f.touched.Store(true) })
	f.follow(cfg, nil)
	if f.fromCopy {
		f.touched.Store(true) // to learn which files the faulty config names
	}
}

// follow also notices a save that came after cfg was read, and before its files were watched.
func (f *configFile) follow(cfg *config.Config, others []string) {
	f.watcher.Set(slices.Concat([]string{cfg.Path}, cfg.Files, others)...)
	if f.rejected == nil && cfg.Outdated() {
		f.touched.Store(true)
	}
}

func (f *configFile) close() {
	if f.watcher != nil {
		f.watcher.Close()
	}
}

// settled reports, once, that the files have changed and then been left alone.
func (f *configFile) settled(now time.Duration) bool {
	if f.touched.Swap(false) {
		f.unsettled, f.touchedAt = true, now
	}
	if !f.unsettled || now-f.touchedAt < settleTime {
		return false
	}
	f.unsettled = false
	return true
}

// followConfig reports whether it put an edited config in force.
func (d *director) followConfig() bool {
	f := &d.file
	if !f.settled(d.Clock.Elapsed()) {
		return false
	}
	cfg, err := loadEdited(d.cfg.Path, d.cfg.Text)
	files := config.FilesOf(err)
	if err == nil {
		cfg = cfg.WithKeptLooks(d.looks.collection.Kept)
		err = d.reconfigure(cfg)
		if err != nil {
			// The edit may have been refused because of a show, so fixing that must have it read again.
			files = slices.Concat(cfg.Files, catalog.ShowFiles(cfg))
		}
	}
	if err == nil {
		f.generation++
		f.fromCopy, f.copied = false, false
		d.Log.Info("reloaded " + strings.Join(slices.Concat([]string{cfg.Path}, cfg.Files), ", "))
		d.warnAbout(cfg)
	} else if f.rejected == nil || f.rejected.Error() != err.Error() {
		loader.LogLines(d.Log, "keeping the old config", err)
	}
	f.rejected = err
	f.follow(d.cfg, files)
	return err == nil
}

// loadEdited refuses a config that no longer sets anything, such as one that was cut short within its opening
// comments. It is valid, but would trade the real outputs for simulated ones.
func loadEdited(path, textBefore string) (*config.Config, error) {
	cfg, err := config.Load(path)
	if err == nil && !hasKeys(cfg.Text) && hasKeys(textBefore) {
		return nil, fmt.Errorf("%s: the file is empty, or has only comments", path)
	}
	return cfg, err
}

func hasKeys(text string) bool {
	for line := range strings.Lines(text) {
		if line := strings.TrimSpace(line); line != "" && line[0] != '#' {
			return true
		}
	}
	return false
}
