package main

import (
	"encoding/json"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/commands/identify"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/outputs"
)

func diagnoseCommand(a *app) *cobra.Command {
	var (
		name   string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "diagnose",
		Short: "Count the chips of each chain, and find open LEDs and overheating",
		Long:  "Question the chips through their return line. Stop `lumen run` first. Exits 1 if a problem is found.",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			cfg, chosen, err := a.outputsNamed(name)
			if err != nil {
				return err
			}
			if err := outputs.CheckLimits(cfg); err != nil {
				return err
			}
			if slices.ContainsFunc(chosen, func(out config.Output) bool { return out.Device.Real() }) {
				_, stop := untilStopped() // the tests are short, and must not be left with an LED lit
				defer stop()
			}
			report := identify.Run(chosen)
			if asJSON {
				encoder := json.NewEncoder(os.Stdout)
				encoder.SetIndent("", "  ")
				err = encoder.Encode(report)
			} else {
				err = report.Print(os.Stdout)
			}
			if err == nil && !report.OK {
				return errReported
			}
			return err
		},
	}
	cmd.Flags().StringVar(&name, "output", "", "only the output of this `name`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	return cmd
}

// outputsNamed returns the config and the output of a name, or all its outputs if that is empty.
func (a *app) outputsNamed(name string) (*config.Config, []config.Output, error) {
	cfg, err := a.config()
	if err != nil {
		return nil, nil, err
	}
	if name == "" {
		return cfg, cfg.Outputs, nil
	}
	indexes, err := cfg.OutputsNamed(name)
	if err != nil {
		return nil, nil, err
	}
	return cfg, cfg.Outputs[indexes[0]:][:len(indexes)], nil // those of a patch sheet are neighbours
}
