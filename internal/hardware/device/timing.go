package device

import (
	"fmt"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
)

func perSecond(d time.Duration) float64 { return float64(time.Second) / float64(d) }

// sendTime returns the time that some bytes take on the bus, with the usual gaps.
func (d *allegroDevice) sendTime(bytes int) time.Duration {
	return planes.Limits{Bytes: bytes, Rate: d.wires.Rate}.ShiftTime()
}

func (d *allegroDevice) checkClock(f *findings) {
	p, rate := d.part, d.wires.Rate
	switch {
	case rate > p.maxClock:
		f.add(Error, "clock", "%s is past the %s's maximum of %s; set clock = %q",
			rate, p.name, p.maxClock, p.ratedClock.String())
	case rate > p.ratedClock:
		f.add(Warning, "clock", "%s is above the rated %s; set clock = %q", rate, p.ratedClock, p.ratedClock.String())
	case d.kind == gpioBus:
		f.add(Info, "clock", "%s at most: bit-banging keeps a core busy and may be slower, and the rates below with it",
			rate)
	default:
		f.add(Info, "clock", "%s, of %s rated", rate, p.ratedClock)
	}
	setup := p.latchSetup + time.Duration(d.chain.Chips())*p.latchSkew
	f.add(Info, "latch setup", "%d ns from the last clock, which lumen waits for", setup.Nanoseconds())
}

// checkFrameRate compares the time of one update with what the config asks for.
func (d *allegroDevice) checkFrameRate(f *findings, update time.Duration) {
	most := perSecond(update)
	if most >= float64(d.spec.Refresh) {
		f.add(Info, "frame rate", "up to %s updates a second; %d are asked for", figure(most), d.spec.Refresh)
		return
	}
	key := "fps"
	if d.spec.Refresh > d.spec.FPS {
		key = "refresh"
	}
	remedy := "split the chain over several outputs"
	if d.wires.Rate < d.part.ratedClock {
		remedy = "raise clock, or " + remedy
	}
	f.add(Warning, "frame rate",
		"up to %s updates a second, but %d are asked for, so frames will be skipped; lower %s, or %s",
		figure(most), d.spec.Refresh, key, remedy)
}

func (d *allegroDevice) checkA6280Timing(f *findings, divider int) {
	cycle := 128 * divider // bytes
	cycles := ((d.chain.Chips()*31+7)/8 + cycle - 1) / cycle
	d.checkFrameRate(f, d.sendTime(cycles*cycle))
	if pwm := hertz(d.wires.Rate) / float64(8*cycle); pwm < planes.FlickerFree {
		f.add(Warning, "PWM", "%s Hz, which flickers; raise clock or lower divider to get %d Hz",
			figure(pwm), planes.FlickerFree)
	} else {
		f.add(Info, "PWM", "%s Hz", figure(pwm))
	}
	if d.wires.Enable == "" {
		f.add(Warning, "enable", "without this pin the PWM counter cannot be reset, "+
			"so pauses of the clock will distort dim levels; wire it")
	}
}

func (d *allegroDevice) checkA6281Timing(f *findings) {
	d.checkFrameRate(f, d.sendTime(4*d.chain.Chips()))
	f.add(Info, "PWM", "%s Hz, from the chips' own oscillators", figure(800e3/1024))
}

func (d *allegroDevice) checkCurrentDimming(f *findings) {
	plane := planes.Size(d.chain)
	d.checkFrameRate(f, d.sendTime(7*plane)+d.sendTime(plane))
	f.add(Info, "grey", "7 bits by current, without flicker")
}

func (d *allegroDevice) checkPlanes(f *findings, limits planes.Limits, bits int) {
	if bits == 1 {
		d.checkFrameRate(f, limits.ShiftTime())
		if limits.DeepestBits() == 1 {
			f.add(Info, "grey", "none: the chain is too long for bit planes at %d Hz, so outputs are on or off",
				limits.Hertz)
		} else {
			f.add(Info, "grey", "none: outputs are on or off")
		}
		return
	}
	timing := limits.Timing(bits)
	cycle := timing.Cycle
	if limits.Meets(timing) {
		cycle = limits.Fastest(bits)
	}
	d.checkFrameRate(f, cycle)
	text := fmt.Sprintf("%d bits, refreshed at %s Hz; "+
		"the shortest plane is %s µs, and white is lit %.0f %% of the time",
		bits, figure(perSecond(timing.Cycle)), figure(timing.Unit.Seconds()*1e6), 100*timing.Lit())
	switch {
	case !limits.Meets(timing):
		f.add(Warning, "grey", "%s; below %d Hz it flickers, so set bits = %d or shorten the chain",
			text, limits.Hertz, limits.DeepestBits())
	case timing.Lit() < 0.5:
		f.add(Warning, "grey", "%s; for more light set bits = %d or shorten the chain", text, limits.DeepestBits())
	default:
		f.add(Info, "grey", "%s", text)
	}
}
