package desk

import (
	"encoding/hex"
	"math"
	"slices"
	"strconv"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/plan"
)

// Orders are what the desks ask of one zone. They stand for as long as the desks send them, and are never saved.
type Orders struct {
	CoveredBy string // the desk that has pixels of the zone, if one does
	Covered   int    // how many

	Show, ShowBy string  // what a control desk has chosen, if anything, and that desk
	Dim          float64 // what the desks' faders take off the zone's brightness, from 0 to 1
	Params       []Param
}

// A Param is the position of the channels that set a parameter.
type Param struct {
	Name     string
	Fraction float64
	Color    string // as "#ff8800", if it has three channels; Fraction is then not used
}

// Value spells the position for a show's parameter. It reports false if the channels do not suit that.
func (p Param) Value(of engine.Param) (value string, ok bool) {
	switch {
	case p.Color != "":
		return p.Color, of.Kind == engine.Color
	case of.Kind == engine.Toggle:
		return strconv.FormatBool(p.Fraction >= 0.5), true
	case of.Kind == engine.Choice:
		return of.Choices[min(int(p.Fraction*float64(len(of.Choices))), len(of.Choices)-1)], true
	}
	above := float64(p.Fraction * (of.Max - of.Min))
	if of.Step > 0 {
		above = float64(math.Round(above/of.Step) * of.Step)
	}
	const digits = 12 // so that three steps of 0.1 are 0.3
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(of.Min+above, 'g', digits, 64), 64)
	return strconv.FormatFloat(min(max(rounded, of.Min), of.Max), 'f', -1, 64), of.Kind == engine.Number
}

// Orders returns those of the latest frame, for each of the config's played zones. A later desk overrules an earlier.
func (d *Desks) Orders() []Orders {
	orders := make([]Orders, len(d.cfg.PlayedZones()))
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, one := range d.list {
		for zone := range orders {
			if covered := one.covered(zone); covered > 0 {
				orders[zone].CoveredBy, orders[zone].Covered = one.Name, covered
			}
		}
		for i := range one.Channels {
			for _, zone := range one.steered[i] {
				one.order(&one.Channels[i], &orders[zone])
			}
		}
	}
	return orders
}

func (one *desk) covered(zone int) (pixels int) {
	for part, counts := range one.pixels {
		if one.live[part] || one.Mode == config.DeskRelease && slices.Contains(one.live, true) {
			pixels += counts[zone]
		}
	}
	return pixels
}

// zonesOf returns the places of the zones that a channel steers, which are those that its action would reach.
func (d *Desks) zonesOf(ch *config.DeskChannel) (places []int) {
	action := control.Action{Verb: control.Param, Zone: ch.Zone}
	if ch.Function == config.ChooseShow {
		action.Verb = control.Show
	}
	addressed, _ := plan.Addressed(d.cfg, action) // while a show is being tried there are no zones to name
	for i, zone := range d.cfg.PlayedZones() {
		if slices.Contains(addressed, zone) {
			places = append(places, i)
		}
	}
	return places
}

func (one *desk) order(ch *config.DeskChannel, orders *Orders) {
	levels := one.universes[0].Levels[ch.From:ch.To]
	if ch.Function == config.SetBrightness {
		orders.Dim += float64((1 - orders.Dim) * one.shares[0] * (1 - fraction(levels)))
	}
	if !one.live[0] {
		return
	}
	switch ch.Function {
	case config.ChooseShow:
		if band := int(levels[0]) / config.ShowBand; band >= 1 && band <= len(ch.Shows) {
			orders.Show, orders.ShowBy = ch.Shows[band-1], one.Name
		}
	case config.SetParam:
		orders.Params = append(orders.Params, Param{Name: ch.Name, Fraction: fraction(levels)})
	case config.SetColor:
		orders.Params = append(orders.Params, Param{Name: ch.Name, Color: "#" + hex.EncodeToString(levels)})
	}
}

// Pressed returns the channels with an action that have gone up since it was last asked, in order.
func (d *Desks) Pressed() []*config.DeskChannel {
	d.mu.Lock()
	defer d.mu.Unlock()
	pressed := slices.Clone(d.pressed)
	d.pressed = d.pressed[:0]
	return pressed
}

// SetBlackouts says which zones are blacked out. No output with a pixel in one of them is left to a desk.
func (d *Desks) SetBlackouts(zones []bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	clear(d.kept)
	for _, one := range d.list {
		for _, out := range one.outputs {
			for zone, blackout := range zones {
				d.kept[out.index] = d.kept[out.index] || blackout && out.pixels[zone] > 0
			}
		}
	}
}
