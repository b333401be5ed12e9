package script

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// A session edits a live show.
type session struct {
	*stage
	live   *Live
	folder string
	events chan Event
}

func newSession(t testing.TB, source string, more ...string) *session {
	t.Helper()
	stage, opts := newStage(t, 4)
	s := &session{stage: stage, folder: t.TempDir(), events: make(chan Event, 100)}
	if err := os.CopyFS(s.folder, folderOf(source, more...)); err != nil {
		t.Fatal(err)
	}
	live, err := Watch(filepath.Join(s.folder, "show.lua"), opts, func(e Event) { s.events <- e })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { live.Close() })
	s.live, s.show = live, live
	return s
}

// edit runs a session on a fake clock, in which save takes the watcher's place.
func edit(t *testing.T, source string, steps func(t *testing.T, s *session)) {
	s := newSession(t, source)
	s.live.watcher.Close()
	synctest.Test(t, func(t *testing.T) {
		s.t = t
		steps(t, s)
		s.live.mu.Lock()
		defer s.live.mu.Unlock()
		s.live.withdrawComplaint()
	})
}

func (s *session) write(name, source string) {
	s.t.Helper()
	if err := os.WriteFile(filepath.Join(s.folder, name), []byte(source), 0o644); err != nil {
		s.t.Fatal(err)
	}
}

func (s *session) save(source string) {
	s.t.Helper()
	s.write("show.lua", source)
	s.live.reload()
}

// next renders a frame, and checks the colour of its first pixel.
func (s *session) next(r, g, b float64) {
	s.t.Helper()
	s.run(1)
	if got, want := [3]float64{s.buffer.R[0], s.buffer.G[0], s.buffer.B[0]}, [3]float64{r, g, b}; got != want {
		s.t.Errorf("frame %d is %v, want %v; status %v", s.frame-1, got, want, s.live.Status().Err)
	}
}

func (s *session) wantEvents(parts ...string) {
	s.t.Helper()
	time.Sleep(time.Second)
	synctest.Wait()
	var got []string
	for len(s.events) > 0 {
		got = append(got, (<-s.events).String())
	}
	for i, part := range parts {
		if len(got) != len(parts) || !strings.Contains(got[i], part) {
			s.t.Fatalf("events %q, want %q", got, parts)
		}
	}
	if len(got) > len(parts) {
		s.t.Fatalf("unexpected events %q", got)
	}
}

func TestSavesAreNoticed(t *testing.T) {
	s := newSession(t, `local level = require "level" function pixel() return level, 0, 0 end`, "level.lua", "return 1")
	await := func(red float64) {
		t.Helper()
		for deadline := time.Now().Add(30 * time.Second); s.buffer.R[0] != red; time.Sleep(time.Millisecond) {
			s.run(1)
			if time.Now().After(deadline) {
				t.Fatalf("red is still %v, want %v", s.buffer.R[0], red)
			}
		}
	}
	await(1)
	s.write("level.lua", "return 2")
	await(2)
	s.write("show.lua", `local level = require "later" function pixel() return level, 0, 0 end`)
	for event := range s.events {
		if event.Kind == Rejected && strings.Contains(event.Err.Message, "later") {
			break
		}
	}
	s.write("later.lua", "return 3")
	await(3)
}

func TestCompiledShowDoesNotAllocate(t *testing.T) {
	s := newSession(t, `params = { speed = 1 } function pixel(p, t) return hsv(p.x + t * params.speed, 1, 1) end`)
	s.live.Close() // or the watcher's own allocations would count
	s.run(2)
	if allocations := testing.AllocsPerRun(100, func() { _ = s.try() }); allocations != 0 || !s.live.Status().Compiled {
		t.Errorf("%v allocations a frame; status %+v", allocations, s.live.Status())
	}
}

// BenchmarkReload times a save, and the frame in which it takes over, with a thousand particles in state.
func BenchmarkReload(b *testing.B) {
	s := newSession(b, `
		for i = 1, 1000 do state[i] = state[i] or { x = i, v = 1 } end
		function pixel(p, t) return hsv(p.x + t, 1, 1) end`)
	s.live.watcher.Close()
	var inFrame time.Duration
	for b.Loop() {
		s.live.reload()
		start := time.Now()
		s.run(1)
		inFrame += time.Since(start)
		<-s.events
	}
	b.ReportMetric(float64(inFrame)/float64(b.N), "ns/takeover")
}

