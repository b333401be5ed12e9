package studio

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/lumen-lights/lumen/internal/control"
)

const (
	maxSockets     = 32
	statusInterval = 250 * time.Millisecond
	stuckTimeout   = 10 * time.Second
	askForFrame    = "next"
)

// An event is a text message to a client. One of the fields after Type is set.
type event struct {
	Type    string             `json:"type"`
	Version int                `json:"version,omitempty"`
	Layout  *view              `json:"layout,omitempty"`
	Shows   []control.Playable `json:"shows,omitzero"`
	Status  *control.Status    `json:"status,omitempty"`
	Error   string             `json:"error,omitempty"`
}

// A socket is one WebSocket client. It has its own pace and buffers, so a slow one only gets fewer frames.
type socket struct {
	server    *Server
	conn      *websocket.Conn
	pulls     bool         // it gets a frame only for each askForFrame
	requested atomic.Int64 // frames asked for and not yet sent

	view        *view
	shows       []control.Playable
	frame, sent []byte
}

func (s *Server) getSocket(w http.ResponseWriter, r *http.Request) {
	mode := r.URL.Query().Get("frames")
	if mode != "" && mode != "push" && mode != "pull" {
		writeError(w, http.StatusBadRequest, fmt.Errorf("frames must be push or pull, not %.20q", mode))
		return
	}
	select {
	case s.sockets <- struct{}{}:
		defer func() { <-s.sockets }()
	default:
		err := fmt.Errorf("%d clients are connected already; close one", maxSockets)
		writeError(w, http.StatusServiceUnavailable, err)
		return
	}
	// The gate has checked Origin.
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
	if err != nil {
		return // Accept has answered
	}
	defer func() { _ = conn.CloseNow() }()
	conn.SetReadLimit(maxBodySize)

	c := &socket{server: s, conn: conn, pulls: mode == "pull"}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	go func() {
		defer cancel()
		c.listen(ctx)
	}()
	_ = c.stream(ctx) // clients come and go
}

func (c *socket) listen(ctx context.Context) {
	for {
		_, message, err := c.conn.Read(ctx)
		if err != nil {
			return
		}
		if string(message) == askForFrame {
			c.requested.Add(1)
			continue
		}
		result := event{Type: "result"}
		if _, err := c.server.act(message); err != nil {
			result.Error = err.Error()
		}
		if c.send(ctx, result) != nil {
			return
		}
	}
}

func (c *socket) stream(ctx context.Context) error {
	statuses, frames := time.NewTicker(statusInterval), time.NewTicker(statusInterval)
	defer statuses.Stop()
	defer frames.Stop()
	err := c.send(ctx, event{Type: "hello", Version: apiVersion})
	if err == nil {
		err = c.sendState(ctx, frames)
	}
	for err == nil {
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case <-statuses.C:
			err = c.sendState(ctx, frames)
		case <-frames.C:
			err = c.sendFrame(ctx)
		}
	}
	return err
}

// sendState sends the shows if they have changed, the status, and last, since it can take long, a changed layout.
func (c *socket) sendState(ctx context.Context, frames *time.Ticker) error {
	if shows := c.server.feed.shows(); c.shows == nil || !slices.Equal(shows, c.shows) {
		c.shows = shows
		if err := c.send(ctx, event{Type: "shows", Shows: shows}); err != nil {
			return err
		}
	}
	if err := c.send(ctx, event{Type: "status", Status: new(c.server.backend.Status())}); err != nil {
		return err
	}
	v := c.server.feed.view()
	if v == c.view {
		return nil
	}
	c.view, c.sent = v, nil
	frames.Reset(pictureInterval(v.Pixels))
	return c.send(ctx, event{Type: "layout", Layout: v})
}

func (c *socket) sendFrame(ctx context.Context) error {
	if c.pulls && c.requested.Load() <= 0 {
		return nil
	}
	c.frame = c.server.feed.frame(c.view, c.frame)
	if len(c.frame) == 0 || len(c.sent) > 0 && bytes.Equal(c.frame[frameHeader:], c.sent[frameHeader:]) {
		return nil
	}
	c.frame, c.sent = c.sent, c.frame
	c.requested.Add(-1)
	return c.write(ctx, websocket.MessageBinary, c.sent)
}

func (c *socket) send(ctx context.Context, e event) error {
	message, err := json.Marshal(e)
	if err != nil {
		return err
	}
	return c.write(ctx, websocket.MessageText, message)
}

func (c *socket) write(ctx context.Context, kind websocket.MessageType, message []byte) error {
	ctx, cancel := context.WithTimeout(ctx, stuckTimeout)
	defer cancel()
	return c.conn.Write(ctx, kind, message)
}
