package a6280

import (
	"bytes"
	"cmp"
	"errors"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// cycleBytes clock one undivided PWM cycle.
const cycleBytes = pwmCounts / 8

// NewSink starts the chain on b, dark. The sink owns b, and closes it also when it returns an error.
//
// The A6280's shift clock is its PWM clock too, so its sink is an [output.Refresher]: when the clock stops, each
// output sticks on or off.
func NewSink(b *bus.Bus, opts Opts) (output.Sink, error) {
	e, err := New(opts)
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	// "Timing Considerations": the latch may overtake the clock by 5 ns in each chip.
	setup := (20 + 5*time.Duration(e.chips)) * time.Nanosecond
	c := chain{Link: link.New(b, link.Chain{Bytes: e.size(), LatchSetup: setup})}
	c.Clear()
	if e.model == A6281 {
		c.Wait(oscillatorCycle)
		c.Blank()
		return c.Started(&selfClocked{c})
	}
	c.Fill(maxDivider * cycleBytes) // black shows from the next cycle, whatever divider an earlier run has left
	c.Blank()
	s := &hostClocked{chain: c, cycle: e.divider * cycleBytes, chips: e.chips, withoutDim: make([]byte, c.Bytes)}
	s.burst = make([]byte, max(c.MaxTx()/s.cycle, 1)*s.cycle)
	// A long run of filler leaves fewer gaps, but the next update has to wait for it.
	quarter := time.Second / time.Duration(4*cmp.Or(opts.Updates, 60))
	s.filler = min(max(int(quarter/c.ByteTime())/s.cycle, 1)*s.cycle, len(s.burst))
	return c.Started(s)
}

// chain is what both models share.
type chain struct {
	*link.Link
	control   []byte
	resending link.Schedule
}

// accept checks a frame, and tells whether its control word has to be sent: if it is new, or in case of a brown-out.
func (c *chain) accept(transfers []output.Transfer) (bool, error) {
	if err := link.Expect(transfers, []int{c.Bytes, c.Bytes}); err != nil {
		return false, err
	}
	if !c.resending.Due(c.Now(), link.ResendPeriod) && bytes.Equal(c.control, transfers[0].Bytes) {
		return false, nil
	}
	c.control = append(c.control[:0], transfers[0].Bytes...)
	return true, nil
}

// oscillatorCycle is the A6281's PWM cycle: 1024 counts at 800 kHz.
const oscillatorCycle = 1280 * time.Microsecond

// selfClocked drives A6281s, which keep their picture by themselves.
type selfClocked struct{ chain }

func (s *selfClocked) Write(transfers []output.Transfer) error {
	control, err := s.accept(transfers)
	if err != nil {
		return err
	}
	if control {
		s.Tx(s.control, nil)
		s.Latch()
	}
	s.Tx(transfers[1].Bytes, nil)
	s.Latch()
	s.Light()
	return s.Err()
}

// hostClocked drives A6280s. Between two system calls the clock stops for a time that nobody controls, so every
// transfer ends one byte short of the end of a PWM cycle, where all but the brightest outputs are off.
type hostClocked struct {
	chain
	cycle  int    // in bytes
	burst  []byte // the longest transfer of whole cycles
	filler int    // bytes in a Refresh

	chips      int
	lit        bool // the first frame has been written
	resetting  link.Schedule
	withoutDim []byte
}

func (s *hostClocked) Write(transfers []output.Transfer) error {
	s.CountGaps()
	control, err := s.accept(transfers)
	if err != nil {
		return err
	}
	if control {
		s.send(s.control, 0)
	}
	s.sendLevels(transfers[1].Bytes)
	return s.Err()
}

// send latches data, after as much filler as makes the whole short bytes less than a number of cycles.
func (s *hostClocked) send(data []byte, short int) {
	total := s.wholeCycles(len(data)+short) - short
	pad := total - len(data)
	first := s.burst[:(total-1)%len(s.burst)+1]
	clear(first[:pad])
	data = data[copy(first[pad:], data):]
	s.Tx(first, nil)
	for ; len(data) > 0; data = data[len(s.burst):] {
		s.Tx(data[:len(s.burst)], nil)
	}
	s.Latch()
}

func (s *hostClocked) wholeCycles(bytes int) int { return (bytes + s.cycle - 1) / s.cycle * s.cycle }

func (s *hostClocked) Refresh() error {
	s.Fill(s.filler)
	return s.Err()
}

// Close needs a clock after the last latch, or the old levels would stay in force.
func (s *hostClocked) Close() error { return s.CloseAfter(func() { s.Fill(s.cycle) }) }
