// Package repertoire lists everything that an install can play by itself, and when: what its schedules reach, the
// items of their playlists, the transitions between them, the fallbacks, and what its controls call up.
//
// Names and order follow from what plays, not from how the config is written. So two configs that play alike have the
// same repertoire and the same timetable.
package repertoire

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// OutputsName is kept free for the golden of the outputs themselves.
const OutputsName = "outputs"

// An Item is one thing to render: a show or scene as it is played in a zone, or a transition into one.
type Item struct {
	Name      string // unique in any letter case, and fit for a file
	Zone      string
	Selection catalog.Selection
	From      *Item           // of a transition: what gives way to Selection
	Events    []offline.Event // what a control does to it
	Times     []Stretch       // when it may be on, in order; never empty

	entered bool // it comes on after something else, so its transition counts
}

// A Stretch is a part of one day.
type Stretch struct{ From, Until time.Time }

// Dark tells whether the item is darkness, which needs no golden.
func (i *Item) Dark() bool { return i.Selection.Play == config.Off && i.From == nil }

// A Repertoire is that of one config.
type Repertoire struct {
	cfg   *config.Config
	zones []*zone
	calls []resolvedCall
	names map[string]bool // in lower case
}

// Of finds a config's repertoire, with its schedules on the clocks of a time zone.
func Of(cfg *config.Config, clocks *time.Location) *Repertoire {
	r := &Repertoire{cfg: cfg, names: map[string]bool{OutputsName: true}}
	firstPixel := func(zone *config.Config) int32 {
		if zone.Zone.Indexes == nil {
			return -1
		}
		return slices.Min(zone.Zone.Indexes)
	}
	byPlace := func(a, b *config.Config) int { return cmp.Compare(firstPixel(a), firstPixel(b)) }
	for _, played := range slices.SortedFunc(slices.Values(cfg.PlayedZones()), byPlace) {
		r.zones = append(r.zones, newZone(r, played, clocks))
	}
	for _, z := range r.zones {
		z.addSchedule()
		z.addFallback()
	}
	r.addCalls(Calls(cfg))
	for _, z := range r.zones {
		z.finish()
	}
	return r
}

// Items returns all that gives light, zone by zone.
func (r *Repertoire) Items() []*Item {
	var items []*Item
	for _, z := range r.zones {
		items = slices.Concat(items, z.originals, z.variants, z.transitions)
	}
	return slices.DeleteFunc(items, (*Item).Dark)
}

// Plays tells whether a show, scene or playlist is ever asked for under that word.
func (r *Repertoire) Plays(play string) bool {
	return slices.ContainsFunc(r.zones, func(z *zone) bool { return z.asked[play] })
}

var unfitForFile = regexp.MustCompile(`^\.|[^\pL\pM\pN_.-]+`)

// newName returns a name that is not taken yet.
func (r *Repertoire) newName(wanted string) string {
	const longest = 60
	letters := []rune(unfitForFile.ReplaceAllString(wanted, "_"))
	wanted = cmp.Or(string(letters[:min(len(letters), longest)]), "_")
	name := wanted
	for n := 2; r.names[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s-%d", wanted, n)
	}
	r.names[strings.ToLower(name)] = true
	return name
}
