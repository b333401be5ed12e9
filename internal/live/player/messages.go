package player

import (
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/script"
)

const keptLines = 100

// messages collects and logs what shows print, what remotes drop and what chips report.
type messages struct {
	log     *slog.Logger
	reloads atomic.Uint64

	mu      sync.Mutex
	printed []control.Printed
	lines   uint64
	dropped map[string]uint64
	faults  []fault // as last logged
}

func (m *messages) snapshot() ([]control.Printed, map[string]uint64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	dropped := map[string]uint64{}
	maps.Copy(dropped, m.dropped)
	return append([]control.Printed{}, m.printed...), dropped
}

// Drop counts a malformed message from a source.
func (p *Player) Drop(source string) {
	m := p.messages
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.dropped == nil {
		m.dropped = map[string]uint64{}
	}
	m.dropped[source]++
}

func (m *messages) print(show, line string) {
	m.log.Info(show + ": " + line)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.lines++
	if len(m.printed) == keptLines {
		m.printed = slices.Delete(m.printed, 0, 1)
	}
	m.printed = append(m.printed, control.Printed{Seq: m.lines, Show: show, Text: line})
}

func (m *messages) reloaded(_ string, event script.Event) {
	if event.Kind == script.Reloaded {
		m.reloads.Add(1)
	}
	if event.Err == nil {
		m.log.Info(event.String())
	} else {
		m.log.Error(event.String())
	}
}

// A fault is one of an output's.
type fault struct{ output, text string }

// logFaults logs each fault when it appears and when it clears.
func (m *messages) logFaults(outputs []control.Output) {
	m.mu.Lock()
	defer m.mu.Unlock()
	var present []fault
	for _, out := range outputs {
		for _, text := range out.Faults {
			present = append(present, fault{out.Name, text})
		}
	}
	for _, f := range present {
		if !slices.Contains(m.faults, f) {
			m.log.Warn(f.text, "output", f.output)
		}
	}
	for _, f := range m.faults {
		if !slices.Contains(present, f) {
			m.log.Info("no longer seen: "+f.text, "output", f.output)
		}
	}
	m.faults = present
}
