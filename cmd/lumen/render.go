package main

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/dump"
	"github.com/lumen-lights/lumen/internal/install"
	"github.com/lumen-lights/lumen/internal/logging"
	"github.com/lumen-lights/lumen/internal/suggest"
)

type renderFlags struct {
	show               showFlags
	frames             int
	from               float64
	seed               uint32
	date, format, file string
}

func renderCommand(a *app) *cobra.Command {
	var f renderFlags
	cmd := &cobra.Command{
		Use:   "render [SHOW] --frames N",
		Short: "Render offline, to text, a picture, an animation or a pin trace",
		Example: `  lumen render rings --frames 1 --format levels
  lumen render my.lua --frames 600 --set speed=2 --format digest
  lumen render my.lua --frames 300 -o my.gif`,
		RunE: func(_ *cobra.Command, args []string) error { return f.run(a, args) },
	}
	f.show.addTo(cmd, a)
	flags := cmd.Flags()
	flags.IntVar(&f.frames, "frames", 0, "render `N` frames")
	flags.Float64Var(&f.from, "from", 0, "start the clock at this many `seconds`")
	flags.StringVar(&f.date, "date", "", "the `date` and time of day at t = 0, such as 2026-12-24T18:00:00")
	flags.Uint32Var(&f.seed, "seed", 0, "the seed of random numbers, in place of the config's")
	flags.StringVar(&f.format, "format", dump.Levels, "print levels, wire or digest")
	flags.StringVarP(&f.file, "out", "o", "", "write a `file`: a .png timeline, a .gif animation or a .vcd trace")
	_ = cmd.MarkFlagRequired("frames")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(dump.Formats(), cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (f *renderFlags) run(a *app, args []string) error {
	switch {
	case f.frames < 1:
		return usagef("--frames must be 1 or more, not %d", f.frames)
	case math.IsNaN(f.from) || f.from < 0 || f.from > install.LatestStart:
		return usagef("--from must be from 0 to %.0f seconds, not %v", install.LatestStart, f.from)
	case !slices.Contains(dump.Formats(), f.format):
		return usagef("unknown --format %q%s", f.format, suggest.Choose(f.format, dump.Formats()))
	}
	cfg, job, err := f.show.job(a, args)
	if err != nil {
		return err
	}
	job.Frames, job.From, job.Seed = f.frames, f.from, uint64(f.seed)
	job.Print = func(_, line string) { fmt.Fprintln(os.Stderr, logging.Printable(line)) }
	if f.date != "" {
		if job.Date, err = install.ParseDate(cfg, f.date); err != nil {
			return usagef("--date: %v", err)
		}
	}
	for _, warning := range cfg.Warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
	return dump.Write(os.Stdout, f.format, cfg, job)
}
