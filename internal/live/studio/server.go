// Package studio serves the web page of a running install, the API under it, and its health and metrics.
// It only ever asks the install for copies, so no client can hold up a frame, and without clients it does nothing.
package studio

import (
	"context"
	"crypto/tls"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

const (
	maxHeaderSize = 32 << 10 // other programs on localhost leave their cookies in our requests
	maxBodySize   = 4 << 10
	readTimeout   = 10 * time.Second
	writeTimeout  = time.Minute // a thumbnail may wait for many others
	idleTimeout   = 30 * time.Second
	nearbyPorts   = 10
)

//go:embed web/*.html web/*.css web/*.js web/*.svg
var web embed.FS

// A Server is a listening studio.
type Server struct {
	backend    Backend
	gate       *gate
	feed       *feed
	thumbnails *thumbnails
	editor     *editor
	previews   previews
	staff      config.Staff
	log        *slog.Logger
	sockets    chan struct{} // holds one for each open WebSocket

	http    *http.Server
	url     string
	note    string // the file that tells `lumen ctl` the url
	stop    context.CancelFunc
	serving sync.WaitGroup
}

// Listen starts to serve. The settings must not be off.
func Listen(settings config.Studio, backend Backend, log *slog.Logger) (*Server, error) {
	address, err := net.ResolveTCPAddr("tcp", settings.Listen)
	if err != nil {
		return nil, fmt.Errorf("the studio cannot listen on %s: %w", settings.Listen, err)
	}
	secrets, err := settings.SecretsOn(address.IP.IsLoopback())
	if err != nil {
		return nil, err
	}
	listener, err := bind(*address, settings.Movable)
	if err != nil {
		return nil, fmt.Errorf("the studio cannot listen on %s: %w; "+
			"choose another address with --listen, or --listen off", settings.Listen, err)
	}
	bound := listener.Addr().(*net.TCPAddr)
	if address.Port != 0 && bound.Port != address.Port {
		log.Info(fmt.Sprintf("port %d is taken, so the studio is on port %d", address.Port, bound.Port))
	}
	gate := newGate(settings, secrets, address.IP.IsLoopback())
	if pair, has := secrets.KeyPair(); has {
		listener = redirectingListener{listener, gate}
		listener = tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{pair}})
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{
		backend: backend, gate: gate, feed: &feed{backend: backend}, thumbnails: newThumbnails(backend),
		sockets: make(chan struct{}, maxSockets), url: localURL(settings, bound.String()), stop: stop,
		editor: newEditor(settings.Editor, backend, log), staff: settings.Staff, log: log,
	}
	s.http = &http.Server{
		Handler:        gate.admit(gate.guard(s.routes())),
		BaseContext:    func(net.Listener) context.Context { return ctx },
		ConnState:      new(connections).track,
		ErrorLog:       slog.NewLogLogger(quietHandshakes{log.Handler()}, slog.LevelWarn),
		MaxHeaderBytes: maxHeaderSize, ReadTimeout: readTimeout, WriteTimeout: writeTimeout, IdleTimeout: idleTimeout,
	}
	s.note = writeNote(settings.Install, s.url)
	s.serving.Go(func() {
		if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("the studio has stopped", "error", err)
		}
	})
	return s, nil
}

// bind tries the next few ports before any free one, so that a second install keeps its address across restarts.
func bind(address net.TCPAddr, movable bool) (net.Listener, error) {
	listener, err := net.ListenTCP("tcp", &address)
	for try := 1; err != nil && movable && try <= nearbyPorts; try++ {
		address.Port++
		if try == nearbyPorts {
			address.Port = 0
		}
		listener, err = net.ListenTCP("tcp", &address)
	}
	if opErr, ok := errors.AsType[*net.OpError](err); ok {
		return nil, opErr.Err
	}
	return listener, err
}

// localURL returns the URL by which this machine reaches a host:port that it listens on.
func localURL(settings config.Studio, address string) string {
	host, port, _ := net.SplitHostPort(address)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return scheme(settings) + "://" + net.JoinHostPort(host, port)
}

// routes leaves it to roleFor who may use each.
func (s *Server) routes() *http.ServeMux {
	files, _ := fs.Sub(web, "web") // fails only for a malformed name
	mux := http.NewServeMux()
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /{$}":                        s.getPage,
		"GET /assets/{file}":              http.StripPrefix("/assets", http.FileServerFS(files)).ServeHTTP,
		"POST /login":                     s.gate.login,
		"POST /logout":                    s.gate.logout,
		"GET /healthz":                    s.getHealth,
		"GET /metrics":                    metricsHandler(s).ServeHTTP,
		"GET /api/status":                 s.getStatus,
		"GET /api/shows":                  s.getShows,
		"GET /api/shows/{name}/thumbnail": s.getThumbnail,
		"GET /api/looks":                  s.getLooks,
		"GET /api/week":                   s.getWeek,
		"GET /api/preview":                s.getPreview,
		"GET /api/layout":                 s.getLayout,
		"GET /api/pixels/{pixel}":         s.getPixel,
		"POST /api/action":                s.postAction,
		"GET /api/ws":                     s.getSocket,
		"GET /staff":                      s.getStaffPage,
		"GET /api/staff":                  s.getStaff,
		"POST /api/staff":                 s.postStaff,
	} {
		mux.Handle(pattern, handler)
	}
	s.addEditor(mux)
	return mux
}

func (s *Server) getPage(w http.ResponseWriter, r *http.Request) {
	switch s.gate.roleOf(r) {
	case owner:
		writePage(w, http.StatusOK, "index.html")
	case staff:
		w.Header().Set("Location", "staff")
		w.WriteHeader(http.StatusSeeOther)
	default:
		askForToken(w)
	}
}

func writePage(w http.ResponseWriter, code int, name string) {
	page, _ := web.ReadFile("web/" + name)
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(page)))
	w.WriteHeader(code)
	_, _ = w.Write(page)
}

// URL returns the address of the page, as seen from this machine.
func (s *Server) URL() string { return s.url }

// Close stops listening and disconnects every client.
func (s *Server) Close() error {
	removeNote(s.note, s.url)
	s.stop()
	err := s.http.Close()
	s.serving.Wait()
	return err
}
