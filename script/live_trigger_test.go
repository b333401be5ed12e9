package script

import "testing"

func TestATriggerThatTheNextVersionTookIsNotFiredAgain(t *testing.T) {
	const counter = `local flashes = 0
params = { flash = function() flashes = flashes + 1 end }
function pixel(p, t) return flashes, 0, 0 end
`
	edit(t, counter, func(t *testing.T, s *session) {
		s.next(0, 0, 0)
		s.save(counter + `function frame() if flashes > 0 and drawn then error("broken") end drawn = true end`)
		if err := s.live.Set("flash", ""); err != nil {
			t.Fatal(err)
		}
		s.next(1, 0, 0)
		s.next(0, 0, 0) // the first version is back, and never had the trigger
		s.wantEvents("reloaded", "back to the last good version")
	})
}
