package main

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/live/looks"
	"github.com/lumen-lights/lumen/internal/live/studio"
)

// configWithLooks is config with the looks that are kept on this machine. No golden may depend on those.
func (a *app) configWithLooks() (*config.Config, error) {
	cfg, err := a.config()
	if err != nil {
		return nil, err
	}
	cfg, err = looks.Attach(cfg)
	if err != nil {
		fmt.Fprintln(os.Stderr, "warning:", err)
	}
	return cfg, nil
}

// explainKeptLooks says why `lumen test` will not know a look that the config names.
func explainKeptLooks(cfg *config.Config) {
	with, _ := looks.Attach(cfg) // a fault in their file is no concern of the goldens
	for _, look := range with.Looks {
		if look.Kept && catalog.Mentions(cfg, look.Name) {
			fmt.Fprintln(os.Stderr, "warning:", look.NotInConfig())
		}
	}
}

// printLooks lists the looks, or prints those that are named as sections for the config.
func printLooks(out io.Writer, client *studio.Client, names []string, asJSON bool) error {
	listed, err := client.Looks()
	if err != nil || len(names) == 0 {
		return printAnswer(out, asJSON, listed, err, func(table io.Writer, listed []control.Look) {
			for _, look := range listed {
				ctlRow(table, look.Name, "%-8s  %s", look.State, look.Play)
			}
		})
	}
	var known []string
	for _, look := range listed {
		known = append(known, look.Name)
	}
	var named []control.Look
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return fmt.Errorf("no look is named %.80q%s", name, suggest.Choose(name, known))
		}
		named = append(named, listed[i])
	}
	return printAnswer(out, asJSON, named, nil, func(w io.Writer, listed []control.Look) {
		for _, look := range listed {
			fmt.Fprint(w, "\n", look.Section) // the file that it is added to may lack its last line end
		}
	})
}
