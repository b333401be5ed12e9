package remote

import (
	"context"
	"encoding/binary"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/lumen-lights/lumen/internal/config"
)

// maxOutgoing bounds the messages of rules that wait for a broker or a name server.
const maxOutgoing = 64

// Announce sends the messages of a rule that has fired, without waiting. One that cannot be sent now is logged and
// dropped, since it would be stale later. Calls must not overlap with Reconfigure or Close.
func (r *Remotes) Announce(rule *config.Rule, value float64) {
	if rule.Publish != nil {
		message := *rule.Publish
		message.Payload = strings.ReplaceAll(message.Payload, config.ValueMark, strconv.FormatFloat(value, 'g', 6, 64))
		sent := slices.ContainsFunc(r.running, func(one *remote) bool {
			return one.mqtt != nil && one.mqtt.connected.Load() && offer(one.mqtt.outgoing, message)
		})
		if !sent {
			r.log.Warn("a rule's message was not published: the broker is away or slow", "topic", message.Topic)
		}
	}
	if rule.Send != nil && !offer(r.datagrams, datagram{rule.Send.To, encodeOSC(rule.Send, value)}) {
		r.log.Warn("a rule's OSC message was not sent: too many are waiting", "to", rule.Send.To)
	}
}

// offer reports false if there is no room.
func offer[T any](queue chan<- T, item T) bool {
	select {
	case queue <- item:
		return true
	default:
		return false
	}
}

// forward publishes the messages of rules for as long as a connection lasts.
func (m *mqttRemote) forward(ctx context.Context, client paho.Client) {
	for {
		select {
		case message := <-m.outgoing:
			// A failure ends the connection, which is logged.
			_ = await(ctx, client.Publish(message.Topic, atLeastOnce, message.Retain, message.Payload))
		case <-ctx.Done():
			for len(m.outgoing) > 0 {
				<-m.outgoing
			}
			return
		}
	}
}

type datagram struct {
	to     string
	packet []byte
}

// sendDatagrams sends in order, until the queue is closed.
func (r *Remotes) sendDatagrams() {
	dialer := net.Dialer{Timeout: 5 * time.Second}
	for d := range r.datagrams {
		conn, err := dialer.Dial("udp", d.to)
		if err == nil {
			_, err = conn.Write(d.packet)
			conn.Close()
		}
		if err != nil {
			r.log.Warn("a rule's OSC message was not sent", "cause", err)
		}
	}
}

func encodeOSC(message *config.OSCMessage, value float64) []byte {
	tags, arguments := []byte{','}, []byte(nil)
	for _, argument := range message.Arguments {
		if argument.Tag == 's' && argument.Text == config.ValueMark {
			argument = config.OSCArgument{Tag: 'f', Number: value}
		}
		tags = append(tags, argument.Tag)
		switch argument.Tag {
		case 'i':
			arguments = binary.BigEndian.AppendUint32(arguments, uint32(int32(argument.Number)))
		case 'f':
			arguments = binary.BigEndian.AppendUint32(arguments, math.Float32bits(float32(argument.Number)))
		case 's':
			arguments = appendOSCString(arguments, argument.Text)
		}
	}
	return append(appendOSCString(appendOSCString(nil, message.Address), string(tags)), arguments...)
}

func appendOSCString(packet []byte, text string) []byte {
	return append(append(packet, text...), make([]byte, 4-len(text)%4)...)
}
