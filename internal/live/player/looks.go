package player

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/looks"
	"github.com/lumen-lights/lumen/internal/live/saved"
)

// keptLooks are the looks that were kept on this machine.
type keptLooks struct {
	changing   sync.Mutex // held from working out a change until it is in force
	path       string     // empty if they last only until lumen stops
	collection looks.Collection
}

// loadLooks adds the kept looks to the config.
func (d *director) loadLooks() {
	var err error
	d.looks.path = looks.Path(d.cfg.StateFile)
	d.looks.collection, err = looks.Load(d.looks.path)
	if err != nil {
		d.Log.Warn(err.Error())
	}
	d.cfg = d.cfg.WithKeptLooks(d.looks.collection.Kept)
}

// Looks lists the config's looks, the kept ones and the deleted ones.
func (p *Player) Looks() []control.Look {
	all := []control.Look{}
	add := func(state control.LookState, listed []config.Look) {
		for _, look := range listed {
			if !look.Kept { // the config's list has copies of the kept ones
				play := catalog.Title(look.Play)
				all = append(all, control.Look{Name: look.Name, Play: play, State: state, Section: look.Section()})
			}
		}
	}
	p.direct(func(d *director) {
		kept := control.LookKept
		if d.looks.path == "" {
			kept = control.LookUnsaved
		}
		add(control.LookConfigured, d.cfg.Looks)
		add(kept, d.looks.collection.Kept)
		add(control.LookDeleted, d.looks.collection.Deleted)
	})
	return all
}

// changeLooks puts a change in force once it is on the disk. The director does not wait for the disk meanwhile.
func (p *Player) changeLooks(action control.Action) (err error) {
	kept := &p.director.looks
	kept.changing.Lock()
	defer kept.changing.Unlock()
	var collection looks.Collection
	p.direct(func(d *director) { collection, err = d.collectionAfter(action) })
	if err != nil {
		return err
	}
	if kept.path != "" {
		if err := looks.Save(kept.path, collection); err != nil {
			return fmt.Errorf("the looks cannot be saved, so nothing has changed: %w", err)
		}
	}
	p.direct(func(d *director) { d.useCollection(collection, action) })
	return nil
}

func (d *director) collectionAfter(action control.Action) (looks.Collection, error) {
	collection, name := d.looks.collection, action.Name
	switch action.Verb {
	case control.KeepLook:
		look, err := d.presentLook(action)
		if err := cmp.Or(d.checkLookName(name), err); err != nil {
			return collection, err
		}
		return collection.Keep(look)
	case control.RestoreLook:
		after, err := collection.Restore(name)
		return after, cmp.Or(err, d.checkLookName(name))
	case control.RenameLook:
		after, err := collection.Rename(name, action.Value)
		return after, cmp.Or(d.checkLookIsFree(name), err, d.checkLookName(action.Value))
	}
	after, err := collection.Delete(name)
	return after, cmp.Or(d.checkLookIsFree(name), err)
}

// checkLookName reports a name that a kept look cannot have.
func (d *director) checkLookName(name string) error {
	if !config.IsName(name) || catalog.IsPath(name) {
		return fmt.Errorf(`a look's name has up to 64 letters, digits, "-", "_" or ".", such as "late-evening"; `+
			"%.80q will not do", name)
	}
	if look := d.cfg.Look(name); look != nil && look.Kept {
		return nil
	}
	playables := catalog.Names{Install: d.cfg, Trial: d.Show}.Playables()
	if name == config.Off || slices.ContainsFunc(playables, func(p control.Playable) bool { return p.Name == name }) {
		return fmt.Errorf("the name %q is taken by a show or by the config; choose another", name)
	}
	return nil
}

// checkLookIsFree reports a look that the config has, or plays, so that its name must stay.
func (d *director) checkLookIsFree(name string) error {
	look := d.cfg.Look(name)
	switch {
	case look == nil:
	case !look.Kept && !d.looks.collection.Has(name):
		return fmt.Errorf("%s: the look %q is in the config; change it there", look.Where, name)
	case look.Kept && catalog.Mentions(d.cfg, name):
		return fmt.Errorf("the config plays the look %q; take it out there first", name)
	}
	return nil
}

// presentLook takes the settings of the zone that a choice of show would go to.
func (d *director) presentLook(action control.Action) (config.Look, error) {
	places, err := d.steering().Addressed(control.Action{Verb: control.Show, Zone: action.Zone})
	if err != nil {
		return config.Look{}, err
	}
	if len(places) > 1 {
		return config.Look{}, errors.New("a look holds the settings of one zone; name it")
	}
	z := d.zones[places[0]]
	health := z.renderer.Inspect(z.stage)
	switch play := health.Scene.Selection.Play; {
	case play == config.Off:
		return config.Look{}, errors.New("nothing is playing, so there is nothing to keep")
	case play == stage.GoShowName || health.Scene.Unloaded() > 0:
		return config.Look{}, errors.New("a look cannot hold a show that has not loaded, or is written in Go")
	}
	return health.Look(action.Name, d.master.Brightness*z.Level.Brightness), nil
}

// useCollection changes nothing of the config but its looks, so nothing needs to restart.
func (d *director) useCollection(collection looks.Collection, action control.Action) {
	if d.closed {
		return
	}
	d.Log.Info(strings.TrimSpace(fmt.Sprint("did ", action.Verb, " ", action.Name, " ", action.Value)))
	d.looks.collection, d.cfg = collection, d.cfg.WithKeptLooks(collection.Kept)
	for i, cfg := range d.asPlayed(d.cfg).PlayedZones() {
		z := d.zones[i]
		if action.Verb == control.RenameLook {
			z.Claims = renamed(z.Claims, action.Name, action.Value)
		}
		z.forgetLookParams(func(look string) bool { return look == action.Name && action.Verb != control.RenameLook })
		z.use(d.cfg, cfg)
		z.logDropped(z.dropMissing())
		z.loader.RetrySoon()
		z.follow(d.renderer.Time())
	}
	d.settle()
}

func renamed(claims plan.Claims, name, newName string) plan.Claims {
	claims.Overrides = slices.Clone(claims.Overrides)
	for i := range claims.Overrides {
		if claims.Overrides[i].Name == name {
			claims.Overrides[i].Name = newName
		}
	}
	if claims.Manual != nil && claims.Manual.Name == name {
		claims.Manual = new(*claims.Manual)
		claims.Manual.Name = newName
	}
	return claims
}

// forgetLookParams drops the values that were set by hand over those of some looks, and tells whether there were any.
func (z *zone) forgetLookParams(matches func(look string) bool) bool {
	isOver := func(param saved.Param) bool { return param.Look != "" && matches(param.Look) }
	if !slices.ContainsFunc(z.params, isOver) {
		return false
	}
	z.params = slices.DeleteFunc(slices.Clone(z.params), isOver)
	return true
}
