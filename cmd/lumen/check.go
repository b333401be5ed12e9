package main

import (
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/commands/check"
	"github.com/lumen-lights/lumen/internal/install/catalog"
)

func checkCommand(a *app) *cobra.Command {
	var opts check.Opts
	cmd := &cobra.Command{
		Use:               "check [SHOW...]",
		Short:             "Check the config and the shows, and report what the hardware can do",
		ValidArgsFunction: a.completeShow,
		RunE: func(cmd *cobra.Command, shows []string) error {
			if cmd.Flags().Changed("watch") && !opts.Flashes {
				return usagef("--watch goes with --flashes")
			}
			if opts.Watch < time.Second || opts.Watch > time.Hour {
				return usagef("--watch must be from 1s to 1h, not %v", opts.Watch)
			}
			cfg, err := a.configWithLooks()
			if err != nil {
				return err
			}
			for i, show := range shows {
				shows[i] = catalog.Argument(cfg, show)
			}
			return check.Run(cfg, shows, opts, os.Stdout, os.Stderr)
		},
	}
	cmd.Flags().BoolVar(&opts.Strict, "strict", false, "fail on a warning too")
	cmd.Flags().BoolVar(&opts.Flashes, "flashes", false, "fail if the light is over the flash limits of WCAG 2.3.1")
	cmd.Flags().DurationVar(&opts.Watch, "watch", check.DefaultWatch,
		"with --flashes, see every frame for this `time` from each show's start")
	return cmd
}
