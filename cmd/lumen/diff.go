package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/draw/report"
	"github.com/lumen-lights/lumen/internal/goldens/review"
	"github.com/lumen-lights/lumen/internal/goldens/suite"
)

type diffFlags struct {
	opts review.Opts
	html string
	text bool
}

func diffCommand(a *app) *cobra.Command {
	var f diffFlags
	cmd := &cobra.Command{
		Use:   "diff BEFORE [AFTER]",
		Short: "Compare golden files, folders of them or git revisions; exit 1 if they differ",
		Long: `Compare golden files, folders of them or git revisions, and exit 1 if they differ.

Each side is a file, a folder, a pipe, - for standard input, a git revision or REVISION:PATH.
A revision alone is compared with the goldens as they are now.`,
		Example: `  lumen diff HEAD --html report.html
  lumen diff main golden/rings.golden -o rings.diff.png
  git show HEAD:golden/rings.golden | lumen diff - golden/rings.golden
  lumen diff old/golden golden`,
		RunE: func(_ *cobra.Command, args []string) error {
			finder := &review.Finder{Stdin: os.Stdin}
			defer finder.Close()
			if f.text {
				return printGoldenText(finder, args)
			}
			return f.run(a, finder, args)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.opts.Picture, "out", "o", "",
		"if the light differs, draw expected, actual and difference into this PNG `file`")
	flags.BoolVar(&f.text, "text", false, "print one golden as text, which is how git compares two")
	addHTMLFlag(cmd, &f.html)
	addToleranceFlags(cmd, &f.opts.Tolerance)
	cmd.MarkFlagsMutuallyExclusive("text", "html")
	cmd.MarkFlagsMutuallyExclusive("text", "out")
	return cmd
}

func addHTMLFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "html", "", "write a report to this HTML `file`, which plays before and after")
}

func printGoldenText(finder *review.Finder, args []string) error {
	if len(args) != 1 {
		return usagef("lumen diff --text takes one golden")
	}
	source, err := finder.Find(args[0], suite.Folder)
	if err != nil {
		return err
	}
	if source.File == nil {
		return usagef("lumen diff --text takes one golden, and %s is a folder", source.Name)
	}
	return review.WriteText(os.Stdout, *source.File)
}

// findSides fills in what the arguments leave out: the path in a revision, or the second side.
func findSides(finder *review.Finder, args []string, folder string) (before, after review.Source, err error) {
	onDisk := func(word string) bool {
		_, err := os.Stat(word)
		return err == nil
	}
	if len(args) == 1 && !onDisk(args[0]) && args[0] != "-" {
		revision, path, hasPath := strings.Cut(args[0], ":")
		first, second, isRange := strings.Cut(revision, "..")
		switch {
		case hasPath:
			args = append(args, path)
		case isRange && first != "" && second != "":
			args = []string{first, second}
		default:
			args = append(args, folder)
		}
	}
	if len(args) != 2 || args[0] == "-" && args[1] == "-" {
		return before, after, usagef("lumen diff takes EXPECTED.golden ACTUAL.golden, two folders, or a git revision")
	}
	for _, word := range args {
		if onDisk(word) {
			folder = word
		}
	}
	before, err = finder.Find(args[0], folder)
	if err == nil {
		after, err = finder.Find(args[1], folder)
	}
	return before, after, err
}

// layoutNear returns the layout of -c, or else of the nearest config above one of the paths, or else of the usual one.
// Pictures can do without, so a config that cannot be read only brings a warning.
func (a *app) layoutNear(paths ...string) *layout.Layout {
	const levels = 4 // from golden/install/a.golden up to the project
	near := *a
	for _, path := range paths {
		for level := 0; level < levels && path != "" && near.configPath == ""; level++ {
			if _, err := os.Stat(filepath.Join(path, config.DefaultName)); err == nil {
				near.configPath = filepath.Join(path, config.DefaultName)
			}
			path = filepath.Join(path, "..")
		}
	}
	cfg, err := near.config()
	if err != nil {
		fmt.Fprintln(os.Stderr, "warning: the pixels are drawn in a row, because of", logging.Printable(err.Error()))
		return nil
	}
	return cfg.Layout
}

func (f *diffFlags) run(a *app, finder *review.Finder, args []string) error {
	if f.html == "" && strings.EqualFold(filepath.Ext(f.opts.Picture), ".html") {
		f.html, f.opts.Picture = f.opts.Picture, ""
	}
	if f.opts.Picture != "" && !strings.EqualFold(filepath.Ext(f.opts.Picture), ".png") {
		return usagef("-o draws a picture, so its name must end in .png")
	}
	before, after, err := findSides(finder, args, filepath.Join(filepath.Dir(a.configPath), suite.Folder))
	if err != nil {
		return err
	}
	pairs, err := review.Pairs(before, after)
	if err != nil {
		return err
	}
	single := before.File != nil && after.File != nil
	if f.opts.Picture != "" && len(pairs) > 1 {
		return usagef("-o draws one pair of goldens; for folders, use --html FILE")
	}
	f.opts.Clips = f.html != ""
	ctx, stop := untilStopped()
	defer stop()
	page := &report.Page{Title: before.Name + " → " + after.Name}
	var statuses []string
	passed := true
	layouts := map[string]*layout.Layout{} // by folder, since the sides may hold several projects
	for _, pair := range pairs {
		folder := filepath.Dir(pair.Name)
		if _, known := layouts[folder]; !known && (f.opts.Clips || f.opts.Picture != "") {
			layouts[folder] = a.layoutNear(after.Locate(pair), before.Locate(pair))
		}
		f.opts.Layout = layouts[folder]
		verdict, err := pair.Diff(ctx, f.opts, os.Stderr)
		if err != nil && (single || ctx.Err() != nil) {
			return err
		}
		printVerdict(verdict, single)
		verdict.AddTo(page)
		statuses, passed = append(statuses, verdict.Status), passed && verdict.Passed
	}
	page.Summary = tally(statuses, review.Same, review.Changed, review.Added, review.Removed, review.Unreadable)
	if !single {
		fmt.Println(page.Summary)
	}
	if err := savePage(page, f.html); err != nil || passed {
		return err
	}
	return errReported
}

func printVerdict(verdict review.Verdict, single bool) {
	switch {
	case single && verdict.Status == review.Same:
		fmt.Println("identical: every level, dot code and wire byte is the same")
	case single:
		for _, line := range verdict.Details() {
			fmt.Println(logging.Printable(line))
		}
	case verdict.Status != review.Same:
		printEntry(verdict.Status, verdict.Name, verdict.Details())
	}
}

// printEntry prints a status and what it is about, and the details below.
func printEntry(status, subject string, details []string) {
	fmt.Printf("%-9s %s\n", status, logging.Printable(subject))
	for line := range strings.Lines(strings.Join(details, "\n")) {
		fmt.Println("    " + logging.Printable(strings.TrimSuffix(line, "\n")))
	}
}

// tally counts the words, as in "2 passed, 1 failed".
func tally(words []string, order ...string) string {
	counts := map[string]int{}
	for _, word := range words {
		counts[word]++
	}
	var parts []string
	for _, word := range order {
		if counts[word] > 0 {
			parts = append(parts, fmt.Sprint(counts[word], " ", word))
		}
	}
	return strings.Join(parts, ", ")
}

// savePage writes a report, if one is wanted.
func savePage(page *report.Page, path string) error {
	if path == "" {
		return nil
	}
	err := page.Save(path)
	if err == nil {
		fmt.Fprintln(os.Stderr, "wrote", logging.Printable(path))
	}
	return err
}
