package player

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/realtime"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/script"
)

// maxFaults keeps the status small when a whole chain has lost its LED supply.
const maxFaults = 100

// Status never waits. Its counters are current, and the rest is at most a tenth of a second old.
// Its slices are shared, and must not be changed.
func (p *Player) Status() control.Status {
	status, counts := *p.status.Load(), p.renderer.Counts()
	status.Frame, status.Rendered, status.Late = counts.Frame, counts.Rendered, counts.Late
	status.FrameMS, status.LastFrame = float64(counts.FrameTime)/float64(time.Millisecond), counts.LastFrame
	status.Inputs, status.Audio = p.inputs.Status()
	status.AudioSource = p.inputs.SoundHealth()
	status.AudioFaked = p.inputs.SoundIsFaked()
	status.Printed, status.Dropped = p.messages.snapshot()
	for _, desk := range status.Desks {
		if desk.Malformed > 0 {
			status.Dropped["desk "+desk.Name] = desk.Malformed
		}
	}
	return status
}

func (d *director) status() *control.Status {
	now := d.renderer.Time()
	status := &control.Status{
		Brightness: d.master.Brightness, Blackout: d.master.Blackout, Paused: now.Paused,
		FPS: d.cfg.FPS, Pixels: d.cfg.Layout.Len(), Generation: d.file.generation,
		Realtime: string(realtime.Current()), Desks: d.desks.Status(),
		Outputs: []control.Output{}, Supplies: []control.Supply{}, LastGood: []string{},
	}
	if d.file.rejected != nil {
		status.ConfigError = d.file.rejected.Error()
	}
	if d.file.fromCopy {
		status.LastGood = append(status.LastGood, filepath.Base(d.cfg.Path))
	}
	for _, z := range d.zones {
		zone := d.zoneStatus(z, now.Moment(now.Frame))
		status.Zones, status.Lit = append(status.Zones, zone), status.Lit || zone.Lit
		for _, layer := range zone.Layers {
			if layer.LastGood && !slices.Contains(status.LastGood, layer.Show) {
				status.LastGood = append(status.LastGood, layer.Show)
			}
		}
	}
	first := status.Zones[0]
	status.Playing, status.Item, status.Reason, status.Layers = first.Playing, first.Item, first.Reason, first.Layers
	if len(first.Overrides) > 0 {
		status.Until = &first.Overrides[0].Until
	}
	for i, port := range d.outputs.Ports {
		if out := &d.cfg.Outputs[i]; !out.Elsewhere {
			status.Outputs = append(status.Outputs, outputStatus(out, port))
		}
	}
	status.FlashLimiter = d.renderer.FlashLimiter()
	for _, load := range d.renderer.Loads() {
		status.Supplies = append(status.Supplies, control.Supply(load))
	}
	return status
}

func (d *director) zoneStatus(z *zone, now plan.Moment) control.Zone {
	health := d.renderer.Inspect(z.stage)
	status := control.Zone{
		Name: z.cfg.Zone.Name, Pixels: z.cfg.Layout.Len(),
		Playing: catalog.Title(z.decision.Selection.Playing), Item: catalog.Title(health.Scene.Selection.Play),
		Reason: z.decision.Why, DecidedBy: cmp.Or(z.decision.Over, z.decision.Why),
		Next: z.upcoming(now), Scheduled: z.Claims.FollowSchedule(z.cfg),
		Brightness: z.Level.Brightness, Blackout: z.Level.Blackout,
		Lit:       z.decision.Lit() && z.gain() > 0 && d.master.Gain() > 0,
		Overrides: []control.Overriding{}, Layers: []control.Layer{},
	}
	for _, other := range z.cfg.Zones {
		status.Pixels -= other.Layout.Len()
	}
	status.Why = z.why(d.master, status.Pixels)
	for _, hold := range slices.Backward(z.Claims.Overrides) {
		until := hold.Until.In(z.cfg.Schedule.Location)
		status.Overrides = append(status.Overrides, control.Overriding{Playing: hold.Name, Until: until})
	}
	for _, layer := range health.Layers {
		status.Layers = append(status.Layers, layerStatus(layer))
	}
	return status
}

func layerStatus(layer stage.LayerHealth) control.Layer {
	lua := layer.Status
	status := control.Layer{
		Show: layer.Name, Group: layer.Group, Opacity: layer.Opacity, Params: layer.Params, Failing: layer.Err != nil,
		Compiled: lua.Compiled, Reloads: lua.Reloads, LastGood: layer.Broken != nil,
	}
	for _, line := range lua.InterpretedLines {
		status.InterpretedLines = append(status.InterpretedLines, *problem(line))
		status.Interpreted = &status.InterpretedLines[0]
	}
	if lua.Err != nil {
		status.Error = problem(lua.Err)
	} else if err := cmp.Or(layer.Err, layer.Broken); err != nil {
		status.Error = problem(err)
	}
	return status
}

func problem(err error) *control.Problem {
	if lua, ok := errors.AsType[*script.Error](err); ok {
		return &control.Problem{File: lua.File, Line: lua.Line, Message: lua.Message, Source: lua.Source}
	}
	return &control.Problem{Message: err.Error()}
}

func outputStatus(out *config.Output, port *output.Port) control.Output {
	stats := port.Stats()
	status := control.Output{
		Name: out.Name, Type: out.Type, Pixels: out.Pixels,
		Sent: stats.Sent, Skipped: stats.Skipped, Errors: stats.Errors, Faults: []string{},
		LongGaps: stats.Stalls.LongGaps, OverlongPlanes: stats.Stalls.OverlongPlanes,
	}
	if stats.Err != nil {
		status.Error = stats.Err.Error()
	}
	if reporter, ok := port.Sink().(output.FaultReporter); ok {
		faults := reporter.Faults()
		for _, fault := range faults[:min(len(faults), maxFaults)] {
			status.Faults = append(status.Faults, describeFault(out, fault))
		}
	}
	return status
}

func describeFault(out *config.Output, fault output.Fault) string {
	var places []string
	if fault.Chip >= 0 {
		places = append(places, fmt.Sprintf("chip %d", fault.Chip+1))
	}
	if fault.Pin >= 0 {
		places = append(places, fmt.Sprintf("OUT%d", fault.Pin))
	}
	if fault.Channel >= 0 {
		pixel := out.Indexes[fault.Channel/len(out.Order)] + 1
		places = append(places, fmt.Sprintf("pixel %d %c", pixel, out.LetterAt(fault.Channel)))
	}
	return strings.TrimSuffix(fault.Cause+": "+strings.Join(places, ", "), ": ")
}
