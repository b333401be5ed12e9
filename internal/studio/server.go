// Package studio serves the web page of a running install and the API under it.
package studio

import (
	"encoding/json"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

// A Server is a listening studio.
type Server struct {
	http *http.Server
	url  string
}

// Listen starts to serve. The settings must not be off.
func Listen(settings config.Studio, backend Backend, _ *slog.Logger) (*Server, error) {
	listener, err := net.Listen("tcp", settings.Listen)
	if err != nil && settings.Movable {
		listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /api/status", func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(backend.Status())
	})
	s := &Server{http: &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}, url: "http://" + listener.Addr().String()}
	go func() { _ = s.http.Serve(listener) }()
	return s, nil
}

// URL returns the address of the page.
func (s *Server) URL() string { return s.url }

// Close stops serving.
func (s *Server) Close() error { return s.http.Close() }
