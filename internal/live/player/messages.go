package player

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/script"
)

const keptLines = 100

// messages collects what shows print and what remotes drop.
type messages struct {
	mu      sync.Mutex
	printed []control.Printed
	lines   uint64
	dropped map[string]uint64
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
	m := &p.messages
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.dropped == nil {
		m.dropped = map[string]uint64{}
	}
	m.dropped[source]++
}

func (p *Player) print(show, line string) {
	p.log.Info(show + ": " + line)
	m := &p.messages
	m.mu.Lock()
	defer m.mu.Unlock()
	m.lines++
	if len(m.printed) == keptLines {
		m.printed = slices.Delete(m.printed, 0, 1)
	}
	m.printed = append(m.printed, control.Printed{Seq: m.lines, Show: show, Text: line})
}

func (p *Player) reloaded(_ string, event script.Event) {
	if event.Err == nil {
		p.log.Info(event.String())
	} else {
		p.log.Error(event.String())
	}
}

// logAll logs each line of an error.
func (p *Player) logAll(consequence string, err error) {
	if err == nil {
		return
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		p.log.Error(consequence + ": " + line)
	}
}

// A fault is one of an output's.
type fault struct{ output, text string }

// logFaults logs each fault when it appears and when it clears.
func (p *Player) logFaults() {
	var present []fault
	for _, out := range p.status.Load().Outputs {
		for _, text := range out.Faults {
			present = append(present, fault{out.Name, text})
		}
	}
	for _, f := range present {
		if !slices.Contains(p.faults, f) {
			p.log.Warn(f.text, "output", f.output)
		}
	}
	for _, f := range p.faults {
		if !slices.Contains(present, f) {
			p.log.Info("no longer seen: "+f.text, "output", f.output)
		}
	}
	p.faults = present
}
