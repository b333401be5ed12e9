package main

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/profile"
)

func fixtureCommand(*app) *cobra.Command {
	var modeName, name string
	cmd := &cobra.Command{
		Use:   "fixture FILE",
		Short: "List a fixture profile's modes, or print one as a [[fixture]] section",
		Long: `List a fixture profile's modes, or print one as a [[fixture]] section.

FILE is a .json file of the Open Fixture Library, a .gdtf file, or the description.xml from one.`,
		Example: "  lumen fixture par.json\n  lumen fixture par.json --mode 6ch --name par >> lumen.toml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("name") && !config.IsName(name) {
				return usagef(`--name takes up to 64 letters, digits, "-", "_" or ".", not %q`, name)
			}
			p, err := profile.Read(args[0])
			if err != nil {
				return err
			}
			if modeName == "" && name == "" {
				return listModes(cmd.OutOrStdout(), p)
			}
			if modeName == "" && len(p.Modes) > 1 {
				return usagef("%s has %d modes; list them without --name, and give one as --mode",
					args[0], len(p.Modes))
			}
			if err := printFixture(cmd, p, cmp.Or(modeName, p.Modes[0].Name), name); err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&modeName, "mode", "", "the `mode` that the fixture is set to")
	cmd.Flags().StringVar(&name, "name", "", "the `name` that outputs will call it by (default from the profile)")
	return cmd
}

func listModes(w io.Writer, p *profile.Profile) error {
	fmt.Fprintf(w, "%s; choose a mode with --mode\n\n", profile.Printable(p.Name))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "mode\tshort\tchannels\tgives")
	for _, mode := range p.Modes {
		fmt.Fprintf(table, "%s\t%s\t", profile.Printable(mode.Name), profile.Printable(mode.ShortName))
		if imported, err := mode.Import(); err != nil {
			fmt.Fprintf(table, "\tnothing: %v\n", err)
		} else {
			fmt.Fprintf(table, "%d\t%s\n", len(imported.Fixture.Channels), imported.Summary())
		}
	}
	return table.Flush()
}

func printFixture(cmd *cobra.Command, p *profile.Profile, modeName, name string) error {
	mode, err := p.Mode(modeName)
	if err != nil {
		return err
	}
	imported, err := mode.Import()
	if err != nil {
		return fmt.Errorf("mode %q: %w", mode.Name, err)
	}
	for _, warning := range imported.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
	if name == "" {
		name = strings.Join(regexp.MustCompile(`[\pL\pN]+`).FindAllString(strings.ToLower(p.Name), -1), "-")
	}
	if !config.IsName(name) {
		name = "fixture"
	}
	return imported.WriteTOML(cmd.OutOrStdout(), name, fmt.Sprintf("%s, mode %s", p.Name, mode.Name))
}
