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
			fmt.Printf("%s on %d pixels, %d cores, median of %d frames\n\n",
				catalog.Title(catalog.EntryFor(cfg, job.Show).Play), timing.Pixels, cores, timing.Frames)
			printStages(timing)
			for _, why := range timing.Interpreted {
				fmt.Println("\ninterpreted, because of", why)
			}
			capacity, basis := offline.Capacity(cfg, job, timing, length)
			fmt.Printf("\nThis install could run at %.0f fps; at %d fps it takes %.1f %% of the time.\n",
				1/timing.Total().Seconds(), cfg.FPS, 100*timing.Total().Seconds()*float64(cfg.FPS))
			fmt.Printf("This machine can run about %d pixels of this show at %d fps, judging by %d.\n",
				capacity, cfg.FPS, basis)
			fmt.Println("What the buses can carry is another limit: see `lumen check`.")
			return nil
		},
	}
	show.addTo(cmd, a)
	cmd.Flags().DurationVar(&length, "for", time.Second, "measure for this long")
	cmd.Flags().IntVar(&cores, "cores", min(runtime.GOMAXPROCS(0), runtime.NumCPU()), "use `N` cores")
	return cmd
}

func printStages(t offline.Timing) {
	fmt.Printf("%-8s %12s %12s %6s\n", "stage", "ms a frame", "ns a pixel", "share")
	for _, stage := range []struct {
		name string
		took time.Duration
	}{{"script", t.Script}, {"light", t.Light}, {"colour", t.Color}, {"encode", t.Encode}, {"total", t.Total()}} {
		fmt.Printf("%-8s %12.3f %12.2f %4.0f %%\n", stage.name, 1000*stage.took.Seconds(),
			float64(stage.took)/float64(t.Pixels), 100*float64(stage.took)/float64(t.Total()))
	}
}
