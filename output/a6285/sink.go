package a6285

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"time"

	"periph.io/x/conn/v3/gpio"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

const watchPeriod = 250 * time.Millisecond

// NewSink starts the chain on b, dark. The sink owns b, and closes it also when it returns an error.
//
// The sink is an [output.FaultReporter]. With more than one plane, the bus needs an enable pin and the sink is an
// [output.Refresher] too.
func NewSink(b *bus.Bus, opts Opts) (output.Sink, error) {
	e, err := New(opts)
	switch {
	case err != nil:
	case b.Mode == nil:
		err = errors.New("a6285: the bus has no mode pin")
	case e.bits > 1 && b.Enable == nil:
		err = errors.New("a6285: bit planes need the enable pin")
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	l := link.New(b, link.Chain{Bytes: planes.Size(e.chain), LatchSpacing: planes.A6285Pulse})
	l.Clear()
	l.Blank()
	c := chain{
		link:    l,
		monitor: newMonitor(l, e.chain),
		sizes:   append([]int{dotBits * l.Bytes}, slices.Repeat([]int{l.Bytes}, e.bits)...),
	}
	if e.bits == 1 {
		return l.Started(&steady{c})
	}
	limits := planes.Limits{
		Bytes: l.Bytes, Rate: b.Rate, MinPulse: planes.A6285Pulse, Hertz: cmp.Or(opts.Cycles, planes.FlickerFree),
	}
	s := &cycling{chain: c, player: planes.NewPlayer(l, limits.Timing(e.bits))}
	s.side = planes.SideTransfer{Bytes: c.sizes[0], Run: s.sendDots}
	return l.Started(s)
}

// chain is what both kinds of sink share.
type chain struct {
	link                *link.Link
	monitor             *monitor
	sizes               []int
	dots                []byte
	resending, watching link.Schedule
}

func (c *chain) Faults() []output.Fault { return c.monitor.faults() }

func (c *chain) Stalls() output.Stalls { return c.link.Stalls() }

func (c *chain) Close() error { return c.link.Close() }

// accept checks a frame and tells whether its dots have to be sent.
func (c *chain) accept(transfers []output.Transfer) (bool, error) {
	if err := link.Expect(transfers, c.sizes); err != nil {
		return false, err
	}
	if !c.resending.Due(c.link.Now(), link.ResendPeriod) && bytes.Equal(c.dots, transfers[0].Bytes) {
		return false, nil
	}
	c.dots = append(c.dots[:0], transfers[0].Bytes...)
	return true, nil
}

func (c *chain) sendDots() {
	c.link.SetMode(gpio.High)
	c.link.Tx(c.dots, nil)
	c.link.Latch()
	c.link.SetMode(gpio.Low)
}

// steady shows one plane, which the chips keep by themselves.
type steady struct{ chain }

func (s *steady) Write(transfers []output.Transfer) error {
	dots, err := s.accept(transfers)
	if err != nil {
		return err
	}
	if dots {
		s.sendDots()
	}
	plane := transfers[1].Bytes
	s.link.Tx(plane, nil)
	s.link.Latch()
	s.link.Light()
	if s.watching.Due(s.link.Now(), watchPeriod) {
		s.watch(plane)
	}
	return s.link.Err()
}

// watch latches the same plane again, since its status comes out one latch late.
func (s *steady) watch(plane []byte) {
	s.monitor.begin()
	for range 3 {
		s.monitor.Shift(plane)
		s.monitor.Latch()
	}
	s.link.Wait(faultDelay)
	s.monitor.Lit()
	overheated := false
	if s.monitor.faultWhileLit && s.link.CanBlank() { // a microsecond of dark tells heat from an open LED
		s.link.Blank()
		overheated = s.monitor.faultWhileDark()
		s.link.Light()
	}
	s.monitor.publish(overheated)
}

// cycling shows bit planes.
type cycling struct {
	chain
	player  *planes.Player
	side    planes.SideTransfer
	watched int // cycles of watching that are left
}

func (s *cycling) Write(transfers []output.Transfer) error {
	dots, err := s.accept(transfers)
	if err != nil {
		return err
	}
	s.player.Load(transfers[1:])
	if !dots {
		return s.Refresh()
	}
	s.player.Cycle(nil, &s.side)
	s.monitor.forgetPlanes()
	return s.link.Err()
}

// Refresh watches for two cycles at a time: the status of the last planes comes out in the second.
func (s *cycling) Refresh() error {
	if s.watched == 0 && s.watching.Due(s.link.Now(), watchPeriod) {
		s.monitor.begin()
		s.watched = 2
	}
	if s.watched == 0 {
		s.player.Cycle(nil, nil)
		return s.link.Err()
	}
	s.player.Cycle(s.monitor, nil)
	s.watched--
	if s.watched == 0 {
		s.monitor.publish(s.monitor.faultWhileDark())
	}
	return s.link.Err()
}
