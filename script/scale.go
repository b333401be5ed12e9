package script

import (
	"fmt"
	"math"
	"strings"

	"github.com/lumen-lights/lumen/engine"
)

const scaleAdvice = "colours run from 0 to 1, not to 255; divide each by 255"

// A scaleCheck looks at the first frames for colours that are counted to 255.
type scaleCheck struct {
	frames int
	done   bool
}

// checkScale looks at the first few frames, and then at a few more for a show that fades in.
func (s *Show) checkScale(frame *engine.Buffer) {
	const first, interval, last = 4, 64, 640
	c := &s.scale
	if c.done {
		return
	}
	c.frames++
	c.done = c.frames == last
	if c.frames > first && c.frames%interval != 0 {
		return
	}
	// A show that adds light in every frame overshoots more as it goes on.
	const overshoot, mostOvershoot = 4, 64
	if peak, found := countsTo255(frame, min(overshoot+float64(c.frames), mostOvershoot)); found {
		c.done = true
		s.warn(s.name, s.lineWith255(), fmt.Sprintf("a colour has the value %.4g, but %s", peak, scaleAdvice))
	}
}

// countsTo255 tells whether a channel is just 255, or most of those that are lit lie beyond any overshoot. The few
// huge values at the centre of a glow such as 0.1 / distance are neither.
func countsTo255(frame *engine.Buffer, overshoot float64) (peak float64, found bool) {
	lit, beyond := 0, 0
	for _, column := range [...][]float64{frame.R, frame.G, frame.B} {
		for _, v := range column {
			if v == 255 {
				return v, true
			}
			if v > 0 {
				lit++
			}
			if v > overshoot && !math.IsInf(v, 0) {
				beyond, peak = beyond+1, max(peak, v)
			}
		}
	}
	return peak, 2*beyond > lit
}

// lineWith255 returns the first line that may have brought the number in, or 0.
func (s *Show) lineWith255() int {
	for i, line := range strings.Split(s.sources[s.name], "\n") {
		code, _, _ := strings.Cut(strings.ReplaceAll(line, " ", ""), "--")
		if strings.Contains(strings.ReplaceAll(code, "/255", ""), "255") {
			return i + 1
		}
	}
	return 0
}
