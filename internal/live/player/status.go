package player

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/script"
)

// maxFaults keeps the status small when a whole chain has lost its LED supply.
const maxFaults = 100

// Status never waits. Its counters are current, and the rest is at most a tenth of a second old.
// Its slices are shared, and must not be changed.
func (p *Player) Status() control.Status {
	status, c := *p.status.Load(), &p.counters
	status.Frame, status.Rendered, status.Late = c.frame.Load(), c.rendered.Load(), c.late.Load()
	status.FrameMS = float64(c.frameTime.Load()) / float64(time.Millisecond)
	if status.Rendered > 0 {
		status.LastFrame = c.start.Add(time.Duration(c.lastFrame.Load()))
	}
	status.Printed, status.Dropped = p.messages.snapshot()
	return status
}

// refreshStatus needs directing.
func (p *Player) refreshStatus() {
	status := &control.Status{
		Playing: catalog.Title(p.cue.Playing), Reason: p.reason,
		Brightness: p.state.Brightness, Blackout: p.state.Blackout,
		FPS: p.cfg.FPS, Pixels: p.cfg.Layout.Len(), Generation: p.generation,
		Layers: []control.Layer{}, Outputs: []control.Output{}, Supplies: []control.Supply{},
	}
	if h := p.holds.override; h.Hold != nil {
		status.Until = &h.Until
	}
	if err := p.configFile.rejected; err != nil {
		status.ConfigError = err.Error()
	}
	for i, port := range p.outputs.Ports {
		if out := &p.cfg.Outputs[i]; !out.Elsewhere {
			status.Outputs = append(status.Outputs, outputStatus(out, port))
		}
	}

	p.frameLock.Lock()
	scene := p.stage.Scene()
	status.Item, status.Paused = catalog.Title(scene.Cue.Play), p.time.paused
	for i, layer := range scene.Layers {
		status.Layers = append(status.Layers, layerStatus(layer, scene.Stack.Err(i)))
	}
	for _, load := range p.pipeline.Loads() {
		status.Supplies = append(status.Supplies, control.Supply(load))
	}
	p.frameLock.Unlock()
	p.status.Store(status)
}

func layerStatus(layer *stage.Layer, err error) control.Layer {
	status := control.Layer{Show: layer.Name, Group: layer.Group, Params: append([]engine.Param{}, layer.Params()...)}
	if layer.LoadErr != nil {
		err = layer.LoadErr
	}
	if show, ok := layer.Show.(stage.Lua); ok {
		lua := show.Status()
		status.Compiled, status.Reloads = lua.Compiled, lua.Reloads
		if lua.Interpreted != nil {
			status.Interpreted = problem(lua.Interpreted)
		}
		if lua.Err != nil {
			err = lua.Err
		}
	}
	if err != nil {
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
	if order := out.Chip.Order; fault.Channel >= 0 {
		places = append(places, fmt.Sprintf("pixel %d %c", out.Indexes[fault.Channel/len(order)]+1, order[fault.Channel%len(order)]))
	}
	return strings.TrimSuffix(fault.Cause+": "+strings.Join(places, ", "), ": ")
}
