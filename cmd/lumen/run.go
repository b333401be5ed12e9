package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/live/daemon"
	"github.com/lumen-lights/lumen/internal/live/terminal"
)

func runCommand(a *app) *cobra.Command {
	var (
		show      showFlags
		opts      = daemon.Options{CanEdit: true}
		logFormat = logging.Text
		noPicture bool
	)
	if os.Getenv("JOURNAL_STREAM") != "" && os.Getenv("NOTIFY_SOCKET") != "" {
		logFormat = logging.Journal
	}
	cmd := &cobra.Command{
		Use:   "run [SHOW]",
		Short: "Play live, with hot reload and the web studio",
		Long:  "Play live. SHOW is a file or a name, and takes the place of the config's show and schedule.",
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("for") && opts.For <= 0 {
				return usagef("--for needs a time above zero, such as 10s")
			}
			if !slices.Contains([]string{logging.Text, logging.JSON, logging.Journal}, logFormat) {
				return usagef("--log must be text, json or journal, not %q", logFormat)
			}
			if _, err := (config.Studio{}).At(opts.Listen); err != nil {
				return usagef("--listen: %v", err)
			}
			ctx, stop := untilStopped()
			defer stop()
			signal.Ignore(syscall.SIGPIPE) // a log whose reader has gone must not leave the lights frozen
			var messages io.Writer = os.Stderr
			if screen := terminal.Open(); screen != nil && !noPicture {
				opts.Screen, messages = screen, screen
			}
			log, flush := logging.New(messages, logFormat)
			defer flush()
			opts.Player.Log = log
			return playLive(ctx, a, show, args, opts)
		},
	}
	show.addTo(cmd, a)
	cmd.Flags().DurationVar(&opts.For, "for", 0, "stop after this long, such as 10s")
	cmd.Flags().StringVar(&opts.Listen, "listen", "", "serve the studio at this `address`, or \"off\"")
	cmd.Flags().StringVar(&logFormat, "log", logFormat, "the log's `format`: text, json or journal")
	cmd.Flags().StringVar(&opts.Player.Record, "record", "", "note all inputs and actions in this `file`, for a replay")
	cmd.Flags().BoolVar(&noPicture, "no-picture", false, "do not draw the lights in the terminal")
	return cmd
}

func playLive(ctx context.Context, a *app, show showFlags, args []string, opts daemon.Options) (err error) {
	opts.Player.Interpret = show.interpret
	opts.Player.Set, err = show.events()
	if err != nil {
		return err
	}
	if path := config.Locate(a.configPath); path != "" && a.pixels == 0 && len(args) == 0 {
		return daemon.RunFile(ctx, path, opts)
	}
	cfg, job, err := show.job(a, args)
	if err != nil {
		return err
	}
	opts.Player.Show = job.Show
	return daemon.Run(ctx, cfg, opts)
}
