package transport

import (
	"net"
	"time"

	"github.com/lumen-lights/lumen/output"
)

// TCP is a sink that writes its transfers to a stream.
type TCP struct {
	conn  *net.TCPConn
	sized bool
}

// OpenTCP connects to "host:port".
func OpenTCP(address string) (*TCP, error) {
	conn, err := net.DialTimeout("tcp", address, openTimeout)
	if err != nil {
		return nil, err
	}
	return &TCP{conn: conn.(*net.TCPConn)}, nil
}

// Write sends the transfers, or fails if the peer is not taking them.
func (t *TCP) Write(transfers []output.Transfer) error {
	if !t.sized {
		t.sized = true
		t.limitBuffer(transfers)
	}
	if err := t.conn.SetWriteDeadline(time.Now().Add(frameTimeout)); err != nil {
		return err
	}
	for _, transfer := range transfers {
		if _, err := t.conn.Write(transfer.Bytes); err != nil {
			_ = t.conn.SetLinger(0) // so that Close drops the stale frames, where it can
			return err
		}
	}
	return nil
}

// limitBuffer keeps the system from queueing minutes of frames for a peer that is slow or gone.
func (t *TCP) limitBuffer(frame []output.Transfer) {
	const framesQueued = 4
	size := 0
	for _, transfer := range frame {
		size += len(transfer.Bytes)
	}
	_ = t.conn.SetWriteBuffer(framesQueued * size) // the system's own size works too, with more delay
}

// Close ends the connection without waiting for the peer.
func (t *TCP) Close() error { return t.conn.Close() }
