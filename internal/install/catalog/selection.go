package catalog

import (
	"cmp"
	"sort"
	"time"

	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
)

// A Selection is the one show or scene that should be on at some moment. It is an entry of the config, with its
// playlist resolved to one item, and its look to what that plays.
type Selection struct {
	config.Entry
	Playing string           // what was asked for: Play itself, its look or its playlist
	Offered []config.Setting // parameters given for the playlist, which an item need not have
	Look    *config.Look     // whose settings Play has, or nil
}

// SelectionOf returns what an entry plays at a time from its start.
func SelectionOf(cfg *config.Config, entry config.Entry, elapsed time.Duration) Selection {
	if length := cfg.LengthOf(entry.Play); length > 0 && elapsed >= length {
		return SelectionOf(cfg, config.Play(config.Off), 0)
	}
	if playlist := cfg.Playlist(entry.Play); playlist != nil {
		return itemSelection(cfg, entry, playlist.Items[playlist.At(elapsed)])
	}
	entry.Transition = entry.Transition.Or(cfg.Transition)
	return Selection{Entry: entry, Playing: entry.Play}.withLook(cfg)
}

// withLook replaces the name of a look by what the look plays.
func (c Selection) withLook(cfg *config.Config) Selection {
	c.Look = cfg.Look(c.Play)
	if c.Look != nil {
		c.Play, c.Brightness, c.Where = c.Look.Play, c.Brightness*c.Look.Brightness, cmp.Or(c.Look.Where, c.Where)
	}
	return c
}

// LookName is empty for a selection that is not a look.
func (c Selection) LookName() string {
	if c.Look == nil {
		return ""
	}
	return c.Look.Name
}

// SelectionsOf returns everything that an entry plays at one time or another.
func SelectionsOf(cfg *config.Config, entry config.Entry) []Selection {
	playlist := cfg.Playlist(entry.Play)
	if playlist == nil {
		return []Selection{SelectionOf(cfg, entry, 0)}
	}
	var selections []Selection
	for _, item := range playlist.Items {
		selections = append(selections, itemSelection(cfg, entry, item))
	}
	return selections
}

func itemSelection(cfg *config.Config, playlist, item config.Entry) Selection {
	item.Brightness *= playlist.Brightness
	item.Transition = item.Transition.Or(playlist.Transition).Or(cfg.Transition)
	return Selection{Entry: item, Playing: playlist.Play, Offered: playlist.Params}.withLook(cfg)
}

// Same tells whether two selections give the same light once they are on, so that no change is needed between them.
func (c Selection) Same(other Selection) bool {
	return same.Value(c.appearance(), other.appearance())
}

// appearance leaves out how a selection came to be on.
func (c Selection) appearance() Selection {
	c.Playing, c.Transition = "", config.Transition{}
	return c
}

// A Timeline tells which selection belongs to a frame. As a function of the frame, it gives every
// machine the same changes.
type Timeline func(frame int64) Selection

// NextChange returns the first frame after from, up to until, whose selection is not that of from.
func (p Timeline) NextChange(from, until int64) (frame int64, found bool) {
	selection := p(from)
	if selection.Same(p(until)) {
		return 0, false
	}
	return p.first(from, until, func(other Selection) bool { return !selection.Same(other) }), true
}

// Entering returns the frame at which the selection of frame came on, if its transition is still under way then.
func (p Timeline) Entering(frame int64, fps int) (start int64, found bool) {
	selection := p(frame)
	earliest := max(frame-pace.FrameAt(max(selection.Transition.Time, 0), fps)-1, 0)
	// No item is shorter than a second, so steps of that size miss none.
	for after := frame; after > earliest; after -= int64(fps) {
		if before := max(after-int64(fps), earliest); !selection.Same(p(before)) {
			return p.first(before, after, selection.Same), true
		}
	}
	return 0, false
}

// first returns the frame after from, up to until, at which the selection comes to match.
func (p Timeline) first(from, until int64, matches func(Selection) bool) int64 {
	return from + 1 + int64(sort.Search(int(until-from), func(i int) bool { return matches(p(from + 1 + int64(i))) }))
}
