package repertoire

import (
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
)

// A Mix is what all the zones play at one time.
type Mix struct {
	Selections map[string]catalog.Selection // by the zone's name
	Hours      float64                      // for which it is on
	Times      []Stretch                    // some or all of those hours, in order
}

// Mixes returns what the schedules and playlists put on together, in the order of first appearance. A playlist that
// no schedule starts is taken to start at from.
func (r *Repertoire) Mixes(from, until time.Time) []*Mix {
	m := mixer{zones: r.zones, start: from, known: map[string]*Mix{}}
	for _, z := range r.zones {
		spans := []config.Span{{From: from, Until: until, Entry: config.NoEntry}}
		if len(z.schedule.Entries) > 0 {
			spans = z.schedule.Spans(from, until)
		}
		m.spans = append(m.spans, spans)
	}
	for now := from; now.Before(until); {
		end := until
		for i := range m.spans {
			for !m.spans[i][0].Until.After(now) {
				m.spans[i] = m.spans[i][1:]
			}
			end = earlier(end, m.spans[i][0].Until)
		}
		m.addTurns(now, end)
		now = end
	}
	return m.mixes
}

func earlier(a, b time.Time) time.Time { return slices.MinFunc([]time.Time{a, b}, time.Time.Compare) }

type mixer struct {
	zones []*zone
	start time.Time
	spans [][]config.Span // by zone, from the one in force on
	mixes []*Mix
	known map[string]*Mix
}

// addTurns goes through a time in which only playlists change. If they do so very often, its start stands for it all.
func (m *mixer) addTurns(from, until time.Time) {
	const turnsInDay = 500
	most := turnsInDay * (1 + int(until.Sub(from).Hours()/24))
	hours := map[*Mix]float64{}
	now := from
	for turn := 0; turn < most && now.Before(until); turn++ {
		mix, end := m.at(now, until)
		mix.Times = append(mix.Times, Stretch{now, end})
		hours[mix] += end.Sub(now).Hours()
		now = end
	}
	for mix, seen := range hours {
		mix.Hours += seen * until.Sub(from).Hours() / now.Sub(from).Hours()
	}
}

// at returns the mix of a moment and when it ends, which is no later than until.
func (m *mixer) at(now, until time.Time) (*Mix, time.Time) {
	selections := map[string]catalog.Selection{}
	var key strings.Builder
	for i, z := range m.zones {
		span := m.spans[i][0]
		entry, opened := z.entryOf(span), span.Opened
		if span.Entry == config.NoEntry {
			opened = m.start
		}
		selection := catalog.SelectionOf(z.cfg, entry, now.Sub(opened))
		if playlist := z.cfg.Playlist(selection.Playing); playlist != nil {
			_, end := playlist.Span(now.Sub(opened))
			until = earlier(until, opened.Add(end))
		}
		selections[z.cfg.Zone.Name] = selection
		key.WriteString(describeSelection(selection) + "\n")
	}
	if m.known[key.String()] == nil {
		m.mixes = append(m.mixes, &Mix{Selections: selections})
		m.known[key.String()] = m.mixes[len(m.mixes)-1]
	}
	return m.known[key.String()], until
}
