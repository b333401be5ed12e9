package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/commands/dump"
	"github.com/lumen-lights/lumen/internal/commands/trace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/draw/picture"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/install/journal"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

type renderFlags struct {
	show               showFlags
	frames             int
	from               float64
	seed               uint32
	date, format, file string
	trace              trace.Opts
	inputs             []string
	zone, replay       string
	audio              string
	scheduled          bool
}

func renderCommand(a *app) *cobra.Command {
	var f renderFlags
	cmd := &cobra.Command{
		Use:   "render [SHOW] --frames N",
		Short: "Render offline, to text, a picture, an animation or a pin trace",
		Example: `  lumen render rings --frames 1 --format levels
  lumen render my.lua --frames 600 --set speed=2 --format digest
  lumen render my.lua --frames 300 -o my.gif`,
		RunE: func(cmd *cobra.Command, args []string) error {
			write, err := f.writer(cmd.Flags().Changed("format"))
			if err != nil {
				return err
			}
			switch {
			case f.replay != "" && len(args) > 0:
				return usagef("the journal says what plays, so --replay takes no SHOW")
			case f.scheduled && len(args) > 0:
				return usagef("the schedule says what plays, so --scheduled takes no SHOW")
			case !cmd.Flags().Changed("frames") && f.replay == "":
				return usagef(`required flag(s) "frames" not set`)
			case cmd.Flags().Changed("frames") && f.frames < 1:
				return usagef("--frames must be 1 or more, not %d", f.frames)
			}
			return f.run(a, args, write)
		},
	}
	f.show.addTo(cmd, a)
	flags := cmd.Flags()
	flags.IntVar(&f.frames, "frames", 0, "render `N` frames")
	flags.Float64Var(&f.from, "from", 0, "start the clock at this many `seconds`")
	flags.StringVar(&f.date, "date", "", "the `date` and time of day at t = 0, such as 2026-12-24T18:00:00")
	flags.Uint32Var(&f.seed, "seed", 0, "the seed of random numbers, in place of the config's")
	flags.StringVar(&f.format, "format", dump.Levels, "print levels, wire or digest")
	flags.StringVarP(&f.file, "out", "o", "", "write a `file`: a .png timeline, a .gif or .mp4, or a .vcd trace")
	flags.StringVar(&f.trace.Output, "output", "",
		"for a .vcd, trace the output of this `name` (default: the first on a bus)")
	flags.BoolVar(&f.trace.Filler, "filler", false, "for a .vcd, also draw the clocks that carry no data")
	flags.StringArrayVar(&f.inputs, "input", nil, "hold an input at a value, as `NAME=VALUE`; may be repeated")
	flags.StringVar(&f.audio, "audio", "", "let the shows hear this WAV `file`, from t = 0")
	flags.StringVar(&f.zone, "zone", "", "play only the zone of this `name`")
	flags.BoolVar(&f.scheduled, "scheduled", false, "play what the schedule has from --date on")
	flags.StringVar(&f.replay, "replay", "", "play the journal in this `file`, from --date if that is given")
	for _, other := range []string{"input", "audio", "zone", "scheduled", "set"} {
		cmd.MarkFlagsMutuallyExclusive("replay", other)
	}
	formats := cobra.FixedCompletions(dump.Formats(), cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc("format", formats)
	return cmd
}

// A renderWriter renders a job to wherever the flags say.
type renderWriter func(*config.Config, offline.Job) error

func (f *renderFlags) writer(formatGiven bool) (renderWriter, error) {
	extension := strings.ToLower(filepath.Ext(f.file))
	writers := map[string]renderWriter{
		".png": f.writePicture, ".gif": f.writePicture, ".mp4": f.writePicture, ".vcd": f.writeTrace,
		journal.Extension: f.writeExcerpt,
	}
	drawn, isDrawn := writers[extension]
	switch {
	case f.trace != trace.Opts{} && extension != ".vcd":
		return nil, usagef("--output NAME and --filler go with -o FILE.vcd; to name a file, use -o")
	case extension == journal.Extension && f.replay == "":
		return nil, usagef("-o %s cuts a stretch out of a journal; name that with --replay", f.file)
	case isDrawn && formatGiven:
		return nil, usagef("--format is for text, and %s is not text; leave one of them out", f.file)
	case isDrawn:
		return drawn, nil
	case f.file != "" && !formatGiven:
		return nil, usagef("-o takes a name that ends in .png, .gif, .mp4 or .vcd; "+
			"for text in %s, add --format", f.file)
	}
	return f.writeText, nil
}

func (f *renderFlags) writePicture(cfg *config.Config, job offline.Job) error {
	ctx, stop := untilStopped()
	defer stop()
	film := picture.Film{Layout: cfg.Layout, FPS: cfg.FPS, Frames: job.Frames}
	film.Play = func(each func(int64, *colorspace.Light) error) error {
		return offline.Render(cfg, job, offline.Observer{Light: each})
	}
	return picture.Write(ctx, film, f.file, os.Stderr)
}

func (f *renderFlags) writeTrace(cfg *config.Config, job offline.Job) error {
	ctx, stop := untilStopped()
	defer stop()
	return trace.Write(ctx, cfg, job, f.file, f.trace)
}

func (f *renderFlags) writeExcerpt(_ *config.Config, job offline.Job) error {
	return atomicfile.Write(f.file, func(w io.Writer) error { return offline.Excerpt(w, job) })
}

func (f *renderFlags) writeText(cfg *config.Config, job offline.Job) error {
	if f.file == "" {
		return dump.Write(context.Background(), os.Stdout, f.format, cfg, job)
	}
	ctx, stop := untilStopped() // so that the unfinished file is removed
	defer stop()
	return atomicfile.Write(f.file, func(w io.Writer) error { return dump.Write(ctx, w, f.format, cfg, job) })
}

func (f *renderFlags) run(a *app, args []string, write renderWriter) error {
	switch {
	case math.IsNaN(f.from) || f.from < 0 || f.from > offline.LatestStart:
		return usagef("--from must be from 0 to %.0f seconds, not %v", offline.LatestStart, f.from)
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
		job.Date, err = offline.ParseDate(cfg, f.date)
		if err != nil {
			return usagef("--date: %v", err)
		}
	}
	job.Zone, job.Scheduled, job.Replay, job.Audio = f.zone, f.scheduled, f.replay, f.audio
	job.Inputs, err = eventsOf(f.inputs, config.FromTheStart, "--input", "presence=1")
	if err == nil && job.Frames == 0 {
		job.Frames, err = job.ReplayLength()
	}
	if err != nil {
		return err
	}
	job.Warn = func(text string) { fmt.Fprintln(os.Stderr, "warning:", logging.Printable(text)) }
	for _, warning := range cfg.Warnings {
		job.Warn(warning)
	}
	return write(cfg, job)
}
