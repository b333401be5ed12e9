package remote

import (
	"bufio"
	"bytes"
	"runtime"
	"strings"
	"testing"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

func TestAHugePacketIsNotStored(t *testing.T) {
	var stream bytes.Buffer
	sizes := []int{0, 200, 16 << 20, maxPacketSize - 3, maxPacketSize - 2, 5}
	for _, size := range sizes {
		publish := packets.NewControlPacket(packets.Publish).(*packets.PublishPacket)
		publish.TopicName, publish.Payload = "a", make([]byte, size)
		if err := publish.Write(&stream); err != nil {
			t.Fatal(err)
		}
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	conn := &truncatingConn{from: bufio.NewReader(&stream)}
	for _, size := range sizes {
		publish := must(packets.ReadPacket(conn)).(*packets.PublishPacket)
		if want := min(size, maxPacketSize-3); publish.TopicName != "a" || len(publish.Payload) != want {
			t.Errorf("%d bytes came as %d on %q, want %d", size, len(publish.Payload), publish.TopicName, want)
		}
	}
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20 {
		t.Errorf("reading allocated %d bytes", allocated)
	}
}

func TestCommandsGoOnAfterAHugeRetainedMessage(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "")
	b.publish("lumen/set", "pause"+strings.Repeat(" ", 1<<20)+"junk", true)
	_, install := startMQTT(t, b.address, "")
	b.await("lumen/available", online)
	b.publish("lumen/set", "blackout", false)
	install.expect(t, 1, "blackout")
	if connections := strings.Count(install.logged(), "connected to MQTT"); connections != 1 {
		t.Errorf("it connected %d times", connections)
	}
}

func TestAHugeMessageDoesNotHoldUpAWebSocket(t *testing.T) {
	t.Parallel()
	address := freeAddress()
	b := startBroker(t, listenerLine(address)+"protocol websockets\nsocket_domain ipv4\nallow_anonymous true\n")
	_, install := startMQTT(t, "ws://"+address, "")
	b.await("lumen/available", online)
	b.publish("lumen/set", strings.Repeat("x", 3<<20), false) // over a minute at the broker's own pace
	b.publish("lumen/set", "blackout", false)
	install.expect(t, 1, "blackout")
}
