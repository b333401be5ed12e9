package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/commands/convert"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/clip"
)

type importFlags struct {
	job              convert.Job
	size, fit, group string
}

func importCommand(a *app) *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import FILE -o OUT.clip",
		Short: "Convert a video to a clip for this install, with ffmpeg",
		Example: `  lumen import waves.mp4 -o shows/waves.clip
  lumen import logo.mov -o shows/logo.clip --fit contain --start 1m30s --length 20s`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			f.job.From = args[0]
			return f.run(a)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.job.To, "out", "o", "", "write this `file`, whose name ends in .clip")
	flags.StringVar(&f.size, "size", "", "the clip's pixels, as `WIDTHxHEIGHT` (default: those of the layout)")
	flags.StringVar(&f.group, "group", "", "size the clip for these `pixels` only, such as a group")
	flags.StringVar(&f.fit, "fit", "", "`how` to fit another shape: cover, contain or stretch (default cover)")
	flags.Float64Var(&f.job.FPS, "fps", 0, "the frame `rate` (default: the video's, up to the install's)")
	flags.DurationVar(&f.job.Start, "start", 0, "skip this `time` at the start, such as 1m30s")
	flags.DurationVar(&f.job.Length, "length", 0, "keep only this `time`, such as 20s")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}

func (f *importFlags) run(a *app) error {
	const slowest = 0.001
	fits := []string{convert.Cover, convert.Contain, convert.Stretch}
	switch job := f.job; {
	case !strings.EqualFold(filepath.Ext(job.To), clip.Extension):
		return usagef("-o takes a name that ends in .clip, not %q", job.To)
	case f.fit != "" && !slices.Contains(fits, f.fit):
		return usagef("unknown --fit %q%s", f.fit, suggest.Choose(f.fit, fits))
	case job.FPS != 0 && !(job.FPS >= slowest && job.FPS <= clip.MaxRate):
		return usagef("--fps must be from %v to %d, not %v", slowest, clip.MaxRate, job.FPS)
	case job.Start < 0 || job.Length < 0:
		return usagef("--start and --length must not be negative")
	case f.size != "" && f.group != "":
		return usagef("--size and --group both set the size; leave one of them out")
	}
	cfg, err := a.config()
	if err != nil {
		return err
	}
	f.job.MaxFPS = min(cfg.FPS, clip.MaxRate)
	f.job.Picture, err = f.picture(cfg)
	if err != nil {
		return err
	}
	if f.fit != "" {
		f.job.Fit = f.fit
	}
	ctx, stop := untilStopped() // so that the unfinished file is removed
	defer stop()
	made, err := convert.Run(ctx, f.job, os.Stderr)
	if err != nil {
		return err
	}
	if made.Complaint != "" {
		fmt.Fprintf(os.Stderr, "warning: %s may be damaged; ffmpeg says: %s\n", f.job.From, made.Complaint)
	}
	fmt.Printf("%s: %d×%d pixels, %d frames at %.5g a second, %.1f s\n",
		f.job.To, made.Width, made.Height, made.Frames, made.FPS(), float64(made.Frames)/made.FPS())
	return nil
}

func (f *importFlags) picture(cfg *config.Config) (convert.Picture, error) {
	if f.size != "" {
		across, down, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(f.size, "×", "x")), "x")
		width, _ := strconv.Atoi(across)
		height, _ := strconv.Atoi(down)
		if width < 1 || height < 1 {
			return convert.Picture{}, usagef("--size takes WIDTHxHEIGHT, such as 64x32, not %q", f.size)
		}
		aspect := float64(width) / float64(height)
		return convert.Picture{Width: width, Height: height, Aspect: aspect, Fit: convert.Cover}, nil
	}
	if f.group == "" {
		return convert.PictureFor(cfg.Layout)
	}
	indexes, err := cfg.Layout.Select(f.group)
	if err != nil {
		return convert.Picture{}, usagef("--group: %v", err)
	}
	return convert.PictureFor(cfg.Layout.Sub(indexes))
}
