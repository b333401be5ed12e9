package script

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
)

func needNative(t testing.TB) {
	t.Helper()
	if err := native.Available(); err != nil {
		t.Skip(err)
	}
}

// withoutNative makes a show that has not played yet do so as on a machine that has no native code.
func withoutNative(s *Show) { s.native = nativePath{missing: errors.New("this is a test")} }

// A player is one way of playing a show.
type player struct {
	name    string
	show    *Show
	buffer  *engine.Buffer
	printed []string
}

// A match plays a show in the interpreter, and on native code that is compiled at different moments.
type match struct {
	t       testing.TB
	source  string
	players []*player
	frame   int64
}

func newMatch(t testing.TB, on *layout.Layout, source string, more ...string) *match {
	t.Helper()
	needNative(t)
	m := &match{t: t, source: source}
	for _, name := range []string{"interpreted", "usual", "hurried", "hurried and collecting"} {
		p := &player{name: name, buffer: engine.NewBuffer(on.Len())}
		record := func(line string) { p.printed = append(p.printed, line) }
		var err error
		p.show, err = Load(folderOf(source, more...), "show.lua",
			Options{Layout: on, Seed: 7, Interpret: name == "interpreted", Print: record})
		if err != nil {
			t.Fatalf("%v\n%s", err, source)
		}
		if len(m.players) > 1 {
			p.show.native.Hurry(len(m.players) == 3)
		}
		m.players = append(m.players, p)
	}
	m.players[2].show.fast.disabled = true
	return m
}

// usual returns the show that plays as it would for a user.
func (m *match) usual() *Show { return m.players[1].show }

// step renders a frame, demands the same colours, error, printed lines and random numbers from all, and returns the
// error. A show that has failed tries again.
func (m *match) step() error {
	m.t.Helper()
	tick := engine.Tick{Frame: m.frame, T: float64(m.frame) / 4, DT: 0.25}
	m.frame++
	reference := m.players[0]
	var want error
	for _, p := range m.players {
		if !p.show.vm.Stopped() {
			p.show.err = nil
		}
		p.printed = nil
		got, difference := p.show.Render(tick, p.buffer), ""
		switch {
		case p == reference:
			want = got
		case fmt.Sprint(got) != fmt.Sprint(want):
			difference = fmt.Sprintf("error %v, want %v", got, want)
		case !slices.Equal(p.printed, reference.printed):
			difference = fmt.Sprintf("printed %q, want %q", p.printed, reference.printed)
		case *p.show.env.Sequence() != *reference.show.env.Sequence():
			difference = "the random numbers are out of step"
		case digestOf(p.show) != digestOf(reference.show):
			difference = fmt.Sprintf("digest is\n%s\nwant\n%s", digestOf(p.show), digestOf(reference.show))
		case want == nil:
			difference = firstDifference(p.buffer, reference.buffer)
		}
		if difference != "" {
			m.t.Fatalf("%s, frame %d: %s\n%s", p.name, tick.Frame, difference, m.source)
		}
	}
	return want
}

// digestOf spells out all that the global state leads to, with the order of the keys and the lengths.
func digestOf(s *Show) string {
	seen := map[lua.LValue]int{}
	var text []byte
	var spell func(v lua.LValue)
	spell = func(v lua.LValue) {
		switch v := v.(type) {
		case lua.LNumber:
			text = fmt.Append(text, float64(v))
		case lua.LString, lua.LBool:
			text = fmt.Appendf(text, "%q", v.String())
		case *lua.LTable:
			if seen[v] > 0 {
				text = fmt.Append(text, "@", seen[v])
				return
			}
			seen[v] = len(seen) + 1
			text = fmt.Append(text, "{#", lua51.Len(v), lua51.Metatable(v) != nil)
			for key, value := range lua51.All(v) {
				text = append(text, ' ')
				spell(key)
				text = append(text, '=')
				spell(value)
			}
			text = append(text, '}')
		default:
			text = append(text, v.Type().String()...)
		}
	}
	spell(lua51.Field(s.vm.Globals, "state"))
	return string(text)
}

func (m *match) play(frames int) {
	m.t.Helper()
	for range frames {
		if err := m.step(); err != nil {
			m.t.Fatalf("%v\n%s", err, m.source)
		}
	}
}

func ordinaryShows(t testing.TB) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob("../internal/bench/ordinary/*.lua")
	sources := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sources[filepath.Base(path)] = string(text)
	}
	if len(sources) == 0 {
		t.Fatal("found no shows")
	}
	return sources
}

func TestOrdinaryShowsRunNatively(t *testing.T) {
	for name, source := range ordinaryShows(t) {
		t.Run(name, func(t *testing.T) {
			m := newMatch(t, gridOf(t, 9, 9), source)
			m.play(8)
			if status := m.usual().Status(); !status.Compiled {
				t.Errorf("not compiled: %v", status.InterpretedLines)
			}
			t.Log(m.usual().native.Counts())
		})
	}
}
