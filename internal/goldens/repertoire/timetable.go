package repertoire

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
)

// Timetable returns what the goldens of the items cannot show: when each of them is on.
func (r *Repertoire) Timetable() *timetable.Timetable {
	t := &timetable.Timetable{}
	origin := "the start"
	if r.cfg.Sync {
		origin = "the time of day"
	}
	t.Add("install", "frames count from", origin, "")
	writeSound(t, r.cfg.Audio)
	if flashes := r.cfg.Flashes; flashes.Limit { // samples may never reach it, as a desk or sound can
		field := "the whole layout"
		if flashes.Field > 0 {
			field = fmt.Sprintf("a field %v wide", flashes.Field)
		}
		t.Add("install", "flashes are held to", fmt.Sprintf("%.10g %% of %s", 100*flashes.Area, field), "")
	}
	for _, z := range r.zones {
		z.writePrograms(t)
	}
	for _, call := range r.calls {
		t.Add("controls", call.cause, cmp.Or(strings.Join(call.effects, ", "), "nothing"), "")
	}
	r.writeDesks(t)
	sums := map[int]uint32{}
	for _, z := range r.zones {
		z.writeDays(t, sums)
	}
	for _, year := range slices.Sorted(maps.Keys(sums)) {
		t.Add(timetable.ChecksumSection, strconv.Itoa(year), fmt.Sprintf("%08x", sums[year]), "")
	}
	return t
}

// suffix ends a section's title or an action with the zone, unless that is the main one.
func (z *zone) suffix() string {
	if z.name == "" {
		return ""
	}
	return " in " + timetable.Name(z.name)
}

func (z *zone) writePrograms(t *timetable.Timetable) {
	section := "shows and scenes" + z.suffix()
	for _, original := range z.originals {
		entrance := "no transition"
		if original.entered {
			entrance = "entering by " + describeTransition(original.Selection.Transition)
		}
		about := describeSelection(original.Selection)
		if about == original.Name {
			about = ""
		}
		t.Add(section, timetable.Name(original.Name), entrance, about)
	}
	for _, item := range z.variants {
		event, original := item.Events[0], z.original(item.Selection, "")
		change := strings.TrimSpace(timetable.Literal(event.Name) + " " + timetable.Literal(event.Value))
		t.Add(section, timetable.Name(item.Name), timetable.Name(original.Name)+" after "+change, "")
	}
	if len(z.schedule.Entries) == 0 {
		t.Add(section, "all the time", timetable.Name(z.scheduled[config.NoEntry].name), "")
	}
	if z.fallback != nil {
		t.Add(section, "if a show fails", timetable.Name(z.fallback.name), "")
	}
	for _, item := range z.transitions {
		from, to := timetable.Name(item.From.Name), timetable.Name(z.original(item.Selection, "").Name)
		t.Add("transitions"+z.suffix(), timetable.Name(item.Name), "tested from "+from+" to "+to, "")
	}
	for _, p := range z.programs {
		for n, round := range describeRounds(p.rounds) {
			key := fmt.Sprint("round ", n+1)
			if p.once {
				key = "once"
			} else if len(p.rounds) == 1 {
				key = "each round"
			}
			t.Add("playlist "+timetable.Name(p.name), key, round, "")
		}
	}
}

func describeRounds(rounds [][]turn) []string {
	var lines []string
	for _, round := range rounds {
		var turns []string
		for _, t := range round {
			turns = append(turns, timetable.Name(t.original.Name)+" "+describeLength(t.length))
		}
		lines = append(lines, strings.Join(turns, ", "))
	}
	return lines
}

// A run is spans in a row that play alike.
type run struct {
	Stretch
	program *program
	started time.Time // of a playlist, if the schedule decides that; else zero
}

func (z *zone) runsOf(year int) []run {
	var runs []run
	for _, span := range z.spansOf(year) {
		next := run{Stretch: Stretch{span.From, span.Until}, program: z.programIn(span)}
		if next.program.rounds != nil {
			next.started = span.Opened
		}
		if n := len(runs) - 1; n >= 0 && runs[n].program == next.program && runs[n].started.Equal(next.started) {
			runs[n].Until = next.Until
		} else {
			runs = append(runs, next)
		}
	}
	return runs
}

// writeDays lists each day of the first year and the notable days of later ones, and adds all years to their sums.
func (z *zone) writeDays(t *timetable.Timetable, sums map[int]uint32) {
	if len(z.schedule.Entries) == 0 {
		return
	}
	for _, year := range z.years() {
		runs := z.runsOf(year)
		var data []byte
		for _, r := range runs {
			for _, number := range []int64{r.From.Unix(), int64(r.program.number), r.started.Unix()} {
				data = binary.AppendVarint(data, number)
			}
		}
		sums[year] = crc32.Update(sums[year], crc32.IEEETable, data)
		if year == FirstYear {
			z.writeYear(t, "days", runs, func(time.Time) bool { return true })
		} else if notable := z.notableDays(year); len(notable) > 0 {
			z.writeYear(t, "later days", runs, func(day time.Time) bool { return notable[day.YearDay()] })
		}
	}
}

// notableDays returns the days of a later year on which an entry plays near a date that it names with a year, and
// the first days of what has not played in an earlier year.
func (z *zone) notableDays(year int) map[int]bool {
	const near, firstDays = 32 * 24 * time.Hour, 32
	notable := map[int]bool{}
	for _, p := range z.programs {
		for _, stretch := range p.times[:min(len(p.times), firstDays)] {
			if stretch.From.Year() == year {
				notable[stretch.From.YearDay()] = true
			}
		}
	}
	for _, span := range z.spansOf(year) {
		if span.Entry == config.NoEntry {
			continue
		}
		for _, named := range z.schedule.NamedDays(span.Entry) {
			if span.From.Sub(named).Abs() < near {
				notable[span.From.YearDay()], notable[span.Until.Add(-time.Second).YearDay()] = true, true
			}
		}
	}
	return notable
}

func (z *zone) writeYear(t *timetable.Timetable, title string, runs []run, listed func(day time.Time) bool) {
	var windows []timetable.Window
	for _, r := range runs {
		for _, part := range splitAtMidnight(r.From, r.Until) {
			window := timetable.Window{From: part.From, Until: part.Until, Name: r.program.name}
			if !r.started.Equal(part.From) {
				window.Since = r.started
			}
			if !z.isPlainDark(r.program) {
				windows = append(windows, window)
			}
			if part.Until.Day() == part.From.Day() {
				continue
			}
			if listed(part.From) {
				t.AddDay(title+z.suffix(), part.From, windows)
			}
			windows = nil
		}
	}
}

// isPlainDark tells whether a program is the darkness between windows, which a day's line leaves out.
func (z *zone) isPlainDark(p *program) bool {
	original := p.originals[0]
	return p.rounds == nil && original.Dark() &&
		describeTransition(original.Selection.Transition) == describeTransition(z.cfg.Transition)
}
