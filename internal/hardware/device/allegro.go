package device

import (
	"io"
	"math"
	"runtime"
	"time"

	"github.com/lumen-lights/lumen/internal/base/realtime"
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
	circuit   circuit
	rehearsal *rehearsal
	realtime  bool

	// Set by the family's reader.
	encoder func() (output.Encoder, error)
	sink    func(*bus.Bus) (output.Sink, error)
	timing  func(*findings)
	// pulse returns the longest time for which all dimmed outputs are on at once. It is nil if they never pulse
	// together. Those that do are timed by the host, and so depend on its timing.
	pulse func() time.Duration
}

// allegroReader reads the keys that all parts take, then those of the family.
func allegroReader(p part, family func(*tomlfile.Table, *allegroDevice)) reader {
	return func(t *tomlfile.Table, spec Spec) Device {
		d := &allegroDevice{spec: spec, part: p}
		d.busConfig = readBus(t, busNeeds{rate: p.usualClock, latched: true, hasMode: p.hasMode})
		d.readWiring(t)
		d.circuit = readCircuit(t, p, spec.Order)
		family(t, d)
		d.realtime = t.Bool("realtime", true) && d.pulse != nil && d.kind == spiBus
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
			Model: model, Pixels: d.spec.Pixels, Order: d.spec.Order, Unused: d.unused, Rext: d.circuit.resistor(),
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
			d.pulse = func() time.Duration { return 1024 * time.Duration(opts.Divider) * d.wires.Rate.Period() }
		}
		d.encoder = func() (output.Encoder, error) { return a6280.New(opts) }
		d.sink = func(b *bus.Bus) (output.Sink, error) { return a6280.NewSink(b, opts) }
	}
}

func readA627x(model a627x.Model) func(*tomlfile.Table, *allegroDevice) {
	return func(t *tomlfile.Table, d *allegroDevice) {
		opts := a627x.Opts{
			Model: model, Pixels: d.spec.Pixels, Order: d.spec.Order, Unused: d.unused, Rext: d.circuit.resistor(),
		}
		opts.Bits, opts.Cycles = d.readPlanes(t)
		d.encoder = func() (output.Encoder, error) { return a627x.New(opts) }
		d.sink = func(b *bus.Bus) (output.Sink, error) { return a627x.NewSink(b, opts) }
	}
}

func readA6285(t *tomlfile.Table, d *allegroDevice) {
	opts := a6285.Opts{Pixels: d.spec.Pixels, Order: d.spec.Order, Unused: d.unused, Rext: d.circuit.resistor()}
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
	if bits > 1 {
		d.pulse = func() time.Duration { return limits.Timing(bits).Unit << (bits - 1) }
	}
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
	b, err := d.open(d)
	if err != nil {
		return nil, err
	}
	return d.start(b)
}

// start runs the driver on a real bus, at real-time priority if its light depends on timing.
func (d *allegroDevice) start(b *bus.Bus) (output.Sink, error) {
	if d.realtime {
		b.Closer = realtimeCloser{b.Closer, realtime.Enter()}
		if realtime.Current() != realtime.Off {
			b.Timer = yieldingTimer{b.Timer}
		}
	}
	return d.sink(b)
}

// A yieldingTimer starts a new time slice where the driver has time to spare. Otherwise Go would preempt the port's
// goroutine every 10 ms, in whatever plane is lit.
type yieldingTimer struct{ bus.Timer }

func (yieldingTimer) Yield() { runtime.Gosched() }

// A realtimeCloser ends real-time priority with the bus.
type realtimeCloser struct {
	port  io.Closer
	leave func()
}

func (c realtimeCloser) Close() error {
	defer c.leave()
	return c.port.Close()
}
