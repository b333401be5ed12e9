package device

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// A circuit is what is soldered around the chips.
type circuit struct {
	rext     float64 // ohms
	targetMA float64 // 0 if none is asked for
	assumed  bool    // the LED voltages are defaults, not the user's

	ledVolts, chipVolts, logicVolts float64
	forwardVolts, seriesOhms        []float64 // for each channel of a pixel
	ambient                         float64
	chipPackage                     chipPackage
}

func (b circuit) resistor() physic.ElectricResistance {
	return physic.ElectricResistance(math.Round(b.rext*1000)) * physic.MilliOhm
}

func readCircuit(t *tomlfile.Table, p part, order string) circuit {
	b := circuit{
		targetMA:   t.Float("target_ma", 0, 0.1, 500),
		assumed:    !t.Has("led_volts"),
		ledVolts:   t.Float("led_volts", 5, 1, 100),
		logicVolts: t.Float("logic_volts", 3.3, 1, 24),
		ambient:    t.Float("ambient_celsius", 25, -100, 200),
	}
	b.rext = readOhms(t, "rext", p.usualRext)
	if b.targetMA > 0 && !t.Has("rext") {
		b.rext = standardOhms(p.rextFor(b.targetMA))
	}
	b.chipVolts = 5
	if p.regulated {
		b.chipVolts = max(b.ledVolts, 5)
	}
	b.chipVolts = t.Float("chip_volts", b.chipVolts, 1, 100)

	b.forwardVolts = readPerChannel(t, "forward_volts", order, 100)
	b.seriesOhms = readPerChannel(t, "series_ohms", order, 1e5)
	for i, letter := range order {
		usual := 3.2
		if letter == 'r' {
			usual = 2
		}
		b.forwardVolts[i] = cmp.Or(b.forwardVolts[i], usual)
	}

	var names []string
	for _, h := range p.packages {
		names = append(names, h.name)
	}
	name := t.Choice("package", names[0], names...)
	for _, h := range p.packages {
		if h.name == name {
			b.chipPackage = h
		}
	}
	if t.Has("theta_ja") {
		b.chipPackage.theta, b.chipPackage.inferred = t.Float("theta_ja", b.chipPackage.theta, 1, 1000), false
	}
	return b
}

// readOhms reads a number, or a resistor's marking such as "15k" or "4k7".
func readOhms(t *tomlfile.Table, key string, fallback float64) float64 {
	const least, most = 1, 1e6
	text, isText := t.Value(key).(string)
	if !isText {
		return t.Float(key, fallback, least, most)
	}
	text = strings.NewReplacer(" ", "", "ohms", "", "ohm", "", "ω", "").Replace(strings.ToLower(text))
	if whole, fraction, kilo := strings.Cut(text, "k"); kilo && fraction == "" {
		text = whole + "e3"
	} else if kilo {
		text = whole + "." + fraction + "e3"
	}
	if ohms, err := strconv.ParseFloat(text, 64); err == nil && ohms >= least && ohms <= most {
		return ohms
	}
	t.Expected(key, `a resistance in ohms, such as 15000, "15k" or "4k7"`)
	return fallback
}

// readPerChannel reads one number for all channels of a pixel, or a list in the order of its channels.
func readPerChannel(t *tomlfile.Table, key, order string, most float64) []float64 {
	given, values := readNumbers(t, key), make([]float64, len(order))
	if len(given) == 0 {
		return values
	}
	for i := range values {
		value := given[i%len(given)]
		if len(given) != 1 && len(given) != len(order) || value < 0 || value > most {
			t.Errorf(key, "%s must be a number from 0 to %g, or a list with one for each letter of order (%q)",
				key, most, order)
			return make([]float64, len(order))
		}
		values[i] = value
	}
	return values
}
