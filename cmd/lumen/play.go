package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/goldens/review"
	"github.com/lumen-lights/lumen/internal/goldens/suite"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/live/terminal"
)

func playCommand(a *app) *cobra.Command {
	var loop bool
	var drawing string
	var limit time.Duration
	cmd := &cobra.Command{
		Use:     "play FILE.golden",
		Short:   "Send a golden file to the outputs, or draw it",
		Long:    "Send the levels and dot codes of a golden file to the config's outputs, in real time. No show runs.",
		Example: "  lumen play golden/rings.golden --loop\n  lumen play golden/rings.golden -o rings.gif",
		Args:    exactArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("for") && limit <= 0 {
				return usagef("--for needs a time above zero, such as 10s")
			}
			if drawing != "" {
				ctx, stop := untilStopped()
				defer stop()
				return review.Draw(ctx, args[0], a.layoutNear(args[0]), drawing, os.Stderr)
			}
			cfg, err := a.config()
			if err != nil {
				return err
			}
			replay, err := suite.OpenReplay(cfg, args[0])
			if err != nil {
				return err
			}
			defer replay.Close()
			replay.Loop = loop
			if err := play(replay, limit); err != nil {
				return err
			}
			fmt.Printf("played %d frames\n", replay.Sent())
			return nil
		},
	}
	cmd.Flags().BoolVar(&loop, "loop", false, "start again at the end")
	cmd.Flags().DurationVar(&limit, "for", 0, "stop after this long, such as 10s")
	cmd.Flags().StringVarP(&drawing, "out", "o", "", "send nothing, but draw a .png, .gif or .mp4 `file`")
	cmd.MarkFlagsMutuallyExclusive("out", "loop")
	cmd.MarkFlagsMutuallyExclusive("out", "for")
	return cmd
}

// exactArgs demands the arguments that the command's Use names.
func exactArgs(cmd *cobra.Command, args []string) error {
	if names := strings.Fields(cmd.Use)[1:]; len(args) != len(names) {
		return usagef("%s takes %s", cmd.CommandPath(), strings.Join(names, " "))
	}
	return nil
}

func play(replay *suite.Replay, limit time.Duration) error {
	ctx, stop := untilStopped()
	var watching sync.WaitGroup
	defer watching.Wait()
	defer stop()
	signal.Ignore(syscall.SIGPIPE) // the lights must still be blanked
	var messages io.Writer = os.Stderr
	if screen := terminal.Open(); screen != nil {
		messages = screen
		watching.Go(func() { screen.Watch(ctx, replay) })
	}
	log, flush := logging.New(messages, logging.Text)
	defer flush()
	outputs, err := outputs.Open(replay.Config, log)
	if err != nil {
		return err
	}
	playing, cancel := context.WithCancel(ctx)
	defer cancel()
	if limit > 0 {
		defer time.AfterFunc(limit, cancel).Stop()
	}
	return errors.Join(replay.Run(playing, outputs), outputs.Close())
}
