package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/commands/doctor"
)

func doctorCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Examine this machine for this config, and say how to fix what is wrong",
		Long:  "Examine the board, ports, clocks, permissions, pins and routes. Exits 1 if the lights cannot work.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := a.config()
			if err != nil {
				return err
			}
			return doctor.Run(cmd.Context(), cfg, os.Stdout)
		},
	}
}
