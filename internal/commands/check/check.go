// Package check is `lumen check`: it tries every show and asks every output what its hardware can do,
// without touching any.
package check

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/script"
)

// trialFrames is enough for the compiler to see what frame has prepared, and reaches a simulation that steps only
// every few frames.
const trialFrames = 8

type checker struct {
	cfg              *config.Config
	report, remarks  io.Writer
	printed          []string
	controls         *controls // nil until something asks
	errors, warnings int
}

// Opts are the flags of the command.
type Opts struct {
	Strict  bool          // a warning is a failure
	Flashes bool          // watch for flashes too
	Watch   time.Duration // for so long from each show's start
}

// Run checks the named shows, or all that the install has, and the outputs. Findings go to report, and mistakes
// in the user's files to remarks. The error says how many things are wrong.
func Run(cfg *config.Config, shows []string, opts Opts, report, remarks io.Writer) error {
	c := &checker{cfg: cfg, report: report, remarks: remarks}
	name := cfg.Path
	if name == "" {
		name = "built-in install"
	}
	c.printOnce(report, fmt.Sprintf("%s: %d pixels at %d fps", name, cfg.Layout.Len(), cfg.FPS))
	for _, warning := range cfg.Warnings {
		c.warn(warning)
	}
	_, err := cfg.NewPipeline()
	c.fail(err)
	c.checkShows(shows)
	c.checkSound()
	c.checkStudio()
	for i := range cfg.Outputs {
		c.checkOutput(&cfg.Outputs[i])
	}
	c.checkSupplies()
	for i := range cfg.Desks {
		c.checkDesk(&cfg.Desks[i])
	}
	c.fail(outputs.Clashes(cfg))
	for _, conflict := range outputs.PinConflicts(cfg) {
		c.fail(errors.New(conflict))
	}
	c.checkCoverage()
	if opts.Flashes {
		c.checkFlashes(shows, opts.Watch)
	}
	switch {
	case c.errors > 0:
		return errors.New("check failed: " + count(c.errors, "error"))
	case c.warnings > 0 && opts.Strict:
		return errors.New("check failed: " + count(c.warnings, "warning") + ", which --strict does not allow")
	case c.warnings > 0:
		fmt.Fprintln(report, "\nok, with", count(c.warnings, "warning"))
	default:
		fmt.Fprintln(report, "\nok")
	}
	return nil
}

func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprint(n, " ", thing)
}

func (c *checker) warn(text string) {
	if c.printOnce(c.remarks, "warning: "+text) {
		c.warnings++
	}
}

// printOnce reports whether the line is new: a show may be used in many places.
func (c *checker) printOnce(w io.Writer, line string) bool {
	if slices.Contains(c.printed, line) {
		return false
	}
	c.printed = append(c.printed, line)
	fmt.Fprintln(w, logging.Printable(line))
	return true
}

func (c *checker) fail(err error) {
	if err == nil {
		return
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		if c.printOnce(c.remarks, line) {
			c.errors++
		}
	}
}

func (c *checker) checkShows(named []string) {
	for _, ref := range named {
		c.fail(c.try(catalog.EntryFor(c.cfg, ref)))
	}
	if len(named) > 0 {
		return
	}
	for _, entry := range catalog.Entries(c.cfg) {
		c.fail(c.try(entry))
	}
	for _, zone := range c.cfg.Zones {
		for _, entry := range append([]config.Entry{zone.Show}, zone.Schedule.Entries...) {
			c.fail(c.tryIn(zone, entry))
		}
	}
	c.checkChoices()
	for _, playable := range catalog.Shows(c.cfg) {
		source, err := catalog.Find(c.cfg, playable.Name)
		if playable.Kind != "show" || playable.Bundled || err != nil {
			continue
		}
		// A file that merely lies beside the config may be a sketch.
		if err := c.try(config.Play(playable.Name)); filepath.Dir(source.Path) == filepath.Clean(c.cfg.ShowsDir) {
			c.fail(err)
		} else if err != nil && !slices.Contains(c.printed, err.Error()) {
			c.warn("not in use, but " + err.Error())
		}
	}
}

// checkChoices tries what buttons and rules can choose.
func (c *checker) checkChoices() {
	for _, button := range c.cfg.Remotes.Buttons {
		c.checkChoicesOf(button.Where, button.Press, button.Hold, button.Release)
	}
	for _, rule := range c.cfg.Rules {
		c.checkChoicesOf(rule.Where, rule.Actions...)
	}
	for _, button := range c.cfg.Studio.Staff.Controls {
		c.checkChoicesOf(button.Where, button.Do...)
		c.checkTarget(button.Where, button.Set)
	}
}

