package timetable

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Machines have different editions of the time-zone database. So a timetable carries the rules that it was made with,
// and later tests use those.
const (
	zoneSection  = "time zone"
	zoneNameKey  = "name"
	changeFormat = "2006-01-02T15:04Z07:00"
)

// A clockChange sets the clocks to an offset from UTC, in seconds.
type clockChange struct {
	at     time.Time
	offset int
}

// AddZone appends the rules of a time zone, from the first year to the last.
func (t *Timetable) AddZone(zone *time.Location, firstYear, lastYear int) {
	t.Add(zoneSection, zoneNameKey, zone.String(), "each time below is when the clocks change, and has the new offset")
	at := time.Date(firstYear-1, time.December, 1, 0, 0, 0, 0, time.UTC).In(zone)
	_, before := at.Zone()
	changes := map[int][]string{firstYear: {at.Format(changeFormat)}}
	for {
		_, end := at.ZoneBounds()
		if end.IsZero() || end.Year() > lastYear {
			break
		}
		// Where a rule repeats, Go ends a period at each New Year, and may give the same end again in a leap year.
		if !end.After(at) {
			end = at.Add(24 * time.Hour)
		}
		at = end
		if _, offset := at.Zone(); offset != before {
			year := max(at.Year(), firstYear)
			changes[year], before = append(changes[year], at.Format(changeFormat)), offset
		}
	}
	for year := firstYear; year <= lastYear; year++ {
		if changes[year] != nil {
			t.Add(zoneSection, strconv.Itoa(year), strings.Join(changes[year], ", "), "")
		}
	}
}

// Zone returns the time zone that the timetable was made with, or nil if it has none.
func (t *Timetable) Zone() (*time.Location, error) {
	var name string
	var changes []clockChange
	for _, l := range t.lines {
		if l.section != zoneSection {
			continue
		}
		if l.key == zoneNameKey {
			name = l.value
			continue
		}
		for text := range strings.SplitSeq(l.value, ", ") {
			at, err := time.Parse(changeFormat, text)
			if err != nil || len(changes) > 0 && !at.After(changes[len(changes)-1].at) {
				return nil, fmt.Errorf("the timetable is damaged: %.40q is not the next change of the clocks", text)
			}
			_, offset := at.Zone()
			changes = append(changes, clockChange{at, offset})
		}
	}
	if len(changes) == 0 {
		return nil, nil
	}
	return time.LoadLocationFromTZData(name, tzif(changes))
}

// tzif writes changes in the format of RFC 8536, which is the only way to give package time a zone's rules.
func tzif(changes []clockChange) []byte {
	header := func(data []byte, transitions, types int) []byte {
		data = append(append(data, "TZif2"...), make([]byte, 15+3*4)...) // reserved, and three counts of 0
		for _, count := range []int{transitions, types, 1} {
			data = binary.BigEndian.AppendUint32(data, uint32(count))
		}
		return data
	}
	var times, indexes, types []byte
	typeOf := map[int]byte{}
	for _, change := range changes {
		if _, known := typeOf[change.offset]; !known {
			typeOf[change.offset] = byte(len(typeOf))
			// The zeros say that it is not summer time, and has no name.
			types = append(binary.BigEndian.AppendUint32(types, uint32(change.offset)), 0, 0)
		}
		times = binary.BigEndian.AppendUint64(times, uint64(change.at.Unix()))
		indexes = append(indexes, typeOf[change.offset])
	}
	data := append(header(nil, 0, 0), 0) // the part for readers of version 1, which is empty
	data = append(append(header(data, len(changes), len(typeOf)), times...), indexes...)
	return append(append(data, types...), 0)
}
