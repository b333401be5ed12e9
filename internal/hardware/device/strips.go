package device

import (
	"fmt"
	"math/bits"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/sim/strips"
	"github.com/lumen-lights/lumen/output"
)

// stripDevice is a chain of chips that need no pins but clock and data.
type stripDevice struct {
	busConfig
	chip    stripType
	spec    Spec
	rext    float64 // ohms; 0 for a chip that has no such resistor
	encoder func() output.Encoder
}

// read takes the keys of any type of strip.
func (s stripType) read(t *tomlfile.Table, spec Spec) Device {
	d := &stripDevice{busConfig: readBus(t, busNeeds{rate: s.rate, clocking: s.clocking}), chip: s, spec: spec}
	opts := stripOpts{pixels: spec.Pixels}
	if t.Has("order") {
		opts.order = spec.Order
	}
	if s.usualRext > 0 {
		d.rext = readOhms(t, "rext", s.usualRext)
		opts.rext = physic.ElectricResistance(d.rext * float64(physic.Ohm))
	}
	d.encoder = encoderMaker(t, s.encoder, opts, "order")
	if d.encoder == nil {
		return nil
	}
	return d
}

func (d *stripDevice) NewEncoder() output.Encoder { return d.encoder() }

func (d *stripDevice) Open() (output.Sink, error) {
	switch {
	case d.Real():
		wires, err := d.open(d)
		if err != nil {
			return nil, err
		}
		return d.chip.sink(wires), nil
	case d.kind == simBus && d.chip.simulate != nil:
		strip := d.simulate()
		return simulatedStrip{d.chip.sink(strip.Bus()), strip}, nil
	}
	return discard{}, nil
}

func (d *stripDevice) simulate() *strips.Strip {
	return d.chip.simulate(d.encoder().Chip(), d.wires.Rate)
}

type simulatedStrip struct {
	output.Sink
	output.Meter
}

func (d *stripDevice) Check() []Finding {
	encoder := d.encoder()
	size := len(blackFrame(encoder)[0].Bytes)
	var f findings
	if whole := d.wholeFrame(); whole > 0 {
		size = whole
		f = append(f, d.checkBufsiz(size))
	}
	highest := hertz(d.wires.Rate) / float64(8*size)
	text := fmt.Sprintf("%d bytes an update at %s: at most %.1f updates a second", size, d.wires.Rate, highest)
	if highest < float64(d.spec.Refresh) {
		f.add(Warning, "frame rate", "%s, not %d, so frames will be skipped; "+
			"lower fps or refresh, or share the pixels among more ports", text, d.spec.Refresh)
	} else {
		f.add(Info, "frame rate", "%s", text)
	}
	if d.chip.maxClock > 0 && d.wires.Rate > d.chip.maxClock {
		f.add(Error, "clock", "%s is more than the chips' %s; lower clock", d.wires.Rate, d.chip.maxClock)
	}
	if d.clocking != mayPause && (board.Board{Chip: board.Pi4}).PausesBetweenBytes(d.port()) {
		f.add(Info, "port", "%s will not do on a Raspberry Pi 0 to 4, where it pauses between bytes", d.port())
	}
	d.checkCurrent(&f, encoder.Chip())
	return f
}

func (d *stripDevice) checkCurrent(f *findings, chip output.Chip) {
	switch limit := d.chip.maxMA; {
	case chip.InSeries:
		f.add(Info, "current", "%.1f mA a pixel, for one colour as for white: %s A for the strip",
			chip.FullMA, figure(chip.FullMA*float64(chip.Pixels)/1000))
	case d.rext == 0:
	case limit > 0 && chip.FullMA > limit:
		f.add(Error, "current", "%.1f mA an output, and the chip's limit is %g mA; use a rext of %.0f ohms or more",
			chip.FullMA, limit, d.rext*chip.FullMA/limit)
	default:
		f.add(Info, "current", "%.1f mA an output", chip.FullMA)
	}
}

// checkBufsiz compares a frame that cannot be split with the kernel's limit. Without spidev this is not the machine
// that will drive the chips, and the limit is a guess.
func (d *stripDevice) checkBufsiz(size int) Finding {
	limit, severity, source := board.UsualBufsiz, Warning, "by default"
	if d.Real() && d.machine().Bufsiz > 0 {
		limit, severity, source = d.machine().Bufsiz, Error, "on this machine"
	}
	figures := fmt.Sprintf("a frame is one transfer of %d bytes, and spidev takes %d %s", size, limit, source)
	if size <= limit {
		return Finding{Info, "bufsiz", figures}
	}
	return Finding{severity, "bufsiz", fmt.Sprintf("%s; add spidev.bufsiz=%d to the kernel's command line "+
		"(on a Raspberry Pi, /boot/firmware/cmdline.txt) and reboot", figures, bufsizFor(size))}
}

func bufsizFor(size int) int { return 1 << bits.Len(uint(size)) }

// wholeFrame returns the size of a frame that cannot be split, or 0 if it can.
func (d *stripDevice) wholeFrame() int {
	if whole, ok := d.encoder().(interface{ BusBytes() int }); ok {
		return whole.BusBytes()
	}
	return 0
}
