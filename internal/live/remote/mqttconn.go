package remote

import (
	"bufio"
	"context"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"net/url"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/net/proxy"
)

const (
	// maxPacketSize has room for the longest topic, and for more of the payload than any command has.
	maxPacketSize = 128 << 10
	// longestPacket is the most that a packet's header can state (MQTT 3.1.1, section 2.2.3).
	longestPacket = 1<<28 - 1
)

// dialBroker connects as paho would, but cuts huge packets short. Paho's own limit ends the connection instead,
// so one huge retained message would keep every command out for good.
func dialBroker(broker *url.URL, options paho.ClientOptions) (net.Conn, error) {
	conn, err := dial(broker, &options)
	if err != nil {
		return nil, err
	}
	var from io.Reader = conn
	if socket, ok := conn.(webSocket); ok {
		from = &promptingReader{socket: socket}
	}
	return &truncatingConn{Conn: conn, from: bufio.NewReader(from)}, nil
}

type webSocket interface {
	io.Reader
	WriteControl(kind int, data []byte, deadline time.Time) error
}

// A promptingReader sends an unasked pong (RFC 6455, section 5.5.3) for each promptEvery bytes that it reads.
// Mosquitto 2.0 sends a WebSocket client 4 KiB and then sleeps for 0.1 s, unless something comes in. So a message of
// 3 MB would hold up the commands behind it for over a minute.
type promptingReader struct {
	socket     webSocket
	unanswered int // bytes
}

func (r *promptingReader) Read(p []byte) (int, error) {
	const pong, promptEvery = 10, 1024
	if r.unanswered >= promptEvery {
		r.unanswered = 0
		_ = r.socket.WriteControl(pong, nil, time.Now().Add(brokerTimeout)) // the read reports a lost connection
	}
	n, err := r.socket.Read(p)
	r.unanswered += n
	return n, err
}

func dial(broker *url.URL, options *paho.ClientOptions) (net.Conn, error) {
	if broker.Scheme == "ws" || broker.Scheme == "wss" {
		return paho.NewWebsocket(broker.String(), options.TLSConfig, brokerTimeout, nil, options.WebsocketOptions)
	}
	ctx, cancel := context.WithTimeout(context.Background(), brokerTimeout)
	defer cancel()
	conn, err := proxy.Dial(ctx, "tcp", broker.Host)
	if err != nil || options.TLSConfig == nil {
		return conn, err
	}
	settings := options.TLSConfig.Clone()
	settings.ServerName = broker.Hostname()
	secure := tls.Client(conn, settings)
	if err := secure.HandshakeContext(ctx); err != nil {
		_ = conn.Close() // the first error is the cause
		return nil, err
	}
	return secure, nil
}

// A truncatingConn passes on the first maxPacketSize bytes of each incoming packet, and discards the rest unstored.
type truncatingConn struct {
	net.Conn
	from *bufio.Reader

	header        []byte // of the present packet, as far as it is yet to be passed on
	kept, surplus int    // bytes of the present packet that are yet to be passed on, and then discarded
}

func (c *truncatingConn) Read(p []byte) (int, error) {
	if len(c.header) == 0 && c.kept == 0 {
		if err := c.nextPacket(); err != nil {
			return 0, err
		}
	}
	if len(c.header) > 0 {
		n := copy(p, c.header)
		c.header = c.header[n:]
		return n, nil
	}
	n, err := c.from.Read(p[:min(len(p), c.kept)])
	c.kept -= n
	return n, err
}

// nextPacket reads a fixed header: a byte for the kind, and the length of the rest as a varint.
func (c *truncatingConn) nextPacket() error {
	if _, err := c.from.Discard(c.surplus); err != nil {
		return err
	}
	kind, err := c.from.ReadByte()
	if err != nil {
		return err
	}
	length, err := binary.ReadUvarint(c.from)
	if err != nil {
		return err
	}
	if length > longestPacket {
		return errors.New("what the broker sends is not MQTT")
	}
	c.kept = min(int(length), maxPacketSize)
	c.surplus = int(length) - c.kept
	c.header = binary.AppendUvarint([]byte{kind}, uint64(c.kept))
	return nil
}
