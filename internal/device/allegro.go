package device

import (
	"sync"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/tomlfile"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/a6280"
)

func allegroTypes() map[string]reader { return map[string]reader{"a6280": readA6280} }

type a6280Device struct {
	opts a6280.Opts
	bus  string
}

func readA6280(t *tomlfile.Table, spec Spec) Device {
	rext := t.Float("rext", 15000, 1, 1e6)
	return &a6280Device{
		opts: a6280.Opts{Pixels: spec.Pixels, Order: spec.Order, Rext: physic.ElectricResistance(rext * float64(physic.Ohm))},
		bus:  t.Choice("bus", "sim", "sim", "null"),
	}
}

func (d *a6280Device) NewEncoder() output.Encoder {
	e, _ := a6280.New(d.opts)
	return e
}
func (d *a6280Device) Real() bool       { return false }
func (d *a6280Device) Check() []Finding { return nil }
func (d *a6280Device) Open() (output.Sink, error) {
	if d.bus == "null" {
		return discard{}, nil
	}
	return &wordMeter{}, nil
}

// wordMeter reads the light from the last PWM transfer.
type wordMeter struct {
	mu  sync.Mutex
	pwm []byte
}

func (m *wordMeter) Close() error { return nil }
func (m *wordMeter) Write(transfers []output.Transfer) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.pwm = append(m.pwm[:0], transfers[1].Bytes...)
	return nil
}

func (m *wordMeter) Light(dst []float32) {
	m.mu.Lock()
	defer m.mu.Unlock()
	clear(dst)
	for i := 0; i < len(dst) && len(m.pwm) > 0; i++ {
		level := 0
		for b := range 10 {
			at := i/3*31 + i%3*10 + b
			level |= int(m.pwm[len(m.pwm)-1-at/8]>>(at%8)&1) << b
		}
		if level > 0 {
			dst[i] = float32(level+1) / 1024
		}
	}
}
