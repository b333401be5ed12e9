package studio

import (
	"log/slog"
	"net/http"

	"github.com/lumen-lights/lumen/internal/config"
)

// An editor serves the routes by which shows are written.
type editor struct{}

func newEditor(config.Editor, Backend, *slog.Logger) *editor { return &editor{} }

// addEditor adds routes that need the full token.
func (s *Server) addEditor(*http.ServeMux) {}

func bodyLimit(*http.Request) int64 { return maxBodySize }
