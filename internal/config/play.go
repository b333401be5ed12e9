package config

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/engine/schedule"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/shows"
)

const (
	shortestItem = time.Second
	longestItem  = 31 * 24 * time.Hour
	maxItems     = 1000
)

// An Entry asks for something to be played: the config's show, a [[schedule]] entry or an item of a playlist.
type Entry struct {
	Play       string // a show, scene, look or playlist, or Off
	Params     []Setting
	Brightness float64
	Transition Transition // the way in
	Where      string     // file and line
}

// Play returns a plain entry.
func Play(name string) Entry { return Entry{Play: name, Brightness: 1} }

// A Playlist is one [[playlist]].
type Playlist struct {
	schedule.Playlist
	Name  string
	Items []Entry
	Once  bool // it ends after its last item
}

// Playlist returns the playlist of a name, or nil.
func (c *Config) Playlist(name string) *Playlist {
	if i := slices.IndexFunc(c.Playlists, func(p Playlist) bool { return p.Name == name }); i >= 0 {
		return &c.Playlists[i]
	}
	return nil
}

// LengthOf returns how long a playlist that plays once lasts, and 0 for anything else.
func (c *Config) LengthOf(play string) time.Duration {
	if playlist := c.Playlist(play); playlist != nil && playlist.Once {
		return playlist.Length()
	}
	return 0
}

// readPlaying reads the keys that say what plays, but for the schedule.
func (c *Config) readPlaying(root *tomlfile.Table) {
	c.Show = Entry{
		Play:       cmp.Or(root.String("show", ""), shows.Default),
		Params:     readSettings(root.Table("params")),
		Brightness: 1,
		Where:      root.Where("show"),
	}
	c.Fallback = Play(root.String("fallback", ""))
	if c.Fallback.Play != "" {
		c.Fallback.Where = root.Where("fallback")
	}
	c.ShowsDir = c.resolve(root.String("shows", "shows"))
	c.Seed = readSeed(root)
	c.Transition = readTransition(root).Or(Transition{Kind: fade, Time: time.Second})
	c.Sync = root.Bool("sync", false)
	c.readScenes(root)
	for i, t := range root.Tables("playlist") {
		c.Playlists = append(c.Playlists, c.readPlaylist(t, fmt.Sprintf("playlist%d", i+1)))
	}
	c.readLooks(root)
}

// resolve is for paths that are not part of the config, so that a change in them does not reload it.
func (c *Config) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(c.Dir(), filepath.FromSlash(path))
}

func readSeed(t *tomlfile.Table) uint64 { return uint64(t.Int("seed", 0, 0, math.MaxInt32)) }

func readEntry(t *tomlfile.Table) Entry {
	if t.Require("play", `"rings"`) && t.String("play", "") == "" {
		t.Expected("play", `the name of a show, scene or playlist, or "off"`)
	}
	return Entry{
		Play:       t.String("play", ""),
		Params:     readSettings(t.Table("params")),
		Brightness: t.Float("brightness", 1, 0, 1),
		Transition: readTransition(t),
		Where:      t.Where("play"),
	}
}

func (c *Config) readPlaylist(t *tomlfile.Table, fallbackName string) Playlist {
	p := Playlist{Name: c.readPlayableName(t, fallbackName)}
	p.Once = t.Bool("once", false)
	p.Shuffle, p.Seed = t.Bool("shuffle", false), readSeed(t)
	duration, transition := t.Duration("duration", 5*time.Minute, shortestItem, longestItem), readTransition(t)
	for _, name := range t.Strings("shows") {
		p.Items = append(p.Items, Entry{Play: name, Brightness: 1, Transition: transition, Where: t.Where("shows")})
		p.Durations = append(p.Durations, duration)
	}
	for _, item := range t.Tables("item") {
		entry := readEntry(item)
		entry.Transition = entry.Transition.Or(transition)
		p.Items = append(p.Items, entry)
		p.Durations = append(p.Durations, item.Duration("duration", duration, shortestItem, longestItem))
	}
	if len(p.Items) == 0 || len(p.Items) > maxItems {
		t.Errorf("shows", `a playlist has 1 to %d items, not %d; `+
			`list them as shows = ["a", "b"] or as [[playlist.item]] sections`, maxItems, len(p.Items))
	}
	return p
}