func TestStateNeitherRepeatsNorSkips(t *testing.T) {
	for _, form := range []struct{ top, counter string }{
		{``, `state.n`},
		{`state = state or {}`, `state.n`},
		{`state.n = state.n or 0`, `state.n`},
		{`state = state or { n = 0 }`, `state.n`},
		{`state = { n = 0 }`, `state.n`},
		{`local s = state`, `s.n`},
		{`state.inner = state.inner or {} local s = state.inner`, `s.n`},
		{`state = { inner = { n = 0 } } local s = state.inner`, `s.n`},
		{`state = { inner = state.inner or {} } local s = state.inner`, `s.n`},
	} {
		t.Run(form.top, func(t *testing.T) {
			source := func(version int) string {
				return fmt.Sprintf("%s function frame() %[2]s = (%[2]s or 0) + 1 end "+
					"function pixel() return %[2]s, %[3]d, 0 end", form.top, form.counter, version)
			}
			edit(t, source(0), func(_ *testing.T, s *session) {
				s.next(1, 0, 0)
				s.save(source(1))
				s.next(2, 1, 0)

				s.save(source(2)) // and now the old version plays on while that loads
				waiting := s.live.next
				s.live.next = nil
				s.next(3, 1, 0)
				s.live.next = waiting
				s.next(4, 2, 0)
				s.wantEvents("reloaded show.lua", "reloaded show.lua")
			})
		})
	}
}

func TestTopLevelSeesAndChangesState(t *testing.T) {
	const source = `state.kept, state.reset, state.gone = 1, 2, 3 function frame() state.reset = state.reset + 1 end`
	edit(t, source+black, func(_ *testing.T, s *session) {
		s.run(1)
		s.save(`
			local seen = state.kept
			state.reset, state.gone, state.loads = 0, nil, (state.loads or 0) + 1
			print(state.loads)
			function pixel() return seen, state.reset, state.gone or -1 end`)
		s.next(1, 0, -1)
		s.wantPrinted("1")
	})
}

func TestEntriesRemovedWhileLoadingStayRemoved(t *testing.T) {
	const body = `
		function frame() state[#state], state.once = nil, nil end
		function pixel() return #state, state.once or 0, 0 end`
	edit(t, `state = { 1, 2, 3, 4, once = 1 }`+body, func(_ *testing.T, s *session) {
		s.save(body)
		waiting := s.live.next
		s.live.next = nil
		s.next(3, 0, 0)
		s.live.next = waiting
		s.next(2, 0, 0)
		s.wantEvents("reloaded")
	})
}

func TestTableThatTheTopLevelDropsCanStillBeHandedOver(t *testing.T) {
	const body = `
		function frame() state.a, state.b = state.b, state.a end
		function pixel() return state.a[1], state.b[1], 0 end`
	edit(t, `state.a, state.b = { 1 }, { 2 }`+body, func(_ *testing.T, s *session) {
		s.save(`
			state.a = { 3 }
			for i = 1, 20000 do state.b.garbage = { i } end` + body)
		waiting := s.live.next
		s.live.next = nil
		s.next(2, 1, 0)
		s.live.next = waiting
		s.next(1, 3, 0)
	})
}

func TestObjectsInStateGetTheNewCode(t *testing.T) {
	source := func(version int) string {
		return fmt.Sprintf(`
			local Ball = {}
			Ball.__index = Ball
			function Ball:size() return self.r * %d end
			modes = { idle = function() return 0 end, busy = function() return %[1]d end }
			if not state.ball then
				state.ball, state.colors = setmetatable({ r = 10 }, Ball), palette { "#0000ff" }
				state.ball.self, state[state.ball], state.mode = state.ball, "as a key", modes.busy
			end
			function pixel()
				assert(state[state.ball.self] == "as a key")
				return state.ball:size(), state.mode(), math.floor(select(3, state.colors(0)) + 0.5)
			end`, version)
	}
	edit(t, source(1), func(_ *testing.T, s *session) {
		s.next(10, 1, 1)
		s.save(source(2))
		s.next(20, 2, 1)
		s.save(source(3))
		s.next(30, 3, 1)
	})
}

func TestChosenValuesAndPixelsCarryOver(t *testing.T) {
	const body = ` function frame() pixels.set(1, pixels.get(1) + 1, params.moved, params.left) end`
	edit(t, `params = { moved = 1, left = 1 }`+body, func(t *testing.T, s *session) {
		if err := s.live.Set("moved", "5"); err != nil {
			t.Fatal(err)
		}
		s.next(1, 5, 1)
		s.save(`params = { moved = 2, left = 2 } print(params.moved)` + body)
		s.next(2, 5, 2)
		s.wantPrinted("5")
		s.save(`params = { moved = { default = 0, max = 3 }, left = 2 }` + body)
		s.next(3, 3, 2)
	})
}

