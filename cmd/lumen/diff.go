package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/goldens/suite"
)

func diffCommand(*app) *cobra.Command {
	opts := suite.DiffOpts{Status: os.Stderr}
	cmd := &cobra.Command{
		Use:   "diff EXPECTED.golden ACTUAL.golden",
		Short: "Compare two golden files; exit 1 if they differ",
		Example: "  git show HEAD:golden/rings.golden > old.golden\n" +
			"  lumen diff old.golden golden/rings.golden -o rings.diff.png",
		Args: exactArgs,
		RunE: func(_ *cobra.Command, args []string) error {
			if opts.Picture != "" && !strings.EqualFold(filepath.Ext(opts.Picture), ".png") {
				return usagef("-o draws a picture, so its name must end in .png")
			}
			report, passed, err := suite.Diff(args[0], args[1], opts)
			if err != nil {
				return err
			}
			if len(report) == 0 {
				fmt.Println("identical: every level, dot code and wire byte is the same")
			}
			for _, line := range report {
				fmt.Println(logging.Printable(line))
			}
			if !passed {
				return errReported
			}
			return nil
		},
	}
	cmd.Flags().StringVarP(&opts.Picture, "out", "o", "",
		"if the light differs, draw expected, actual and difference into this PNG `file`")
	addToleranceFlags(cmd, &opts.Tolerance)
	return cmd
}

// exactArgs demands the arguments that the command's Use names.
func exactArgs(cmd *cobra.Command, args []string) error {
	if names := strings.Fields(cmd.Use)[1:]; len(args) != len(names) {
		return usagef("%s takes %s", cmd.CommandPath(), strings.Join(names, " "))
	}
	return nil
}
