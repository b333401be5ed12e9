package main

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/draw/picture"
)

func layoutCommand(a *app) *cobra.Command {
	var opts layout.FileOpts
	var format, drawing string
	cmd := &cobra.Command{
		Use:   "layout [FILE]",
		Short: "Summarise a layout, print it as CSV, or draw its wiring",
		Long: `Summarise a layout, print it as CSV, or draw its wiring.

FILE is a CSV file, an Open Pixel Control layout, a Pixelblaze map, a WLED ledmap,
an xLights custom model or a lumen.toml. Without it, the config's layout is used.`,
		Example: "  lumen layout tree.csv -o wiring.png\n  lumen layout ledmap.json --width 32 --format csv",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			write, known := map[string]func(io.Writer, *layout.Layout, layout.Source){
				"summary": summarizeLayout, "csv": printLayoutCSV,
			}[strings.ToLower(format)]
			if !known {
				return usagef("--format must be summary or csv, not %q", format)
			}
			if drawing != "" && !strings.EqualFold(filepath.Ext(drawing), ".png") {
				return usagef("-o draws the wiring, so its name must end in .png; "+
					"for CSV, use --format csv > %s", drawing)
			}
			l, source, err := a.layout(args, opts)
			if err != nil {
				return err
			}
			for _, note := range source.Notes {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", note)
			}
			out := bufio.NewWriter(cmd.OutOrStdout())
			write(out, l, source)
			if err := out.Flush(); err != nil || drawing == "" {
				return err
			}
			return picture.WriteWiring(l, drawing)
		},
	}
	cmd.Flags().StringVar(&format, "format", "summary", "what to print: summary or csv")
	cmd.Flags().StringVarP(&drawing, "out", "o", "", "draw the wiring order into this PNG `file`")
	cmd.Flags().IntVar(&opts.Width, "width", 0, "the `columns` of a WLED ledmap")
	cmd.Flags().StringVar(&opts.Up, "up", "", "the file's `axis` that points up: x, y, z, -x, -y or -z")
	return cmd
}

// layout reads the file that args name, or else the config's layout.
func (a *app) layout(args []string, opts layout.FileOpts) (*layout.Layout, layout.Source, error) {
	load := a.config
	if len(args) == 1 {
		if !strings.EqualFold(filepath.Ext(args[0]), ".toml") {
			return layout.Open(args[0], opts)
		}
		load = func() (*config.Config, error) { return config.Load(args[0]) }
	}
	if opts != (layout.FileOpts{}) {
		err := usagef("--width and --up go with a layout FILE; a config has width and up in [layout]")
		return nil, layout.Source{}, err
	}
	cfg, err := load()
	if err != nil {
		return nil, layout.Source{}, err
	}
	source := layout.Source{Format: "the built-in install", Notes: cfg.Warnings}
	if cfg.Path != "" {
		source.Format = "[layout] in " + cfg.Path
	}
	return cfg.Layout, source, nil
}

func printLayoutCSV(w io.Writer, l *layout.Layout, _ layout.Source) {
	number := func(v float64) string { return strconv.FormatFloat(v+0, 'f', -1, 64) } // adding 0 turns -0 into 0
	fmt.Fprintln(w, "pixel,x,y,z")
	for i := range l.Len() {
		if p := l.Position(i); l.Lit(i) {
			fmt.Fprintf(w, "%d,%s,%s,%s\n", i+1, number(p.X), number(p.Y), number(p.Z))
		}
	}
}

func summarizeLayout(w io.Writer, l *layout.Layout, source layout.Source) {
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
}
