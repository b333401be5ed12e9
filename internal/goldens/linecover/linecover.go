// Package linecover tallies which lines of the user's shows the goldens ran, and writes that for people and as LCOV.
package linecover

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/script"
)

// A Tally holds each statement that was loaded, and whether it ran. The zero value is empty.
type Tally struct {
	mu    sync.Mutex
	files map[string]map[statement]bool
}

type statement struct{ line, index int }

// Note is for offline.Job.Cover.
func (t *Tally) Note(show catalog.Source, at script.Statement, ran bool) {
	if clip.IsName(show.Path) {
		return // the Lua that plays it is not the user's
	}
	path := filepath.Join(filepath.Dir(show.Path), filepath.FromSlash(at.File))
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.files == nil {
		t.files = map[string]map[statement]bool{}
	}
	if t.files[path] == nil {
		t.files[path] = map[statement]bool{}
	}
	key := statement{at.Line, at.Index}
	t.files[path][key] = t.files[path][key] || ran
}

// NoteUntested adds the user's shows as not run, so that one which no golden plays is not left out.
func (t *Tally) NoteUntested(cfg *config.Config) {
	for _, playable := range (catalog.Names{Install: cfg}).Playables() {
		entry, _ := catalog.Names{Install: cfg, Zone: cfg}.EntryOf(playable.Name)
		source, err := catalog.Find(cfg, entry.Play)
		if err != nil || source.Path == "" || t.files[filepath.Clean(source.Path)] != nil {
			continue
		}
		note := func(at script.Statement, _ bool) { t.Note(source, at, false) }
		_, _ = script.Open(source.Path, script.Options{Layout: cfg.Layout, Cover: note}) // `lumen check` reports faults
	}
}

// A fileLines is the lines of one file on which a statement begins. A line has run if all of those have.
type fileLines struct {
	path    string
	numbers []int
	missed  map[int]bool
}

func (t *Tally) lines() []fileLines {
	var files []fileLines
	for _, path := range slices.Sorted(maps.Keys(t.files)) {
		file := fileLines{path: path, missed: map[int]bool{}}
		for at, ran := range t.files[path] {
			file.numbers = append(file.numbers, at.line)
			if !ran {
				file.missed[at.line] = true
			}
		}
		slices.Sort(file.numbers)
		file.numbers = slices.Compact(file.numbers)
		files = append(files, file)
	}
	return files
}

// Report returns a line for each file.
func (t *Tally) Report() []string {
	var report []string
	for _, file := range t.lines() {
		text := fmt.Sprintf("%s: %d of %d lines ran", file.path, len(file.numbers)-len(file.missed), len(file.numbers))
		if len(file.missed) > 0 {
			text += "; no golden ran " + file.missedRanges()
		}
		report = append(report, text)
	}
	if report == nil {
		return []string{"there is no show of your own"}
	}
	return report
}

// missedRanges joins the missed lines that have no line between them that ran.
func (f fileLines) missedRanges() string {
	var ranges []string
	for i := 0; i < len(f.numbers); i++ {
		first := f.numbers[i]
		if !f.missed[first] {
			continue
		}
		for i+1 < len(f.numbers) && f.missed[f.numbers[i+1]] {
			i++
		}
		if last := f.numbers[i]; last > first {
			ranges = append(ranges, fmt.Sprintf("%d-%d", first, last))
		} else {
			ranges = append(ranges, fmt.Sprint(first))
		}
	}
	return strings.Join(ranges, ", ")
}

// WriteLCOV writes a tracefile in which a line's count is 1 or 0.
func (t *Tally) WriteLCOV(path string) error {
	var text strings.Builder
	for _, file := range t.lines() {
		fmt.Fprintf(&text, "TN:\nSF:%s\n", filepath.ToSlash(file.path))
		for _, number := range file.numbers {
			count := 1
			if file.missed[number] {
				count = 0
			}
			fmt.Fprintf(&text, "DA:%d,%d\n", number, count)
		}
		fmt.Fprintf(&text, "LF:%d\nLH:%d\nend_of_record\n", len(file.numbers), len(file.numbers)-len(file.missed))
	}
	_ = os.MkdirAll(filepath.Dir(path), 0o777) // writing reports a failure
	return atomicfile.WriteBytes(path, []byte(text.String()))
}
