package flash

// The thresholds of WCAG 2.2's "general flash and red flash thresholds", in linear light.
const (
	mostFlashes   = 3   // in any second
	luminanceStep = 0.1 // the least change that counts
	darkerBelow   = 0.8 // a change counts only if its darker side is below this
	redShare      = 0.8 // of R + G + B, from which a red is saturated
	colorStep     = 0.2 // the distance in u′v′ that a change to or from red must exceed
)

// WCAG 2.2 gives black no chromaticity, and a red no least brightness. A red counts from WCAG 2.0's 20/320. Light
// below half of that is taken as neutral: the gap keeps a slight flicker about either level from counting.
const (
	dimmestRed = 20.0 / 320
	blackBelow = dimmestRed / 2
)

type rgb struct{ r, g, b float32 }

func (c rgb) dot(r, g, b float32) float32 { return float32(c.r*r) + float32(c.g*g) + float32(c.b*b) }

func (c rgb) luminance() float32 { return c.dot(0.2126, 0.7152, 0.0722) }

func (c rgb) isRed() bool { return c.r >= dimmestRed && c.r >= redShare*(c.r+c.g+c.b) }

// A chromaticity is a point of the CIE 1976 UCS diagram.
type chromaticity struct{ u, v float32 }

func neutral() chromaticity { return chromaticity{0.1978, 0.4683} } // D65
func pureRed() chromaticity { return chromaticity{0.4507, 0.5229} } // sRGB's

func (c rgb) chromaticity() chromaticity {
	if c.r+c.g+c.b < blackBelow {
		return neutral()
	}
	scale := 1 / c.dot(3.6593, 11.4432, 4.115) // X + 15 Y + 3 Z
	return chromaticity{float32(4 * c.dot(0.4124, 0.3576, 0.1805) * scale), float32(9 * c.luminance() * scale)}
}

func (c chromaticity) squaredDistance(to chromaticity) float32 {
	u, v := c.u-to.u, c.v-to.v
	return float32(u*u) + float32(v*v)
}

// A swing follows a pixel's luminance from valley to peak and back.
type swing struct {
	lowest float32 // since the latest change that counted
	peak   float32 // while high
	rested uint16  // frames since the latest step up, while high
	high   bool
	// unsure is set while the valley is merely where watching began, which may be in the middle of a rise.
	unsure bool
}

// A move is what a swing has just done.
type move uint8

const (
	noMove move = iota
	rose
	// roseAgain is a further step up after a rest, as when a flash lands on a lit background. It is the same rise,
	// but the flash begins only now.
	roseAgain
)

func (s swing) next(luminance float32, rest uint16) (swing, move) {
	stepped := luminance-s.lowest >= luminanceStep && s.lowest < darkerBelow
	top := swing{lowest: luminance, peak: max(s.peak, luminance), high: true}
	switch {
	case !s.high && stepped:
		return top, rose
	case !s.high && luminance > s.lowest:
		return s, noMove
	case !s.high || luminance < darkerBelow && s.peak-luminance >= luminanceStep:
		return swing{lowest: luminance}, noMove
	case stepped && s.rested >= rest:
		return top, roseAgain
	case stepped:
		return top, noMove
	}
	s.lowest, s.peak, s.rested = min(s.lowest, luminance), top.peak, min(s.rested+1, rest)
	return s, noMove
}

// A redSwing follows a pixel's colour into saturated red and out again.
type redSwing struct {
	extreme chromaticity // the reddest colour while red, else the least red
	age     uint16       // of extreme, in frames
	red     bool
}

// next also tells whether the pixel has just turned red. Colours have no order, so an old extreme could hide
// a flash between two others: it is replaced after a second.
func (s redSwing) next(color rgb, fps uint16) (_ redSwing, turnedRed bool) {
	now, isRed := color.chromaticity(), color.isRed()
	if isRed != s.red && now.squaredDistance(s.extreme) > colorStep*colorStep {
		return redSwing{extreme: now, red: isRed}, isRed
	}
	redder := now.squaredDistance(pureRed()) < s.extreme.squaredDistance(pureRed())
	if isRed == s.red && (redder == s.red || s.age >= fps) {
		return redSwing{extreme: now, red: isRed}, false
	}
	s.age = min(s.age+1, fps)
	return s, false
}
