package main

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/shows"
)

func showsCommand(a *app) *cobra.Command {
	var source bool
	cmd := &cobra.Command{
		Use:               "shows [SHOW]",
		Short:             "List what can be played, or the parameters of one show",
		Example:           "  lumen shows\n  lumen shows fire\n  lumen shows fire --source > shows/hearth.lua",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: a.completeShow,
		RunE: func(_ *cobra.Command, args []string) error {
			if source && len(args) == 0 {
				return usagef("--source needs the name of a show")
			}
			if source {
				return printSource(args[0])
			}
			cfg, err := a.configWithLooks()
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
			defer table.Flush()
			if len(args) == 1 {
				return describeShow(table, cfg, catalog.Argument(cfg, args[0]))
			}
			for _, playable := range catalog.Shows(cfg) {
				printRow(table, playable.Name, origin(playable), playable.About)
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&source, "source", false, "print the Lua of a bundled show, to start your own from")
	return cmd
}

func printRow(table io.Writer, cells ...string) {
	for i, cell := range cells {
		cells[i] = logging.Printable(strings.ReplaceAll(cell, "\t", " "))
	}
	fmt.Fprintln(table, strings.Join(cells, "\t"))
}

func origin(playable control.Playable) string {
	switch {
	case playable.Bundled:
		return "bundled"
	case playable.Kind == "show":
		return "yours"
	}
	return playable.Kind
}

// printSource looks among the bundled shows only: with `> shows/NAME.lua` the shell has already made
// an empty one of the user's.
func printSource(name string) error {
	data, err := fs.ReadFile(shows.FS, catalog.Title(name)+".lua")
	if err != nil {
		files, _ := fs.Glob(shows.FS, "*.lua")
		for i, file := range files {
			files[i] = catalog.Title(file)
		}
		return fmt.Errorf("there is no bundled show %.80q%s", name, suggest.Choose(name, files))
	}
	_, err = os.Stdout.Write(data)
	return err
}

// describeShow lists the parameters of a show, or of each show in a scene or playlist,
// with the values that the config gives them.
func describeShow(table io.Writer, cfg *config.Config, ref string) error {
	for _, selection := range catalog.SelectionsOf(cfg, catalog.EntryFor(cfg, ref)) {
		scene, err := stage.Loader{Config: cfg, Interpret: true}.Load(selection)
		if err != nil {
			scene.Close()
			return err
		}
		defer scene.Close()
		for _, layer := range scene.Layers {
			source, err := catalog.Find(cfg, layer.Layer.Show)
			if err != nil {
				return err
			}
			heading := fmt.Sprintf("%s (%s): %s", source.Name, cmp.Or(source.Path, "bundled"), source.Playable().About)
			printRow(table, strings.TrimSuffix(heading, ": "))
			for _, param := range layer.Show.(engine.Tunable).Params() {
				printRow(table, "  "+param.Name, param.Value, paramRange(param))
			}
		}
	}
	return nil
}

func paramRange(param engine.Param) string {
	allowed := map[engine.ParamKind]string{
		engine.Number:  fmt.Sprintf("%v to %v", param.Min, param.Max),
		engine.Toggle:  "true or false",
		engine.Choice:  strings.Join(param.Choices, ", "),
		engine.Color:   "a colour",
		engine.Trigger: "a trigger",
		engine.Text:    fmt.Sprintf("text of up to %d characters", param.MaxLength),
	}[param.Kind]
	if param.Label != "" {
		return allowed + " (" + param.Label + ")"
	}
	return allowed
}
