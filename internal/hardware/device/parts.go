package device

import (
	"math"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/diagnose"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
)

// A part holds the figures of a datasheet. Those called "max" are absolute maximum ratings, 0 where none is given.
type part struct {
	name       string
	pins       int
	wordBits   int
	detector   diagnose.Detector
	hasMode    bool   // has MODE and FAULT
	regulated  bool   // takes its logic supply from the LEDs'
	sheetOf    string // the part whose figures stand in for this one's, if any
	usualClock physic.Frequency
	ratedClock physic.Frequency
	maxClock   physic.Frequency
	minPulse   time.Duration
	latchSetup time.Duration
	latchSkew  time.Duration // more for each chip

	// The current in mA is rextVolts*1000 / (rext + rextOffset).
	rextVolts, rextOffset float64
	usualRext             float64
	ratedMA               span
	maxMA, maxGroundMA    float64
	tolerances            []tolerance // by rising current
	supplyMA              []supplyDraw

	dropVolts                  span // across an output that is on
	ratedLEDVolts, maxLEDVolts float64
	chipVolts                  span
	maxChipVolts               float64
	// An input is high from highVolts + highShare*supply, and harmed above maxInputVolts + maxInputShare*supply.
	highVolts, highShare         float64
	maxInputVolts, maxInputShare float64
	testVolts                    float64 // the least supply for the open-LED test, if that is more than usual

	packages []chipPackage // the one that runs hottest first
}

type span struct{ low, high float64 }

// A tolerance is a row of a datasheet's table: the most that an output gives where the formula gives typicalMA.
type tolerance struct{ typicalMA, highestMA float64 }

// A supplyDraw is the chip's own highest current for output currents up to outputMA.
type supplyDraw struct{ outputMA, ma float64 }

// A chipPackage is a package and its thermal resistance in °C/W, on a four-layer board.
type chipPackage struct {
	name     string
	theta    float64
	inferred bool
}

// All the datasheets agree on these, in °C.
const (
	maxJunction = 150
	minAmbient  = -40
	maxAmbient  = 85
)

func a6280Part() part {
	return part{
		name: "A6280", pins: 3, wordBits: 31, regulated: true,
		usualClock: 5 * physic.MegaHertz, ratedClock: 5 * physic.MegaHertz, maxClock: 6 * physic.MegaHertz,
		latchSetup: 20 * time.Nanosecond, latchSkew: 5 * time.Nanosecond,
		rextVolts: 753.12, usualRext: 15000, ratedMA: span{10, 150}, maxMA: 170, maxGroundMA: 600,
		tolerances: []tolerance{{50.2, 57}, {150.6, 165}},
		supplyMA:   []supplyDraw{{150, 15}},
		dropVolts:  span{1, 3}, ratedLEDVolts: 17, maxLEDVolts: 17, chipVolts: span{4.75, 17}, maxChipVolts: 17,
		highVolts: 2, maxInputVolts: 7,
		packages: []chipPackage{{name: "ES", theta: 42}, {name: "A", theta: 38}},
	}
}

func a6281Part() part {
	p := a6280Part()
	p.name, p.sheetOf, p.wordBits = "A6281", p.name, 32
	p.packages = []chipPackage{{name: "ES", theta: 42, inferred: true}}
	return p
}

func a6279Part() part {
	return part{
		name: "A6279", pins: 16, wordBits: 16, detector: diagnose.TestMode,
		usualClock: 10 * physic.MegaHertz, ratedClock: 25 * physic.MegaHertz, maxClock: 25 * physic.MegaHertz,
		minPulse: planes.A6278Pulse, latchSetup: 20 * time.Nanosecond,
		rextVolts: 19.7, rextOffset: 33, usualRext: 1000, ratedMA: span{5, 90}, maxMA: 90, maxGroundMA: 1475,
		tolerances: []tolerance{{5.01, 5.75}, {39.2, 45.9}, {76.36, 86.8}},
		supplyMA:   []supplyDraw{{5, 3}, {40, 18}, {75.5, 32}},
		dropVolts:  span{0.7, 3}, ratedLEDVolts: 17, maxLEDVolts: 17, chipVolts: span{3, 5.5}, maxChipVolts: 7,
		highShare: 0.7, maxInputVolts: 0.4, maxInputShare: 1, testVolts: 4.5,
		// The figure for the 24-pin DIP was not legible, so it has the worst of the others.
		packages: []chipPackage{
			{name: "LW", theta: 44}, {name: "LP", theta: 28}, {name: "A", theta: 44, inferred: true},
		},
	}
}

