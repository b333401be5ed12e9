// Lumen plays Lua light shows on LED installs, and proves in CI that no frame has changed.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

// errReported ends a command with exit code 1 when it has already printed why.
var errReported = errors.New("failed")

// A usageError ends a command with exit code 2.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// app holds the flags that all commands share.
type app struct {
	configPath string
	pixels     int
}

// config returns the install that -c and --pixels ask for.
func (a *app) config() (*config.Config, error) {
	if a.pixels > 0 {
		return config.Builtin(a.pixels)
	}
	return config.Find(a.configPath)
}

// untilStopped returns a context that SIGINT, SIGTERM or SIGHUP ends, for commands that must blank the lights first.
func untilStopped() (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signal.NotifyContext(context.Background(), signals...)
}

func main() {
	a := &app{}
	started := false // cobra's own errors, which come before that, are all about usage
	root := &cobra.Command{
		Use:           "lumen",
		Short:         "Play Lua light shows on LED installs",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
				return err
			}
			if cmd.Flags().Changed("pixels") && (a.pixels < 1 || a.pixels > layout.MaxPixels) {
				return usagef("--pixels must be from 1 to %d, not %d", layout.MaxPixels, a.pixels)
			}
			if a.pixels > 0 && a.configPath != "" {
				return usagef("--pixels sizes the built-in install, so it cannot go with -c; "+
					"set [layout] in %s", a.configPath)
			}
			started = true
			return nil
		},
	}
	flags := root.PersistentFlags()
	flags.StringVarP(&a.configPath, "config", "c", "",
		"the config `file` (default ./lumen.toml, else a built-in install)")
	flags.IntVar(&a.pixels, "pixels", 0, "use the built-in install, as a strip of `N` simulated A6280s")
	for _, command := range []func(*app) *cobra.Command{
		runCommand, renderCommand, checkCommand, benchCommand, versionCommand,
		initCommand, showsCommand, testCommand, diffCommand, playCommand, layoutCommand, scheduleCommand,
		importCommand,
		diagnoseCommand, identifyCommand, calibrateCommand, ctlCommand, fixtureCommand, discoverCommand,
		doctorCommand, blankCommand, draftCommand,
	} {
		root.AddCommand(command(a))
	}

	cmd, err := root.ExecuteC()
	if err == nil {
		return
	}
	if _, usage := errors.AsType[usageError](err); usage || !started {
		fmt.Fprintf(os.Stderr, "%v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		os.Exit(exitUsage)
	}
	if !errors.Is(err, errReported) {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(exitFailed)
}
