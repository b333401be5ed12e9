package studio

import (
	"context"
	"errors"
	"net/http"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/srgb"
)

const (
	previewStep   = 50 * time.Millisecond
	previewLength = 30 * time.Second
	// previewRest is how many times as long a preview rests as it works, which leaves the processor to the lights.
	previewRest = 3
)

func (s *Server) getLooks(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.backend.Looks())
}

func (s *Server) getWeek(w http.ResponseWriter, r *http.Request) {
	week, err := s.backend.Week(r.URL.Query().Get("from"))
	if err != nil {
		writeError(w, http.StatusBadRequest, err)
		return
	}
	writeJSON(w, http.StatusOK, week)
}

// previews lets one preview run at a time. A new one ends the one before.
type previews struct {
	mu      sync.Mutex
	stop    context.CancelFunc // of the newest
	running sync.Mutex
}

func (p *previews) begin(parent context.Context) (ctx context.Context, end func()) {
	ctx, stop := context.WithTimeout(parent, previewLength)
	p.mu.Lock()
	if p.stop != nil {
		p.stop()
	}
	p.stop = stop
	p.mu.Unlock()
	p.running.Lock()
	return ctx, func() {
		stop()
		p.running.Unlock()
	}
}

// getPreview sends pictures of the install at another time, one after the other, as they are rendered.
func (s *Server) getPreview(w http.ResponseWriter, r *http.Request) {
	ctx, end := s.previews.begin(r.Context())
	defer end()
	if ctx.Err() != nil {
		writeError(w, http.StatusConflict, errors.New("a newer preview has taken this one's place"))
		return
	}
	v, stream := s.feed.view(), http.NewResponseController(w)
	// Otherwise a client that has stopped reading would hold up the next preview.
	defer context.AfterFunc(ctx, func() { _ = stream.SetWriteDeadline(time.Now().Add(time.Second)) })()
	var picture []byte
	began := time.Now()
	for light, err := range s.backend.LightAt(r.URL.Query().Get("at"), previewStep) {
		if err != nil && picture == nil {
			writeError(w, http.StatusUnprocessableEntity, err)
		}
		if err != nil || light.Len() != v.Pixels {
			return
		}
		w.Header().Set("Content-Type", "application/octet-stream")
		picture = v.appendPicture(picture[:0], light)
		worked := time.Since(began)
		if _, err := w.Write(picture); err != nil || stream.Flush() != nil {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(max(previewStep-worked, previewRest*worked)):
		}
		began = time.Now()
	}
}

func (v *view) appendPicture(dst []byte, light *colorspace.Light) []byte {
	for _, pixel := range v.Shown {
		i := pixel - 1
		dst = append(dst, srgb.Byte(light.R[i]), srgb.Byte(light.G[i]), srgb.Byte(light.B[i]))
	}
	return dst
}
