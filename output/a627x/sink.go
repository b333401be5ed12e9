package a627x

import (
	"cmp"
	"errors"
	"slices"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// NewSink starts the chain on b, dark. The sink owns b, and closes it also when it returns an error.
//
// With more than one bit, the bus needs an enable pin and the sink is an [output.Refresher].
func NewSink(b *bus.Bus, opts Opts) (output.Sink, error) {
	e, err := New(opts)
	if err == nil && e.bits > 1 && b.Enable == nil {
		err = errors.New("a627x: grey needs the enable pin")
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	l := link.New(b, link.Chain{Bytes: planes.Size(e.chain)})
	l.Clear()
	l.Blank()
	if e.bits == 1 {
		return l.Started(onOff{l})
	}
	limits := planes.Limits{
		Bytes: l.Bytes, Rate: b.Rate, MinPulse: planes.A6278Pulse, Hertz: cmp.Or(opts.Cycles, planes.FlickerFree),
	}
	if opts.Model == A6276 {
		limits.MinPulse = planes.A6276Pulse
	}
	return l.Started(&grey{
		Link: l, player: planes.NewPlayer(l, limits.Timing(e.bits)), sizes: slices.Repeat([]int{l.Bytes}, e.bits),
	})
}

// onOff sends every frame, changed or not, which also restores the picture after a brown-out.
type onOff struct{ *link.Link }

func (s onOff) Write(transfers []output.Transfer) error {
	if err := link.Expect(transfers, []int{s.Bytes}); err != nil {
		return err
	}
	s.Tx(transfers[0].Bytes, nil)
	s.Latch()
	s.WaitUntil(s.Light() + planes.A6276Pulse) // in case Close comes next
	return s.Err()
}

type grey struct {
	*link.Link
	player *planes.Player
	sizes  []int
}

func (s *grey) Write(transfers []output.Transfer) error {
	if err := link.Expect(transfers, s.sizes); err != nil {
		return err
	}
	s.player.Load(transfers)
	return s.Refresh()
}

func (s *grey) Refresh() error {
	s.player.Cycle(nil, nil)
	return s.Err()
}
