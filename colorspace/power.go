package colorspace

import (
	"math"
	"slices"
)

const (
	// headroom is the share of a budget that the limiter aims for. The rest takes up rounding and the picture's
	// change from one frame to the next, so that few frames have to be converted twice.
	headroom = 0.99
	// A supply that is still over its budget after so many attempts at a frame goes dark.
	maxAttempts = 8
)

// A Load is the LED current on one supply, in the subframe of the latest frame that drew most.
type Load struct {
	Name  string
	MaxMA float64
	// AskedMA is what the frame would draw without the limiter. It equals DeliveredMA while that is idle.
	AskedMA float64
	// DeliveredMA is what the codes draw. It never exceeds MaxMA.
	DeliveredMA float64
}

// A limiter dims everything on one supply, or on several linked ones, by one gain in linear light, which keeps hue.
type limiter struct {
	gain           float64
	recoveryFrames float64
}

// recover lets the gain rise evenly in its square root, which the eye sees as steady.
func (l *limiter) recover(frames int64) {
	if float64(frames) >= l.recoveryFrames {
		l.gain = 1
	} else if frames > 0 {
		root := math.Sqrt(l.gain) + float64(frames)/l.recoveryFrames
		l.gain = min(float64(root*root), 1)
	}
}

type supply struct {
	maxMA   float64
	limiter *limiter
	blocks  []*block

	latest draw    // of the latest frame
	gain   float64 // at which that was converted
	// cut is the latest gain that had to be found by trial, with the demand that it suited. Holding to it keeps
	// a still picture still, where the limiter would otherwise keep rising into the same limit.
	cut struct{ gain, asked float64 }
}

// A draw is a current in mA, before the limiter and rounding, and after them.
type draw struct {
	asked, delivered float64
}

// allowed returns the highest gain for a frame that asks what the latest one did.
func (s *supply) allowed() float64 {
	asked := s.latest.asked
	switch {
	case asked > 0 && math.Abs(asked-s.cut.asked) <= float64((1-headroom)*asked):
		return s.cut.gain * s.cut.asked / asked
	case asked > s.maxMA:
		return headroom * s.maxMA / asked
	}
	return 1
}

// measure sums the blocks in a fixed order. Outputs do not update in step, so it takes each at its worst subframe.
func (s *supply) measure() {
	s.latest, s.gain = draw{}, s.limiter.gain
	for rest := s.blocks; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].stage == rest[0].stage {
			n++
		}
		var worst draw
		for sub := range rest[0].draws {
			var sum draw
			for _, b := range rest[:n] {
				sum.asked += b.draws[sub].asked
				sum.delivered += b.draws[sub].delivered
			}
			worst = draw{max(worst.asked, sum.asked), max(worst.delivered, sum.delivered)}
		}
		s.latest.asked += worst.asked
		s.latest.delivered += worst.delivered
		rest = rest[n:]
	}
}

// lower picks a gain for another attempt at a frame that was over the budget.
func (s *supply) lower(attempt int) {
	gain := headroom * s.maxMA / s.latest.asked
	if gain >= s.gain || attempt >= maxAttempts {
		// Rounding is to blame. Each attempt backs off twice as far, and the last goes to 0.
		backOff := math.Ldexp(1, min(attempt-maxAttempts, 0))
		gain = s.gain * s.maxMA / s.latest.delivered * (1 - backOff)
	}
	s.cut.gain, s.cut.asked = gain, s.latest.asked
	s.limiter.gain = min(s.limiter.gain, gain)
}

// power keeps every supply of an install within its budget.
type power struct {
	supplies []supply
	limiters []*limiter
	loads    []Load
}

func newPower(opts []SupplyOpts, fps int) power {
	var p power
	linked := map[string]*limiter{}
	for _, s := range opts {
		l := linked[s.Link]
		if l == nil || s.Link == "" {
			l = &limiter{gain: 1}
			linked[s.Link], p.limiters = l, append(p.limiters, l)
		}
		l.recoveryFrames = max(l.recoveryFrames, s.Recovery.Seconds()*float64(fps))
		p.supplies = append(p.supplies, supply{maxMA: s.MaxMA, limiter: l})
		p.loads = append(p.loads, Load{Name: s.Name, MaxMA: s.MaxMA})
	}
	return p
}

// reset forgets all earlier frames.
func (p *power) reset() {
	for i := range p.supplies {
		s := &p.supplies[i]
		s.limiter.gain, s.cut.gain, s.cut.asked = 1, 0, 0
	}
}

// advance sets the gains for a first attempt, some frames after the latest.
func (p *power) advance(frames int64) {
	for _, l := range p.limiters {
		l.recover(frames)
	}
	for i := range p.supplies {
		s := &p.supplies[i]
		if s.limiter.recoveryFrames == 0 {
			continue // each frame stands alone, which costs a second attempt while the limit is at work
		}
		s.limiter.gain = min(s.limiter.gain, s.allowed())
	}
}

// settle tells whether the codes are within every budget, and if not lowers the gains for another attempt.
func (p *power) settle(attempt int) bool {
	for i := range p.supplies {
		p.supplies[i].measure()
	}
	within := true
	for i := range p.supplies {
		s, load := &p.supplies[i], &p.loads[i]
		if s.latest.delivered > s.maxMA {
			s.lower(attempt)
			within = false
		}
		load.AskedMA, load.DeliveredMA = s.latest.delivered, s.latest.delivered
		if slices.ContainsFunc(s.blocks, func(b *block) bool { return b.limit < 1 }) {
			load.AskedMA = max(s.latest.asked, s.latest.delivered)
		}
	}
	return within
}

// circuits divides pixels by which of the supplies that list pixels they are on.
type circuits struct {
	of       []int32 // by index into Light; 0, like a pixel past the end, is on none
	supplies [][]int // by circuit
}

func newCircuits(supplies []SupplyOpts) circuits {
	cs := circuits{supplies: [][]int{nil}}
	for n, s := range supplies {
		moved := map[int32]int32{}
		for _, pixel := range s.Pixels {
			if missing := int(pixel) + 1 - len(cs.of); missing > 0 {
				cs.of = append(cs.of, make([]int32, missing)...)
			}
			from := cs.of[pixel]
			if _, ok := moved[from]; !ok {
				moved[from] = int32(len(cs.supplies))
				cs.supplies = append(cs.supplies, append(slices.Clone(cs.supplies[from]), n))
			}
			cs.of[pixel] = moved[from]
		}
	}
	return cs
}

func (cs circuits) at(pixel int32) int32 {
	if int(pixel) >= len(cs.of) {
		return 0
	}
	return cs.of[pixel]
}

// connect puts a block on the supplies that feed it.
func (p *power) connect(b *block, opts []SupplyOpts, cs circuits) {
	listed := cs.supplies[cs.at(b.pixels[0])]
	for n := range opts {
		if (opts[n].Pixels == nil || slices.Contains(listed, n)) && opts[n].feeds(b.stage.opts) {
			p.supplies[n].blocks = append(p.supplies[n].blocks, b)
			b.limiters = append(b.limiters, p.supplies[n].limiter)
		}
	}
}