func TestBadSavesLeaveTheOldVersionPlaying(t *testing.T) {
	const good = `function frame() state.n = (state.n or 0) + 1 end function pixel() return state.n, 0, 0 end`
	edit(t, good, func(t *testing.T, s *session) {
		s.run(1)
		for _, bad := range []struct{ source, message string }{
			{"", "empty"},
			{good[:30], "ends too soon"},
			{good[:strings.Index(good, "function pixel")], "draws nothing"},
			{`state.n = 1000 error("top level")`, "top level"},
			{`function frame() state.n = 1000 error("frame") end` + black, "frame"},
			{`function pixel(p) return p.i < 4 and 1, 0, 0 end`, "p.i = 4"},
			{`function frame() while true do end end` + black, "endless loop"},
		} {
			s.save(bad.source)
			s.next(float64(s.frame+1), 0, 0)
			s.wantEvents(bad.message)
			if err := s.live.Status().Err; err == nil || !strings.Contains(err.Message, bad.message) {
				t.Errorf("the status has %v, want %q", err, bad.message)
			}
		}
		s.save(good)
		s.next(float64(s.frame+1), 0, 0)
		s.wantEvents("reloaded")
		if status := s.live.Status(); status.Err != nil || status.Reloads != 1 {
			t.Errorf("status %+v", status)
		}
	})
}

func TestPiecesAndRepeatsGiveNoExtraMessages(t *testing.T) {
	const source = `function pixel() return 1, 2, 3 end`
	edit(t, black, func(_ *testing.T, s *session) {
		for length := 0; length <= len(source); length += 5 {
			s.save(source[:length])
			time.Sleep(complaintDelay / 2)
		}
		s.next(1, 2, 3)
		s.wantEvents("reloaded")
		s.save("x = = 1")
		s.wantEvents("syntax error")
		s.save("x = = 1")
		s.wantEvents()
	})
}

func TestVersionThatFailsItsFirstRealFrame(t *testing.T) {
	edit(t, `function pixel() return 1, 0, 0 end`, func(t *testing.T, s *session) {
		s.run(1)
		s.save(`function pixel(p, t) assert(t == 0, "too late") return 2, 0, 0, 0.5 end`)
		if !s.live.Pending() {
			t.Error("nothing is pending")
		}
		s.next(1, 0, 0)
		s.wantEvents("too late (not reloaded)")
	})
}

func TestFallingBack(t *testing.T) {
	until := func(frame int) string {
		return fmt.Sprintf(`function pixel(p, t) assert(t * 60 < %d - 0.5, "worn out") return %[1]d, 0, 0 end`, frame)
	}
	edit(t, until(5), func(t *testing.T, s *session) {
		s.next(5, 0, 0)
		s.save(until(3))
		s.next(3, 0, 0)
		s.save(until(3))
		s.next(3, 0, 0)
		s.next(5, 0, 0)
		s.next(5, 0, 0)
		s.wantEvents("reloaded", "reloaded", "show.lua:1: worn out (back to the last good version)")
		for range 100 {
			if s.try() == nil {
				t.Fatal("no version works, but there is no error")
			}
		}
		s.wantEvents("worn out (the show has stopped")
		s.save(until(1000))
		s.next(1000, 0, 0)
	})
}

func TestShowWithNothingToFallBackOnSaysSoOnce(t *testing.T) {
	const source = "params = { n = 0 }\nfunction pixel() error('no ' .. params.n) end"
	edit(t, source, func(t *testing.T, s *session) {
		for n := range 5 {
			if s.try() == nil || s.live.Set("n", fmt.Sprint(n+1)) != nil {
				t.Fatal("want a failed frame, and a parameter that can be set")
			}
		}
		s.wantEvents("show.lua:2: no 0 (the show has stopped, and holds its picture)")
		s.save("function pixel() return 1, 0, 0 end")
		s.next(1, 0, 0)
		s.wantEvents("reloaded")
	})
}

func TestStateCannotOutgrowTheLimitByReloading(t *testing.T) {
	const source = `for i = 1, 20 do state[#state + 1] = ("x"):rep(2^20) end function pixel() return #state, 0, 0 end`
	edit(t, source, func(_ *testing.T, s *session) {
		for _, held := range []float64{40, 60, 60} {
			s.save(source)
			s.next(held, 0, 0)
		}
		s.wantEvents("reloaded", "reloaded", "out of memory")
	})
}

func TestStateThatFilledMemoryIsLeftBehind(t *testing.T) {
	edit(t, `function frame() state[#state + 1] = ("x"):rep(2^21) end`+black, func(t *testing.T, s *session) {
		for s.try() == nil {
			if s.frame > 100 {
				t.Fatal("the show was not stopped")
			}
		}
		s.save(`function pixel() return #state, 1, 0 end`)
		s.next(0, 1, 0)
	})
}
