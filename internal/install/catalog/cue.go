package catalog

import (
	"cmp"
	"sort"
	"time"

	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
)

// A Cue is the one show or scene that should be on at some moment: an entry with its playlist and its look resolved.
type Cue struct {
	config.Entry
	Playing string           // what was asked for: Play itself, its look or its playlist
	Offered []config.Setting // parameters given for the playlist, which an item need not have
	Look    *config.Look     // whose settings Play has, or nil
}

// CueOf returns what an entry plays at a time from its start.
func CueOf(cfg *config.Config, entry config.Entry, elapsed time.Duration) Cue {
	if length := cfg.LengthOf(entry.Play); length > 0 && elapsed >= length {
		return CueOf(cfg, config.Play(config.Off), 0)
	}
	if playlist := cfg.Playlist(entry.Play); playlist != nil {
		return itemCue(cfg, entry, playlist.Items[playlist.At(elapsed)])
	}
	entry.Transition = entry.Transition.Or(cfg.Transition)
	return Cue{Entry: entry, Playing: entry.Play}.withLook(cfg)
}

// withLook replaces the name of a look by what the look plays.
func (c Cue) withLook(cfg *config.Config) Cue {
	c.Look = cfg.Look(c.Play)
	if c.Look != nil {
		c.Play, c.Brightness, c.Where = c.Look.Play, c.Brightness*c.Look.Brightness, cmp.Or(c.Look.Where, c.Where)
	}
	return c
}

// LookName is empty for a cue that is not a look.
func (c Cue) LookName() string {
	if c.Look == nil {
		return ""
	}
	return c.Look.Name
}

// CuesOf returns everything that an entry plays at one time or another.
func CuesOf(cfg *config.Config, entry config.Entry) []Cue {
	playlist := cfg.Playlist(entry.Play)
	if playlist == nil {
		return []Cue{CueOf(cfg, entry, 0)}
	}
	var cues []Cue
	for _, item := range playlist.Items {
		cues = append(cues, itemCue(cfg, entry, item))
	}
	return cues
}

func itemCue(cfg *config.Config, playlist, item config.Entry) Cue {
	item.Brightness *= playlist.Brightness
	item.Transition = item.Transition.Or(playlist.Transition).Or(cfg.Transition)
	return Cue{Entry: item, Playing: playlist.Play, Offered: playlist.Params}.withLook(cfg)
}

// Same tells whether two cues look the same once they are on, so that there is nothing to change between them.
func (c Cue) Same(other Cue) bool {
	return same.Value(c.appearance(), other.appearance())
}

// appearance leaves out how a cue came to be on.
func (c Cue) appearance() Cue {
	c.Playing, c.Transition = "", config.Transition{}
	return c
}

// A Timeline tells which cue belongs to a frame. As a function of the frame, it gives every
// machine the same changes.
type Timeline func(frame int64) Cue

// NextChange returns the first frame after from, up to until, whose cue is not that of from.
func (p Timeline) NextChange(from, until int64) (frame int64, found bool) {
	cue := p(from)
	if cue.Same(p(until)) {
		return 0, false
	}
	return p.first(from, until, func(other Cue) bool { return !cue.Same(other) }), true
}

// Entering returns the frame at which the cue of frame came on, if its transition is still under way then.
func (p Timeline) Entering(frame int64, fps int) (start int64, found bool) {
	cue := p(frame)
	earliest := max(frame-pace.FrameAt(max(cue.Transition.Time, 0), fps)-1, 0)
	// No item is shorter than a second, so steps of that size miss none.
	for after := frame; after > earliest; after -= int64(fps) {
		if before := max(after-int64(fps), earliest); !cue.Same(p(before)) {
			return p.first(before, after, cue.Same), true
		}
	}
	return 0, false
}

// first returns the frame after from, up to until, at which the cue comes to match.
func (p Timeline) first(from, until int64, matches func(Cue) bool) int64 {
	return from + 1 + int64(sort.Search(int(until-from), func(i int) bool { return matches(p(from + 1 + int64(i))) }))
}
