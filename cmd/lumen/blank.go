package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/live/lastgood"
)

func blankCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "blank",
		Short: "Turn off the chips that a killed lumen has left lit",
		Long:  "Send black to the chips on this machine's buses. The service does this each time that it stops.",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, stop := untilStopped() // it is short, and must finish
			defer stop()
			cfg, err := a.configThatPlayed()
			if err != nil {
				return err
			}
			return outputs.Blank(cfg)
		},
	}
}

// configThatPlayed returns the config, or its last good copy if `lumen run` would have refused it.
func (a *app) configThatPlayed() (*config.Config, error) {
	cfg, cause := a.config()
	if cause == nil {
		cause = outputs.CheckLimits(cfg)
	}
	copied, found := lastgood.FindConfig(config.Locate(a.configPath))
	if !found || a.pixels > 0 || cause == nil && strings.TrimSpace(cfg.Text) != "" {
		return cfg, cause
	}
	cfg, err := copied.Parse()
	if err != nil {
		return nil, errors.Join(cause, err)
	}
	return cfg, nil
}
