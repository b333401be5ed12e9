package studio

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/live/draft"
	"github.com/lumen-lights/lumen/internal/live/showfiles"
)

const (
	maxPreviews    = 4
	maxRequestSize = 4 * showfiles.MaxSize // a draft grows as JSON
)

// previewHello is the first message on a preview's WebSocket.
type previewHello struct {
	Layout *view                `json:"layout"`
	FPS    int                  `json:"fps"`
	Zones  []string             `json:"zones"`
	Inputs []control.InputState `json:"inputs"`
}

func (e *editor) preview(w http.ResponseWriter, r *http.Request) {
	// The gate has checked Origin. A refusal goes over the socket, since a page cannot read any other.
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
	if err != nil {
		return // Accept has answered
	}
	defer func() { _ = conn.CloseNow() }()
	select {
	case e.previews <- struct{}{}:
		defer func() { <-e.previews }()
	default:
		reason := fmt.Sprintf("%d editors are open already; close one", maxPreviews)
		_ = conn.Close(websocket.StatusTryAgainLater, reason)
		return
	}
	cfg, zone := e.install.Config(), r.URL.Query().Get("zone")
	on, err := draft.LayoutOf(cfg, zone)
	if err != nil {
		_ = conn.Close(websocket.StatusPolicyViolation, "no zone has that name")
		return
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	hello := newPreviewHello(cfg, newView(on))
	if wsjson.Write(ctx, conn, hello) != nil {
		return
	}
	requests := make(chan draft.Request)
	go func() {
		defer cancel()
		readRequests(ctx, conn, requests)
	}()
	go func() {
		defer cancel() // the client connects again, and is told the new layout
		e.awaitNewConfig(ctx, cfg)
	}()
	_ = draft.NewSession(cfg, zone, hello.Layout.Shown).Run(ctx, requests, func(message []byte) error {
		ctx, cancel := context.WithTimeout(ctx, stuckTimeout)
		defer cancel()
		return conn.Write(ctx, websocket.MessageBinary, message)
	})
}

func newPreviewHello(cfg *config.Config, v *view) previewHello {
	hello := previewHello{Layout: v, FPS: cfg.FPS, Zones: []string{}, Inputs: []control.InputState{}}
	for _, zone := range cfg.Zones {
		hello.Zones = append(hello.Zones, zone.Zone.Name)
	}
	for _, in := range cfg.Inputs {
		state := control.InputState{Name: in.Name, Value: in.Default, Min: in.Min, Max: in.Max, Default: in.Default}
		hello.Inputs = append(hello.Inputs, state)
	}
	return hello
}

func readRequests(ctx context.Context, conn *websocket.Conn, requests chan<- draft.Request) {
	conn.SetReadLimit(maxRequestSize)
	for {
		var request draft.Request
		if wsjson.Read(ctx, conn, &request) != nil { // which tells the client why
			return
		}
		select {
		case requests <- request:
		case <-ctx.Done():
			return
		}
	}
}

func (e *editor) awaitNewConfig(ctx context.Context, cfg *config.Config) {
	ticker := time.NewTicker(statusInterval)
	defer ticker.Stop()
	for e.install.Config() == cfg {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}
