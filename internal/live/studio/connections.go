package studio

import (
	"net"
	"net/http"
	"slices"
	"sync"
)

const maxConnections = 256

// connections bounds the open HTTP connections by closing old ones. If new ones had to wait instead, clients that
// send nothing would lock out everyone else. WebSockets have a limit of their own.
type connections struct {
	mu         sync.Mutex
	idle, busy []net.Conn // longest in that state first
}

// track is the server's ConnState hook.
func (c *connections) track(conn net.Conn, state http.ConnState) {
	c.mu.Lock()
	defer c.mu.Unlock()
	isConn := func(other net.Conn) bool { return other == conn }
	c.idle, c.busy = slices.DeleteFunc(c.idle, isConn), slices.DeleteFunc(c.busy, isConn)
	if state == http.StateNew && len(c.idle)+len(c.busy) >= maxConnections {
		c.closeOldest()
	}
	switch state {
	case http.StateNew, http.StateIdle:
		c.idle = append(c.idle, conn)
	case http.StateActive:
		c.busy = append(c.busy, conn)
	}
}

// closeOldest takes from the larger list, so that clients that stall in one state displace only each other.
func (c *connections) closeOldest() {
	from := &c.idle
	if len(c.busy) > len(c.idle) {
		from = &c.busy
	}
	_ = (*from)[0].Close() // it may be closed already
	*from = slices.Delete(*from, 0, 1)
}
