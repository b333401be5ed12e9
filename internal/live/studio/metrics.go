package studio

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/lumen-lights/lumen/internal/control"
)

// stallTime is how long the install may go without a frame and still be healthy: three frames at the lowest rate.
const stallTime = 3 * time.Second

func healthy(status control.Status) bool { return time.Since(status.LastFrame) < stallTime }

// getHealth needs no token, so it tells nothing but whether frames are being made.
func (s *Server) getHealth(w http.ResponseWriter, _ *http.Request) {
	if !healthy(s.backend.Status()) {
		http.Error(w, "no frame in the last "+stallTime.String(), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

func metricsHandler(s *Server) http.Handler {
	registry := prometheus.NewRegistry()
	process := collectors.NewProcessCollector(collectors.ProcessCollectorOpts{})
	registry.MustRegister(statusCollector{s}, collectors.NewGoCollector(), process)
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// A statusCollector reads the status when Prometheus asks, so the frame loop keeps no metrics of its own.
type statusCollector struct{ server *Server }

// Describe describes nothing, which lets the outputs and layers change between scrapes.
func (statusCollector) Describe(chan<- *prometheus.Desc) {}

// Collect sends the metrics of one status.
func (c statusCollector) Collect(metrics chan<- prometheus.Metric) {
	status, m := c.server.backend.Status(), emitter(metrics)
	m.emit("healthy", "1 while frames are being made.", oneIf(healthy(status)))
	m.emit("frames_rendered_total", "Frames made.", float64(status.Rendered))
	m.emit("frames_late_total", "Frames skipped because an earlier one took too long.", float64(status.Late))
	m.emit("frame_duration_seconds", "Recent mean time to make a frame.", status.FrameMS/1000)
	m.emit("target_fps", "The configured frame rate.", float64(status.FPS))
	m.emit("pixels", "Pixels in the layout.", float64(status.Pixels))
	m.emit("brightness_ratio", "The master brightness.", status.Brightness)
	m.emit("blackout", "1 during a blackout.", oneIf(status.Blackout))
	m.emit("paused", "1 while paused.", oneIf(status.Paused))
	m.emit("playing_info", "What is playing, and why.", 1,
		"playing", status.Playing, "item", status.Item, "reason", string(status.Reason))
	m.emit("config_error", "1 while the last edit of the config is refused.", oneIf(status.ConfigError != ""))
	m.emit("realtime", "1 while all of lumen has real-time priority.", oneIf(status.Realtime == "on"))
	m.emit("last_good_copies", "Files that play from their last good copy.", float64(len(status.LastGood)))
	m.emitZones(status.Zones)
	m.emitDesks(status.Desks)
	for _, input := range status.Inputs {
		m.emit("input_value", "The input, as shows read it.", input.Value, "input", input.Name)
		m.emit("input_live", "1 once a source has spoken, until its timeout.", oneIf(input.Live), "input", input.Name)
	}
	if source, audio := status.AudioSource, status.Audio; source != nil && audio != nil {
		m.emit("audio_up", "1 while samples come from the source of sound.", oneIf(source.Up))
		m.emit("audio_losses_total", "Times that the source of sound was lost.", float64(source.Losses))
		m.emit("audio_level_ratio", "The level of the sound, after automatic gain.", audio.Level)
	}
	m.emit("studio_clients", "Open WebSockets.", float64(len(c.server.sockets)))
	for i, layer := range status.Layers {
		labels := []string{"layer", strconv.Itoa(i + 1), "show", layer.Show}
		m.emit("layer_error", "1 while the layer's show has an error.", oneIf(layer.Error != nil), labels...)
		m.emit("layer_compiled", "1 if none of the layer's hot code is interpreted.", oneIf(layer.Compiled), labels...)
	}
	for _, out := range status.Outputs {
		m.emit("output_up", "1 while the output takes frames.", oneIf(out.Error == ""), "output", out.Name)
		m.emit("output_frames_sent_total", "Frames sent.", float64(out.Sent), "output", out.Name)
		m.emit("output_frames_skipped_total", "Frames replaced before the output took them.",
			float64(out.Skipped), "output", out.Name)
		m.emit("output_errors_total", "Failed attempts to send.", float64(out.Errors), "output", out.Name)
		m.emit("output_long_gaps_total", "Times that a bus which must keep running stood still for over 1 ms.",
			float64(out.LongGaps), "output", out.Name)
		m.emit("output_overlong_planes_total", "Bit planes that were lit for over 100 µs too long.",
			float64(out.OverlongPlanes), "output", out.Name)
		m.emit("output_faults", "Faults that the chips report.", float64(len(out.Faults)), "output", out.Name)
	}
	if limiter := status.FlashLimiter; limiter != nil {
		m.emit("flash_limiter_active", "1 if a frame was changed in the last second.", oneIf(limiter.Active))
		m.emit("flash_limiter_frames_total", "Frames that the flash limiter has changed.", float64(limiter.Frames))
	}
	for _, supply := range status.Supplies {
		m.emit("supply_limit_amperes", "The supply's limit.", supply.MaxMA/1000, "supply", supply.Name)
		m.emit("supply_asked_amperes", "LED current that the show asks for.",
			supply.AskedMA/1000, "supply", supply.Name)
		m.emit("supply_delivered_amperes", "LED current after limiting.",
			supply.DeliveredMA/1000, "supply", supply.Name)
	}
	for source, count := range status.Dropped {
		m.emit("messages_dropped_total", "Control messages that were malformed or refused.",
			float64(count), "source", source)
	}
}

func (e emitter) emitZones(zones []control.Zone) {
	for _, z := range zones {
		failing := slices.ContainsFunc(z.Layers, func(layer control.Layer) bool { return layer.Error != nil })
		e.emit("zone_info", "What the zone plays, and what decides that.", 1,
			"zone", z.Name, "playing", z.Playing, "item", z.Item, "decided_by", string(z.DecidedBy))
		e.emit("zone_lit", "1 while the zone is neither off nor turned down to 0.", oneIf(z.Lit), "zone", z.Name)
		e.emit("zone_brightness_ratio", "The zone's own brightness.", z.Brightness, "zone", z.Name)
		e.emit("zone_error", "1 while one of the zone's shows has an error.", oneIf(failing), "zone", z.Name)
	}
}

func (e emitter) emitDesks(desks []control.Desk) {
	for _, d := range desks {
		emit := func(name, help string, value float64) { e.emit("desk_"+name, help, value, "desk", d.Name) }
		emit("listening", "1 while the desk's port is open.", oneIf(d.Error == ""))
		emit("in_control", "1 while levels arrive from the desk.", oneIf(d.InControl))
		emit("live_universes", "Universes on which levels arrive.", float64(d.Live))
		emit("sources", "Consoles or programs that are sending.", float64(len(d.Sources)))
		emit("packets_total", "Packets that were taken.", float64(d.Packets))
		emit("malformed_total", "Packets that were malformed.", float64(d.Malformed))
		emit("refused_total", "Packets from a sender that is not allowed, or is one too many.", float64(d.Refused))
		emit("out_of_order_total", "Packets that came after a newer one.", float64(d.OutOfOrder))
	}
}

type emitter chan<- prometheus.Metric

// emit sends a counter if the name ends in _total, else a gauge. Labels are pairs of name and value.
func (e emitter) emit(name, help string, value float64, labels ...string) {
	kind := prometheus.GaugeValue
	if strings.HasSuffix(name, "_total") {
		kind = prometheus.CounterValue
	}
	pairs := prometheus.Labels{}
	for i := 0; i < len(labels); i += 2 {
		pairs[labels[i]] = strings.ToValidUTF8(labels[i+1], "\ufffd") // a file's name can be any bytes
	}
	e <- prometheus.MustNewConstMetric(prometheus.NewDesc("lumen_"+name, help, nil, pairs), kind, value)
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
