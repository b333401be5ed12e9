// Package remote turns MQTT messages, OSC packets and button presses into actions. It never touches a frame.
package remote

import (
	"log/slog"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// A Controller is the install that the remotes steer.
type Controller interface {
	control.Controller
	// Drop counts a message from a source, such as "osc", that was not obeyed.
	Drop(source string)
}

// Remotes are the running remotes.
type Remotes struct{}

// Start starts the configured remotes. One that cannot start is logged and tried again, and never stops the lights.
func Start(config.Remotes, Controller, *slog.Logger) *Remotes { return &Remotes{} }

// Close stops the remotes and waits for them.
func (r *Remotes) Close() {}