func a6278Part() part {
	p := a6279Part()
	p.name, p.pins, p.wordBits, p.maxGroundMA = "A6278", 8, 8, 750
	p.packages = []chipPackage{{name: "LW", theta: 48}, {name: "LP", theta: 34}, {name: "A", theta: 38}}
	return p
}

func a6276Part() part {
	p := part{
		name: "A6276", pins: 16, wordBits: 16,
		usualClock: 10 * physic.MegaHertz, ratedClock: 10 * physic.MegaHertz, maxClock: 10 * physic.MegaHertz,
		minPulse: planes.A6276Pulse, latchSetup: 100 * time.Nanosecond,
		rextVolts: 18.8, usualRext: 1000, ratedMA: span{0, 90}, maxMA: 90, maxGroundMA: 1475,
		tolerances: []tolerance{{40, 45.9}, {75.2, 86.8}},
		supplyMA:   []supplyDraw{{40, 20}, {75.5, 32}},
		dropVolts:  span{0.4, 4}, ratedLEDVolts: 17, maxLEDVolts: 17, chipVolts: span{4.5, 5.5}, maxChipVolts: 7,
		highShare: 0.7, maxInputVolts: 0.4, maxInputShare: 1,
		packages: a6279Part().packages, // the same packages; its own datasheet has only a graph
	}
	for i := range p.packages {
		p.packages[i].inferred = true
	}
	return p
}

func a6285Part() part {
	return part{
		name: "A6285", pins: 16, wordBits: 16, detector: diagnose.StatusBits, hasMode: true,
		usualClock: 10 * physic.MegaHertz, ratedClock: 25 * physic.MegaHertz, maxClock: 25 * physic.MegaHertz,
		minPulse: planes.A6285Pulse, latchSetup: 10 * time.Nanosecond,
		rextVolts: 48, usualRext: 2400, ratedMA: span{0, 80}, maxMA: 90,
		tolerances: []tolerance{{80, 90}},
		supplyMA:   []supplyDraw{{40, 25}, {80, 40}},
		dropVolts:  span{1, 3}, ratedLEDVolts: 12, maxLEDVolts: 13.2, chipVolts: span{3, 5.5}, maxChipVolts: 5.5,
		highShare: 0.8, maxInputVolts: 0.3, maxInputShare: 1,
		packages: []chipPackage{{name: "ET", theta: 32}},
	}
}

// rextFor returns the resistor that sets a current.
func (p part) rextFor(ma float64) float64 { return max(1000*p.rextVolts/ma-p.rextOffset, 1) }

// highestMA returns the most that a chip within its tolerance gives, going by the nearest rows of the datasheet.
func (p part) highestMA(typicalMA float64) float64 {
	factor := func(row tolerance) float64 { return row.highestMA / row.typicalMA }
	below := p.tolerances[0]
	for _, above := range p.tolerances[1:] {
		share := max((typicalMA-below.typicalMA)/(above.typicalMA-below.typicalMA), 0)
		if share < 1 {
			return typicalMA * (factor(below) + share*(factor(above)-factor(below)))
		}
		below = above
	}
	return typicalMA * factor(below)
}

// ownMA returns the most that the chip itself draws at an output current.
func (p part) ownMA(outputMA float64) float64 {
	for _, draw := range p.supplyMA {
		if outputMA <= draw.outputMA*1.01 {
			return draw.ma
		}
	}
	return p.supplyMA[len(p.supplyMA)-1].ma
}

// standardOhms returns the next value of the E96 series upward, which gives no more current than ohms does.
func standardOhms(ohms float64) float64 {
	for decade := 1.0; ; decade *= 10 {
		for step := range 96 {
			if value := math.Round(100*math.Pow(10, float64(step)/96)) * decade / 100; value >= ohms*(1-1e-9) {
				return value
			}
		}
	}
}
