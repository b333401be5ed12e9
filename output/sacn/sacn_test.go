package sacn

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lumen-lights/lumen/output"
)

func encoder(t *testing.T, opts Opts) (*Encoder, *output.Frame) {
	t.Helper()
	e, err := New(opts)
	if err != nil {
		t.Fatal(err)
	}
	frame := e.Chip().NewFrame()
	return e, &frame
}

func expectBytes(t *testing.T, got []byte, fields ...string) {
	t.Helper()
	if want := strings.ReplaceAll(strings.Join(fields, ""), " ", ""); fmt.Sprintf("%x", got) != want {
		t.Errorf("got\n%x\nwant\n%s", got, want)
	}
}

func zeros(n int) string { return strings.Repeat("00", n) }

func TestPacketsFieldByField(t *testing.T) {
	const preamble, cid, name = "0010 0000 4153432d45312e3137000000", "ab0000000000000000000000000000cd", "41"
	e, frame := encoder(t, Opts{
		Pixels: 1, Universe: 258, Priority: 100, SyncUniverse: 7962, SourceName: "A", CID: [16]byte{0: 0xab, 15: 0xcd},
	})
	copy(frame.Levels, []uint16{255, 128, 1})
	e.Encode(frame)
	packets := e.Encode(frame)
	expectBytes(t, packets[0].Bytes, preamble, "726e 00000004", cid,
		"7258 00000002", name, zeros(63), "64 1f1a 01 00 0102",
		"720b 02 a1 0000 0001 0201 00 ff8001", zeros(509))
	expectBytes(t, packets[1].Bytes, preamble, "7021 00000008", cid, "700b 00000001 01 1f1a 0000")
	expectBytes(t, discoveryPackets(packets[0].Bytes, []int{258, 259})[0], preamble, "706c 00000008", cid,
		"7056 00000002", name, zeros(63), "00000000", "700c 00000001 00 00 0102 0103")
}

func TestDiscoveryHasAPageFor512Universes(t *testing.T) {
	for count, want := range map[int]string{512: "0/0:512 ", 513: "0/1:512 1/1:1 "} {
		got := ""
		for _, p := range discoveryPackets(make([]byte, 126), make([]int, count)) {
			got += fmt.Sprintf("%d/%d:%d ", p[118], p[119], len(p[120:])/2)
		}
		if got != want {
			t.Errorf("%d universes: %s, want %s", count, got, want)
		}
	}
}

func TestEachUniverseCountsEveryFrameAndWraps(t *testing.T) {
	e, frame := encoder(t, Opts{Pixels: 400})
	for n := range 600 {
		for _, packet := range e.Encode(frame) {
			if got := int(packet.Bytes[111]); got != n%256 {
				t.Fatalf("frame %d has sequence number %d", n, got)
			}
		}
	}
}

func TestTheCIDIsStableAndTellsSourcesApart(t *testing.T) {
	cid := func(opts Opts) string {
		opts.Pixels++
		e, frame := encoder(t, opts)
		return fmt.Sprintf("%x", e.Encode(frame)[0].Bytes[22:38])
	}
	// From sha256sum, with the version and variant bits set. Golden files depend on it.
	const usual = "72e0f449a61c8579a7794cbc5ef9ff09"
	if got := cid(Opts{Pixels: 500, Priority: 100}); got != usual {
		t.Errorf("got %s", got)
	}
	for _, other := range []Opts{{Priority: 99}, {Priority: 100, Universe: 2}, {Priority: 100, SourceName: "north"}} {
		if cid(other) == usual {
			t.Errorf("%+v has the same CID", other)
		}
	}
}

// wire notes "universe#sequence" for each packet, with an "!" if it ends the stream.
type wire struct {
	seen []string
	err  error
}

func (w *wire) Close() error { return nil }

func (w *wire) Write(packets []output.Transfer) error { return w.Route(packets, nil) }

func (w *wire) Route(packets []output.Transfer, to func([]byte) netip.AddrPort) error {
	for _, packet := range packets {
		if p := packet.Bytes; p[21] == 4 {
			w.seen = append(w.seen, fmt.Sprintf("%d#%d%s", p[114], p[111], strings.Repeat("!", int(p[112]>>6))))
		} else {
			w.seen = append(w.seen, to(p).String())
		}
	}
	return w.err
}

func TestOnlyAnOrderlyCloseTerminates(t *testing.T) {
	e, frame := encoder(t, Opts{Pixels: 171})
	w := &wire{}
	for _, trouble := range []error{errors.New("no route"), nil} {
		s := &sink{udp: w}
		w.err = trouble
		if !errors.Is(s.Write(e.Encode(frame)), trouble) {
			t.Error("Write lost the error")
		}
		w.err = nil
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	}
	if got, want := strings.Join(w.seen, " "), "1#0 2#0 1#1 2#1 1#2! 2#2! 1#3! 2#3! 1#4! 2#4!"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDiscoveryIsSentEveryTenSecondsAndOnlyWithMulticast(t *testing.T) {
	for multicast, want := range map[bool][]int{true: {0, 10, 20}, false: nil} {
		synctest.Test(t, func(t *testing.T) {
			e, frame := encoder(t, Opts{Pixels: 1})
			var got []int
			w := &wire{}
			s := &sink{udp: w, multicast: multicast}
			for second := range 25 {
				w.seen = nil
				if err := s.Write(e.Encode(frame)); err != nil {
					t.Fatal(err)
				}
				if slices.Contains(w.seen, "239.255.250.214:5568") {
					got = append(got, second)
				}
				time.Sleep(time.Second)
			}
			if !slices.Equal(got, want) {
				t.Errorf("multicast %v: announced at %v, want %v", multicast, got, want)
			}
		})
	}
}

func TestNewRefusesWhatTheStandardDoes(t *testing.T) {
	for _, opts := range []Opts{
		{}, {Pixels: 1, Bits: 12}, {Pixels: 1, Universe: 64000}, {Pixels: 1, Priority: 201},
		{Pixels: 1, SyncUniverse: 64000},
		{Pixels: 1, UniverseSize: 513}, {Pixels: 1, StartChannel: -1}, {Pixels: 1, SourceName: strings.Repeat("x", 64)},
	} {
		if _, err := New(opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}
