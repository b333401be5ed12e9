package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/live/lastgood"
	"github.com/lumen-lights/lumen/internal/live/studio"
)

const ctlHelp = `Steer a running lumen through its studio's API.

  status                     what is playing, and how well (the default)
  shows                      what can be played
  looks [NAME...]            list the looks, or print some as sections for the config
  show NAME                  play it until the schedule next changes
  override NAME DURATION     play it for that long, whatever the schedule says
  release [NAME]             end the newest override, or those of that name
  resume                     go back to the schedule
  next, previous             move through the playlist, or else through the shows
  param NAME VALUE           set a parameter; a text may have several words
  trigger NAME               fire a trigger
  opacity LAYER LEVEL        of a layer, given by its number or its show
  input NAME VALUE           set an input
  brightness LEVEL           0 to 1, or a percentage
  blackout [on|off|toggle]
  power [on|off|toggle]      off is a blackout; on does what it takes to give light
  pause [on|off|toggle]
  step                       pause, one frame further on
  keep-look NAME             keep what plays, with its settings, as a look
  rename-look NAME NEW-NAME
  delete-look NAME
  restore-look NAME          bring back one that was deleted or replaced

It finds the lumen that runs the same config on this machine. The token, if one is needed, comes from
LUMEN_TOKEN or the config.`

type ctlFlags struct {
	address string
	zone    string
	layer   int
	json    bool
}

func ctlCommand(a *app) *cobra.Command {
	var flags ctlFlags
	cmd := &cobra.Command{
		Use:   "ctl [ACTION [NAME] [VALUE]]",
		Short: "Steer a running lumen",
		Long:  ctlHelp,
		Example: "  lumen ctl override aurora 30m\n" +
			"  lumen ctl --address facade.local brightness 40%\n" +
			"  lumen ctl param tilt -- -0.5",
		ValidArgs: append([]string{"status", "shows", "looks"}, control.Verbs()...),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runCtl(cmd.OutOrStdout(), a, flags, args)
		},
	}
	cmd.SetFlagErrorFunc(explainNegativeValue)
	cmd.Flags().StringVar(&flags.address, "address", "", "the studio's `URL`, host:port or port")
	cmd.Flags().IntVar(&flags.layer, "layer", 0,
		"apply param or trigger to layer `N` only, counting from 1 at the bottom")
	cmd.Flags().StringVar(&flags.zone, "zone", "", "steer only the zone of this `name`, or \"all\"")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print the answer as JSON")
	return cmd
}

func explainNegativeValue(_ *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if ok && strings.IndexAny(unknown.GetSpecifiedShortnames(), "0123456789.") == 0 {
		return fmt.Errorf("write -- before a negative value, as in: -- -%s", unknown.GetSpecifiedShortnames())
	}
	return err
}

func runCtl(out io.Writer, a *app, flags ctlFlags, args []string) error {
	query := strings.ToLower(strings.Join(args, " "))
	if len(args) > 0 && strings.EqualFold(args[0], "looks") {
		query = "looks"
	}
	if len(args) > 3 && strings.EqualFold(args[0], string(control.Param)) {
		args = []string{args[0], args[1], strings.Join(args[2:], " ")}
	}
	action, err := control.Parse(args...)
	if err != nil && !slices.Contains([]string{"", "status", "shows", "looks"}, query) {
		return usageError{err}
	}
	action.Layer, action.Zone = flags.layer, cmp.Or(flags.zone, action.Zone)
	if flags.layer < 0 {
		return usagef("--layer counts from 1")
	}
	client, err := ctlClient(a, flags.address)
	if err != nil {
		return err
	}
	switch query {
	case "", "status":
		status, err := client.Status()
		return printAnswer(out, flags.json, status, err, printStatus)
	case "shows":
		playables, err := client.Playables()
		return printAnswer(out, flags.json, playables, err, printPlayables)
	case "looks":
		return printLooks(out, client, args[1:], flags.json)
	}
	status, err := client.Do(action)
	return printAnswer(out, flags.json, status, err, func(io.Writer, control.Status) {})
}

func ctlClient(a *app, address string) (*studio.Client, error) {
	settings, path, err := config.FindStudio(a.configPath, func(path string) string {
		copied, _ := lastgood.FindConfig(path)
		return copied.Text
	})
	if err != nil {
		return nil, err
	}
	if address != "" {
		return studio.Dial(settings, address)
	}
	return studio.Find(settings, path != "")
}

