package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// showFlags are shared by the commands that play one show.
type showFlags struct {
	set       []string
	interpret bool
}

func (f *showFlags) addTo(cmd *cobra.Command, a *app) {
	cmd.Args, cmd.ValidArgsFunction = cobra.MaximumNArgs(1), a.completeShow
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "give a parameter a value, as `NAME=VALUE`; may be repeated")
	cmd.Flags().BoolVar(&f.interpret, "interpret", false, "run all Lua in the interpreter")
}

func (f *showFlags) events() ([]offline.Event, error) { return eventsOf(f.set, 0, "--set", "speed=2") }

// eventsOf reads the values of a flag that takes NAME=VALUE.
func eventsOf(settings []string, frame int, flag, example string) (events []offline.Event, err error) {
	for _, setting := range settings {
		name, value, ok := strings.Cut(setting, "=")
		if !ok || name == "" {
			return nil, usagef("%s takes NAME=VALUE, such as %s, not %q", flag, example, setting)
		}
		events = append(events, offline.Event{Frame: frame, Name: name, Value: value})
	}
	return events, nil
}

// job returns the config, and the job that the flags and the optional SHOW ask for.
func (f *showFlags) job(a *app, args []string) (*config.Config, offline.Job, error) {
	events, err := f.events()
	job := offline.Job{Interpret: f.interpret, Events: events}
	if err != nil {
		return nil, job, err
	}
	cfg, err := a.configWithLooks()
	if err == nil && len(args) > 0 {
		job.Show = catalog.Argument(cfg, args[0])
	}
	return cfg, job, err
}

// completeShow offers the names of shows. The shell falls back to files when none fits.
func (a *app) completeShow(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	if cfg, err := a.config(); err == nil {
		for _, show := range catalog.Shows(cfg) {
			if strings.HasPrefix(show.Name, typed) {
				names = append(names, cobra.CompletionWithDesc(show.Name, show.About))
			}
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
