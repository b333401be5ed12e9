package device

import (
	"fmt"
	"math"
	"strconv"
)

// findings collects the lines of a check.
type findings []Finding

func (f *findings) add(severity Severity, topic, format string, args ...any) {
	*f = append(*f, Finding{Severity: severity, Topic: topic, Text: fmt.Sprintf(format, args...)})
}

// figure prints a number to three significant digits, without an exponent.
func figure(x float64) string {
	if math.Abs(x) >= 1000 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// near keeps rounding in the last digit from tipping a value that is at its limit.
const near = 1e-9

// Check works from the datasheets' formulas, for every LED at full. A typical chip past an absolute maximum is an
// error. If only one at the end of its tolerance would be, that is a warning.
func (d *allegroDevice) Check() []Finding {
	var f findings
	ma := d.NewEncoder().Chip().FullMA
	d.checkChain(&f)
	d.checkCurrent(&f, ma)
	d.checkClock(&f)
	d.timing(&f)
	d.checkSupplies(&f)
	d.checkHeadroom(&f, ma)
	d.checkDissipation(&f, ma)
	d.checkGround(&f, ma)
	d.checkPeak(&f, ma)
	d.checkLogic(&f)
	return f
}

func (d *allegroDevice) checkChain(f *findings) {
	text := fmt.Sprintf("%d × %s", d.chain.Chips(), d.part.name)
	if spare := d.chain.Chips()*d.chain.Pins() - d.chain.Channels(); spare > 0 {
		text += fmt.Sprintf(", with %d of their outputs unused", spare)
	}
	if d.part.sheetOf != "" {
		text += "; the limits below are inferred from the " + d.part.sheetOf
	}
	f.add(Info, "chain", "%s", text)
}

func (d *allegroDevice) checkCurrent(f *findings, ma float64) {
	p, b := d.part, d.circuit
	text := fmt.Sprintf("%s mA a channel from rext = %s Ω", figure(ma), figure(b.rext))
	highest := p.highestMA(ma)
	text += fmt.Sprintf(" (up to %s within the chips' tolerance)", figure(highest))
	atLeast := figure(math.Ceil(p.rextFor(p.ratedMA.high) - near))
	switch {
	case ma > p.maxMA+near:
		f.add(Error, "current", "%s, past the absolute maximum of %g mA; use at least %s Ω", text, p.maxMA, atLeast)
	case ma > p.ratedMA.high*1.005: // the A6280's own example, 5 kΩ, comes to 150.6 mA
		f.add(Warning, "current", "%s, above the rated %g mA; use at least %s Ω", text, p.ratedMA.high, atLeast)
	case highest > p.maxMA+near:
		f.add(Warning, "current", "%s, so some chips may pass the absolute maximum of %g mA; use at least %s Ω",
			text, p.maxMA, figure(math.Ceil(p.rextFor(p.maxMA*ma/highest))))
	case ma < p.ratedMA.low:
		f.add(Warning, "current", "%s, below the rated %g mA, so outputs may not match; use at most %s Ω",
			text, p.ratedMA.low, figure(math.Floor(p.rextFor(p.ratedMA.low))))
	default:
		f.add(Info, "current", "%s", text)
	}
	if b.targetMA == 0 {
		return
	}
	if b.targetMA > p.ratedMA.high {
		f.add(Warning, "rext", "target_ma = %g is above the rated %g mA; wire outputs in parallel, or lower it",
			b.targetMA, p.ratedMA.high)
		return
	}
	exact := p.rextFor(b.targetMA)
	f.add(Info, "rext", "%g mA needs %s Ω; the next standard (E96) value is %s Ω",
		b.targetMA, figure(exact), figure(standardOhms(exact)))
}

func (d *allegroDevice) checkSupplies(f *findings) {
	p, b := d.part, d.circuit
	switch {
	case b.ledVolts > p.maxLEDVolts:
		f.add(Error, "LED supply", "%g V is past the outputs' absolute maximum of %g V; lower led_volts",
			b.ledVolts, p.maxLEDVolts)
	case b.ledVolts > p.ratedLEDVolts:
		f.add(Warning, "LED supply", "%g V is above the rated %g V; lower led_volts", b.ledVolts, p.ratedLEDVolts)
	}
	switch {
	case b.chipVolts > p.maxChipVolts:
		f.add(Error, "chip supply", "%g V is past the absolute maximum of %g V; lower chip_volts",
			b.chipVolts, p.maxChipVolts)
	case b.chipVolts < p.chipVolts.low || b.chipVolts > p.chipVolts.high:
		f.add(Warning, "chip supply", "%g V is outside the operating range; keep chip_volts from %g to %g V",
			b.chipVolts, p.chipVolts.low, p.chipVolts.high)
	case b.chipVolts < p.testVolts:
		f.add(Info, "chip supply", "%g V; the open-LED test of `lumen diagnose` is specified from %g V only",
			b.chipVolts, p.testVolts)
	}
	if b.ambient < minAmbient || b.ambient > maxAmbient {
		f.add(Error, "ambient", "%g °C is past the absolute limits of %d to %d °C; shelter or cool the boards",
			b.ambient, minAmbient, maxAmbient)
	}
}

// drop returns the voltage left across the output of one of a pixel's channels.
func (b circuit) drop(channel int, ma float64) float64 {
	return b.ledVolts - b.forwardVolts[channel] - b.seriesOhms[channel]*ma/1000
}

// severity is Error for a figure that rests on the user's own voltages, and Warning for one that rests on defaults.
func (b circuit) severity() Severity {
	if b.assumed {
		return Warning
	}
	return Error
}

func (d *allegroDevice) checkHeadroom(f *findings, ma float64) {
	b, rated := d.circuit, d.part.dropVolts
	for channel, letter := range d.spec.Order {
		drop := b.drop(channel, ma)
		text := fmt.Sprintf("%c: %s V across the driver, from %g V and an LED of %g V",
			letter, figure(drop), b.ledVolts, b.forwardVolts[channel])
		if b.assumed {
			text += " (assumed)"
		}
		needed := figure(b.ledVolts + rated.low - drop)
		switch {
		case drop <= 0:
			f.add(b.severity(), "headroom", "%s, so the LED cannot reach its current; raise led_volts to %s V",
				text, needed)
		case drop < rated.low-near:
			f.add(Warning, "headroom", "%s; below %g V the current falls off, so raise led_volts to %s V",
				text, rated.low, needed)
		case drop > rated.high+near:
			ohms := b.seriesOhms[channel] + (drop-(rated.low+rated.high)/2)/ma*1000
			f.add(Warning, "headroom", "%s; above %g V it only makes heat, "+
				"so lower led_volts or fit series_ohms of about %.0f", text, rated.high, ohms)
		default:
			f.add(Info, "headroom", "%s", text)
		}
	}
}

// loaded returns the number of LEDs on the fullest chip.
func (d *allegroDevice) loaded() int { return min(len(d.chain.Used()), d.chain.Channels()) }

// hottestWatts returns the dissipation of the chip that has the worst mix of colours, if its outputs give ma where a
// typical chip's give typicalMA. The mixes repeat after as many chips as a pixel has channels.
func (d *allegroDevice) hottestWatts(ma, typicalMA float64) float64 {
	worst, colors := 0.0, len(d.spec.Order)
	for chip := range min(colors, d.chain.Chips()) {
		volts := 0.0
		for _, pin := range d.chain.Used() {
			if channel := d.chain.Channel(chip, pin); channel >= 0 {
				volts += max(d.circuit.drop(channel%colors, ma), 0)
			}
		}
		worst = max(worst, volts)
	}
	return (worst*ma + d.circuit.chipVolts*d.part.ownMA(typicalMA)) / 1000
}

func (d *allegroDevice) checkDissipation(f *findings, ma float64) {
	const remedy = "lower led_volts or the current, or fit series_ohms"
	b, watts := d.circuit, d.hottestWatts(ma, ma)
	highest := max(d.hottestWatts(d.part.highestMA(ma), ma), watts)
	limit := max(maxJunction-b.ambient, 0) / b.chipPackage.theta
	inferred := ""
	if b.chipPackage.inferred {
		inferred = ", inferred"
	}
	text := fmt.Sprintf("%s W a chip at full white; package %s (%g °C/W%s) takes %s W at %g °C",
		figure(watts), b.chipPackage.name, b.chipPackage.theta, inferred, figure(limit), b.ambient)
	switch {
	case watts > limit:
		f.add(b.severity(), "dissipation", "%s, so the junction would pass its absolute maximum of %d °C; %s",
			text, maxJunction, remedy)
	case highest > limit:
		f.add(Warning, "dissipation", "%s, but a chip at the top of its tolerance makes %s W and reaches %.0f °C, "+
			"past the absolute maximum of %d; %s",
			text, figure(highest), b.ambient+highest*b.chipPackage.theta, maxJunction, remedy)
	default:
		f.add(Info, "dissipation", "%s; a chip at the top of its tolerance makes %s W", text, figure(highest))
	}
}

func (d *allegroDevice) checkGround(f *findings, ma float64) {
	own, most := d.part.ownMA(ma), d.part.maxGroundMA
	ground, highest := float64(d.loaded())*ma+own, float64(d.loaded())*d.part.highestMA(ma)+own
	total := (float64(d.chain.Channels())*ma + float64(d.chain.Chips())*own) / 1000
	switch {
	case most == 0:
		f.add(Info, "ground current", "%s mA a chip; %s A for the chain", figure(ground), figure(total))
	case ground > most:
		f.add(Error, "ground current", "%s mA a chip, past the absolute maximum of %g mA; raise rext",
			figure(ground), most)
	case highest > most:
		f.add(Warning, "ground current", "%s mA a chip, but up to %s within the chips' tolerance, "+
			"past the absolute maximum of %g mA; raise rext", figure(ground), figure(highest), most)
	default:
		f.add(Info, "ground current", "%s mA a chip, of %g allowed; %s A for the chain",
			figure(ground), most, figure(total))
	}
}

func (d *allegroDevice) checkPeak(f *findings, ma float64) {
	if d.pulse == nil {
		return
	}
	amps := float64(d.chain.Channels()) / 1000
	f.add(Info, "peak current", "%s A (up to %s) for as long as %s ms, even when dimmed: the outputs turn on together",
		figure(amps*ma), figure(amps*d.part.highestMA(ma)), figure(d.pulse().Seconds()*1000))
}

// Pulses tells whether the outputs of a device turn on together, so that dimming shortens its peaks of current and
// does not lower them.
func Pulses(d Device) bool {
	a, ok := d.(*allegroDevice)
	return ok && a.pulse != nil
}

func (d *allegroDevice) checkLogic(f *findings) {
	p, b := d.part, d.circuit
	high, most := p.highVolts+p.highShare*b.chipVolts, p.maxInputVolts+p.maxInputShare*b.chipVolts
	switch {
	case b.logicVolts > most+near:
		f.add(Error, "logic", "%g V logic is past the inputs' absolute maximum of %s V; use a level shifter",
			b.logicVolts, figure(most))
	case b.logicVolts < high-near:
		remedy := "fit a level shifter such as a 74AHCT125 and set logic_volts = " + figure(min(b.chipVolts, 5))
		if p.highShare > 0 && b.logicVolts >= p.chipVolts.low {
			remedy += fmt.Sprintf(", or run the chips from %g V and set chip_volts", b.logicVolts)
		}
		f.add(Warning, "logic", "%g V logic will not do: the inputs need %s V; %s", b.logicVolts, figure(high), remedy)
	default:
		f.add(Info, "logic", "%g V logic will do: the inputs need %s V", b.logicVolts, figure(high))
	}
}
