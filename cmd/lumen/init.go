package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/commands/scaffold"
)

func initCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "init [FOLDER]",
		Short: "Start a project: a config, a show, editor settings and a first golden",
		Long: `Start a project in FOLDER, or here: a config, a show, editor settings and a first golden.

It overwrites nothing. Beside a lumen.toml of your own it adds only the settings for editors, git and CI.
In a git repository it has "git diff" show goldens as text; run it once in each clone.`,
		Example: "  lumen init\n  lumen init porch --pixels 60",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if a.configPath != "" {
				return usagef("init takes a folder and not -c, as in `lumen init porch`")
			}
			dir := filepath.Clean(strings.Join(args, ""))
			files, err := scaffold.Create(dir, a.pixels)
			for _, file := range files {
				verb := "wrote"
				if file.Kept {
					verb = "kept"
				}
				fmt.Printf("%-5s %s\n", verb, file.Path)
			}
			if err == nil {
				setUpGitDiff(dir)
				fmt.Fprintf(os.Stderr, "Next: %slumen run\n", changeTo(dir))
			}
			return err
		},
	}
}

func setUpGitDiff(dir string) {
	switch changed, err := scaffold.SetUpGitDiff(dir); {
	case errors.Is(err, scaffold.ErrNoRepository):
		fmt.Fprintln(os.Stderr, "After `git init`, run `lumen init` again, so that `git diff` shows goldens as text.")
	case err != nil:
		fmt.Fprintln(os.Stderr, "warning: `git diff` will not show goldens as text:", err)
	case changed:
		fmt.Println("set   git diff shows goldens as text")
	}
}

func changeTo(dir string) string {
	switch {
	case dir == ".":
		return ""
	case strings.ContainsAny(dir, " '&;()"):
		return `cd "` + dir + `" && `
	}
	return "cd " + dir + " && "
}
