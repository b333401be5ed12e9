package player

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/journal"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/desk"
	"github.com/lumen-lights/lumen/internal/live/loader"
)

// followDesks carries out what the desks have asked for since it last ran. It sees only a fader's latest position.
func (p *Player) followDesks() {
	var pressed []*config.DeskChannel
	p.direct(func(d *director) {
		d.obeyDesks()
		d.settle()
		pressed = d.desks.Pressed()
	})
	for _, ch := range pressed {
		loader.LogLines(p.opts.Log, ch.Where+": the desk could not "+string(ch.Action.Verb), p.Do(ch.Action))
	}
}

func (d *director) obeyDesks() {
	for _, name := range d.desks.Announce() {
		d.renderer.Note(journal.Event{Caveat: fmt.Sprintf("outputs were left to the desk %q", name)})
	}
	for i, orders := range d.desks.Orders() {
		d.zones[i].obey(orders)
	}
}

// setBlackouts tells the desks which zones are blacked out.
func (d *director) setBlackouts() {
	var blackouts []bool
	for _, z := range d.zones {
		blackouts = append(blackouts, z.Level.Blackout || d.master.Blackout)
	}
	d.desks.SetBlackouts(blackouts)
}

// gain returns what the zone's light is multiplied by.
func (z *zone) gain() float64 { return z.Level.Gain() * (1 - z.orders.Dim) }

func (z *zone) obey(orders desk.Orders) {
	before := z.orders
	z.orders = orders
	if !slices.Equal(before.Params, orders.Params) {
		scene, queued := z.renderer.OnStage(z.stage)
		z.moveParams(scene, before.Params)
		if queued.Scene != nil {
			z.moveParams(queued.Scene, before.Params)
		}
	}
	if before.Show == orders.Show && before.CoveredBy == orders.CoveredBy {
		return
	}
	now := z.renderer.Time()
	z.Claims.Covered, z.forecast = orders.CoveredBy != "", forecast{}
	if orders.Show != before.Show {
		z.Claims.Desk = z.deskChoice(orders.Show, now.Moment(now.Frame))
	}
	z.follow(now)
}

// deskChoice returns nil for no name, and for one that is not there, which would leave the zone dark.
func (z *zone) deskChoice(name string, now plan.Moment) *plan.Hold {
	if name == "" {
		return nil
	}
	entry, known := z.names().EntryOf(name)
	if err := catalog.Missing(z.cfg, entry); !known && err != nil {
		loader.LogLines(z.log, "cannot play the desk's choice", err)
		return nil
	}
	return &plan.Hold{Name: name, Entry: entry, Since: now.Wall}
}

// moveParams sets the parameters that the desks have moved. One that they have let go gets the value that it would
// have had without them.
func (z *zone) moveParams(scene *stage.Scene, before []desk.Param) {
	for i, layer := range z.renderer.Health(scene).Layers {
		for _, param := range layer.Params {
			value, held := deskValue(z.orders.Params, param)
			old, wasHeld := deskValue(before, param)
			if !held && wasHeld {
				byHand := z.remembered(scene, layer.Layer, param.Name)
				value = cmp.Or(byHand, layer.Configured[param.Name], param.Default)
			}
			if value != old {
				_, _ = z.renderer.Set(scene, i+1, param.Name, value) // the show may have been saved meanwhile
			}
		}
	}
}

// applyDeskParams is for a scene that has just been loaded.
func (z *zone) applyDeskParams(scene *stage.Scene) {
	for i, layer := range scene.Layers {
		for _, param := range layer.Params() {
			if value, held := deskValue(z.orders.Params, param); held {
				_, _ = scene.Set(i+1, param.Name, value) // it was made to suit
			}
		}
	}
}

func deskValue(positions []desk.Param, of engine.Param) (value string, held bool) {
	for _, position := range slices.Backward(positions) {
		if position.Name != of.Name {
			continue
		}
		if value, suits := position.Value(of); suits {
			return value, true
		}
	}
	return "", false
}

// whyDesk puts the desks' part in a zone's decision into words.
func (z *zone) whyDesk(pixels int) string {
	switch o := z.orders; {
	case o.CoveredBy == "":
		return fmt.Sprintf("the desk %q has chosen it", o.ShowBy)
	case o.Covered < pixels:
		return fmt.Sprintf("the desk %q has taken over %d of its pixels", o.CoveredBy, o.Covered)
	}
	return fmt.Sprintf("the desk %q has taken over", z.orders.CoveredBy)
}
