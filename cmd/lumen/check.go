package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/commands/check"
	"github.com/lumen-lights/lumen/internal/install/catalog"
)

func checkCommand(a *app) *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use:               "check [SHOW...]",
		Short:             "Check the config and the shows, and report what the hardware can do",
		ValidArgsFunction: a.completeShow,
		RunE: func(_ *cobra.Command, shows []string) error {
			cfg, err := a.config()
			if err != nil {
				return err
			}
			for i, show := range shows {
				shows[i] = catalog.Argument(cfg, show)
			}
			return check.Run(cfg, shows, strict, os.Stdout, os.Stderr)
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "fail on a warning too")
	return cmd
}
