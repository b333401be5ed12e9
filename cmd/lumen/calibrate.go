package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/commands/calibrate"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/install/outputs"
)

type calibrateFlags struct {
	blank, report  bool
	again, picture string
}

func calibrateCommand(a *app) *cobra.Command {
	var flags calibrateFlags
	cmd := &cobra.Command{
		Use:   "calibrate [SHEET]",
		Short: "Measure each LED with a light meter, so that all pixels match",
		Long: `Lights each LED that has no reading yet, and asks what the meter says. Then reports the spread before and
after, the brightness given up and the outliers, and draws them.

SHEET is the config's calibration file, or else measured.csv. It is made if it does not exist. Stop at any time:
the same command carries on from there.`,
		Example: "  lumen calibrate\n" +
			"  lumen calibrate --again 10-19    # after replacing a module\n" +
			"  lumen calibrate --report",
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if flags.picture != "" && !strings.EqualFold(filepath.Ext(flags.picture), ".png") {
				return usagef("the picture is a PNG, so -o needs a name that ends in .png")
			}
			cfg, err := a.config()
			if err != nil {
				return err
			}
			return flags.run(cfg, cmp.Or(append(args, cfg.Color.Sheet, filepath.Join(cfg.Dir(), "measured.csv"))...))
		},
	}
	cmd.Flags().BoolVar(&flags.blank, "blank", false, "only write a blank sheet, to fill in with a spreadsheet")
	cmd.Flags().BoolVar(&flags.report, "report", false, "only report on the readings that the sheet has")
	cmd.Flags().StringVar(&flags.again, "again", "",
		"measure these `pixels`, such as 10-19, even if they have readings")
	cmd.Flags().StringVarP(&flags.picture, "output", "o", "",
		"the PNG `file` for the picture (default: the sheet's name with -report.png)")
	cmd.MarkFlagsMutuallyExclusive("blank", "report", "again")
	cmd.MarkFlagsMutuallyExclusive("blank", "output")
	return cmd
}

func (f calibrateFlags) run(cfg *config.Config, path string) error {
	if _, err := os.Stat(path); err != nil && f.report {
		return fmt.Errorf("there is no sheet %s to report on; `lumen calibrate` makes it", path)
	} else if err == nil && f.blank {
		return fmt.Errorf("%s already exists; name another sheet, or remove it to start again", path)
	}
	file, err := calibrate.Open(cfg, path)
	if err != nil {
		return err
	}
	if file.Created {
		fmt.Fprintf(os.Stderr, "wrote a blank sheet, %s\n", path)
	}
	if !f.blank && !f.report {
		if err := f.measure(cfg, file); err != nil {
			return err
		}
	}
	if !f.blank {
		if err := f.show(cfg, file); err != nil {
			return err
		}
	}
	if cfg.Color.Sheet == "" {
		relative := filepath.ToSlash(fromConfig(cfg, path))
		fmt.Fprintf(os.Stderr, "to use the sheet, name it in the config: calibration = %q under [color]\n", relative)
	}
	return nil
}

func fromConfig(cfg *config.Config, path string) string {
	if relative, err := filepath.Rel(cfg.Dir(), path); err == nil {
		return relative
	}
	return path
}

func (f calibrateFlags) measure(cfg *config.Config, file *calibrate.File) error {
	var leds []readings.LED
	if f.again == "" {
		leds = file.Pending()
	} else if pixels, err := cfg.Layout.Select(f.again); err != nil {
		return usagef("--again: %v", err)
	} else {
		leds = file.LEDs(pixels...)
		if leds == nil {
			return usagef("--again: none of these pixels is on an output that is calibrated")
		}
	}
	if len(leds) == 0 {
		return nil
	}
	ctx, stop := untilStopped()
	defer stop()
	log, flush := logging.New(os.Stderr, logging.Text)
	defer flush()
	outputs, err := outputs.Open(cfg, log)
	if err != nil {
		return err
	}
	piped := !term.IsTerminal(int(os.Stdin.Fd()))
	session := calibrate.Session{Config: cfg, File: file, Lights: outputs, In: os.Stdin, Out: os.Stderr, Echo: piped}
	return errors.Join(session.Run(ctx, leds), outputs.Close())
}

func (f calibrateFlags) show(cfg *config.Config, file *calibrate.File) error {
	report, err := calibrate.NewReport(cfg, file.Sheet)
	if errors.Is(err, calibrate.ErrNoReadings) && !f.report {
		fmt.Fprintln(os.Stderr, err)
		return nil
	} else if err != nil {
		return err
	}
	report.Print(os.Stdout)
	picture := cmp.Or(f.picture, strings.TrimSuffix(file.Name, filepath.Ext(file.Name))+"-report.png")
	if err := report.Save(picture); err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "wrote %s\n", picture)
	return nil
}
