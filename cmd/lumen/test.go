package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/draw/report"
	"github.com/lumen-lights/lumen/internal/goldens/linecover"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/goldens/suite"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

type testFlags struct {
	update, prune, interpret bool
	strict, coverage         bool
	frames                   int
	from                     float64
	tolerance                recording.Tolerance
	junit, html, lcov        string
}

func testCommand(a *app) *cobra.Command {
	var f testFlags
	cmd := &cobra.Command{
		Use:   "test [SHOW|TEST...]",
		Short: "Compare shows with their golden files, or record them",
		Long: `Compare shows with their golden files in ./golden, or record them with --update.

With no names it runs each [[test]] of the config, or else what the config plays, or else
your own shows; and also every golden that was recorded by naming a show.
Then it tests the install: its outputs, all that it can play, and its timetable.`,
		Example: "  lumen test my.lua --update\n  lumen test\n  lumen test --strict --html report.html",
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(a, cmd, args) },

		ValidArgsFunction: a.completeShow,
	}
	flags := cmd.Flags()
	flags.BoolVarP(&f.update, "update", "u", false, "record the goldens instead of comparing")
	flags.BoolVar(&f.prune, "prune", false, "delete stale goldens")
	flags.BoolVar(&f.interpret, "interpret", false, "run all Lua in the interpreter, which must give the same frames")
	flags.IntVar(&f.frames, "frames", 0,
		fmt.Sprintf("`N` frames, for a show with no [[test]] (default: its golden's, else %d)",
			config.DefaultTestFrames))
	flags.Float64Var(&f.from, "from", 0,
		"start at this many `seconds`, for a show with no [[test]] (default: its golden's, else 0)")
	flags.StringVar(&f.junit, "junit", "", "also write the results to this JUnit XML `file`")
	flags.BoolVar(&f.strict, "strict", false, "fail if anything that plays has no golden")
	flags.BoolVar(&f.coverage, "coverage", false, "list the lines of your shows that no golden ran; this is slower")
	flags.StringVar(&f.lcov, "lcov", "", "as --coverage, and write it to this LCOV `file`")
	addHTMLFlag(cmd, &f.html)
	addToleranceFlags(cmd, &f.tolerance)
	return cmd
}

func addToleranceFlags(cmd *cobra.Command, tolerance *recording.Tolerance) {
	cmd.Flags().IntVar(&tolerance.Levels, "tolerance", 0, "let a channel differ by this many `levels`")
	cmd.Flags().Float64Var(&tolerance.DeltaE, "delta-e", 0,
		"let a pixel's colour differ by this `ΔE`; 2.3 is just noticeable")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if tolerance.Levels < 0 || !(tolerance.DeltaE >= 0) {
			return usagef("--tolerance and --delta-e must be 0 or more")
		}
		return nil
	}
}

func (f *testFlags) plan(a *app, cmd *cobra.Command, names []string) (*suite.Plan, error) {
	given := cmd.Flags().Changed
	switch {
	case given("frames") && (f.frames < 1 || f.frames > config.MaxTestFrames):
		return nil, usagef("--frames must be from 1 to %d, not %d", config.MaxTestFrames, f.frames)
	case !(f.from >= 0 && f.from <= offline.LatestStart):
		return nil, usagef("--from must be from 0 to %.0f seconds, not %v", offline.LatestStart, f.from)
	case f.prune && (len(names) > 0 || a.pixels > 0):
		return nil, usagef("--prune looks at all goldens of a config, so it cannot go with names or --pixels")
	}
	cfg, err := a.config()
	if err != nil {
		return nil, err
	}
	for _, warning := range cfg.Warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
	explainKeptLooks(cfg)
	request := suite.Request{Names: names, Strip: a.pixels, Frames: f.frames, Update: f.update, Strict: f.strict}
	if given("from") {
		request.From = &f.from
	}
	plan, err := suite.NewPlan(cfg, request)
	for _, c := range plan.Cases {
		c.Job.Interpret = f.interpret
		if given("tolerance") || given("delta-e") {
			c.Tolerance = f.tolerance
		}
	}
	return plan, err
}

