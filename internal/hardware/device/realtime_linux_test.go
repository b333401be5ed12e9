package device

import (
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpiotest"
	"periph.io/x/conn/v3/spi"

	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/base/parallel"
	"github.com/lumen-lights/lumen/internal/base/realtime"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// A blockingPort sleeps in a system call for as long as a transfer takes, as spidev does. It waits on a timerfd,
// because the kernel lets other sleeps of an ordinary thread run over.
type blockingPort struct {
	spi.Conn
	timer    int
	byteTime time.Duration
	start    time.Time
}

func (p *blockingPort) Tx(w, _ []byte) error {
	end := unix.ItimerSpec{Value: unix.NsecToTimespec(int64(len(w)) * int64(p.byteTime))}
	if err := unix.TimerfdSettime(p.timer, 0, &end, nil); err != nil {
		return err
	}
	var expiries [8]byte
	_, err := unix.Read(p.timer, expiries[:])
	return err
}

func (p *blockingPort) Close() error       { return unix.Close(p.timer) }
func (p *blockingPort) Now() time.Duration { return time.Since(p.start) }

func (p *blockingPort) Wait(d time.Duration) {
	for end := p.Now() + d; p.Now() < end; {
		continue
	}
}

// heavyShow keeps each core busy for a fifth of a frame.
type heavyShow struct{}

func (heavyShow) Do(_, _, _ int) {
	for start := time.Now(); time.Since(start) < time.Second/60/5/16; {
		continue
	}
}

// stallsOf plays on a blocking port for some time.
func stallsOf(b *testing.B, kind string, wanted bool, span time.Duration) output.Stalls {
	d := fixture(b, kind, 64, fmt.Sprintf(`bus = "SPI0.0"; realtime = %v`, wanted)).(*allegroDevice)
	port := output.NewPort(output.PortOpts{Encoder: d.NewEncoder(), Open: func() (output.Sink, error) {
		timer, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_CLOEXEC)
		if err != nil {
			return nil, err
		}
		wires := &blockingPort{timer: timer, byteTime: 8 * d.wires.Rate.Period(), start: time.Now()}
		var pin gpio.PinOut = &gpiotest.Pin{}
		return d.start(&bus.Bus{Conn: wires, Rate: d.wires.Rate, Latch: pin, Enable: pin, Timer: wires, Closer: wires})
	}})
	defer port.Close()
	if err := port.Opened(); err != nil {
		b.Fatal(err)
	}
	team, sleeper, start := parallel.NewTeam(), pace.NewSleeper(), time.Now()
	for frame := int64(1); time.Since(start) < span; frame++ {
		team.Run(heavyShow{}, 16*team.Size(), 1)
		port.Publish()
		sleeper.Sleep(pace.Start(frame, 60) - time.Since(start))
	}
	if stats := port.Stats(); stats.Errors > 0 || (realtime.Current() == realtime.On) != wanted {
		b.Errorf("%+v, and real time is %q", stats, realtime.Current())
	}
	return port.Stats().Stalls
}

// BenchmarkRealTime counts stalls with and without real-time priority, in turns, while two busy programs for each
// core compete with a show. The figures are in docs/chips/host.md.
func BenchmarkRealTime(b *testing.B) {
	const turns, span = 5, 2 * time.Second
	if priority, _ := realtime.Check(); priority != nil {
		b.Skip("no real-time priority here:", priority)
	}
	for kind, count := range map[string]func(output.Stalls) uint64{
		"a6280": func(s output.Stalls) uint64 { return s.LongGaps },
		"a6279": func(s output.Stalls) uint64 { return s.OverlongPlanes },
	} {
		b.Run(kind, func(b *testing.B) {
			startBusyPrograms(b, 2*runtime.NumCPU())
			var without, with uint64
			for b.Loop() {
				for range turns {
					without += count(stallsOf(b, kind, false, span))
					with += count(stallsOf(b, kind, true, span))
				}
			}
			seconds := float64(b.N) * turns * span.Seconds()
			b.ReportMetric(float64(without)/seconds, "stalls/s-without")
			b.ReportMetric(float64(with)/seconds, "stalls/s-with")
			b.ReportMetric(float64(without)/float64(max(with, 1)), "times-fewer")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// startBusyPrograms runs them until the benchmark ends, or its process does.
func startBusyPrograms(b *testing.B, n int) {
	ctx, stop := context.WithCancel(context.Background())
	for range n {
		busy := exec.CommandContext(ctx, needs.Program(b, "sh"), "-c", "while kill -0 $PPID; do :; done")
		if err := busy.Start(); err != nil {
			b.Fatal(err)
		}
		b.Cleanup(func() { _ = busy.Wait() })
	}
	b.Cleanup(stop)
}
