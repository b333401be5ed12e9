package device

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/a627x"
	"github.com/lumen-lights/lumen/output/a6280"
	"github.com/lumen-lights/lumen/output/a6285"
	"github.com/lumen-lights/lumen/output/bus"
)

func allegroTypes() map[string]reader {
	return map[string]reader{
		"a6276": allegroReader(a6276Part(), readA627x(a627x.A6276)),
		"a6278": allegroReader(a6278Part(), readA627x(a627x.A6278)),
		"a6279": allegroReader(a6279Part(), readA627x(a627x.A6279)),
		"a6280": allegroReader(a6280Part(), readA6280(a6280.A6280)),
		"a6281": allegroReader(a6281Part(), readA6280(a6280.A6281)),
		"a6285": allegroReader(a6285Part(), readA6285),
	}
}

// An allegroDevice is a chain of one of the Allegro parts.
type allegroDevice struct {
	busConfig
	spec      Spec
	part      part
	unused    []int
	chain     wiring.Map
	board     board
	rehearsal *rehearsal

	// Set by the family's reader.
	encoder func() (output.Encoder, error)
	sink    func(*bus.Bus) (output.Sink, error)
	timing  func(*findings)
}

// allegroReader reads the keys that all parts take, then those of the family.
func allegroReader(p part, family func(*tomlfile.Table, *allegroDevice)) reader {
	return func(t *tomlfile.Table, spec Spec) Device {
		d := &allegroDevice{spec: spec, part: p}
		d.busConfig = readBus(t, busNeeds{rate: p.usualClock, latched: true, hasMode: p.hasMode})
		d.readWiring(t)
		d.board = readBoard(t, p, spec.Order)
		family(t, d)
		d.rehearsal = readRehearsal(t, d)
		return d
	}
}

func (d *allegroDevice) readWiring(t *tomlfile.Table) {
	for _, pin := range readNumbers(t, "unused") {
		if pin != math.Trunc(pin) || pin < 0 || pin >= float64(d.part.pins) {
			t.Errorf("unused", "unused lists outputs by the n of OUTn, from 0 to %d, such as [%[1]d]", d.part.pins-1)
			continue
		}
		d.unused = append(d.unused, int(pin))
	}
	channels := d.spec.Pixels * len(d.spec.Order)
	var err error
	d.chain, err = wiring.New(channels, d.part.pins, d.unused)
	if err != nil {
		t.Errorf("unused", "%v", err)
		d.unused = nil
		d.chain, _ = wiring.New(channels, d.part.pins, nil)
	}
}

// readNumbers reads one number or a list of them.
func readNumbers(t *tomlfile.Table, key string) []float64 {
	switch t.Value(key).(type) {
	case int64, float64:
		return []float64{t.Float(key, 0, -1e9, 1e9)}
	}
	return t.Floats(key)
}

func readA6280(model a6280.Model) func(*tomlfile.Table, *allegroDevice) {
	return func(t *tomlfile.Table, d *allegroDevice) {
		opts := a6280.Opts{
			Model: model, Pixels: d.spec.Pixels, Order: d.spec.Order, Unused: d.unused, Rext: d.board.resistor(),
			Divider: 1, Updates: d.spec.Refresh,
		}
		d.timing = d.checkA6281Timing
		if model == a6280.A6280 {
			opts.Divider = t.Int("divider", 1, 1, 8)
			if opts.Divider&(opts.Divider-1) != 0 {
				t.Expected("divider", "1, 2, 4 or 8")
				opts.Divider = 1
			}
			d.timing = func(f *findings) { d.checkA6280Timing(f, opts.Divider) }
		}
		d.encoder = func() (output.Encoder, error) { return a6280.New(opts) }
		d.sink = func(b *bus.Bus) (output.Sink, error) { return a6280.NewSink(b, opts) }
	}
}

func readA627x(model a627x.Model) func(*tomlfile.Table, *allegroDevice) {
	return func(t *tomlfile.Table, d *allegroDevice) {
		opts := a627x.Opts{
			Model: model, Pixels: d.spec.Pixels, Order: d.spec.Order, Unused: d.unused, Rext: d.board.resistor(),
		}
		opts.Bits, opts.Cycles = d.readPlanes(t)
		d.encoder = func() (output.Encoder, error) { return a627x.New(opts) }
		d.sink = func(b *bus.Bus) (output.Sink, error) { return a627x.NewSink(b, opts) }
	}
}

func readA6285(t *tomlfile.Table, d *allegroDevice) {
	opts := a6285.Opts{Pixels: d.spec.Pixels, Order: d.spec.Order, Unused: d.unused, Rext: d.board.resistor()}
	if t.Choice("dimming", "planes", "planes", "current") == "planes" {
		opts.Bits, opts.Cycles = d.readPlanes(t)
	} else {
		opts.Dimming = a6285.Current
		d.timing = d.checkCurrentDimming
		for _, key := range []string{"bits", "plane_hz"} {
			if t.Value(key) != nil {
				t.Errorf(key, `%s is for dimming = "planes"; "current" always has 7 bits and never flickers`, key)
			}
		}
	}
	d.encoder = func() (output.Encoder, error) { return a6285.New(opts) }
	d.sink = func(b *bus.Bus) (output.Sink, error) { return a6285.NewSink(b, opts) }
}

// readPlanes reads the depth and the rate of bit planes. Each subframe needs a whole cycle of them, and a little
// time to spare.
func (d *allegroDevice) readPlanes(t *tomlfile.Table) (bits, hertz int) {
	limits := planes.Limits{
		Bytes: planes.Size(d.chain), Rate: d.wires.Rate, MinPulse: d.part.minPulse,
		Hertz: max(t.Int("plane_hz", planes.FlickerFree, 30, 20000), d.spec.Refresh*103/100),
	}
	deepest := limits.DeepestBits()
	if d.wires.Enable == "" {
		deepest = 1
	}
	bits = t.Int("bits", deepest, 1, planes.MaxBits)
	if bits > 1 && d.wires.Enable == "" {
		t.Errorf("bits", "grey is timed by the enable pin; wire it and name it in enable, or set bits = 1")
	}
	d.timing = func(f *findings) { d.checkPlanes(f, limits, bits) }
	return bits, limits.Hertz
}

func (d *allegroDevice) NewEncoder() output.Encoder {
	e, err := d.encoder()
	if err != nil {
		panic(err) // the reader has replaced every value that an encoder refuses
	}
	return e
}

func (d *allegroDevice) Open() (output.Sink, error) {
	switch d.kind {
	case nullBus:
		return discard{}, nil
	case simBus:
		return d.openSimulated()
	}
	b, err := bus.Open(d.wires)
	if err != nil {
		return nil, err
	}
	return d.sink(b)
}

// board is what is soldered around the chips.
type board struct {
	rext     float64 // ohms
	targetMA float64 // 0 if none is asked for
	assumed  bool    // the LED voltages are defaults, not the user's

	ledVolts, chipVolts, logicVolts float64
	forwardVolts, seriesOhms        []float64 // for each channel of a pixel
	ambient                         float64
	chipPackage                     chipPackage
}

func (b board) resistor() physic.ElectricResistance {
	return physic.ElectricResistance(math.Round(b.rext*1000)) * physic.MilliOhm
}

func readBoard(t *tomlfile.Table, p part, order string) board {
	b := board{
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