func (f *testFlags) run(a *app, cmd *cobra.Command, names []string) error {
	plan, err := f.plan(a, cmd, names)
	if err != nil {
		if plan != nil {
			printStale(plan.Stale)
		}
		return err
	}
	var lines linecover.Tally
	if f.coverage || f.lcov != "" {
		for _, c := range plan.Cases {
			c.Job.Cover = lines.Note
		}
	}
	page := &report.Page{Title: "lumen test"}
	results, err := f.runTests(plan, page)
	if err != nil {
		return err
	}
	ended := func(outcome suite.Outcome) bool {
		return slices.ContainsFunc(results, func(r suite.Result) bool { return r.Outcome == outcome })
	}
	errs := []error{prune(plan, func(stale suite.Stale) bool {
		return f.prune || f.update && stale.Obsolete && !ended(suite.Failed)
	})}
	printStale(plan.Stale)
	if f.coverage || f.lcov != "" {
		if len(names) == 0 {
			lines.NoteUntested(plan.Config())
		}
		for _, line := range lines.Report() {
			printEntry("coverage", line, nil)
		}
	}
	if ended(suite.Missing) {
		fmt.Printf("What is missing can change unnoticed. Record it with `%s`; --strict fails until then.\n",
			plan.Timetable.Remedy)
	}
	page.Summary = tallyResults(results)
	fmt.Println(page.Summary)
	if f.junit != "" {
		errs = append(errs, suite.WriteJUnit(f.junit, results, plan.Stale))
	}
	if f.lcov != "" {
		errs = append(errs, lines.WriteLCOV(f.lcov))
	}
	err = errors.Join(append(errs, savePage(page, f.html))...)
	if err == nil && ended(suite.Failed) {
		return errReported
	}
	return err
}

// runTests prints each result as it comes, and adds it to the page.
func (f *testFlags) runTests(plan *suite.Plan, page *report.Page) ([]suite.Result, error) {
	ctx, stop := untilStopped()
	defer stop()
	run := suite.Test.Check
	if f.update {
		run = suite.Test.Update
	}
	var results []suite.Result
	for _, test := range plan.Tests() {
		result := run(test, ctx, suite.Opts{Status: os.Stderr, Clips: f.html != ""})
		if ctx.Err() != nil {
			return nil, errors.New("stopped before all tests had run")
		}
		subject := result.Path
		if result.Size != "" {
			subject += " (" + result.Size + ")"
		}
		printEntry(string(result.Outcome), subject, result.Details())
		result.Verdict.AddTo(page)
		results = append(results, result)
	}
	return results, nil
}

func printStale(stale []suite.Stale) {
	for _, file := range stale {
		fmt.Printf("%-9s %s: %s; --prune deletes it\n", "stale", logging.Printable(file.Path), file.Why)
	}
}

// prune deletes the stale goldens that match, and leaves the others in the plan.
func prune(plan *suite.Plan, matches func(suite.Stale) bool) error {
	var errs []error
	plan.Stale = slices.DeleteFunc(plan.Stale, func(stale suite.Stale) bool {
		if !matches(stale) {
			return false
		}
		err := os.Remove(stale.Path)
		if err == nil {
			printEntry("deleted", stale.Path, nil)
		}
		errs = append(errs, err)
		return err == nil
	})
	return errors.Join(errs...)
}

func tallyResults(results []suite.Result) string {
	words := map[suite.Outcome]string{suite.Passed: "passed", suite.Failed: "failed"}
	var outcomes []string
	for _, result := range results {
		outcomes = append(outcomes, cmp.Or(words[result.Outcome], string(result.Outcome)))
	}
	return tally(outcomes, "passed", "recorded", "updated", "unchanged", "missing", "failed")
}
