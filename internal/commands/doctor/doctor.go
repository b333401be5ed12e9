// Package doctor is `lumen doctor`: it examines this machine for a config, and gives the line that fixes each finding.
// It drives no pin, changes no setting and sends nothing to a controller.
package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"text/tabwriter"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/install/outputs"
)

type doctor struct {
	*tabwriter.Writer
	machine  board.Board
	lines    []board.Line
	linesErr error
	counts   map[device.Severity]int
}

// Run prints the findings. The error says how many of them would keep the lights from working.
func Run(ctx context.Context, cfg *config.Config, report io.Writer) error {
	d := &doctor{
		Writer: tabwriter.NewWriter(report, 0, 0, 2, ' ',
			0), machine: board.Examine(), counts: map[device.Severity]int{},
	}
	d.lines, d.linesErr = board.Lines()
	fmt.Fprintf(d, "machine %s\n", config.ThisMachine())
	d.examineBoard()
	synced, known := clockIsSynced()
	d.examineTime(cfg, synced, known)
	for _, conflict := range outputs.PinConflicts(cfg) {
		d.add(device.Error, "pins", `use a free pin, such as "GPIO22"`, "%s", conflict)
	}
	for i := range cfg.Outputs {
		d.examineOutput(ctx, &cfg.Outputs[i])
	}
	for i := range cfg.Desks {
		d.examineDesk(&cfg.Desks[i])
	}
	for _, button := range cfg.Remotes.Buttons {
		fmt.Fprintf(d, "\nbutton on %s\n", button.Pin)
		d.examinePins([]string{button.Pin})
	}
	d.examineSound(ctx, cfg.Audio)
	summary := fmt.Sprintf("errors: %d, warnings: %d", d.counts[device.Error], d.counts[device.Warning])
	if d.counts[device.Error] > 0 {
		return errors.Join(d.Flush(), errors.New("this machine is not ready; "+summary))
	}
	fmt.Fprintf(d, "\nready; %s\n", summary)
	return d.Flush()
}

func (d *doctor) add(severity device.Severity, topic, fix, format string, args ...any) {
	d.counts[severity]++
	label := [...]string{device.Info: "ok", device.Warning: "warning", device.Error: "error"}[severity]
	fmt.Fprintf(d, "  %s\t%s\t%s\n", label, topic, fmt.Sprintf(format, args...))
	if fix != "" {
		fmt.Fprintf(d, "  \tfix:\t%s\n", fix)
	}
}

func (d *doctor) ok(topic, format string, args ...any) {
	d.add(device.Info, topic, "", format, args...)
}

func (d *doctor) examineBoard() {
	d.ok("board", "%s, %s/%s, cores: %d",
		cmp.Or(d.machine.Name, "not a Raspberry Pi"), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	clock := d.machine.CoreClock
	if booted, known := bootTime(); known && clock.Changed.After(booted) {
		d.add(device.Warning, "board", "sudo reboot", "%s has changed since the boot, and is not yet in force",
			clock.File)
	}
}

func (d *doctor) examineTime(cfg *config.Config, synced, known bool) {
	const fix = "sudo timedatectl set-ntp true"
	switch {
	case !known:
		d.ok("time", "not examined on this system")
	case synced:
		d.ok("time", "the clock is synchronised")
	case cfg.Sync:
		d.add(device.Warning, "time", fix, "the clock is not synchronised, so the machines will drift apart")
	case hasSchedule(cfg):
		d.add(device.Warning, "time", fix, "the clock is not synchronised, so the schedule may run at the wrong time")
	default:
		d.ok("time", "the clock is not synchronised, and nothing in this config needs it")
	}
}

func hasSchedule(cfg *config.Config) bool {
	return len(cfg.Schedule.Entries) > 0 || slices.ContainsFunc(cfg.Zones, hasSchedule)
}

func (d *doctor) examineOutput(ctx context.Context, out *config.Output) {
	fmt.Fprintf(d, "\noutput %s: %s\n", out.Name, out.Type)
	port, pins := device.WiresOf(out.Device)
	switch {
	case out.Elsewhere:
		d.ok("machine", "%s drives it; run `lumen doctor` there", out.Machine)
	case !out.Device.Real():
		d.ok("bus", "it uses no hardware")
	case port == "" && pins == nil:
		d.examineReceiver(ctx, out.Receiver())
	default:
		if port != "" {
			d.examinePort(port)
		}
		d.examinePins(pins)
		for _, f := range device.CheckHost(out.Device) {
			d.add(f.Severity, f.Topic, f.Fix, "%s", f.Text)
		}
	}
}