func (c *checker) checkChoicesOf(where string, actions ...control.Action) {
	for _, action := range actions {
		zones, err := plan.Addressed(c.cfg, action)
		c.fail(config.Cite(where, err))
		if action.Verb == control.Input && !slices.Contains(c.cfg.InputNames(), action.Name) {
			c.fail(config.Cite(where, config.UnknownInput(action.Name, c.cfg.InputNames())))
		}
		c.checkTarget(where, action)
		for _, zone := range zones {
			if action.Verb == control.Show || action.Verb == control.Override {
				entry, _ := catalog.Names{Install: c.cfg, Zone: zone}.EntryOf(action.Name)
				if !catalog.Mentions(c.cfg, entry.Play) {
					entry.Where = where
					c.fail(c.tryIn(zone, entry))
				}
			}
		}
	}
}

func (c *checker) try(entry config.Entry) error { return c.tryIn(c.cfg, entry) }

func (c *checker) tryIn(zone *config.Config, entry config.Entry) error {
	c.checkLookIsInConfig(entry.Play, entry.Where)
	var errs []error
	for _, selection := range catalog.SelectionsOf(zone, entry) {
		errs = append(errs, c.trySelection(zone, selection))
	}
	return errors.Join(errs...)
}

func (c *checker) trySelection(zone *config.Config, selection catalog.Selection) error {
	scene, err := stage.Loader{Config: zone, Seed: c.cfg.Seed}.Load(selection)
	failures := make([]error, len(scene.Layers))
	interpreted := make([][]*script.Error, len(scene.Layers))
	for frame := range int64(trialFrames) {
		scene.Stack.Render(stage.TickAt(frame, c.cfg.FPS, offline.DefaultDate(c.cfg)))
		for i := range failures {
			if failures[i] == nil && scene.Layers[i].LoadErr == nil {
				failures[i] = scene.Stack.Err(i)
			}
			// The first frame may be interpreted for want of what it sets up.
			if show, ok := scene.Layers[i].Show.(stage.Lua); ok && frame > 0 {
				interpreted[i] = append(interpreted[i], show.Status().InterpretedLines...)
			}
		}
	}
	for i, layer := range scene.Layers {
		if show, ok := layer.Show.(stage.Lua); ok && failures[i] == nil {
			c.reportPath(layer.Name, interpreted[i])
			for _, warning := range show.Status().Warnings {
				c.warn(warning.Error())
			}
		}
	}
	return errors.Join(append(failures, err)...)
}

// reportPath says that a show is compiled, or names each line that kept hot code in the interpreter.
func (c *checker) reportPath(show string, interpreted []*script.Error) {
	if len(interpreted) == 0 {
		c.printOnce(c.report, fmt.Sprintf("show %s: compiled", show))
	}
	for _, line := range interpreted {
		c.printOnce(c.report, fmt.Sprintf("show %s: interpreted, because of %v", show, line))
	}
}

func (c *checker) checkOutput(out *config.Output) {
	machine := ""
	if out.Elsewhere {
		machine = ", on machine " + out.Machine
	} else if out.Machine != "" {
		machine = ", on this machine, " + out.Machine
	}
	fmt.Fprintf(c.report, "\noutput %s: %s, %d pixels, order %s%s\n",
		out.Name, out.Type, out.Pixels, out.Chip.Order, machine)
	findings, width := out.Device.Check(), 0
	if out.Line != nil && out.Line.Clash == nil && out.Line.Devices[0] != out.DMX() {
		text := "its packets with output " + c.cfg.Outputs[out.Line.Outputs[0]].Name
		findings = append(findings, device.Finding{Topic: "shares", Text: text})
	}
	for _, finding := range findings {
		width = max(width, len(finding.Topic))
	}
	for _, finding := range findings {
		label := [...]string{device.Warning: "warning: ", device.Error: "error: "}[finding.Severity]
		fmt.Fprintf(c.report, "  %-*s  %s%s\n", width, finding.Topic, label, finding.Text)
		switch finding.Severity {
		case device.Warning:
			c.warnings++
		case device.Error:
			c.fail(fmt.Errorf("%s: output %q: %s: %s", out.Where, out.Name, finding.Topic, finding.Text))
		}
	}
}

func (c *checker) checkCoverage() {
	driven := make([]bool, c.cfg.Layout.Len())
	for _, out := range c.cfg.Outputs {
		for _, index := range out.Indexes {
			driven[index] = true
		}
	}
	first, idle := 0, 0
	for i, on := range slices.Backward(driven) {
		if !on && c.cfg.Layout.Lit(i) {
			first, idle = i+1, idle+1
		}
	}
	if idle > 0 {
		const unused = "%d pixels are on no output, the first being %d; add them to an output's pixels"
		c.warn(fmt.Sprintf(unused, idle, first))
	}
}
