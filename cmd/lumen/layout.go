package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/config/patchsheet"
	"github.com/lumen-lights/lumen/internal/draw/picture"
)

func layoutCommand(a *app) *cobra.Command {
	var opts layout.FileOpts
	var format, drawing string
	cmd := &cobra.Command{
		Use:   "layout [FILE]",
		Short: "Summarise a layout, print it or its DMX patch as CSV, or draw its wiring",
		Long: `Summarise a layout, print it or its DMX patch as CSV, or draw its wiring.

FILE is a CSV file, a camera scan, an Open Pixel Control layout, a Pixelblaze map, a WLED ledmap
or gap file, an xLights custom model or a lumen.toml. Without it, the config's layout is used.`,
		Example: `  lumen layout tree.csv -o wiring.png
  lumen layout ledmap.json --width 32 --format csv
  lumen layout --format patch > addresses.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			write, known := map[string]func(io.Writer, layoutSource) error{
				"summary": summarizeLayout, "csv": printLayoutCSV, "patch": printPatch,
			}[strings.ToLower(format)]
			if !known {
				return usagef("--format must be summary, csv or patch, not %q", format)
			}
			if drawing != "" && !strings.EqualFold(filepath.Ext(drawing), ".png") {
				return usagef("-o draws the wiring, so its name must end in .png; "+
					"for CSV, use --format csv > %s", drawing)
			}
			source, err := a.layout(args, opts)
			if err != nil {
				return err
			}
			for _, note := range source.Notes {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", note)
			}
			out := bufio.NewWriter(cmd.OutOrStdout())
			if err := cmp.Or(write(out, source), out.Flush()); err != nil || drawing == "" {
				return err
			}
			return picture.WriteWiring(source.layout, drawing)
		},
	}
	cmd.Flags().StringVar(&format, "format", "summary", "what to print: summary, csv or patch")
	cmd.Flags().StringVarP(&drawing, "out", "o", "", "draw the wiring order into this PNG `file`")
	cmd.Flags().IntVar(&opts.Width, "width", 0, "the `columns` of a WLED ledmap or gap file")
	cmd.Flags().StringVar(&opts.Model, "model", "", "the `name` of a custom model in an xLights show")
	cmd.Flags().StringVar(&opts.Up, "up", "", "the file's `axis` that points up: x, y, z, -x, -y or -z")
	return cmd
}

// A layoutSource is a layout and where it came from.
type layoutSource struct {
	layout.Source
	layout  *layout.Layout
	patches []patchsheet.Output // of a config's DMX outputs
}

// layout reads the file that args name, or else the config's layout.
func (a *app) layout(args []string, opts layout.FileOpts) (source layoutSource, err error) {
	load := a.config
	if len(args) == 1 {
		if !strings.EqualFold(filepath.Ext(args[0]), ".toml") {
			source.layout, source.Source, err = layout.Open(args[0], opts)
			return source, err
		}
		load = func() (*config.Config, error) { return config.Load(args[0]) }
	}
	if opts != (layout.FileOpts{}) {
		return source, usagef("--model, --width and --up go with a layout FILE; a config has them in [layout]")
	}
	cfg, err := load()
	if err != nil {
		return source, err
	}
	source.layout, source.Format, source.Notes = cfg.Layout, "the built-in install", cfg.Warnings
	if cfg.Path != "" {
		source.Format = "[layout] in " + cfg.Path
	}
	for _, out := range cfg.Outputs {
		if d := out.DMX(); d != nil {
			source.patches = append(source.patches, patchsheet.Output{
				Name: out.Section, Destination: out.Type + " " + d.Address, Patch: &d.Patch, Pixels: out.Indexes,
			})
		}
	}
	return source, nil
}

func printPatch(w io.Writer, source layoutSource) error {
	if source.patches == nil {
		return errors.New("there is no patch to print: name a config that has an sacn, artnet, kinet or enttec output")
	}
	return patchsheet.Write(w, source.layout, source.patches)
}

func printLayoutCSV(w io.Writer, source layoutSource) error {
	l := source.layout
	number := func(v float64) string { return strconv.FormatFloat(v+0, 'f', -1, 64) } // adding 0 turns -0 into 0
	fmt.Fprintln(w, "pixel,x,y,z")
	for i := range l.Len() {
		if p := l.Position(i); l.Lit(i) {
			fmt.Fprintf(w, "%d,%s,%s,%s\n", i+1, number(p.X), number(p.Y), number(p.Z))
		}
	}
	return nil
}

func summarizeLayout(w io.Writer, source layoutSource) error {
	l := source.layout
	row := func(topic, format string, args ...any) {
		fmt.Fprintf(w, "%-8s%s\n", topic, fmt.Sprintf(format, args...))
	}
	row("source", "%s", source.Format)
	if len(l.Dark) == 0 {
		row("pixels", "%d", l.Len())
	} else {
		row("pixels", "%d on the wire: %d lit, %d dark", l.Len(), l.Len()-len(l.Dark), len(l.Dark))
	}
	switch shape := l.Shape(); shape.Dimensions {
	case 1:
		row("shape", "a line, %.6g long", shape.Size.X+shape.Size.Y)
	case 2:
		row("shape", "flat, %.6g wide and %.6g high", shape.Size.X, shape.Size.Y)
		if shape.Columns > 0 {
			row("grid", "%d columns, %d rows", shape.Columns, shape.Rows)
		}
	default:
		row("shape", "solid, %.6g wide, %.6g deep and %.6g high", shape.Size.X, shape.Size.Y, shape.Size.Z)
	}
	for i := range l.Len() {
		if p := l.Position(i); l.Lit(i) {
			row("first", "pixel %d at %.6g, %.6g, %.6g", i+1, p.X+0, p.Y+0, p.Z+0)
			break
		}
	}
	for _, name := range l.Groups() {
		indexes, _ := l.Group(name)
		row("group", "%q, size %d", name, len(indexes))
	}
	for _, out := range source.patches {
		p := out.Patch
		row("patch", "%s: %d × %s from %v, by %s", out.Name, len(p.Starts), cmp.Or(p.Fixture.Name, "pixel"),
			p.Starts[0], out.Destination)
	}
	if source.patches != nil {
		row("", "--format patch prints every address, as a sheet")
	}
	return nil
}