func printAnswer[T any](out io.Writer, asJSON bool, answer T, err error, asText func(io.Writer, T)) error {
	if err != nil {
		return err
	}
	if asJSON {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(answer)
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	asText(table, answer)
	return table.Flush()
}

// ctlRow keeps a show's text from breaking the table or steering the terminal.
func ctlRow(table io.Writer, label, format string, args ...any) {
	plain := func(text string) string { return logging.OneLine(strings.ReplaceAll(text, "\t", " ")) }
	fmt.Fprintf(table, "%s\t%s\n", plain(label), plain(fmt.Sprintf(format, args...)))
}

func printPlayables(table io.Writer, playables []control.Playable) {
	for _, p := range playables {
		about, _, _ := strings.Cut(p.About, "\n")
		ctlRow(table, p.Name, "%-8s  %s", p.Kind, about)
	}
}

func printStatus(table io.Writer, s control.Status) {
	playing := fmt.Sprintf("%s (%s)", s.Playing, s.Reason)
	if s.Item != "" && s.Item != s.Playing {
		playing += ", now " + s.Item
	}
	if s.Until != nil {
		playing += ", until " + s.Until.Format(time.DateTime)
	}
	if s.Paused {
		playing += ", paused"
	}
	if s.Blackout {
		playing += ", blacked out"
	}
	ctlRow(table, "playing", "%s", playing)
	if len(s.Zones) == 1 {
		printReasons(table, "", s.Zones[0])
	}
	ctlRow(table, "brightness", "%.4g%%", 100*s.Brightness)
	ctlRow(table, "frames", "%d at %d fps, %.2f ms each, %d late", s.Rendered, s.FPS, s.FrameMS, s.Late)
	if len(s.Zones) <= 1 {
		printLayers(table, "", s.Layers)
	} else {
		for _, zone := range s.Zones {
			printZone(table, zone)
		}
	}
	for _, input := range s.Inputs {
		ctlRow(table, "input", "%s = %.6g", input.Name, input.Value)
	}
	for _, desk := range s.Desks {
		printDesk(table, desk)
	}
	if source, audio := s.AudioSource, s.Audio; source != nil && audio != nil && source.Up {
		ctlRow(table, "sound", "%s: level %.2f, %.0f bpm, %d losses",
			source.Name, audio.Level, audio.BPM, source.Losses)
	}
	for _, o := range s.Outputs {
		ctlRow(table, "output", "%s: %d %s pixels, %d sent, %d skipped, %d errors",
			o.Name, o.Pixels, o.Type, o.Sent, o.Skipped, o.Errors)
		if o.LongGaps+o.OverlongPlanes > 0 {
			ctlRow(table, "stalls", "%s: %d long gaps, %d overlong planes", o.Name, o.LongGaps, o.OverlongPlanes)
		}
	}
	if s.Realtime != "" {
		ctlRow(table, "real time", "%s", s.Realtime)
	}
	for _, supply := range s.Supplies {
		ctlRow(table, "supply", "%s: %.0f of %.0f mA, asked %.0f",
			supply.Name, supply.DeliveredMA, supply.MaxMA, supply.AskedMA)
	}
	for _, source := range slices.Sorted(maps.Keys(s.Dropped)) {
		if count := s.Dropped[source]; count > 0 {
			ctlRow(table, "dropped", "%d from %s", count, source)
		}
	}
	for _, problem := range s.Problems() {
		ctlRow(table, "problem", "%s", problem)
	}
}

func printDesk(table io.Writer, d control.Desk) {
	state := "waiting"
	if d.InControl {
		state = fmt.Sprintf("in control on %d of %d universes", d.Live, d.Universes)
	}
	ctlRow(table, "desk", "%s: %s by %s at %s, %s", d.Name, d.Mode, d.Type, d.Listen, state)
	ctlRow(table, "  packets", "%d taken, %d malformed, %d refused, %d out of order",
		d.Packets, d.Malformed, d.Refused, d.OutOfOrder)
	for _, source := range d.Sources {
		if source.CID == "" {
			ctlRow(table, "  source", "%s", source.Address)
		} else {
			ctlRow(table, "  source", "%s (%s) at priority %d", source.Address, source.Name, source.Priority)
		}
	}
}

func printZone(table io.Writer, zone control.Zone) {
	playing := fmt.Sprintf("%s (%s)", zone.Playing, zone.Reason)
	if zone.Item != zone.Playing {
		playing += ", now " + zone.Item
	}
	ctlRow(table, "zone "+zone.Name, "%s, %d pixels at %.4g%%", playing, zone.Pixels, 100*zone.Brightness)
	printReasons(table, "  ", zone)
	printLayers(table, "  ", zone.Layers)
}

func printReasons(table io.Writer, indent string, zone control.Zone) {
	ctlRow(table, indent+"why", "%s", zone.Why)
	for _, override := range zone.Overrides {
		ctlRow(table, indent+"override", "%s until %s", override.Playing, override.Until.Format(time.DateTime))
	}
	if next := zone.Next; next != nil {
		ctlRow(table, indent+"next", "%s (%s) at %s", next.Playing, next.Reason, next.At.Format(time.DateTime))
	}
}

func printLayers(table io.Writer, indent string, layers []control.Layer) {
	for i, layer := range layers {
		text := layer.Show
		if layer.Opacity < 1 {
			text += fmt.Sprintf(" at %.4g%%", 100*layer.Opacity)
		}
		for _, param := range layer.Params {
			text += " " + param.Name
			if param.Kind == engine.Text {
				text += fmt.Sprintf("=%q", param.Value)
			} else if param.Kind != engine.Trigger {
				text += "=" + param.Value
			}
		}
		ctlRow(table, fmt.Sprint(indent, "layer ", i+1), "%s", text)
	}
}
