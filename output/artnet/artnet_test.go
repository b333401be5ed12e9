package artnet

import (
	"net"
	"testing"
	"time"
)

func TestTheSequenceLeavesOutZero(t *testing.T) {
	e, err := New(Opts{Pixels: 400, Sync: true})
	if err != nil {
		t.Fatal(err)
	}
	frame := e.Chip().NewFrame()
	for n := range 600 {
		packets := e.Encode(&frame)
		for _, dmx := range packets[:3] {
			if got := int(dmx.Bytes[12]); got != n%255+1 {
				t.Fatalf("frame %d has sequence number %d", n, got)
			}
		}
		if aux := packets[3].Bytes[12]; aux != 0 {
			t.Fatalf("ArtSync's Aux1 is %d", aux)
		}
	}
}

func TestArtSyncGoesToItsOwnAddress(t *testing.T) {
	var nodes [2]net.PacketConn
	for i := range nodes {
		node, err := net.ListenPacket("udp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer node.Close()
		nodes[i] = node
	}
	sink, err := Open(nodes[0].LocalAddr().String(), nodes[1].LocalAddr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer sink.Close()
	e, _ := New(Opts{Pixels: 1, Sync: true})
	frame := e.Chip().NewFrame()
	if err := sink.Write(e.Encode(&frame)); err != nil {
		t.Fatal(err)
	}
	for i, opcode := range []byte{0x50, 0x52} {
		packet := make([]byte, 600)
		_ = nodes[i].SetDeadline(time.Now().Add(30 * time.Second))
		if _, _, err := nodes[i].ReadFrom(packet); packet[9] != opcode {
			t.Errorf("address %d received opcode %#x00, %v", i, packet[9], err)
		}
	}
}
