package schedule

import (
	"math"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

// An event is the sun's centre passing an altitude. They are in the order of a day.
type event uint8

const (
	noEvent event = iota
	astronomicalDawn
	nauticalDawn
	civilDawn
	sunrise
	sunset
	civilDusk
	nauticalDusk
	astronomicalDusk
)

func (e event) rising() bool { return e <= sunrise }

// altitude is in degrees. That of sunrise allows 34′ for refraction and 16′ for the sun's radius, as almanacs do.
func (e event) altitude() float64 {
	return [...]float64{0, -18, -12, -6, -50.0 / 60, -50.0 / 60, -6, -12, -18}[e]
}

// An outcome tells whether an event takes place on a day.
type outcome uint8

const (
	happens     outcome = iota
	alreadyPast         // sunrise in a polar day, sunset in a polar night
	notReached          // sunset in a polar day, sunrise in a polar night
)

const (
	degree     = math.Pi / 180
	j2000      = 946728000 // 2000-01-01T12:00Z
	century    = 36525 * fullDay
	perDegree  = fullDay / 360 // seconds in which the earth turns one degree
	perRadian  = perDegree / degree
	halfOfTurn = fullDay / 2
)

// sun returns the moment of an event on day d. For one that does not happen, it is when the sun comes nearest.
//
// A day's events are those of the sun's climb and descent around that day's noon, so a sunset after midnight
// belongs to the evening before it.
func (s Site) sun(d day, e event) (int64, outcome) {
	meanNoon := s.meanNoon(d)
	start, end := s.turningPoint(meanNoon-halfOfTurn, -1), s.turningPoint(meanNoon, 1)
	if !e.rising() {
		start, end = end, s.turningPoint(meanNoon+halfOfTurn, -1)
	}
	threshold := portable.Sin(e.altitude() * degree)
	sinLatitude, cosLatitude := portable.Sin(s.Latitude*degree), portable.Cos(s.Latitude*degree)
	passed := func(moment int64) bool {
		sinDeclination, ahead := sunAt(moment)
		hourAngle := float64(moment-meanNoon)/perRadian + ahead
		cosDeclination := math.Sqrt(1 - float64(sinDeclination*sinDeclination))
		sinAltitude := float64(sinLatitude*sinDeclination) + float64(cosLatitude*cosDeclination*portable.Cos(hourAngle))
		return sinAltitude > threshold == e.rising()
	}
	switch {
	case passed(start):
		return start, alreadyPast
	case !passed(end):
		return end, notReached
	}
	return firstMoment(start, end, passed), happens
}

// meanNoon returns the noon of mean solar time that is nearest to noon on the site's clocks.
func (s Site) meanNoon(d day) int64 {
	firstNoon := noon - int64(math.Round(s.Longitude*perDegree))
	return firstNoon + floorDiv(s.clock(d, noon)-firstNoon+halfOfTurn, fullDay)*fullDay
}

// turningPoint returns when the sun stands highest (side 1) near a mean noon, or lowest (side -1) near a mean midnight.
// Close to a pole the season moves the sun as much as the earth's turning does, and that is hours off the meridian.
func (s Site) turningPoint(mean int64, side float64) int64 {
	before, ahead := sunAt(mean)
	after, _ := sunAt(mean + hour)
	drift := (portable.Asin(after) - portable.Asin(before)) / (hour / perRadian)
	shift := portable.Asin(max(-1, min(1, drift*portable.Tan(s.Latitude*degree))))
	return mean + int64(math.Round((float64(side*shift)-ahead)*perRadian))
}

// sunAt returns the sine of the sun's declination, and the equation of time as an angle. The series are those of
// Meeus, Astronomical Algorithms, chapters 25 and 28, good to about 0.01°.
func sunAt(moment int64) (sinDeclination, ahead float64) {
	t := float64(moment-j2000) / century
	angle := func(atEpoch, perCentury float64) float64 { return float64((atEpoch + float64(perCentury*t)) * degree) }
	term := func(size, phase float64) float64 { return float64(size * portable.Sin(phase)) }

	meanLongitude := angle(280.46646, 36000.76983)
	anomaly := angle(357.52911, 35999.05029)
	node := angle(125.04, -1934.136)
	centre := term(angle(1.914602, -0.004817), anomaly) + term(0.019993*degree, 2*anomaly) +
		term(0.000289*degree, 3*anomaly)
	const aberration = 0.00569 * degree
	longitude := meanLongitude + centre - aberration - term(0.00478*degree, node)
	obliquity := angle(23.439291, -0.0130042) + term(0.00256*degree, node+math.Pi/2)

	// How far the sun's right ascension lags its longitude: the "reduction to the equator", in powers of tan²(ε/2).
	y := portable.Tan(obliquity / 2)
	y *= y
	reduction := term(y, 2*longitude) - term(y*y/2, 4*longitude) + term(y*y*y/3, 6*longitude)
	return term(portable.Sin(obliquity), longitude), reduction - centre
}
