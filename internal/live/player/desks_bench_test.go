package player

import (
	"context"
	"encoding/binary"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/dmxin"
	"github.com/lumen-lights/lumen/internal/testkit/console"
)

const (
	benchUniverses = 200
	benchFPS       = 44
	benchUpdates   = 20 * benchFPS
	benchPeriod    = time.Second / benchFPS

	sequenceAt, universeAt, slotsAt = 111, 113, 126 // in an sACN packet
)

// BenchmarkDesk plays in real time. A desk changes every channel of 200 universes 44 times a second, and lumen sends
// them all on. The delay is from the desk's last packet to lumen's last, in frames.
func BenchmarkDesk(b *testing.B) {
	for b.Loop() {
		node, listen := console.Listen(b), console.FreeAddress(b)
		_ = node.SetReadBuffer(dmxin.ReceiveBuffer)
		cfg, err := config.Parse("", fmt.Sprintf(`fps = %d
show = "wash"
state = "off"
layout.strip = %d
color.gamma = 1
output = [{ type = "sacn", address = %q }]
desk = [{ type = "sacn", listen = %q, fade = 0 }]`, benchFPS, 170*benchUniverses, node.LocalAddr(), listen))
		if err != nil {
			b.Fatal(err)
		}
		p, err := New(cfg, Options{Log: slog.New(slog.DiscardHandler)})
		if err != nil {
			b.Fatal(err)
		}
		ctx, stop := context.WithCancel(b.Context())
		var running sync.WaitGroup
		var arrived [1 << 16]time.Time
		running.Go(func() { _ = p.Run(ctx) })
		running.Go(func() { noteArrivals(node, &arrived) })
		time.Sleep(time.Second) // the show is compiled in its first frames
		lateBefore := p.Status().Late
		sent := sendUpdates(console.Listen(b), cfg.Desks[0].Input.Listen)
		time.Sleep(2 * directEvery)
		status := p.Status()
		stop()
		node.Close()
		running.Wait()
		_ = p.Close()

		var delays []float64
		for update, at := range sent {
			if stamp := stampOf(update); arrived[stamp].After(at) { // else a newer one came in the same frame
				delays = append(delays, float64(arrived[stamp].Sub(at))/float64(benchPeriod))
			}
		}
		slices.Sort(delays)
		b.ReportMetric(delays[len(delays)/2], "median-delay-frames")
		b.ReportMetric(delays[len(delays)-1], "worst-delay-frames")
		b.ReportMetric(float64(status.Late-lateBefore), "late-frames")
		b.ReportMetric(float64(benchUpdates*benchUniverses-status.Desks[0].Packets), "lost-packets")
		b.ReportMetric(status.FrameMS, "frame-ms")
		b.ReportMetric(0, "ns/op")
	}
}

func stampOf(update int) uint16 { return uint16(update + 1) }

// sendUpdates is a little slower than lumen, so that the two meet in every phase. It returns when each update ended.
func sendUpdates(conn *net.UDPConn, to netip.AddrPort) (sent []time.Time) {
	source := console.SACN{Name: "booth", Priority: 100}
	packet := source.Data(1, make([]byte, 512)...)
	ticker := time.NewTicker(benchPeriod + benchPeriod/200)
	defer ticker.Stop()
	for update := range benchUpdates {
		<-ticker.C
		for i := range packet[slotsAt:] {
			packet[slotsAt+i] = byte(i + update)
		}
		packet[sequenceAt], packet[slotsAt+2] = byte(update), 0
		binary.BigEndian.PutUint16(packet[slotsAt:], stampOf(update))
		for universe := range uint16(benchUniverses) {
			binary.BigEndian.PutUint16(packet[universeAt:], universe+1)
			_, _ = conn.WriteToUDPAddrPort(packet, to)
		}
		sent = append(sent, time.Now())
	}
	return sent
}

// noteArrivals reads the stamp in the first pixel of the last universe. The desk gives that pixel no blue.
func noteArrivals(node *net.UDPConn, arrived *[1 << 16]time.Time) {
	packet := make([]byte, 700)
	for {
		if _, err := node.Read(packet); err != nil {
			return
		}
		at := &arrived[binary.BigEndian.Uint16(packet[slotsAt:])]
		if binary.BigEndian.Uint16(packet[universeAt:]) == benchUniverses && packet[slotsAt+2] == 0 && at.IsZero() {
			*at = time.Now()
		}
	}
}
