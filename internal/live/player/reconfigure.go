package player

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/watch"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// settleTime is how long the files must rest before they are read: half a config is often a valid one.
const settleTime = 200 * time.Millisecond

// configFile follows lumen.toml and the files that it names.
type configFile struct {
	watcher   *watch.Watcher
	touched   atomic.Bool
	unsettled bool
	touchedAt time.Duration
	rejected  error
}

func (p *Player) watchConfig() {
	if p.cfg.Path == "" {
		return
	}
	f := &p.configFile
	f.watcher = watch.New(func() { f.touched.Store(true) })
	f.watcher.Set(append([]string{p.cfg.Path}, p.cfg.Files...)...)
}

func (f *configFile) close() {
	if f.watcher != nil {
		f.watcher.Close()
	}
}

// followConfig reports whether it put an edited config in force.
func (p *Player) followConfig() bool {
	f := &p.configFile
	if f.touched.Swap(false) {
		f.unsettled, f.touchedAt = true, p.clock.Elapsed()
	}
	if !f.unsettled || p.clock.Elapsed()-f.touchedAt < settleTime {
		return false
	}
	f.unsettled = false
	cfg, err := loadEdited(p.cfg.Path)
	files := config.FilesOf(err)
	if err == nil {
		err = p.reconfigure(cfg)
		if err != nil {
			files = slices.Concat(cfg.Files, catalog.ShowFiles(cfg)) // mending a show may mend the edit
		}
	}
	f.watcher.Set(slices.Concat([]string{p.cfg.Path}, p.cfg.Files, files)...)
	if err == nil {
		p.log.Info("reloaded " + strings.Join(slices.Concat([]string{cfg.Path}, cfg.Files), ", "))
		p.warnAbout(cfg)
	} else if f.rejected == nil || f.rejected.Error() != err.Error() {
		p.logAll("keeping the old config", err)
	}
	f.rejected = err
	return err == nil
}

func loadEdited(path string) (*config.Config, error) {
	if text, err := textfile.Read(path, 1<<10); err == nil && strings.TrimSpace(text) == "" {
		return nil, fmt.Errorf("%s: the file is empty", path)
	}
	return config.Load(path)
}

// reconfigure prepares everything first, so that an error changes nothing, and swaps it in between two frames.
func (p *Player) reconfigure(cfg *config.Config) error {
	errs := []error{outputs.CheckLimits(cfg)}
	for _, entry := range catalog.Entries(cfg) {
		if !catalog.Mentions(p.cfg, entry.Play) || catalog.Missing(p.cfg, entry) == nil { // an old fault is not this edit's
			errs = append(errs, catalog.Missing(cfg, entry))
		}
	}
	pipeline, err := cfg.NewPipeline()
	err = errors.Join(append(errs, err)...)
	if err != nil {
		return err
	}
	if sameLayout(cfg.Layout, p.cfg.Layout) {
		cfg.Layout = p.cfg.Layout
	}
	p.discardNext() // it was made from the old config, and must not come on meanwhile
	held, standing := p.holds, p.holdsUnder(cfg)
	p.holds = standing
	stage, err := p.restage(cfg)
	p.holds = held
	if err != nil {
		return err
	}
	p.keepOnly(standing)
	p.retrySoon()
	oldOutputs, oldStage, outputs := p.outputs, p.stage, p.outputs.Successor(cfg, p.log)

	p.frameLock.Lock()
	p.time = p.time.under(cfg, p.clock.Now())
	p.cfg, p.pipeline, p.outputs, p.stage, p.codes = cfg, pipeline, outputs, stage, nil
	if stage != oldStage {
		p.light, p.time.redraw = nil, true
	}
	p.frameLock.Unlock()

	if stage != oldStage {
		oldStage.Close()
	}
	p.generation++
	p.logAll("closing", outputs.TakeOver(oldOutputs))
	return nil
}

// sameLayout tells whether a show could not tell two layouts apart.
func sameLayout(a, b *layout.Layout) bool {
	return a.Shape() == b.Shape() && slices.Equal(a.X, b.X) && slices.Equal(a.Y, b.Y) && slices.Equal(a.Z, b.Z) &&
		slices.Equal(a.Dark, b.Dark) && slices.EqualFunc(a.Groups(), b.Groups(), func(inA, inB string) bool {
		groupA, _ := a.Group(inA)
		groupB, _ := b.Group(inB)
		return inA == inB && slices.Equal(groupA, groupB)
	})
}

// restage keeps the shows running if they can, and otherwise the stage, on which there is then a transition.
func (p *Player) restage(cfg *config.Config) (*stage.Stage, error) {
	current, _ := p.onStage()
	pl := p.plan(cfg, p.now().under(cfg, p.clock.Now()))
	cue := pl.cues(pl.time.frame)
	sameStage := cfg.Layout == p.cfg.Layout && cfg.Seed == p.cfg.Seed && cfg.ShowsDir == p.cfg.ShowsDir && cfg.SameCurve(p.cfg)
	sameScene := cue.Same(current.Cue) && slices.EqualFunc(catalog.LayersOf(cfg, cue), catalog.LayersOf(p.cfg, cue), config.Layer.Same)
	if sameStage && sameScene {
		return p.stage, nil
	}
	scene, err := p.loader(cfg).Load(cue)
	if err != nil && (!cue.Same(current.Cue) || current.Unloaded() == 0) { // an old fault is not this edit's
		scene.Close()
		return nil, err
	}
	p.applySavedUnder(cfg, scene)
	if !sameStage {
		return stage.NewStage(cfg.Layout, scene), nil
	}
	p.playNow(scene)
	return p.stage, nil
}
