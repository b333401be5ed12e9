package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/live/player"
)

const (
	latenessPeriod = time.Second / 60
	latenessRun    = 20 * time.Second
	clientsEnv     = "LUMEN_BENCH_CLIENTS"
)

// watchedClock sees the loop sleep to a deadline, and sees the frame start when the player asks for the time of day.
type watchedClock struct {
	engine.Clock
	mu            sync.Mutex
	read, awaited time.Duration
	lateness      []time.Duration
}

func (c *watchedClock) Sleep(d time.Duration) {
	c.mu.Lock()
	c.awaited = c.read + d
	c.mu.Unlock()
	c.Clock.Sleep(d)
}

func (c *watchedClock) Elapsed() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.read = c.Clock.Elapsed()
	return c.read
}

func (c *watchedClock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.awaited > 0 {
		c.lateness = append(c.lateness, max(c.Clock.Elapsed()-c.awaited, 0))
		c.awaited += latenessPeriod // in case the next frame is due without a sleep
	}
	return c.Clock.Now()
}

// tickerLateness is the usual Go loop, for comparison. Its period differs a little from a frame's, so that the two
// loops meet in every phase and neither gains by being woken by the other.
func tickerLateness(ctx context.Context) (lateness []time.Duration) {
	ticker := time.NewTicker(latenessPeriod + 97*time.Microsecond)
	defer ticker.Stop()
	for {
		select {
		case due := <-ticker.C:
			lateness = append(lateness, time.Since(due))
		case <-ctx.Done():
			return lateness
		}
	}
}

// BenchmarkFrameStart reports how late frames start in a whole `lumen run`, and how late a time.Ticker is beside it.
func BenchmarkFrameStart(b *testing.B) {
	for _, load := range []struct {
		name             string
		reloads, clients bool
	}{{"quiet", false, false}, {"reloads", true, false}, {"clients", false, true}, {"both", true, true}} {
		b.Run(load.name, func(b *testing.B) {
			var ours, theirs []time.Duration
			for b.Loop() {
				lumen, ticker := measureLateness(b, load.reloads, load.clients)
				ours, theirs = append(ours, lumen...), append(theirs, ticker...)
			}
			for name, lateness := range map[string][]time.Duration{"lumen": ours, "ticker": theirs} {
				slices.Sort(lateness)
				b.ReportMetric(float64(lateness[len(lateness)/2].Microseconds()), name+"-median-µs")
				b.ReportMetric(float64(lateness[len(lateness)*99/100].Microseconds()), name+"-p99-µs")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func measureLateness(b *testing.B, reloads, clients bool) (lumen, ticker []time.Duration) {
	show := filepath.Join(b.TempDir(), "show.lua")
	saveShow := func(version int) {
		source := fmt.Sprintf("function pixel(p, t) return hsv(p.x + t / %d, 1, wave(p.radius * 3 - t)) end", version)
		if err := os.WriteFile(show, []byte(source), 0o600); err != nil {
			b.Error(err)
		}
	}
	saveShow(1)
	cfg, err := config.Builtin(0)
	if err != nil {
		b.Fatal(err)
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		b.Fatal(err)
	}
	free.Close()

	ctx, stop := context.WithTimeout(b.Context(), latenessRun)
	defer stop()
	var beside sync.WaitGroup
	beside.Go(func() { ticker = tickerLateness(ctx) })
	if reloads {
		beside.Go(func() {
			for version := 2; ctx.Err() == nil; version++ {
				time.Sleep(200 * time.Millisecond)
				saveShow(version)
			}
		})
	}
	if clients {
		beside.Go(func() {
			others := exec.Command(os.Args[0], "-test.run=^$", "-test.bench=^BenchmarkTenClients$")
			others.Env = append(os.Environ(), clientsEnv+"="+free.Addr().String())
			if out, err := others.CombinedOutput(); err != nil {
				b.Errorf("%v\n%s", err, out)
			}
		})
	}
	clock := &watchedClock{Clock: engine.SystemClock()}
	opts := player.Options{Show: show, Clock: clock, Log: slog.New(slog.DiscardHandler)}
	err = Run(ctx, cfg, Options{Listen: free.Addr().String(), Player: opts})
	beside.Wait()
	if err != nil {
		b.Fatal(err)
	}
	return clock.lateness, ticker
}

// BenchmarkTenClients is the browsers of BenchmarkFrameStart, which like real ones are another process.
func BenchmarkTenClients(b *testing.B) {
	if os.Getenv(clientsEnv) == "" {
		b.Skip("started by BenchmarkFrameStart")
	}
	time.Sleep(200 * time.Millisecond)
	var clients sync.WaitGroup
	for range 10 {
		clients.Go(func() {
			conn, _, err := websocket.Dial(b.Context(), "ws://"+os.Getenv(clientsEnv)+"/api/ws", nil)
			messages := 0
			for ; err == nil; messages++ {
				_, _, err = conn.Read(b.Context())
			}
			if messages < int(latenessRun/latenessPeriod)/2 {
				b.Errorf("only %d messages came: %v", messages, err)
			}
		})
	}
	clients.Wait()
}
