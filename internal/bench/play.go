package main

import (
	"io"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script"
)

// Every contestant renders the same frames of the same square grid.
const (
	side   = 128
	frames = 8
)

// A turn is what a contestant is asked to do.
type turn struct {
	duration time.Duration
	scatter  bool
}

// jitter times a number below 130 is less than the distance between two pixels.
func (t turn) jitter() float64 {
	if t.scatter {
		return 0.00005
	}
	return 0
}

// play is lumen's part, as peers/play.lua and peers/plasma.c are the others'. Each renders the frames again and again
// for a while, then prints a checksum of the colours and the shortest time of each frame in seconds.
func play(w io.Writer, file string, interpret bool, turn turn) error {
	grid, err := layout.Grid(side, side, layout.Wiring{})
	if err != nil {
		return err
	}
	for i := range grid.X {
		grid.X[i] += turn.jitter() * float64(i*5%8209) / 64
		grid.Y[i] += turn.jitter() * float64(i*7%8191) / 64
	}
	show, err := script.Open(file, script.Options{Layout: grid, Interpret: interpret})
	if err != nil {
		return err
	}
	var r result
	buffer := engine.NewBuffer(grid.Len())
	for deadline := time.Now().Add(turn.duration); r.best[0] == 0 || time.Now().Before(deadline); {
		for n := range r.best {
			start := time.Now()
			if err := show.Render(engine.Tick{T: 100 + float64(n+1)*0.375}, buffer); err != nil {
				return err
			}
			took := time.Since(start).Seconds()
			if reason := show.Status().Interpreted; reason != nil {
				return reason
			}
			if r.best[n] == 0 {
				r.best[n], r.checksum = took, addUp(r.checksum, buffer)
			}
			r.best[n] = min(r.best[n], took)
		}
	}
	return r.print(w)
}

func addUp(sum float64, b *engine.Buffer) float64 {
	for i := range b.R {
		sum += (b.R[i] + 2*b.G[i] + 3*b.B[i]) * float64(1+(i+1)%7)
	}
	return sum
}
