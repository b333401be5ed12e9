package sim

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/output/bus"
)

// plainA6280 is the datasheet read word for word: one chip, visited on every edge.
type plainA6280 struct {
	shift, latched, shown, control uint32
	clocks                         int
	charge                         [3]float64
}

func (c *plainA6280) divider() int { return 1 << (c.control >> 7 & 3) }

func (c *plainA6280) edge(in uint32, blanked bool) (out uint32) {
	out, c.shift = c.shift>>30, (c.shift<<1|in)&(1<<31-1)
	c.clocks++
	if blanked {
		c.clocks = 0
	}
	if c.clocks%(1024*c.divider()) == 0 {
		c.shown = c.latched
	}
	return out
}

func (c *plainA6280) latch() {
	if c.shift>>30 == 1 {
		c.control = c.shift
	} else {
		c.latched = c.shift
	}
}

func (c *plainA6280) shine(d time.Duration) {
	for pin := range c.charge {
		level, dot := int(c.shown>>(10*pin)&1023), c.control>>(10*pin)&127
		if level > 0 && c.clocks/c.divider()%1024 <= level {
			c.charge[pin] += float64(d) * (float64(dot)/2 + 36.5) / 100
		}
	}
}

func TestA6280AgainstAPlainModel(t *testing.T) {
	const half, pause = 100 * time.Nanosecond, time.Microsecond
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		chain := make([]plainA6280, 1+rng.IntN(9))
		b := New(Opts{Model: A6280, Chips: len(chain), Rate: 5 * physic.MegaHertz})
		wires, blanked := b.Bus(), true
		b.claimed = true
		shine := func(d time.Duration) {
			for i := range chain {
				if !blanked {
					chain[i].shine(d)
				}
			}
		}
		for range 100 {
			switch rng.IntN(6) {
			case 0:
				blanked = rng.IntN(4) == 0
				_ = wires.Enable.Out(gpio.Level(blanked))
			case 1, 2:
				_ = wires.Latch.Out(gpio.High) // random words have test bits set
				_ = wires.Latch.Out(gpio.Low)
				for i := range chain {
					chain[i].latch()
				}
			default:
				sent := randomBytes(rng, 1+rng.IntN(1<<rng.IntN(11)))
				got, want := make([]byte, len(sent)), make([]byte, len(sent))
				if err := wires.Conn.Tx(sent, got); err != nil {
					t.Fatal(err)
				}
				for n := range 8 * len(sent) {
					shine(half)
					bit := uint32(sent[n/8] >> (7 - n%8) & 1)
					for i := range chain {
						bit = chain[i].edge(bit, blanked)
					}
					want[n/8] |= byte(bit) << (7 - n%8)
					shine(half)
				}
				if !bytes.Equal(got, want) {
					t.Fatalf("SDO gave %X, want %X", got, want)
				}
			}
			b.Wait(pause)
			shine(pause)
		}
		m := b.Measure(nil)
		for i, got := range m.Light {
			if want := chain[i/3].charge[i%3] / float64(m.Lit); math.Abs(got-want) > 1e-9 {
				t.Fatalf("pin %d of %d chips: light %v, want %v", i, len(chain), got, want)
			}
		}
	}
}

func randomBytes(rng *rand.Rand, n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(rng.Uint32())
	}
	return data
}

// A bit-banged bus makes every edge, so it is the reference for the port's whole transfers.
func TestWholeTransfersAgainstSingleEdges(t *testing.T) {
	for _, model := range []Model{A6276, A6278, A6279, A6280, A6281, A6285} {
		lit := false
		for seed := range uint64(12) {
			fast, fastBack := scribble(t, model, seed, false)
			slow, slowBack := scribble(t, model, seed, true)
			lit = lit || slices.Max(slow.Light) > 0
			same := slices.EqualFunc(fast.Light, slow.Light, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 })
			if !same || fast.Lit != slow.Lit || fast.Elapsed != slow.Elapsed || !bytes.Equal(fastBack, slowBack) {
				t.Fatalf("%s, seed %d: at once %+v\nby edges %+v", model, seed, fast, slow)
			}
		}
		if !lit {
			t.Errorf("%s never lit", model)
		}
	}
}

// scribble works the pins at random, with faults in the middle of transfers, and returns the light and what came back.
func scribble(t *testing.T, model Model, seed uint64, byEdges bool) (Measurement, []byte) {
	rng := rand.New(rand.NewPCG(seed, 0))
	b := New(Opts{Model: model, Chips: 1 + rng.IntN(6), Rate: 4 * physic.MegaHertz})
	wires := b.Bus()
	sdo := outputPin{gpio.INVALID, b.sdo}
	bang, err := bus.NewBitBang(b.input(clk, "CLK"), b.input(sdi, "SDI"), sdo, b.opts.Rate, b)
	if err != nil {
		t.Fatal(err)
	}
	if byEdges {
		wires.Conn = bang
	}
	for _, do := range []func(*Bench){
		func(b *Bench) { b.SetSupply(0); b.SetSupply(5) },
		func(b *Bench) { b.SetOpen(0, 1, true) },
		func(b *Bench) { b.SetTemperature(0, 170) },
		func(b *Bench) { b.SetTemperature(0, 25) },
	} {
		b.Schedule(Event{At: time.Duration(rng.IntN(5e6)), Do: do})
	}
	var back []byte
	for range 150 {
		level := gpio.Level(rng.IntN(3) == 0)
		switch rng.IntN(7) {
		case 0:
			_ = wires.Enable.Out(level)
		case 1, 2:
			_ = wires.Latch.Out(gpio.High)
			b.Wait(time.Microsecond)
			_ = wires.Latch.Out(level && gpio.Level(b.transparent))
		case 3:
			b.drive(mode, bool(level))
		case 4:
			_, _ = bang.(stepper).Step(level) // leaves the register off a byte boundary
		default:
			sent := randomBytes(rng, 1+rng.IntN(200))
			var got []byte
			if level {
				got = make([]byte, len(sent))
			}
			if err := wires.Conn.Tx(sent, got); err != nil {
				t.Fatal(err)
			}
			back = append(back, got...)
		}
		b.Wait(5 * time.Microsecond)
	}
	return b.Measure(nil), back
}

type stepper interface {
	Step(bit gpio.Level) (gpio.Level, error)
}
