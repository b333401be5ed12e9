package main

import (
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

func benchCommand(a *app) *cobra.Command {
	var (
		show   showFlags
		length time.Duration
		cores  int
	)
	cmd := &cobra.Command{
		Use:   "bench [SHOW]",
		Short: "Time each stage of a frame, and tell how many pixels this machine can run",
		RunE: func(_ *cobra.Command, args []string) error {
			if cores < 1 || cores > runtime.NumCPU() {
				return usagef("--cores must be from 1 to %d on this machine, not %d", runtime.NumCPU(), cores)
			}
			runtime.GOMAXPROCS(cores)
			cfg, job, err := show.job(a, args)
			if err != nil {
				return err
			}
			timing, err := offline.Measure(cfg, job, length)
			if err != nil {
				return err
			}
			fmt.Printf("%s on %d pixels, %d cores, %d frames\n\n",
				catalog.Title(catalog.EntryFor(cfg, job.Show).Play), timing.Pixels, cores, timing.Frames)
			printStages(timing)
			if len(timing.Interpreted) > 0 {
				fmt.Println()
			}
			for _, why := range timing.Interpreted {
				fmt.Println("interpreted, because of", why)
			}
			capacity, basis := offline.Capacity(cfg, job, timing, length)
			slow := timing.Slow.Total().Seconds()
			fmt.Printf("\nThis install could run at %.0f fps; at %d fps a slow frame takes %.1f %% of its time.\n",
				1/slow, cfg.FPS, 100*slow*float64(cfg.FPS))
			fmt.Printf("This machine can run about %d pixels of this show at %d fps, "+
				"judging by the slow frames of %d.\n", capacity, cfg.FPS, basis)
			fmt.Println("What the buses can carry is another limit: see `lumen check`.")
			return nil
		},
	}
	show.addTo(cmd, a)
	cmd.Flags().DurationVar(&length, "for", time.Second, "measure for this long")
	cmd.Flags().IntVar(&cores, "cores", min(runtime.GOMAXPROCS(0), runtime.NumCPU()), "use `N` cores")
	return cmd
}

// printStages has the median of each stage, and its time in a slow frame.
func printStages(t offline.Timing) {
	row := func(name string, typical, slow time.Duration) {
		share := float64(typical) / float64(max(t.Typical.Total(), 1))
		fmt.Printf("%-8s %12.3f %12.2f %4.0f %% %20.3f\n",
			name, 1000*typical.Seconds(), float64(typical)/float64(t.Pixels), 100*share, 1000*slow.Seconds())
	}
	fmt.Printf("%-8s %12s %12s %6s %20s\n", "stage", "median ms", "ns a pixel", "share", "ms in a slow frame")
	row("script", t.Typical.Frame+t.Typical.Pixel, t.Slow.Frame+t.Slow.Pixel)
	row("light", t.Typical.Light, t.Slow.Light)
	row("colour", t.Typical.Color, t.Slow.Color)
	row("encode", t.Typical.Encode, t.Slow.Encode)
	row("total", t.Typical.Total(), t.Slow.Total())
	fmt.Println("\nof the script")
	row("frame", t.Typical.Frame, t.Slow.Frame)
	row("pixel", t.Typical.Pixel, t.Slow.Pixel)
}
