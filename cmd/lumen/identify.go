package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/commands/identify"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/outputs"
)

type identifyFlags struct {
	timing identify.Timing
	output string
	limit  time.Duration
}

func identifyCommand(a *app) *cobra.Command {
	var f identifyFlags
	cmd := &cobra.Command{
		Use:   "identify [channels | chase | pixel PIXELS]",
		Short: "Light test patterns, to prove the wiring",
		Example: `  lumen identify                 # red, green, blue: is order right?
  lumen identify chase           # one pixel after another, outward from the host
  lumen identify pixel 17 --loop # a pixel, range or group, until Ctrl-C`,
		ValidArgs: []string{"channels", "chase", "pixel"},
		Args:      cobra.ArbitraryArgs,
		RunE:      func(_ *cobra.Command, args []string) error { return f.run(a, args) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.output, "output", "", "light only the output of this `name`")
	flags.DurationVar(&f.timing.Step, "step", 0,
		"the time of each step (default 2s a channel, 200ms in a chase, 10s for pixels)")
	flags.Float64Var(&f.timing.Brightness, "brightness", 1, "the share of full light, from 0 to 1")
	flags.BoolVar(&f.timing.Loop, "loop", false, "repeat until stopped")
	flags.DurationVar(&f.limit, "for", 0, "repeat for this long, such as 30s")
	return cmd
}

func (f *identifyFlags) run(a *app, args []string) error {
	if !(f.timing.Brightness > 0 && f.timing.Brightness <= 1) {
		return usagef("--brightness must be above 0 and at most 1, not %v", f.timing.Brightness)
	}
	if f.timing.Step < 0 || f.limit < 0 {
		return usagef("--step and --for need a time above zero, such as 2s")
	}
	cfg, chosen, err := a.outputsNamed(f.output)
	if err != nil {
		return err
	}
	pattern, step, err := choosePattern(cfg, chosen, args)
	if err != nil {
		return err
	}
	f.timing.Step = cmp.Or(f.timing.Step, step)

	ctx, stop := untilStopped()
	defer stop()
	signal.Ignore(syscall.SIGPIPE) // a reader that has gone must not leave the lights on
	if f.limit > 0 {
		f.timing.Loop = true
		ctx, stop = context.WithTimeout(ctx, f.limit)
		defer stop()
	}
	log, flush := logging.New(os.Stderr, logging.Text)
	defer flush()
	ports, err := outputs.Open(cfg, log)
	if err != nil {
		return err
	}
	return errors.Join(pattern.Play(ctx, ports, f.timing, os.Stdout), ports.Close())
}

// choosePattern also returns the usual time of the pattern's steps.
func choosePattern(
	cfg *config.Config, outputs []config.Output, args []string,
) (identify.Pattern, time.Duration, error) {
	switch {
	case len(args) == 0, len(args) == 1 && args[0] == "channels":
		return identify.Channels(cfg, outputs), 2 * time.Second, nil
	case len(args) == 1 && args[0] == "chase":
		return identify.Chase(cfg, outputs), 200 * time.Millisecond, nil
	case len(args) == 2 && args[0] == "pixel":
		pattern, err := identify.Pixels(cfg, outputs, args[1])
		return pattern, 10 * time.Second, err
	}
	return identify.Pattern{}, 0, usagef("the pattern must be channels, chase, or pixel and its number")
}
