package transport

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"os"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/output"
)

const patience = 30 * time.Second

func listen(t *testing.T, address string) net.PacketConn {
	t.Helper()
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(patience))
	return conn
}

func write(t *testing.T, sink output.Sink, text string) {
	t.Helper()
	if err := sink.Write([]output.Transfer{{Bytes: []byte(text)}}); err != nil {
		t.Fatal(err)
	}
}

// expect passes over other packets, which may still have been on their way.
func expect(t *testing.T, conn net.PacketConn, want string) {
	t.Helper()
	for got := make([]byte, 100); ; {
		n, _, err := conn.ReadFrom(got)
		if err != nil {
			t.Fatalf("waiting for %q: %v", want, err)
		}
		if string(got[:n]) == want {
			return
		}
	}
}

func TestAControllerThatReturnsGetsTheVeryNextFrame(t *testing.T) {
	controller := listen(t, "127.0.0.1:0")
	address := controller.LocalAddr().String()
	sink, err := OpenUDP(address)
	if err != nil {
		t.Fatal(err)
	}
	defer sink.Close()
	write(t, sink, "before")
	expect(t, controller, "before")

	controller.Close()
	for range 5 {
		write(t, sink, "lost")
	}
	controller = listen(t, address)
	write(t, sink, "after")
	expect(t, controller, "after")
}

func TestANameIsFollowedToItsNewAddress(t *testing.T) {
	var lookups atomic.Int32
	lookup := func(context.Context, string, string) ([]netip.Addr, error) {
		switch lookups.Add(1) {
		case 1:
			return []netip.Addr{netip.IPv6Loopback(), netip.MustParseAddr("::ffff:127.0.0.1")}, nil
		case 2:
			return nil, errors.New("the name service is down")
		}
		return []netip.Addr{netip.MustParseAddr("127.0.0.2")}, nil
	}
	sink, err := openUDP(nil, "wall.example:4048", lookup, time.Millisecond)
	if err != nil {
		t.Fatal(err)
	}
	defer sink.Close()
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Microsecond) {
		peer := sink.Peer().String()
		if peer == "127.0.0.2:4048" {
			return
		}
		if peer != "127.0.0.1:4048" || time.Now().After(deadline) {
			t.Fatalf("sends to %s after %d lookups", peer, lookups.Load())
		}
	}
}

func TestAPeerThatStopsReadingEndsInAnError(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0") // never accepts, so nothing reads
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	sink, err := OpenTCP(listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	frame := []output.Transfer{{Bytes: make([]byte, 3004)}}
	for err == nil {
		err = sink.Write(frame)
	}
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error(err)
	}
	if err := sink.Close(); err != nil {
		t.Error(err)
	}
}
