package main

import (
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/commands/energy"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/plan"
)

const maxScheduleDays = 400

func scheduleCommand(a *app) *cobra.Command {
	var at, from, zone string
	var days int
	var estimate bool
	cmd := &cobra.Command{
		Use:   "schedule",
		Short: "Print what plays in the coming week, or at one moment",
		Example: `  lumen schedule
  lumen schedule --from 2026-12-20 --days 14
  lumen schedule --at 2026-12-24T18:00:00+01:00
  lumen schedule --energy`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if days < 1 || days > maxScheduleDays {
				return usagef("--days must be from 1 to %d, not %d", maxScheduleDays, days)
			}
			cfg, err := a.configWithLooks()
			if err != nil {
				return err
			}
			for _, warning := range cfg.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
			}
			if estimate {
				if !cmd.Flags().Changed("days") {
					days = 365
				}
				return printEnergy(cmd, cfg, from, days)
			}
			zones := cfg.PlayedZones()
			if zone != "" {
				one, err := cfg.FindZone(zone)
				if err != nil {
					return usagef("--zone: %w", err)
				}
				zones = []*config.Config{one}
			}
			if cmd.Flags().Changed("at") {
				return printMoment(cmd.OutOrStdout(), zones, at)
			}
			return printZones(cmd.OutOrStdout(), zones, from, days)
		},
	}
	cmd.Flags().StringVar(&at, "at", "", "print only what plays at this `time`, or \"off\"")
	cmd.Flags().StringVar(&from, "from", "now", "start the list at this date or `time`")
	cmd.Flags().IntVar(&days, "days", 7, "list `N` days")
	cmd.Flags().StringVar(&zone, "zone", "", "only the zone of this `name`")
	cmd.Flags().BoolVar(&estimate, "energy", false, "estimate each supply's kWh for a year, or for --days")
	cmd.MarkFlagsMutuallyExclusive("energy", "at")
	cmd.MarkFlagsMutuallyExclusive("energy", "zone")
	cmd.MarkFlagsMutuallyExclusive("at", "from")
	cmd.MarkFlagsMutuallyExclusive("at", "days")
	return cmd
}

func printEnergy(cmd *cobra.Command, cfg *config.Config, from string, days int) error {
	start, err := cfg.Schedule.ParseMoment(from)
	if err != nil {
		return usagef("--from: %w", err)
	}
	estimate, err := energy.Of(cfg, start, start.AddDate(0, 0, days), cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	return estimate.Print(cmd.OutOrStdout())
}

func printMoment(w io.Writer, zones []*config.Config, at string) error {
	moment, err := zones[0].Schedule.ParseMoment(at)
	if err != nil {
		return usagef("--at: %w", err)
	}
	for _, zone := range zones {
		if len(zones) > 1 {
			fmt.Fprint(w, zone.Zone.Name, ": ")
		}
		_, err = fmt.Fprintln(w, entryInForce(zone, moment).Play)
	}
	return err
}

func printZones(w io.Writer, zones []*config.Config, from string, days int) error {
	for i, zone := range zones {
		if i > 0 {
			fmt.Fprintln(w)
		}
		if len(zones) > 1 {
			fmt.Fprintln(w, "zone", zone.Zone.Name)
		}
		if err := printDays(w, zone, from, days); err != nil {
			return err
		}
	}
	return nil
}

func printDays(w io.Writer, cfg *config.Config, from string, days int) error {
	start, err := cfg.Schedule.ParseMoment(from)
	if err != nil {
		return usagef("--from: %w", err)
	}
	if len(cfg.Schedule.Entries) == 0 {
		_, err := fmt.Fprintf(w, "There is no [[schedule]], so %s plays all the time.\n", cfg.Show.Play)
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	lastDate := ""
	printLine := func(moment time.Time, plays string) {
		date := moment.Format("Mon 2006-01-02")
		if date == lastDate {
			date = ""
		} else {
			lastDate = date
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", date, moment.Format("15:04:05 MST"), plays)
	}
	printLine(start, describeEntry(entryInForce(cfg, start)))
	described := map[int]string{} // asking the schedule at every change would grow with the square of its entries
	for _, change := range cfg.Schedule.List(start, start.AddDate(0, 0, days)) {
		if described[change.Index] == "" {
			described[change.Index] = describeEntry(entryInForce(cfg, change.At))
		}
		printLine(change.At, described[change.Index])
	}
	return table.Flush()
}

func entryInForce(cfg *config.Config, t time.Time) config.Entry {
	return plan.Due(cfg, plan.Claims{}, plan.Moment{Wall: t}).Entry
}

func describeEntry(entry config.Entry) string {
	text := entry.Play
	for _, setting := range entry.Params {
		text += fmt.Sprintf(" %s=%s", setting.Name, setting.Value)
	}
	if entry.Brightness != 1 {
		text += fmt.Sprintf(" at %.3g %%", 100*entry.Brightness)
	}
	if entry.Where != "" {
		text += fmt.Sprintf("  (%s)", entry.Where)
	}
	return text
}
