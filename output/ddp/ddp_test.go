package ddp

import (
	"fmt"
	"slices"
	"testing"
)

func TestHeaders(t *testing.T) {
	for opts, want := range map[Opts][]string{
		{Pixels: 480}:                          {"41010b010000000005a0"},
		{Pixels: 481, StartChannel: 4}:         {"40010b010000000305a0", "41020b01000005a30003"},
		{Pixels: 181, Order: "rgbw", Bits: 16}: {"40011c010000000005a0", "41021c01000005a00008"},
		{Pixels: 2, Order: "w"}:                {"41012301000000000002"},
		{Pixels: 1, Order: "rg"}:               {"41010301000000000002"},
	} {
		e, err := New(opts)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		frame := e.Chip().NewFrame()
		for _, packet := range e.Encode(&frame) {
			got = append(got, fmt.Sprintf("%x", packet.Bytes[:10]))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%+v: %v, want %v", opts, got, want)
		}
	}
}

func TestEachPacketHasTheNextSequenceNumber(t *testing.T) {
	e, _ := New(Opts{Pixels: 481})
	frame, sent := e.Chip().NewFrame(), 0
	for range 20 {
		for _, packet := range e.Encode(&frame) {
			if got := int(packet.Bytes[1]); got != sent%15+1 {
				t.Fatalf("packet %d has sequence number %d", sent, got)
			}
			sent++
		}
	}
}
