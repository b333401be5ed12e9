package device

import (
	"fmt"
	"math/bits"
	"os"
	"strconv"
	"strings"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/sim/strips"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/apa102"
	"github.com/lumen-lights/lumen/output/bus"
	"github.com/lumen-lights/lumen/output/tlc59711"
	"github.com/lumen-lights/lumen/output/ws2812"
)

const (
	stripClock   = 4 * physic.MegaHertz
	tlcMaxClock  = 10 * physic.MegaHertz
	tlcMaxMA     = 60
	tlcUsualRext = 3300 // on the common breakout board: 15 mA
)

// stripDevice is a chain of chips that need no pins but clock and data.
type stripDevice struct {
	busConfig
	spec     Spec
	encoder  func() output.Encoder
	sink     func(*bus.Bus) output.Sink
	simulate func() *strips.Strip
	findings []Finding // about this kind of chip
}

// wireOrder returns the order key, or "" for the part's usual one.
func wireOrder(t *tomlfile.Table, spec Spec) string {
	if t.Has("order") {
		return spec.Order
	}
	return ""
}

func readAPA102(t *tomlfile.Table, spec Spec) Device {
	d := &stripDevice{busConfig: readBus(t, busNeeds{rate: stripClock}), spec: spec, sink: apa102.NewSink}
	d.encoder = encoderMaker(t, apa102.New, apa102.Opts{Pixels: spec.Pixels, Order: wireOrder(t, spec)}, "order")
	d.simulate = func() *strips.Strip { return strips.APA102(spec.Pixels, d.wires.Rate) }
	return d.ifValid()
}

func readWS2812(t *tomlfile.Table, spec Spec) Device {
	d := &stripDevice{busConfig: readBus(t, busNeeds{rate: ws2812.Rate, timed: true}), spec: spec, sink: ws2812.NewSink}
	d.encoder = encoderMaker(t, ws2812.New, ws2812.Opts{Pixels: spec.Pixels, Order: wireOrder(t, spec)})
	d.simulate = func() *strips.Strip {
		outputs := max(len(spec.Order), 3)
		return strips.WS2812(chipsFor(spec, outputs), outputs, d.wires.Rate)
	}
	return d.ifValid()
}

func readTLC59711(t *tomlfile.Table, spec Spec) Device {
	d := &stripDevice{busConfig: readBus(t, busNeeds{rate: stripClock}), spec: spec, sink: tlc59711.NewSink}
	if d.kind == gpioBus {
		t.Errorf("bus", `a TLC59711 latches whenever its clock pauses, so it needs an SPI port, such as bus = "SPI0.0"`)
	}
	rext := t.Float("rext", tlcUsualRext, 1, 1e6)
	opts := tlc59711.Opts{
		Pixels: spec.Pixels, Order: spec.Order, Rext: physic.ElectricResistance(rext * float64(physic.Ohm)),
	}
	d.encoder = encoderMaker(t, tlc59711.New, opts)
	if d.encoder == nil {
		return nil
	}
	d.simulate = func() *strips.Strip { return strips.TLC59711(chipsFor(spec, 12), d.wires.Rate) }
	d.limitClock(tlcMaxClock)

	fullMA := d.encoder().Chip().FullMA
	current := Finding{Info, "current", fmt.Sprintf("%.1f mA an output", fullMA)}
	if fullMA > tlcMaxMA {
		current.Severity = Error
		current.Text += fmt.Sprintf(", and the chip's limit is %d mA; use a rext of %.0f ohms or more",
			tlcMaxMA, rext*fullMA/tlcMaxMA)
	}
	d.findings = append(d.findings, current)
	return d
}

func chipsFor(spec Spec, outputs int) int {
	return (spec.Pixels*len(spec.Order) + outputs - 1) / outputs
}

func (d *stripDevice) limitClock(highest physic.Frequency) {
	if d.wires.Rate > highest {
		text := fmt.Sprintf("%s is more than the chips' %s; lower clock", d.wires.Rate, highest)
		d.findings = append(d.findings, Finding{Error, "clock", text})
	}
}

func (d *stripDevice) ifValid() Device {
	if d.encoder == nil {
		return nil
	}
	return d
}

func (d *stripDevice) NewEncoder() output.Encoder { return d.encoder() }

func (d *stripDevice) Open() (output.Sink, error) {
	switch d.kind {
	case nullBus:
		return discard{}, nil
	case simBus:
		strip := d.simulate()
		return simulatedStrip{d.sink(strip.Bus()), strip}, nil
	}
	wires, err := bus.Open(d.wires)
	if err != nil {
		return nil, err
	}
	return d.sink(wires), nil
}

type simulatedStrip struct {
	output.Sink
	output.Meter
}

func (d *stripDevice) Check() []Finding {
	encoder := d.encoder()
	size := len(blackFrame(encoder)[0].Bytes)
	var findings []Finding
	if gapless, ok := encoder.(interface{ BusBytes() int }); ok {
		size = gapless.BusBytes()
		findings = append(findings, d.checkBufsiz(size, "/sys/module/spidev/parameters/bufsiz"))
	}
	highest := hertz(d.wires.Rate) / float64(8*size)
	speed := Finding{
		Info, "frame rate",
		fmt.Sprintf("%d bytes an update at %s: at most %.1f updates a second", size, d.wires.Rate, highest),
	}
	if highest < float64(d.spec.Refresh) {
		speed.Severity = Warning
		speed.Text += fmt.Sprintf(", not %d, so frames will be skipped; "+
			"lower fps or refresh, or share the pixels among more ports", d.spec.Refresh)
	}
	return append(append(findings, speed), d.findings...)
}

// checkBufsiz compares a frame that cannot be split with the limit in a file of the kernel's. Without the file this
// is not the machine that will drive the chips, and the limit is a guess.
func (d *stripDevice) checkBufsiz(size int, file string) Finding {
	const usualBufsiz = 4096
	text, _ := os.ReadFile(file)
	limit, err := strconv.Atoi(strings.TrimSpace(string(text)))
	severity, source := Error, "on this machine"
	if err != nil || !d.Real() {
		limit, severity, source = usualBufsiz, Warning, "by default"
	}
	figures := fmt.Sprintf("a frame is one transfer of %d bytes, and spidev takes %d %s", size, limit, source)
	if size <= limit {
		return Finding{Info, "bufsiz", figures}
	}
	return Finding{severity, "bufsiz", fmt.Sprintf("%s; add spidev.bufsiz=%d to the kernel's command line (on a "+
		"Raspberry Pi, /boot/firmware/cmdline.txt) and reboot",
		figures, 1<<bits.Len(uint(size)))}
}
